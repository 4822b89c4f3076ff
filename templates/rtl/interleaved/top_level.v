{%- if let Some(level) = plan.rules.level %}
    localparam UNIT_BITS = {{ unit_bits }};

    wire measured;
    wire [UNIT_BITS-1:0] unit;
    wire [((CHANNEL_BITS-1)<<LOG_BEAT)-1:0] beat_magnitudes;
    {{ name }}_meter #(
        .LOG_N     (LOG_N),
        .LOG_BEAT  (LOG_BEAT),
        .WIDTH     (CHANNEL_BITS),
        .MULTIPLIER({{ level.meter.multiplier }}),
        .SHIFT     ({{ level.meter.shift }}),
        .UNIT_BITS (UNIT_BITS)
    ) u_meter (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .beat_valid     (beat_valid),
        .beat_last      (beat_last),
        .beat_index     (beat_index),
        .beat_llrs      (beat_llrs),
        .beat_magnitudes(beat_magnitudes),
        .measured       (measured),
        .unit           (unit)
    );
{%- if branches %}

    wire thresholds_write;
    wire [PAGE_BITS-1:0] thresholds_page;
    wire [{{ level.thresholds }}*(WIDTH-1)-1:0] thresholds;
    {{ name }}_thresholds #(
        .COUNT    ({{ level.thresholds }}),
        .STEP     ({{ level.step }}),
        .UNIT_BITS(UNIT_BITS),
        .WIDTH    (WIDTH),
        .PAGE_BITS(PAGE_BITS)
    ) u_thresholds (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .measured  (measured),
        .unit      (unit),
        .write     (thresholds_write),
        .page      (thresholds_page),
        .thresholds(thresholds)
    );
{%- endif %}
{%- if !level.allowances.is_empty() %}

    wire [CHANNEL_BITS-2:0] weak_below;
    wire [CHANNEL_BITS+LOG_N-2:0] deficit;
    {{ name }}_weakness #(
        .LOG_N    (LOG_N),
        .LOG_BEAT (LOG_BEAT),
        .BITS     (CHANNEL_BITS - 1),
        .UNIT_BITS(UNIT_BITS),
        .QUARTERS ({{ crate::decode::scaling::llr_statistics::WEAK_QUARTERS }}),
        .PAGE_BITS(PAGE_BITS)
    ) u_weakness (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .beat_valid     (beat_valid),
        .beat_page      (beat_page),
        .beat_index     (beat_index),
        .beat_magnitudes(beat_magnitudes),
        .measured       (measured),
        .unit           (unit),
        .known          (loaded),
        .weak_below     (weak_below),
        .deficit        (deficit)
    );
{%- for (bound, quarters) in level.allowances %}
    {{ name }}_limit #(
        .LOG_N      (LOG_N),
        .BITS       (CHANNEL_BITS - 1),
        .ALLOWANCE  ({{ quarters }}),
        .METRIC_BITS(METRIC_BITS),
        .PAGE_BITS  (PAGE_BITS)
    ) u_{{ bound }}_limit (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .known     (loaded),
        .weak_below(weak_below),
        .deficit   (deficit),
        .page      (selector_page),
        .limit     ({{ bound }}_limit)
    );
{%- endfor %}
{%- else %}

    assign loaded = thresholds_write;
    wire unused_magnitudes = ^beat_magnitudes;
{%- endif %}
{%- else %}
    assign loaded = beat_last;
{%- endif %}
{%- for (bound, passes) in plan.rules.fixed_bounds %}
    assign {{ bound }}_limit = {1'b{% if passes %}1{% else %}0{% endif %}, {METRIC_BITS{1'b0}}};  // {% if passes %}every{% else %}no{% endif %} penalty is under it
{%- endfor %}
{%- if checks == 0 %}

    // Without a CRC, no word is accepted.
    assign gate_limit = {(METRIC_BITS+1){1'b0}};
    assign stop_limit = {(METRIC_BITS+1){1'b0}};
{%- endif %}
