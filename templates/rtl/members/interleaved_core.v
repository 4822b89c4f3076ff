{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A semi-parallel SC decoder in which INTERLEAVE members take turns, one clock each, as threads do in a
// barrel processor. A member's step needs its last one's result only INTERLEAVE clocks later, so the loop
// through f/g, the leaf and the partial sums has that many registers, and nothing ever waits.
//
// The core knows no code. It takes a word of a step in every clock, and the words that are a multiple of
// INTERLEAVE clocks apart are one member's. An f or a g computes the LLRs from `index` on of a node of
// 2^level. After the last leaf, EMIT at level LOG_N - 1 hands out both halves of the codeword from `index` on.
// A sequencer need not use every step: branching members have no SPC leaves, and a link reads u in place of EMIT.
module {{ name }}_interleaved_core #(
    parameter INTERLEAVE   = 4,  // members that take turns, from 2 to 8
    parameter LOG_N        = 8,  // the level of the root, above LOG_LANES
    parameter LOG_LANES    = 4,  // log2 of the f/g units, at least 2
    parameter LOG_LEAF     = 5,  // the level of the largest leaf
    parameter CHANNEL_BITS = 6,  // bits of a channel LLR
    parameter WIDTH        = 7,  // bits of any other LLR
    parameter METRIC_BITS  = 8,  // bits of a penalty
    parameter TAG_BITS     = 1   // bits of a tag, which the core only passes on
) (
    input  wire                                 aclk,
    input  wire                                 aresetn,
    input  wire [3:0]                           top_level,        // of the steps that read the channel; at most LOG_N - 1

    input  wire                                 step_first,       // a member's first word
    input  wire                                 step_last,        // and its last
    input  wire [1:0]                           step_operation,
    input  wire [2:0]                           step_leaf,
    input  wire [3:0]                           step_level,
    input  wire [3:0]                           step_last_level,  // of the leaf before a g or an EMIT
    input  wire [LOG_N-1:0]                     step_index,
    input  wire [TAG_BITS-1:0]                  step_tag,

    // The LLRs from step_index on in each half of the frame, three clocks after the step
    input  wire [(CHANNEL_BITS<<LOG_LANES)-1:0] channel_a,
    input  wire [(CHANNEL_BITS<<LOG_LANES)-1:0] channel_b,

    // A leaf's margin, and the order to go the other way. See `branch_group_ring`, which has the timing.
    output wire                                 branch_first,
    output wire                                 branch_allowed,
    output wire [TAG_BITS-1:0]                  branch_tag,
    output wire [WIDTH:0]                       branch_margin,
    input  wire                                 branch_against,

    output wire [TAG_BITS-1:0]                  leaf_tag,         // of the word that branch_against is for
    output wire [(1<<LOG_LANES)-1:0]            leaf_bits,        // the bits that it decides, a clock later

    output wire                                 word_valid,
    output wire [LOG_N-1:0]                     word_index,
    output wire [TAG_BITS-1:0]                  word_tag,
    output wire [(2<<LOG_LANES)-1:0]            word_bits,        // {second half, first half}

    output wire                                 done,             // at least six clocks after the last word_valid
    output wire [METRIC_BITS-1:0]               penalty
);
    {{ idioms::require("INTERLEAVE >= 2 && INTERLEAVE <= 8 && LOG_LANES >= 2 && LOG_LANES <= 9 && LOG_LANES < LOG_N && LOG_LEAF < LOG_N\n                    && LOG_N <= 15 && CHANNEL_BITS >= 2 && CHANNEL_BITS <= WIDTH && TAG_BITS >= 1") }}

