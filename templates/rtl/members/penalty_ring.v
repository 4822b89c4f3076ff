{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds up the penalties of the members that take turns in an interleaved core, from their leaves' LLRs and bits, and
// saturates them. Only the first four lanes can hold a decided bit that contradicts its LLR, so the others, which can
// only be frozen, are added while the leaf is being decided.
module {{ name }}_penalty_ring #(
    parameter INTERLEAVE  = 4,  // members that take turns
    parameter LOG_LANES   = 4,  // log2 of the LLRs in a word, at least 2
    parameter WIDTH       = 7,  // bits of an LLR
    parameter METRIC_BITS = 8,  // bits of a penalty
    parameter LEAF_CLOCKS = 2,  // from llrs to bits
    parameter CLOCKS      = 7   // from llrs to penalty: at least LOG_LANES + 3 and LEAF_CLOCKS + 5
) (
    input  wire                          aclk,
    input  wire [(WIDTH<<LOG_LANES)-1:0] llrs,
    input  wire [(1<<LOG_LANES)-1:0]     counted,  // with llrs: the lanes whose bits may contradict them
    input  wire                          first,    // with llrs: the member starts from zero
    input  wire [3:0]                    bits,     // of the first lanes; the others are zeros
    output wire [METRIC_BITS-1:0]        penalty
);
    {{ idioms::require("INTERLEAVE >= 2 && LOG_LANES >= 2 && CLOCKS >= LOG_LANES + 3 && CLOCKS >= LEAF_CLOCKS + 5") }}

    localparam M         = WIDTH - 1;
    localparam LANES     = 1 << LOG_LANES;
    localparam COST_BITS = M + LOG_LANES;
    localparam SUM_BITS  = (COST_BITS > METRIC_BITS ? COST_BITS : METRIC_BITS) + 1;
    localparam [LANES+3:0] PAST_FOUR = { {LANES{1'b1}}, 4'd0};  // the lanes that can only be frozen

    wire [4*WIDTH-1:0] leaf_llrs;
    wire [3:0]         leaf_counted;
    {{ idioms::delay("u_leaf", width="4 * WIDTH + 4", clocks="LEAF_CLOCKS",
                     from="{llrs[4*WIDTH-1:0], counted[3:0]}", to="{leaf_llrs, leaf_counted}") }}

    wire [COST_BITS-1:0] frozen_total;
    wire [COST_BITS-1:0] frozen_cost;
    wire [M+1:0]         leaf_total;
    wire [M+1:0]         leaf_cost;
    wire                 from_zero;
    {{ name }}_leaf_cost #(
        .LOG_LANES(LOG_LANES),
        .WIDTH    (WIDTH)
    ) u_frozen_total (
        .aclk   (aclk),
        .clear  (1'b0),
        .llrs   (llrs),
        .bits   ({LANES{1'b0}}),
        .counted(counted & PAST_FOUR[LANES-1:0]),
        .cost   (frozen_total)
    );
    {{ name }}_leaf_cost #(
        .LOG_LANES(2),
        .WIDTH    (WIDTH)
    ) u_leaf_total (
        .aclk   (aclk),
        .clear  (1'b0),
        .llrs   (leaf_llrs),
        .bits   (bits),
        .counted(leaf_counted),
        .cost   (leaf_total)
    );
    {{ idioms::delay("u_frozen_cost", width="COST_BITS", clocks="CLOCKS - LOG_LANES - 3",
                     from="frozen_total", to="frozen_cost") }}
    {{ idioms::delay("u_leaf_cost", width="M + 2", clocks="CLOCKS - LEAF_CLOCKS - 5", from="leaf_total", to="leaf_cost") }}
    {{ idioms::delay("u_first", width="1", clocks="CLOCKS - 2", from="first", to="from_zero") }}

    // The penalties go round a ring of INTERLEAVE registers, so each meets its member's next cost.
    reg  [SUM_BITS-1:0]    cost_q;
    reg  [METRIC_BITS-1:0] before_q;
    reg  [METRIC_BITS-1:0] after_q;
    wire [METRIC_BITS-1:0] returning;
    wire [SUM_BITS-1:0]    sum = { {(SUM_BITS-METRIC_BITS){1'b0}}, before_q} + cost_q;
    always @(posedge aclk) begin
        cost_q   <= { {(SUM_BITS-COST_BITS){1'b0}}, frozen_cost} + { {(SUM_BITS-M-2){1'b0}}, leaf_cost};
        before_q <= from_zero ? {METRIC_BITS{1'b0}} : returning;
        after_q  <= |sum[SUM_BITS-1:METRIC_BITS] ? {METRIC_BITS{1'b1}} : sum[METRIC_BITS-1:0];
    end
    {{ idioms::delay("u_ring", width="METRIC_BITS", clocks="INTERLEAVE - 2", from="after_q", to="returning") }}

    assign penalty = after_q;
endmodule
{% endblock %}
