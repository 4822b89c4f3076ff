{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a frame's scale to the thresholds at which groups of branching members split: the multiples of half a step,
// rounded up to whole LSBs and saturated. All come together, 2 x PRODUCT_CLOCKS enabled clocks after the scale.
module {{ name }}_branch_thresholds #(
    parameter THRESHOLDS     = 6,   // how many
    parameter STEP           = 24,  // in eighths of an LLR unit
    parameter SCALE_BITS     = 8,   // bits of a scale, which counts sixteenths of an LSB
    parameter BITS           = 6,   // of a threshold
    parameter PRODUCT_CLOCKS = 1    // of each multiplication: 1 to 3
) (
    input  wire                       aclk,
    input  wire                       enable,
    input  wire [SCALE_BITS-1:0]      scale,
    output wire [THRESHOLDS*BITS-1:0] thresholds  // the smallest in the lowest bits
);
    {{ idioms::require("THRESHOLDS >= 1 && STEP >= 0 && BITS >= 1") }}

    // In sixteenths of an LSB. Where it saturates, every threshold does.
    wire [BITS+3:0] half_step;
    {{ idioms::multiply("u_half_step", in_bits="SCALE_BITS", factor="STEP", offset="0", shift="4", out_bits="BITS + 4",
                        from="scale", to="half_step") }}

    genvar j;
    generate
        for (j = 0; j < THRESHOLDS; j = j + 1) begin : g_threshold
            {% filter indent(8) -%}
            {{ idioms::multiply("u_multiple", in_bits="BITS + 4", factor="j + 1", offset="15", shift="4", out_bits="BITS",
                                from="half_step", to="thresholds[j*BITS+:BITS]") }}
            {%- endfilter %}
        end
    endgenerate
endmodule
{% endblock %}
