{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A core's penalty: the sum of the magnitudes that its decided bits contradict, saturated. No step
// waits for it, so it is pipelined; a program ends with WAIT steps where that takes longer than the rest.
module {{ name }}_penalty #(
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

    reg [FROZEN_LANES*M-1:0] frozen_terms_q;
    reg [4*M-1:0]            leaf_terms_q;
    {{ idioms::counter("j") }}
    always @(posedge aclk) begin
        {{ idioms::each("j", "0", "FROZEN_LANES") }}
            frozen_terms_q[j*M+:M] <= !clear && frozen_lanes[j] && frozen_llrs[j*WIDTH+M] ? frozen_llrs[j*WIDTH+:M] : {M{1'b0}};
        for (j = 0; j < 4; j = j + 1)
            leaf_terms_q[j*M+:M] <= !clear && leaf_lanes[j] && leaf_llrs[j*WIDTH+M] != leaf_bits[j] ? leaf_llrs[j*WIDTH+:M] : {M{1'b0}};
    end

    wire [FROZEN_BITS-1:0] frozen_cost;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_FROZEN_LANES),
        .WIDTH          (M),
        .TIERS_PER_CLOCK(1)
    ) u_frozen_cost (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (clear),
        .terms (frozen_terms_q),
        .total (frozen_cost)
    );

    wire [LEAF_BITS-1:0] leaf_cost;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (2),
        .WIDTH          (M),
        .TIERS_PER_CLOCK(1)
    ) u_leaf_cost (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (clear),
        .terms (leaf_terms_q),
        .total (leaf_cost)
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
