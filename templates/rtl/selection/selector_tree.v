{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Of several penalties, finds the smallest, which is the largest metric, and its index; of equals, the lowest index.
// A tree of comparators with no sorting. The result takes ceil(clog2(COUNT) / TIERS_PER_CLOCK)
// enabled clocks; with COUNT = 1 there is no register.
module {{ name }}_selector_tree #(
    parameter COUNT           = 16,  // candidates
    parameter WIDTH           = 8,   // bits of a penalty
    parameter INDEX_BITS      = 4,   // bits of an index: clog2(COUNT), at least 1
    parameter TIERS_PER_CLOCK = 2    // tiers of comparators between registers
) (
    input  wire                   aclk,
    input  wire                   enable,
    input  wire [COUNT*WIDTH-1:0] penalties,
    output wire [INDEX_BITS-1:0]  index,
    output wire [WIDTH-1:0]       penalty
);
    {{ idioms::require("COUNT >= 1 && WIDTH >= 1 && INDEX_BITS >= 1 && COUNT <= 1 << INDEX_BITS && TIERS_PER_CLOCK >= 1") }}

    localparam TIERS = $clog2(COUNT);
    localparam ENTRY = INDEX_BITS + WIDTH;

    genvar t;
    genvar j;
    generate
        for (t = 0; t <= TIERS; t = t + 1) begin : g_tier
            for (j = 0; (j << t) < COUNT; j = j + 1) begin : g_node
                wire [ENTRY-1:0] best_d;  // {index, penalty}
                wire [ENTRY-1:0] best;
                if (t == 0) begin : g_candidate
                    localparam [31:0] INDEX = j;
                    assign best_d = {INDEX[INDEX_BITS-1:0], penalties[j*WIDTH+:WIDTH]};
                end else if (((2 * j + 1) << t) < 2 * COUNT) begin : g_pair  // the later child has a candidate
                    wire [ENTRY-1:0] early = g_tier[t-1].g_node[2*j].best;
                    wire [ENTRY-1:0] late  = g_tier[t-1].g_node[2*j+1].best;
                    assign best_d = late[WIDTH-1:0] < early[WIDTH-1:0] ? late : early;
                end else begin : g_single
                    assign best_d = g_tier[t-1].g_node[2*j].best;
                end

                if (t > 0 && (t % TIERS_PER_CLOCK == 0 || t == TIERS)) begin : g_register
                    reg [ENTRY-1:0] best_q;
                    always @(posedge aclk) if (enable) best_q <= best_d;
                    assign best = best_q;
                end else begin : g_wire
                    assign best = best_d;
                end
            end
        end
        if (TIERS == 0) begin : g_no_register
            wire unused_clock = aclk & enable;
        end
    endgenerate

    assign {index, penalty} = g_tier[TIERS].g_node[0].best;

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) begin
        {{ idioms::rule("{1'b0, index} < COUNT[INDEX_BITS:0]", "the index is of no candidate") }}
    end
`endif
endmodule
{% endblock %}
