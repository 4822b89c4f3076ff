{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a scale to the magnitude under which an LLR is weak: QUARTERS / 4 LLR units, rounded to nearest, and at least
// one LSB. It takes PRODUCT_CLOCKS + OUTPUT_CLOCKS enabled clocks.
module {{ name }}_weak_threshold #(
    parameter SCALE_BITS     = 8,   // bits of a scale, which counts sixteenths of an LSB
    parameter BITS           = 5,   // of a magnitude
    parameter QUARTERS       = 15,  // see above
    parameter PRODUCT_CLOCKS = 1,   // of the multiplication: 1 to 3
    parameter OUTPUT_CLOCKS  = 1    // registers after it
) (
    input  wire                  aclk,
    input  wire                  enable,
    input  wire [SCALE_BITS-1:0] scale,
    output wire [BITS-1:0]       weak_threshold
);
    wire [BITS-1:0] rounded;
    {{ idioms::multiply("u_rounded", in_bits="SCALE_BITS", factor="QUARTERS", offset="32", shift="6", out_bits="BITS",
                        from="scale", to="rounded") }}

    wire [BITS-1:0] at_least_one = rounded | { {(BITS-1){1'b0}}, ~|rounded};
    {{ idioms::delay("u_output", width="BITS", clocks="OUTPUT_CLOCKS", enable="enable", from="at_least_one", to="weak_threshold") }}
endmodule
{% endblock %}
