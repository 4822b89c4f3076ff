{#- The input, and the level of its frames if they need one. The top declares frame_valid, frame_misframed, frame_llrs
    and frame_done, has `rules`, and sets `frame_index`. It gets frame_thresholds, frame_gate and frame_stop. -#}
{{ "" }}    wire frame_loaded;
    wire beat_valid;
    wire beat_last;
    wire [{{ ports.llrs_per_beat }}*CHANNEL_BITS-1:0] beat_llrs;
    {{ name }}_channel_buffer #(
        .LOG_N    (LOG_N),
        .LOG_BEAT ({{ ports.llrs_per_beat.ilog2() }}),
        .LOG_SPAN (LOG_SPAN),
        .LANE_BITS({{ ports.lane_bits }}),
        .WIDTH    (CHANNEL_BITS)
    ) u_input (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .s_axis_tdata   (s_axis_tdata),
        .s_axis_tvalid  (s_axis_tvalid),
        .s_axis_tready  (s_axis_tready),
        .s_axis_tlast   (s_axis_tlast),
        .beat_valid     (beat_valid),
        .beat_last      (beat_last),
        .beat_llrs      (beat_llrs),
        .frame_valid    (frame_loaded),
        .frame_misframed(frame_misframed),
        .frame_index    ({{ frame_index }}),
        .frame_llrs     (frame_llrs),
        .frame_done     (frame_done)
    );
{%- if let Some(level) = rules.level %}

    wire [{{ level.bits() - 1 }}:0] frame_level;
    {{ name }}_level u_level (
        .aclk       (aclk),
        .aresetn    (aresetn),
        .beat_valid (beat_valid),
        .beat_last  (beat_last),
        .llrs       (beat_llrs),
        .frame_valid(frame_valid),
        .frame_level(frame_level),
        .frame_done (frame_done)
    );
    wire unused_loaded = frame_loaded;  // the level comes later
    wire unused_level_taken = frame_done;  // for the bench
{%- else %}
    assign frame_valid = frame_loaded;
    wire unused_beats = ^{beat_valid, beat_last, beat_llrs};
{%- endif %}
{%- include "rtl/level/fields.v" %}
