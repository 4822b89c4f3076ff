{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds up a frame's unsigned terms, which come a beat at a time. The total follows the last beat by
// INPUT_CLOCKS + ceil(LOG_BEAT / TIERS_PER_CLOCK) + TOTAL_CLOCKS enabled clocks.
module {{ name }}_accumulator #(
    parameter LOG_N           = 8,  // log2 of the terms in a frame
    parameter LOG_BEAT        = 4,  // log2 of the terms in a beat
    parameter WIDTH           = 5,  // bits of a term
    parameter INPUT_CLOCKS    = 1,  // registers before the adder tree
    parameter TIERS_PER_CLOCK = 2,  // tiers of adders between its registers
    parameter TOTAL_CLOCKS    = 1   // 1 for the running total; may be 0 if a frame is one beat
) (
    input  wire                         aclk,
    input  wire                         enable,
    input  wire                         valid,
    input  wire                         first,  // the beat starts a frame
    input  wire [(WIDTH<<LOG_BEAT)-1:0] terms,
    output wire [WIDTH+LOG_N-1:0]       total
);
    {{ idioms::require("LOG_BEAT <= LOG_N && (TOTAL_CLOCKS == 1 || (TOTAL_CLOCKS == 0 && LOG_BEAT == LOG_N))") }}

    localparam BITS        = WIDTH + LOG_N;
    localparam TREE_CLOCKS = (LOG_BEAT + TIERS_PER_CLOCK - 1) / TIERS_PER_CLOCK;

    wire [(WIDTH<<LOG_BEAT)-1:0] tree_terms;
    wire [WIDTH+LOG_BEAT-1:0]    beat_sum;
    {{ idioms::delay("u_terms", width="WIDTH << LOG_BEAT", clocks="INPUT_CLOCKS", enable="enable", from="terms", to="tree_terms") }}
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_BEAT),
        .WIDTH          (WIDTH),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) u_tree (
        .aclk  (aclk),
        .enable(enable),
        .clear (1'b0),
        .terms (tree_terms),
        .total (beat_sum)
    );

    wire sum_valid;
    wire sum_first;
    {{ idioms::delay("u_flags", width="2", clocks="INPUT_CLOCKS + TREE_CLOCKS", enable="enable",
                     from="{valid, first}", to="{sum_valid, sum_first}") }}

    wire [BITS:0]   widened = { {(LOG_N-LOG_BEAT+1){1'b0}}, beat_sum};
    reg  [BITS-1:0] total_q;
    always @(posedge aclk) if (enable && sum_valid) total_q <= (sum_first ? {BITS{1'b0}} : total_q) + widened[BITS-1:0];
    assign total = TOTAL_CLOCKS == 1 ? total_q : widened[BITS-1:0];

    wire unused_bit = widened[BITS];
endmodule
{% endblock %}
