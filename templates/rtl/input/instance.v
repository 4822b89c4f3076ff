{#- The input, and the scaling of its frames if they need one. The top declares frame_valid, frame_misframed, frame_llrs
    and frame_done, has `per_frame`, and sets `frame_index`. It gets frame_thresholds, frame_gate, frame_stop and
    frame_blank. -#}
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
{%- if let Some(checks) = per_frame.checks %}

{% include "rtl/scaling/blank_instance.v" %}
    wire has_blank;
    wire frame_blank;
    {{ name }}_fifo #(.WIDTH(1)) u_blank (
        .aclk   (aclk),
        .aresetn(aresetn),
        .push   (blank_valid),
        .newest (blank),
        .valid  (has_blank),
        .oldest (frame_blank),
        .pop    (frame_done)
    );
{%- endif %}
{%- if let Some(scaling) = per_frame.scaling %}

    // What depends on a frame's scale is held until the frame is done: its thresholds, and above them its limits.
    wire [{{ scaling.bits() - 1 }}:0] scaling_word;
{%- include "rtl/scaling/instance.v" %}
{%- if scaling.thresholds > 0 %}

    wire has_thresholds;
    {{ name }}_fifo #(
        .WIDTH({{ scaling.threshold_bits() }})
    ) u_thresholds (
        .aclk   (aclk),
        .aresetn(aresetn),
        .push   (thresholds_valid),
        .newest (thresholds),
        .valid  (has_thresholds),
        .oldest (scaling_word[0+:{{ scaling.threshold_bits() }}]),
        .pop    (frame_done)
    );
{%- if scaling.allowances.is_empty() %}
    assign frame_valid = has_thresholds;
{%- else %}
    wire unused_earlier = has_thresholds;  // the limits come later
{%- endif %}
{%- endif %}
{%- if !scaling.allowances.is_empty() %}

    {{ name }}_fifo #(
        .WIDTH({{ scaling.limit_bits() }})
    ) u_limits (
        .aclk   (aclk),
        .aresetn(aresetn),
        .push   (limits_valid),
        .newest (limits),
        .valid  (frame_valid),
        .oldest (scaling_word[{{ scaling.threshold_bits() }}+:{{ scaling.limit_bits() }}]),
        .pop    (frame_done)
    );
{%- endif %}
    wire unused_loaded = frame_loaded{% if per_frame.checks.is_some() %} ^ has_blank{% endif %};  // its scaling ends later
    wire unused_scaling_taken = frame_done;  // for the bench
{%- else if per_frame.checks.is_some() %}
    assign frame_valid = has_blank;
    wire unused_loaded = frame_loaded;  // its LLRs have been counted only later
{%- else %}
    assign frame_valid = frame_loaded;
    wire unused_beats = ^{beat_valid, beat_last, beat_llrs};
{%- endif %}
{%- include "rtl/scaling/fields.v" %}
