{#- Names the parts of scaling_word. A penalty passes a limit by being below it. #}
{%- if let Some(scaling) = per_frame.scaling %}
{%- if scaling.thresholds > 0 %}
    wire [{{ scaling.threshold_bits() - 1 }}:0] frame_thresholds = scaling_word[{{ scaling.threshold_bits() - 1 }}:0];
{%- endif %}
{%- for (limit, _) in scaling.allowances %}
    wire [METRIC_BITS:0] frame_{{ limit }} = {1'b0, scaling_word[{{ scaling.threshold_bits() + loop.index0 * scaling.metric_bits }}+:METRIC_BITS]};
{%- endfor %}
{%- endif %}
{%- for (limit, passes) in per_frame.fixed_bounds %}
    wire [METRIC_BITS:0] frame_{{ limit }} = {1'b{% if passes %}1{% else %}0{% endif %}, {METRIC_BITS{1'b0}}};  // {% if passes %}every{% else %}no{% endif %} penalty is below this
{%- endfor %}
