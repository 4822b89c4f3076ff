{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// One f/g unit of min-sum SC decoding, without a register and as small as it can be; `fg_pipelined` can be cut in two.
// An LLR is {sign, magnitude}; zero may carry either sign.
//
//   f = sign(a) sign(b) min(|a|, |b|)
//   g = b + a, or b - a when the partial sum is 1, saturated
module {{ name }}_fg #(
    parameter WIDTH = 7  // bits of an LLR
) (
    input  wire [WIDTH-1:0] a,
    input  wire [WIDTH-1:0] b,
    input  wire             partial_sum,
    input  wire             select_g,
    output wire [WIDTH-1:0] f,      // f, whatever is selected
    output wire [WIDTH-1:0] result  // g when select_g is high, else f
);
    {{ idioms::require("WIDTH >= 2") }}

    localparam M = WIDTH - 1;

    wire less     = a[M-1:0] < b[M-1:0];
    wire a_sign   = a[M] ^ partial_sum;
    wire subtract = select_g & (a_sign ^ b[M]);

    // One carry chain gives |a| + |b|, |a| - |b| or the complement of |b| - |a| for g, and |a| for f. As a
    // subtraction, its operands cannot be swapped, so an FPGA needs no LUT to bring |a| to the chain.
    // Subtracting the complement adds, and the extra low bit brings in the borrow.
    wire [M-1:0] subtrahend = (b[M-1:0] & {M{select_g}}) ^ {M{~subtract}};
    wire [M:0]   total;
    wire         unused_borrow;
    assign {total, unused_borrow} = {1'b0, a[M-1:0], 1'b0} - {1'b1, subtrahend, less | ~subtract};

    // A negative difference is turned over, and a sum that carries saturates to all ones.
    wire [M-1:0] g_magnitude = subtract ? total[M-1:0] ^ {M{less}} : total[M-1:0] | {M{total[M]}};

    assign f      = {a[M] ^ b[M], less ? a[M-1:0] : b[M-1:0]};
    assign result = select_g ? {less ? b[M] : a_sign, g_magnitude} : {f[M], less ? total[M-1:0] : b[M-1:0]};
endmodule
{% endblock %}
