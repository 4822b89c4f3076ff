{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds up the penalty of the one member that a core runs, from its leaves' LLRs and bits, and saturates it. No step
// waits for it, so it is pipelined; a program ends with WAIT steps where that takes longer than the rest.
module {{ name }}_penalty_accumulator #(
    parameter LOG_FROZEN_LANES = 5,  // log2 of the lanes that a rate-0 node can fill
    parameter WIDTH            = 7,  // bits of an LLR
    parameter METRIC_BITS      = 8,  // bits of the penalty
    parameter SATURATES        = 1   // 0 if no penalty can overflow them
) (
    input  wire                                 aclk,
    input  wire                                 clear,
    // A rate-0 node: the penalty has it LOG_FROZEN_LANES + 2 clocks later
    input  wire [(WIDTH<<LOG_FROZEN_LANES)-1:0] frozen_llrs,
    input  wire [(1<<LOG_FROZEN_LANES)-1:0]     frozen_lanes,
    // Any other leaf that can contradict its LLRs: the penalty has it 4 clocks later
    input  wire [4*WIDTH-1:0]                   leaf_llrs,
    input  wire [3:0]                           leaf_bits,
    input  wire [3:0]                           leaf_lanes,

    output reg  [METRIC_BITS-1:0]               penalty_q
);
    {{ idioms::require("LOG_FROZEN_LANES >= 0 && WIDTH >= 2 && METRIC_BITS >= 1") }}

    localparam M            = WIDTH - 1;  // bits of a magnitude
    localparam FROZEN_LANES = 1 << LOG_FROZEN_LANES;
    localparam FROZEN_BITS  = M + LOG_FROZEN_LANES;
    localparam LEAF_BITS    = M + 2;
    localparam COST_BITS    = FROZEN_BITS > LEAF_BITS ? FROZEN_BITS : LEAF_BITS;
    localparam TOTAL_BITS   = (METRIC_BITS > COST_BITS ? METRIC_BITS : COST_BITS) + 2;

    wire [FROZEN_BITS-1:0] frozen_cost;
    {{ name }}_leaf_cost #(
        .LOG_LANES(LOG_FROZEN_LANES),
        .WIDTH    (WIDTH)
    ) u_frozen_cost (
        .aclk   (aclk),
        .clear  (clear),
        .llrs   (frozen_llrs),
        .bits   ({FROZEN_LANES{1'b0}}),
        .counted(frozen_lanes),
        .cost   (frozen_cost)
    );

    wire [LEAF_BITS-1:0] leaf_cost;
    {{ name }}_leaf_cost #(
        .LOG_LANES(2),
        .WIDTH    (WIDTH)
    ) u_leaf_cost (
        .aclk   (aclk),
        .clear  (clear),
        .llrs   (leaf_llrs),
        .bits   (leaf_bits),
        .counted(leaf_lanes),
        .cost   (leaf_cost)
    );

    wire [TOTAL_BITS-1:0] total = { {(TOTAL_BITS-METRIC_BITS){1'b0}}, penalty_q}
                                + { {(TOTAL_BITS-FROZEN_BITS){1'b0}}, frozen_cost}
                                + { {(TOTAL_BITS-LEAF_BITS){1'b0}}, leaf_cost};

    // Any bit above the metric's sets all of its bits.
    always @(posedge aclk)
        if (clear) penalty_q <= {METRIC_BITS{1'b0}};
        else penalty_q <= total[METRIC_BITS-1:0] | {METRIC_BITS{SATURATES != 0 && |total[TOTAL_BITS-1:METRIC_BITS]}};

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) begin
        {{ idioms::rule("clear || SATURATES != 0 || ~|total[TOTAL_BITS-1:METRIC_BITS]", "a penalty overflowed") }}
    end
`endif
endmodule
{% endblock %}
