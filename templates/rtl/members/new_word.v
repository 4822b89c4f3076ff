{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Whether a branching member's word is new, which means that no earlier member gives it. Members give the same word
// exactly when they end in one group, so the word is new if its member is the earliest of its final group.
//
// A group is a range of first ranks, and bit reversal puts first the one with the most trailing zeros. That is this
// member if it is nearer to both ends of the range than the lowest set bit of its first rank.
module {{ name }}_new_word #(
    parameter RANK_BITS = 3  // clog2 of the members
) (
    input  wire [RANK_BITS-1:0] first_rank,  // the member's, among all of them
    input  wire [RANK_BITS:0]   size,        // of its group after the last leaf
    input  wire [RANK_BITS-1:0] behind,      // how many of that group come after it
    output wire                 is_new
);
    {{ idioms::require("RANK_BITS >= 1") }}

    reg [RANK_BITS-1:0] too_far;  // the lowest set bit of the first rank, and every bit above it
    integer i;
    always @* begin
        too_far[0] = first_rank[0];
        for (i = 1; i < RANK_BITS; i = i + 1) too_far[i] = too_far[i-1] || first_rank[i];
    end

    wire [RANK_BITS-1:0] ahead = size[RANK_BITS-1:0] + ~behind;  // size - 1 - behind
    assign is_new = ~|((ahead | behind) & too_far);

    wire unused_size = size[RANK_BITS];
endmodule
{% endblock %}
