{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a node's LLRs to a child's, all at once: f for the left child, g for the right one. LLRs are
// {sign, magnitude}. A g that is a bit wider than its inputs cannot saturate.
module {{ name }}_fg_row #(
    parameter G        = 0,  // 1 for g, 0 for f
    parameter COUNT    = 4,  // LLRs of the child
    parameter IN_WIDTH = 7,  // bits of one of the node's LLRs
    parameter WIDTH    = 7   // bits of one of the child's, at least IN_WIDTH
) (
    input  wire [2*COUNT*IN_WIDTH-1:0] node,
    input  wire [COUNT-1:0]            partial_sums,
    output wire [COUNT*WIDTH-1:0]      child
);
    {{ idioms::require("COUNT >= 1 && IN_WIDTH >= 2 && WIDTH >= IN_WIDTH") }}

    wire [2*COUNT*WIDTH-1:0] operands;
    generate
        if (WIDTH == IN_WIDTH) begin : g_same
            assign operands = node;
        end else begin : g_wider
            function automatic [2*COUNT*WIDTH-1:0] widened(input [2*COUNT*IN_WIDTH-1:0] narrow);
                integer i;
                begin
                    widened = 0;
                    // The sign moves to the top, and the magnitude stays at the bottom.
                    for (i = 0; i < 2 * COUNT; i = i + 1)
                        {widened[(i+1)*WIDTH-1], widened[i*WIDTH+:IN_WIDTH-1]} = narrow[i*IN_WIDTH+:IN_WIDTH];
                end
            endfunction
            assign operands = widened(node);
        end
    endgenerate

    wire [COUNT*WIDTH-1:0] f;
    wire [COUNT*WIDTH-1:0] g;
    {{ name }}_fg #(
        .WIDTH(WIDTH)
    ) u_fg[COUNT-1:0] (
        .a          (operands[0+:COUNT*WIDTH]),
        .b          (operands[COUNT*WIDTH+:COUNT*WIDTH]),
        .partial_sum(partial_sums),
        .select_g   (1'b1),
        .f          (f),
        .result     (g)
    );

    assign child = G != 0 ? g : f;
endmodule
{% endblock %}