{% include "rtl/members/step_encoding.v" %}

    localparam LANES     = 1 << LOG_LANES;
    localparam WORD      = WIDTH << LOG_LANES;
    localparam SLOT_BITS = $clog2(INTERLEAVE);
    localparam [31:0] LAST_SLOT = INTERLEAVE - 1;

    // The loop always has a register for the f/g results and one for the leaf's bits. Each further member
    // adds one where it shortens the longest path.
    localparam OPERAND_CLOCKS = INTERLEAVE >= 3 ? 1 : 0;
    localparam PAIR_CLOCKS    = INTERLEAVE >= 4 ? 1 : 0;
    localparam LANE_CLOCKS    = INTERLEAVE >= 5 ? 1 : 0;
    localparam TOTAL_CLOCKS   = INTERLEAVE >= 6 ? 1 : 0;
    localparam AGAINST_CLOCKS = INTERLEAVE >= 7 ? INTERLEAVE - 6 : 0;
    localparam LEAF_CLOCKS    = PAIR_CLOCKS + TOTAL_CLOCKS + AGAINST_CLOCKS + 1;
    // The loop through the LLRs' RAMs is shorter, and spends its spare clocks on both sides of them.
    localparam STORE_CLOCKS   = INTERLEAVE >= 4 ? 1 : 0;
    localparam FETCH_CLOCKS   = INTERLEAVE >= 6 ? 1 : 0;
    localparam WRITE_CLOCKS   = INTERLEAVE >= 7 ? 1 : 0;
    localparam PENALTY_CLOCKS = LOG_LANES + 3 > LEAF_CLOCKS + 5 ? LOG_LANES + 3 : LEAF_CLOCKS + 5;

    // The clocks after a word comes in at which things happen to it
    localparam READ    = 1 - FETCH_CLOCKS;
    localparam CHOOSE  = 3;
    localparam EXECUTE = CHOOSE + OPERAND_CLOCKS;
    localparam RESULT  = EXECUTE + LANE_CLOCKS + 1;
    localparam STORE   = RESULT - 2 + STORE_CLOCKS;
    localparam MARGIN  = RESULT + PAIR_CLOCKS + TOTAL_CLOCKS;
    localparam BITS    = RESULT + LEAF_CLOCKS;

    // A slot is the rows of the RAMs that hold one member.
    reg [SLOT_BITS-1:0] slot_q;
    always @(posedge aclk) slot_q <= !aresetn || slot_q == LAST_SLOT[SLOT_BITS-1:0] ? {SLOT_BITS{1'b0}} : slot_q + 1'b1;

    // g_at[t] has the word that came in t clocks ago. Synthesis drops what is not used.
    localparam STEP_BITS = 14 + LOG_N + SLOT_BITS + TAG_BITS;
    genvar t;
    genvar lane;
    generate
        for (t = 0; t < BITS; t = t + 1) begin : g_at
            wire [STEP_BITS-1:0] step;
            if (t == 0) begin : g_input
                assign step = {step_first, step_operation, step_leaf, step_level, step_last_level, step_index, slot_q, step_tag};
            end else begin : g_register
                reg [STEP_BITS-1:0] step_q;
                always @(posedge aclk) step_q <= g_at[t-1].step;
                assign step = step_q;
            end
            wire                 first;
            wire [1:0]           operation;
            wire [2:0]           leaf;
            wire [3:0]           level;
            wire [3:0]           last_level;
            wire [LOG_N-1:0]     index;
            wire [SLOT_BITS-1:0] slot;
            wire [TAG_BITS-1:0]  tag;
            assign {first, operation, leaf, level, last_level, index, slot, tag} = step;
            wire unused_fields = ^{first, operation, leaf, level, last_level, index, slot, tag};
        end
    endgenerate

    // What each stage needs of the step is decoded a clock ahead.
    reg             from_channel_q;
    reg             select_g_q;
    reg             rate_1_q;
    reg             repetition_q;
    reg             parity_q;
    reg             first_q;
    reg             word_valid_q;
    reg [LANES-1:0] counted_q;
    reg [3:1]       present_q;
    wire [2:0]       next_leaf    = g_at[RESULT-1].leaf;
    wire [LANES-1:0] next_present = ~({LANES{1'b1}} << ({15'd0, 1'b1} << g_at[RESULT-1].level));
    always @(posedge aclk) begin
        from_channel_q <= g_at[CHOOSE-1].level == top_level;
        select_g_q     <= g_at[EXECUTE-1].operation == G;
        word_valid_q   <= g_at[EXECUTE].operation == EMIT;
        rate_1_q       <= next_leaf == RATE1;
        repetition_q   <= next_leaf == REP;
        parity_q       <= next_leaf == SPC;
        first_q        <= g_at[RESULT-1].first;
        present_q      <= next_present[3:1];
        counted_q      <= next_leaf == RATE0 ? next_present : {LANES{1'b0}};
        counted_q[3:0] <= next_leaf != NONE ? next_present[3:0] : 4'd0;
    end

    wire [WORD-1:0]  read_a;
    wire [WORD-1:0]  read_b;
    wire [WORD-1:0]  stored_a;
    wire [WORD-1:0]  stored_b;
    wire [WORD-1:0]  results_d;
    reg  [WORD-1:0]  results_q;
    wire [LANES-1:0] sums;
    wire [LANES-1:0] top_sums;
    wire [LANES-1:0] hard;
    wire [LANES-1:0] bits_d;
    reg  [LANES-1:0] bits_q;
    reg  [2*LANES-1:0] word_bits_q;
    always @(posedge aclk) begin
        results_q   <= results_d;
        bits_q      <= bits_d;
        word_bits_q <= {sums, sums ^ top_sums};
    end

    {{ name }}_llr_memory #(
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .WIDTH       (WIDTH),
        .SLOT_BITS   (SLOT_BITS),
        .WRITE_CLOCKS(WRITE_CLOCKS)
    ) u_llr_memory (
        .aclk       (aclk),
        .read_slot  (g_at[READ].slot),
        .read_level (g_at[READ].level),
        .read_index (g_at[READ].index),
        .a          (read_a),
        .b          (read_b),
        .write      ((g_at[STORE].operation == F || g_at[STORE].operation == G) && g_at[STORE].leaf == NONE),
        .write_slot (g_at[STORE].slot),
        .write_level(g_at[STORE].level),
        .write_index(g_at[STORE].index),
        .write_llrs (STORE_CLOCKS == 1 ? results_q : results_d)
    );
    {{ idioms::delay("u_fetch", width="2 * WORD", clocks="FETCH_CLOCKS",
                     from="{read_a, read_b}", to="{stored_a, stored_b}") }}

    function automatic [WIDTH-1:0] widened(input [CHANNEL_BITS-1:0] llr);
        begin
            widened                   = {WIDTH{1'b0}};
            widened[CHANNEL_BITS-2:0] = llr[CHANNEL_BITS-2:0];
            widened[WIDTH-1]          = llr[CHANNEL_BITS-1];
        end
    endfunction

    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
            wire [WIDTH-1:0] a;
            wire [WIDTH-1:0] b;
            {{ name }}_delay #(
                .WIDTH (2 * WIDTH),
                .CLOCKS(OPERAND_CLOCKS)
            ) u_operands (
                .aclk  (aclk),
                .enable(1'b1),
                .in    (from_channel_q ? {widened(channel_a[lane*CHANNEL_BITS+:CHANNEL_BITS]), widened(channel_b[lane*CHANNEL_BITS+:CHANNEL_BITS])}
                                       : {stored_a[lane*WIDTH+:WIDTH], stored_b[lane*WIDTH+:WIDTH]}),
                .out   ({a, b})
            );
            {{ name }}_fg_pipelined #(
                .WIDTH (WIDTH),
                .CLOCKS(LANE_CLOCKS)
            ) u_fg (
                .aclk       (aclk),
                .a          (a),
                .b          (b),
                .partial_sum(sums[lane]),
                .select_g   (select_g_q),
                .result     (results_d[lane*WIDTH+:WIDTH])
            );
            assign hard[lane] = rate_1_q & (results_q[lane*WIDTH+WIDTH-1] | ~|results_q[lane*WIDTH+:WIDTH-1]);
        end

        if (LANES > 4) begin : g_wide_leaves
            {{ name }}_delay #(
                .WIDTH (LANES - 4),
                .CLOCKS(LEAF_CLOCKS - 1)
            ) u_hard (
                .aclk  (aclk),
                .enable(1'b1),
                .in    (hard[LANES-1:4]),
                .out   (bits_d[LANES-1:4])
            );
        end
    endgenerate

    wire [7:0] decision;
    wire [3:0] decided;
    wire [3:0] flips;
    {{ name }}_leaf #(
        .WIDTH       (WIDTH),
        .PAIR_CLOCKS (PAIR_CLOCKS),
        .TOTAL_CLOCKS(TOTAL_CLOCKS)
    ) u_leaf (
        .aclk      (aclk),
        .llrs      (results_q[4*WIDTH-1:0]),
        .present   (present_q),
        .rate_1    (rate_1_q),
        .repetition(repetition_q),
        .parity    (parity_q),
        .bits      (decision[3:0]),
        .flips     (decision[7:4]),
        .margin    (branch_margin)
    );
    {{ idioms::delay("u_decision", width="8", clocks="AGAINST_CLOCKS", from="decision", to="{flips, decided}") }}
    assign bits_d[3:0] = decided ^ (flips & {4{branch_against}});

    assign branch_first   = g_at[MARGIN-4].first;
    assign branch_allowed = g_at[MARGIN-4].leaf == REP || (g_at[MARGIN-4].leaf == RATE1 && g_at[MARGIN-4].level <= 4'd2);
    assign branch_tag     = g_at[MARGIN-4].tag;
    assign leaf_tag       = g_at[BITS-1].tag;
    assign leaf_bits      = bits_q;

    {{ name }}_partial_sum_memory #(
        .LOG_N         (LOG_N),
        .LOG_LANES     (LOG_LANES),
        .LOG_LEAF      (LOG_LEAF),
        .SLOT_BITS     (SLOT_BITS),
        .FETCH_CLOCKS  (FETCH_CLOCKS),
        .OPERAND_CLOCKS(OPERAND_CLOCKS)
    ) u_partial_sums (
        .aclk      (aclk),
        .slot      (g_at[READ].slot),
        .level     (g_at[READ].level),
        .last_level(g_at[READ].last_level),
        .index     (g_at[READ].index),
        .keep      (g_at[READ].operation == G),
        .sums      (sums),
        .top_sums  (top_sums),
        .leaf      (g_at[BITS-1].leaf != NONE),
        .leaf_slot (g_at[BITS-1].slot),
        .leaf_level(g_at[BITS-1].level),
        .leaf_index(g_at[BITS-1].index),
        .leaf_bits (bits_q)
    );

    assign word_valid = word_valid_q;
    assign word_bits  = word_bits_q;
    {{ idioms::delay("u_word", width="LOG_N + TAG_BITS", clocks="1",
                     from="{g_at[EXECUTE].index, g_at[EXECUTE].tag}", to="{word_index, word_tag}") }}

    {{ name }}_penalty_ring #(
        .INTERLEAVE (INTERLEAVE),
        .LOG_LANES  (LOG_LANES),
        .WIDTH      (WIDTH),
        .METRIC_BITS(METRIC_BITS),
        .LEAF_CLOCKS(LEAF_CLOCKS),
        .CLOCKS     (PENALTY_CLOCKS)
    ) u_penalty (
        .aclk   (aclk),
        .llrs   (results_q),
        .counted(counted_q),
        .first  (first_q),
        .bits   (bits_q[3:0]),
        .penalty(penalty)
    );
    {{ idioms::flag_delay("u_done", clocks="RESULT + PENALTY_CLOCKS", from="step_last", to="done") }}

    wire unused_hard = ^hard[3:0];
endmodule
{% endblock %}
