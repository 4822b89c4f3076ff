{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The terms that a leaf adds to the penalty: the magnitude of each LLR that its bit contradicts.
module {{ name }}_penalty_terms #(
    parameter COUNT = 4,  // bits of the leaf
    parameter WIDTH = 7   // bits of an LLR, {sign, magnitude}
) (
    input  wire [COUNT*WIDTH-1:0]     llrs,
    input  wire [COUNT-1:0]           bits,
    output reg  [COUNT*(WIDTH-1)-1:0] terms
);
    {{ idioms::require("COUNT >= 1 && WIDTH >= 2") }}

    localparam M = WIDTH - 1;

    // A magnitude passes the mask where the sign differs from the bit.
    integer i;
    always @*
        for (i = 0; i < COUNT; i = i + 1) terms[i*M+:M] = llrs[i*WIDTH+:M] & {M{llrs[i*WIDTH+M] ^ bits[i]}};
endmodule
{% endblock %}
