{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds up a frame's terms, a beat in a clock. The total follows the last beat by LOG_BEAT + 1 clocks.
module {{ name }}_accumulator #(
    parameter LOG_N    = 8,  // log2 of the terms in a frame
    parameter LOG_BEAT = 4,  // log2 of the terms in a beat
    parameter WIDTH    = 5   // bits of a term
) (
    input  wire                         aclk,
    input  wire                         valid,
    input  wire [LOG_N-1:0]             index,  // of the beat's first term
    input  wire [(WIDTH<<LOG_BEAT)-1:0] terms,
    output wire [WIDTH+LOG_N-1:0]       total
);
    {{ idioms::require("LOG_BEAT >= 0 && LOG_BEAT <= LOG_N") }}

    localparam BITS = WIDTH + LOG_N;

    wire [WIDTH+LOG_BEAT-1:0] sum;
    wire                      adds;
    wire                      first;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_BEAT),
        .WIDTH          (WIDTH),
        .TIERS_PER_CLOCK(1)
    ) u_sum (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (1'b0),
        .terms (terms),
        .total (sum)
    );
    {{ idioms::delay("u_beat", width="2", clocks="LOG_BEAT", from="{valid, index == {LOG_N{1'b0}}}", to="{adds, first}") }}

    wire [BITS:0]   term = { {(LOG_N-LOG_BEAT+1){1'b0}}, sum};
    reg  [BITS-1:0] total_q;
    always @(posedge aclk) if (adds) total_q <= (first ? {BITS{1'b0}} : total_q) + term[BITS-1:0];

    assign total = total_q;

    wire unused_bit = term[BITS];
endmodule
{% endblock %}
