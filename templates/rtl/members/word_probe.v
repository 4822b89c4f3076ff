{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// For the bench alone: collects the rows of a codeword from an interleaved core, and shows the last word in one piece.
// It drives nothing, so synthesis drops it.
module {{ name }}_word_probe #(
    parameter LOG_N     = 8,  // log2 of the code's length
    parameter LOG_HALF  = 7,  // LOG_N - 1, or LOG_N if both halves are the codeword
    parameter LOG_LANES = 4   // log2 of the bits in half a row
) (
    input  wire                      aclk,
    input  wire                      word_valid,
    input  wire [LOG_HALF-1:0]       word_index,
    input  wire [(2<<LOG_LANES)-1:0] word_bits,
    output wire [(1<<LOG_N)-1:0]     word
);
    {{ idioms::require("(LOG_HALF == LOG_N || LOG_HALF == LOG_N - 1) && LOG_LANES <= LOG_HALF") }}

    localparam LANES = 1 << LOG_LANES;

    reg [(2<<LOG_HALF)-1:0] halves_q;
    always @(posedge aclk)
        if (word_valid) {halves_q[{1'b1, word_index}+:LANES], halves_q[{1'b0, word_index}+:LANES]} <= word_bits;

    assign word = halves_q[(1<<LOG_N)-1:0];

    wire unused_half = ^halves_q;
endmodule
{% endblock %}
