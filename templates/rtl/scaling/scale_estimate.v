{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Estimates a frame's scale, the sixteenths of an LSB that an LLR of 1 seems to be: its sum of magnitudes, over the sum
// that true LLRs have at the SNR where the code works. The scale comes PRODUCT_CLOCKS after the accumulator's total.
module {{ name }}_scale_estimate #(
    parameter LOG_N           = 8,    // log2 of the LLRs in a frame
    parameter LOG_BEAT        = 4,    // log2 of the LLRs in a beat
    parameter BITS            = 5,    // of a magnitude
    parameter MULTIPLIER      = 257,  // the scale is the sum x MULTIPLIER >> SHIFT
    parameter SHIFT           = 14,   // see above
    parameter SCALE_BITS      = 8,    // bits of the largest scale
    parameter INPUT_CLOCKS    = 1,    // registers before the adder tree
    parameter TIERS_PER_CLOCK = 2,    // tiers of adders between its registers
    parameter TOTAL_CLOCKS    = 1,    // 1 for the running total; may be 0 if a frame is one beat
    parameter PRODUCT_CLOCKS  = 1     // of the multiplication: 1 to 3
) (
    input  wire                        aclk,
    input  wire                        enable,
    input  wire                        valid,
    input  wire                        first,  // the beat starts a frame
    input  wire [(BITS<<LOG_BEAT)-1:0] magnitudes,
    output wire [SCALE_BITS-1:0]       scale
);
    wire [BITS+LOG_N-1:0] sum;
    {{ name }}_accumulator #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       (LOG_BEAT),
        .WIDTH          (BITS),
        .INPUT_CLOCKS   (INPUT_CLOCKS),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK),
        .TOTAL_CLOCKS   (TOTAL_CLOCKS)
    ) u_sum (
        .aclk  (aclk),
        .enable(enable),
        .valid (valid),
        .first (first),
        .terms (magnitudes),
        .total (sum)
    );
    {{ idioms::multiply("u_scale", in_bits="BITS + LOG_N", factor="MULTIPLIER", offset="0", shift="SHIFT", out_bits="SCALE_BITS",
                        from="sum", to="scale") }}
endmodule
{% endblock %}
