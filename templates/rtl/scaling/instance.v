{#- The instance of frame_scaling.v in a top that streams its frames in. -#}
{%- if scaling.thresholds > 0 %}
    wire thresholds_valid;
    wire [{{ scaling.threshold_bits() - 1 }}:0] thresholds;
{%- endif %}
{%- if !scaling.allowances.is_empty() %}
    wire statistics_valid;
    wire limits_valid;
    wire [{{ scaling.limit_bits() - 1 }}:0] limits;
    {{ name }}_flag_delay #(.CLOCKS(2)) u_limits_valid (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (statistics_valid),
        .out    (limits_valid)
    );
{%- endif %}
    {{ name }}_frame_scaling u_frame_scaling (
        .aclk            (aclk),
        .aresetn         (aresetn),
        .beat_valid      (beat_valid),
        .beat_last       (beat_last),
{%- if scaling.thresholds > 0 %}
        .thresholds_valid(thresholds_valid),
        .thresholds      (thresholds),
{%- endif %}
{%- if !scaling.allowances.is_empty() %}
        .statistics_valid(statistics_valid),
{%- endif %}
{%- for (limit, _) in scaling.allowances %}
        .{{ limit }}_limit      (limits[{{ loop.index0 }}*METRIC_BITS+:METRIC_BITS]),
{%- endfor %}
        .llrs            (beat_llrs)
    );
