{% extends "rtl/module.v" %}
{% block module %}
// From a frame's sum of magnitudes to what depends on its scale, three enabled clocks later. The unit is
// what an LLR of 1 seems to be in this frame, in sixteenths of an LSB.
module {{ name }}_scale (
    input  wire aclk,
    input  wire enable,
{%- if level.thresholds > 0 %}
    output wire [{{ level.threshold_bits() - 1 }}:0] thresholds,  // the multiples of half a step, the smallest lowest
{%- endif %}
{%- if !level.allowances.is_empty() %}
    output reg  [{{ level.magnitude_bits - 1 }}:0] weak_q,  // a magnitude below this is weak
{%- endif %}
    input  wire [{{ level.sum_bits - 1 }}:0] sum
);
    localparam SCALE_BITS = {{ unit_bits }};

    wire [SCALE_BITS-1:0] unit;
    {{ name }}_product #(
        .IN_BITS ({{ level.sum_bits }}),
        .FACTOR  ({{ level.meter.multiplier }}),
        .SHIFT   ({{ level.meter.shift }}),
        .OUT_BITS(SCALE_BITS)
    ) u_unit (
        .aclk    (aclk),
        .enable  (enable),
        .value   (sum),
        .result_q(unit)
    );
{%- if level.thresholds > 0 %}

    localparam THRESHOLDS     = {{ level.thresholds }};
    localparam HALF_STEP_BITS = {{ half_step_bits }};
    localparam M              = {{ level.internal_bits - 1 }};  // bits of a threshold

    wire [HALF_STEP_BITS-1:0] half_step;
    {{ name }}_product #(
        .IN_BITS (SCALE_BITS),
        .FACTOR  ({{ level.step }}),
        .SHIFT   ({{ crate::decode::members::branching::STEP_BITS + 1 }}),
        .OUT_BITS(HALF_STEP_BITS)
    ) u_half_step (
        .aclk    (aclk),
        .enable  (enable),
        .value   (unit),
        .result_q(half_step)
    );

    // Rounded up to whole LSBs.
    genvar count;
    generate
        for (count = 1; count <= THRESHOLDS; count = count + 1) begin : g_threshold
            {{ name }}_product #(
                .IN_BITS (HALF_STEP_BITS),
                .FACTOR  (count),
                .ADDEND  ({{ 2u32.pow(self::SCALE_BITS) - 1 }}),
                .SHIFT   ({{ self::SCALE_BITS }}),
                .OUT_BITS(M)
            ) u_threshold (
                .aclk    (aclk),
                .enable  (enable),
                .value   (half_step),
                .result_q(thresholds[(count-1)*M+:M])
            );
        end
    endgenerate
{%- endif %}
{%- if !level.allowances.is_empty() %}

    // {{ crate::decode::scaling::llr_statistics::WEAK_QUARTERS }} quarters of a unit, rounded to nearest, and at least one LSB.
    wire [{{ level.magnitude_bits - 1 }}:0] rounded;
    {{ name }}_product #(
        .IN_BITS (SCALE_BITS),
        .FACTOR  ({{ crate::decode::scaling::llr_statistics::WEAK_QUARTERS }}),
        .ADDEND  ({{ 2u32.pow(self::SCALE_BITS + 1) }}),
        .SHIFT   ({{ self::SCALE_BITS + 2 }}),
        .OUT_BITS({{ level.magnitude_bits }})
    ) u_weak (
        .aclk    (aclk),
        .enable  (enable),
        .value   (unit),
        .result_q(rounded)
    );
    always @(posedge aclk) if (enable) weak_q <= |rounded ? rounded : {{ level.magnitude_bits }}'d1;
{%- endif %}
endmodule
{% endblock %}
