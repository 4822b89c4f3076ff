{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// What a leaf adds to the penalty: the sum of the magnitudes of the LLRs that its bits contradict. This is the
// min-sum path metric of Balatsoukas-Stimming, Bastani Parizi and Burg (2015). It takes 1 + LOG_LANES clocks.
module {{ name }}_leaf_cost #(
    parameter LOG_LANES = 2,  // log2 of the LLRs
    parameter WIDTH     = 7   // bits of an LLR, {sign, magnitude}
) (
    input  wire                          aclk,
    input  wire                          clear,    // drops every cost that is under way
    input  wire [(WIDTH<<LOG_LANES)-1:0] llrs,
    input  wire [(1<<LOG_LANES)-1:0]     bits,
    input  wire [(1<<LOG_LANES)-1:0]     counted,  // the lanes that belong to the leaf
    output wire [WIDTH+LOG_LANES-2:0]    cost
);
    localparam M     = WIDTH - 1;  // bits of a magnitude
    localparam LANES = 1 << LOG_LANES;

    reg [LANES*M-1:0] terms_q;
    {{ idioms::counter("j") }}
    always @(posedge aclk)
        {{ idioms::each("j", "0", "LANES") }}
            terms_q[j*M+:M] <= !clear && counted[j] && llrs[j*WIDTH+M] != bits[j] ? llrs[j*WIDTH+:M] : {M{1'b0}};

    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_LANES),
        .WIDTH          (M),
        .TIERS_PER_CLOCK(1)
    ) u_sum (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (clear),
        .terms (terms_q),
        .total (cost)
    );
endmodule
{% endblock %}
