{#- The instance of blank_detector.v in a top that streams its frames in. -#}
{{ "" }}    wire blank_valid;
    wire blank;
    {{ name }}_blank_detector #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       ({{ ports.llrs_per_beat.ilog2() }}),
        .WIDTH          (CHANNEL_BITS),
        .FEWEST         (K),
        .TIERS_PER_CLOCK({{ checks.blank_tiers }})
    ) u_blank_detector (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .enable    (1'b1),
        .beat_valid(beat_valid),
        .beat_last (beat_last),
        .llrs      (beat_llrs),
        .valid     (blank_valid),
        .blank     (blank)
    );
