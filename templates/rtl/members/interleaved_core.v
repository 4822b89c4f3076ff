{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A semi-parallel SC decoder in which INTERLEAVE members take turns, one clock each, as threads do in a
// barrel processor. A member's step needs its last one's result only INTERLEAVE clocks later, so the loop
// through f/g, the leaf and the partial sums has that many registers, and nothing ever waits.
//
// The core knows no code. It takes a word of a step in every clock, and the words that are a multiple of
// INTERLEAVE clocks apart are one member's. An f or a g computes the LLRs from `index` on of a node of
{%- if programmable %}
// 2^level. `tree_sequencer` describes the three shortcuts that a step may take.
{%- else %}
// 2^level. After the last leaf, EMIT at level LOG_N - 1 hands out both halves of the codeword from `index` on.
// A sequencer need not use every step: branching members have no SPC leaves.
{%- endif %}
module {{ name }}_interleaved_core #(
{%- if programmable %}
    parameter INTERLEAVE   = 8,   // members that take turns, from 4 to 8
    parameter LOG_N        = 10,  // the level of the root, above LOG_LANES
    parameter LOG_LANES    = 4,   // log2 of the f/g units, at least 3
    parameter LOG_LEAF     = 3,   // the level of the largest leaf that is not frozen, at most LOG_LANES
{%- else %}
    parameter INTERLEAVE   = 4,   // members that take turns, from 2 to 8
    parameter LOG_N        = 8,   // the level of the root, above LOG_LANES
    parameter LOG_LANES    = 4,   // log2 of the f/g units, at least 2
    parameter LOG_LEAF     = 5,   // the level of the largest leaf
{%- endif %}
    parameter CHANNEL_BITS = 6,   // bits of a channel LLR
    parameter WIDTH        = 7,   // bits of any other LLR
    parameter METRIC_BITS  = 8,   // bits of a penalty
    parameter TAG_BITS     = 1    // bits of a tag, which the core only passes on
) (
    input  wire aclk,
    input  wire aresetn,

    input  wire                step_active,        // without it, no LLR is read, computed or stored
{%- if programmable %}
    input  wire [$clog2(INTERLEAVE)-1:0] step_slot,  // the rows of the RAMs that hold the word's member
{%- endif %}
    input  wire                step_first,         // a member's first word
    input  wire                step_last,          // `done` follows this word
    input  wire [1:0]          step_operation,
    input  wire [2:0]          step_leaf,
    input  wire [3:0]          step_level,
    input  wire [3:0]          step_last_level,    // of the leaf before a g{% if !programmable %} or an EMIT{% endif %}
    input  wire [LOG_N-1:0]    step_index,
    input  wire                step_from_channel,  // the node is a child of the root
{%- if programmable %}
    input  wire                step_frozen_left,   // it is a g that also gives its left sibling's penalty
    input  wire                step_left_leaf,     // the leaf is the node's left child
    input  wire                step_shared,        // it is done once for all members
    input  wire                step_from_shared,   // its operands come from such a step
    input  wire [LOG_N-1:0]    step_own_levels,    // at which the member has taken a step of its own
{%- endif %}
    input  wire [TAG_BITS-1:0] step_tag,

    // The LLRs from step_index on in each half of the frame, three clocks after the step
    input  wire [(CHANNEL_BITS<<LOG_LANES)-1:0] channel_a,
    input  wire [(CHANNEL_BITS<<LOG_LANES)-1:0] channel_b,

    // A leaf's margin, and the order to go the other way. See `branch_group_ring`, which has the timing.
    output wire                branch_first,
    output wire                branch_allowed,
    output wire [TAG_BITS-1:0] branch_tag,
    output wire [WIDTH:0]      branch_margin,
    input  wire                branch_against,
{%- if programmable %}
    input  wire                parity_bit,  // with branch_margin: the leaf is a parity-check bit, and a one
{%- endif %}

    output wire [TAG_BITS-1:0]       leaf_tag,   // of the word that branch_against is for
    output wire [(1<<LOG_LANES)-1:0] leaf_bits,  // the bits that it decides, a clock later
{%- if programmable %}

    output wire                done,         // with the penalty after that word
    output wire [TAG_BITS-1:0] penalty_tag,  // of the word whose cost the penalty has just taken in
{%- else %}

    output wire                      word_valid,
    output wire [LOG_N-1:0]          word_index,
    output wire [TAG_BITS-1:0]       word_tag,
    output wire [(2<<LOG_LANES)-1:0] word_bits,  // {second half, first half}

    output wire                   done,  // at least six clocks after the last word_valid
{%- endif %}
    output wire [METRIC_BITS-1:0] penalty
);
    {{ idioms::require("INTERLEAVE >= 2 && INTERLEAVE <= 8 && LOG_LANES >= 2 && LOG_LANES <= 9 && LOG_LANES < LOG_N && LOG_LEAF < LOG_N\n                    && LOG_N <= 15 && CHANNEL_BITS >= 2 && CHANNEL_BITS <= WIDTH && TAG_BITS >= 1") }}

{% include "rtl/members/step_encoding.v" %}

    localparam LANES     = 1 << LOG_LANES;
    localparam WORD      = WIDTH << LOG_LANES;
    localparam SLOT_BITS = $clog2(INTERLEAVE);
    localparam [LANES+3:0] PAST_FOUR = { {LANES{1'b1}}, 4'd0};  // the lanes that `leaf` does not take

    // The loop always has a register for the f/g results and one {% if programmable %}in `left_leaf`{% else %}for the leaf's bits{% endif %}. Each further member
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
    localparam LEAF    = RESULT{% if programmable %} + 1{% endif %};
    localparam MARGIN  = LEAF + PAIR_CLOCKS + TOTAL_CLOCKS;
    localparam BITS    = LEAF + LEAF_CLOCKS;
    localparam SUMS    = CHOOSE + INTERLEAVE;  // the bits join the partial sums of the member's next word
{%- if !programmable %}

    // A slot is the rows of the RAMs that hold one member.
    localparam [31:0] LAST_SLOT = INTERLEAVE - 1;
    reg [SLOT_BITS-1:0] slot_q;
    always @(posedge aclk) slot_q <= !aresetn || slot_q == LAST_SLOT[SLOT_BITS-1:0] ? {SLOT_BITS{1'b0}} : slot_q + 1'b1;
{%- endif %}

    // g_at[t] has the word that came in t clocks ago. Synthesis drops what is not used.
    localparam STEP_BITS = 20 + LOG_N + SLOT_BITS + TAG_BITS;
    genvar t;
    genvar lane;
    generate
        for (t = 0; t < BITS; t = t + 1) begin : g_at
            wire [STEP_BITS-1:0] step;
            if (t == 0) begin : g_input
                assign step = {step_active, step_first, step_operation, step_leaf, step_level{% if programmable %} - {3'd0, step_left_leaf}{% endif %}, step_level, step_last_level,
                               step_index, step_from_channel, {% if programmable %}step_slot{% else %}slot_q{% endif %}, step_tag};
            end else begin : g_register
                reg [STEP_BITS-1:0] step_q;
                always @(posedge aclk) step_q <= g_at[t-1].step;
                assign step = step_q;
            end
            wire                 active;
            wire                 first;
            wire [1:0]           operation;
            wire [2:0]           leaf;
            wire [3:0]           leaf_level;
            wire [3:0]           level;
            wire [3:0]           last_level;
            wire [LOG_N-1:0]     index;
            wire                 from_channel;
            wire [SLOT_BITS-1:0] slot;
            wire [TAG_BITS-1:0]  tag;
            assign {active, first, operation, leaf, leaf_level, level, last_level, index, from_channel, slot, tag} = step;
            wire unused_fields = ^{active, first, operation, leaf, leaf_level, level, last_level, index, from_channel, slot, tag};
{%- if programmable %}

            wire [LOG_N+3:0] shortcuts;
            if (t == 0) begin : g_shortcuts_input
                assign shortcuts = {step_frozen_left, step_left_leaf, step_shared, step_from_shared, step_own_levels};
            end else begin : g_shortcuts_register
                reg [LOG_N+3:0] shortcuts_q;
                always @(posedge aclk) shortcuts_q <= g_at[t-1].shortcuts;
                assign shortcuts = shortcuts_q;
            end
            wire             frozen_left;
            wire             left_leaf;
            wire             shared;
            wire             from_shared;
            wire [LOG_N-1:0] own_levels;
            assign {frozen_left, left_leaf, shared, from_shared, own_levels} = shortcuts;
            wire unused_shortcuts = ^{frozen_left, left_leaf, shared, from_shared, own_levels};
{%- endif %}
        end
    endgenerate

    // Bit j is set if a node of this level has an LLR in lane j.
    function automatic [LANES-1:0] lanes_of(input [3:0] node_level);
        lanes_of = ~({LANES{1'b1}} << ({15'd0, 1'b1} << node_level));
    endfunction

    // What each stage needs of the step is decoded a clock ahead.
    wire select_channel;
    wire select_g;
    {{ idioms::own_register("u_from_channel", width="1", from="g_at[CHOOSE-1].from_channel", to="select_channel", enable="g_at[CHOOSE-1].active") }}
    {{ idioms::own_register("u_select_g", width="1", from="g_at[EXECUTE-1].operation == G", to="select_g", enable="g_at[EXECUTE-1].active") }}

    reg              first_q;
    reg              rate_1_q;
    reg              repetition_q;
    reg              parity_q;
    reg  [3:1]       present_q;
    reg  [3:0]       leaf_lanes_q;
    reg  [LANES-1:0] frozen_lanes_q;
    wire [2:0]       next_leaf    = g_at[LEAF-1].leaf;
    wire [LANES-1:0] next_present = lanes_of(g_at[LEAF-1].leaf_level);
    always @(posedge aclk) begin
        first_q        <= g_at[LEAF-1].first;
        rate_1_q       <= next_leaf == RATE1;
        repetition_q   <= next_leaf == REP;
        parity_q       <= next_leaf == SPC;
        present_q      <= next_present[3:1];
        leaf_lanes_q   <= next_leaf != NONE ? next_present[3:0] : 4'd0;
        frozen_lanes_q <= {% if programmable %}g_at[LEAF-1].frozen_left ? lanes_of(g_at[LEAF-1].level)
                        : {% endif %}next_leaf == RATE0 ? next_present & PAST_FOUR[LANES-1:0] : {LANES{1'b0}};
        if (!g_at[LEAF-1].active) {rate_1_q, repetition_q, parity_q, present_q, leaf_lanes_q, frozen_lanes_q} <= {(LANES+10){1'b0}};
    end

    wire [WORD-1:0]  read_a;
    wire [WORD-1:0]  read_b;
    wire [WORD-1:0]  stored_a;
    wire [WORD-1:0]  stored_b;
    wire [WORD-1:0]  results_d;
    reg  [WORD-1:0]  results_q;
{%- if programmable %}
    wire [WORD-1:0]  negative_fs;
{%- endif %}
    wire [WORD-1:0]  leaf_llrs;
    wire [WORD-1:0]  frozen_llrs;
    wire [LANES-1:0] sums;
    wire [LANES-1:0] hard;
    wire [LANES-1:0] bits_d;
    reg  [LANES-1:0] bits_q;
    always @(posedge aclk) begin
        if (g_at[RESULT-1].active) results_q <= results_d;
        bits_q <= bits_d;
    end

    wire reads       = g_at[READ].active && !g_at[READ].from_channel;
    wire is_computed = g_at[STORE].active && (g_at[STORE].operation == F || g_at[STORE].operation == G);
    {{ name }}_llr_memory #(
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .WIDTH       (WIDTH),
        .SLOT_BITS   (SLOT_BITS),
        .WRITE_CLOCKS(WRITE_CLOCKS)
    ) u_llr_memory (
        .aclk        (aclk),
        .read        (reads),
{%- if programmable %}
        .read_shared (g_at[READ].from_shared),
        .write_shared(g_at[STORE].shared),
{%- endif %}
        .read_slot   (g_at[READ].slot),
        .read_level  (g_at[READ].level),
        .read_index  (g_at[READ].index),
        .a           (read_a),
        .b           (read_b),
        .write       (is_computed && {% if programmable %}(g_at[STORE].leaf == NONE || g_at[STORE].left_leaf){% else %}g_at[STORE].leaf == NONE{% endif %}),
        .write_slot  (g_at[STORE].slot),
        .write_level (g_at[STORE].level),
        .write_index (g_at[STORE].index),
        .write_llrs  (STORE_CLOCKS == 1 ? results_q : results_d)
    );
    wire fetches;
    {{ idioms::delay("u_fetches", width="1", clocks="2", from="reads", to="fetches") }}
    {{ idioms::delay("u_fetch", width="2 * WORD", clocks="FETCH_CLOCKS",
                     from="{read_a, read_b}", to="{stored_a, stored_b}", enable="fetches") }}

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
                .enable(g_at[CHOOSE].active),
                .in    (select_channel ? {widened(channel_a[lane*CHANNEL_BITS+:CHANNEL_BITS]), widened(channel_b[lane*CHANNEL_BITS+:CHANNEL_BITS])}
                                       : {stored_a[lane*WIDTH+:WIDTH], stored_b[lane*WIDTH+:WIDTH]}),
                .out   ({a, b})
            );
            {{ name }}_fg_pipelined #(
                .WIDTH (WIDTH),
                .CLOCKS(LANE_CLOCKS)
            ) u_fg (
                .aclk       (aclk),
                .enable     (g_at[EXECUTE].active),
                .a          (a),
                .b          (b),
                .partial_sum(sums[lane]),
                .select_g   (select_g),
{%- if programmable %}
                .negative_f (negative_fs[lane*WIDTH+:WIDTH]),
{%- endif %}
                .result     (results_d[lane*WIDTH+:WIDTH])
            );
            assign hard[lane] = rate_1_q & (leaf_llrs[lane*WIDTH+WIDTH-1] | ~|leaf_llrs[lane*WIDTH+:WIDTH-1]);
        end
    endgenerate
{%- if programmable %}

    // A frozen left sibling's LLRs are the f of the g's operands, and only the negative ones cost anything.
    reg                   takes_fs_q;
    reg  [WORD-1:0]       negative_fs_q;
    reg  [WORD-1:0]       frozen_llrs_q;
    reg  [WORD-1:4*WIDTH] upper_llrs_q;
    wire                  select_fs;
    wire [1:0]            halved_level;
    {{ idioms::own_register("u_shortcuts", width="3",
                            from="{g_at[RESULT-1].frozen_left, g_at[RESULT-1].left_leaf ? g_at[RESULT-1].level[1:0] : 2'd0}",
                            to="{select_fs, halved_level}", enable="g_at[RESULT-1].active") }}
    always @(posedge aclk) begin
        takes_fs_q <= g_at[RESULT-2].active && g_at[RESULT-2].frozen_left;
        if (takes_fs_q) negative_fs_q <= negative_fs;
        if (g_at[RESULT].active) begin
            frozen_llrs_q <= select_fs ? negative_fs_q : results_q;
            upper_llrs_q  <= results_q[WORD-1:4*WIDTH];
        end
    end
    {{ name }}_left_leaf #(
        .WIDTH(WIDTH)
    ) u_left_leaf (
        .aclk (aclk),
        .node (results_q[8*WIDTH-1:0]),
        .level(halved_level),
        .llrs (leaf_llrs[4*WIDTH-1:0])
    );
    assign leaf_llrs[WORD-1:4*WIDTH] = upper_llrs_q;
    assign frozen_llrs = frozen_llrs_q;
{%- else %}
    assign leaf_llrs   = results_q;
    assign frozen_llrs = results_q;
{%- endif %}

    wire [3:0] decided;
    wire [3:0] flips;
    {{ name }}_leaf #(
        .WIDTH       (WIDTH),
        .PAIR_CLOCKS (PAIR_CLOCKS),
        .TOTAL_CLOCKS(TOTAL_CLOCKS)
    ) u_leaf (
        .aclk      (aclk),
        .llrs      (leaf_llrs[4*WIDTH-1:0]),
        .present   (present_q),
        .rate_1    (rate_1_q),
        .repetition(repetition_q),
        .parity    (parity_q),
        .bits      (decided),
        .flips     (flips),
        .margin    (branch_margin)
    );

    // The lanes above those are decided by their signs.
    wire [LANES-1:0] hard_bits;
    reg  [LANES-1:0] best_word;
    reg  [LANES-1:0] other_word;  // the bits in which the second best differs
    {{ idioms::delay("u_hard", width="LANES", clocks="MARGIN - LEAF", from="hard", to="hard_bits") }}
    always @* begin
        {best_word, other_word} = {hard_bits, {LANES{1'b0}} };
        {best_word[3:0], other_word[3:0]} = {decided{% if programmable %} | {3'd0, parity_bit}{% endif %}, flips};
    end

    wire [LANES-1:0]     best_bits;
    wire [LANES-1:0]     other_bits;
    wire [LANES-1:0]     repeated_bits;
    reg  [LOG_LANES-1:0] spans_q;
    assign bits_d = best_bits ^ (other_bits & {LANES{branch_against}});
{%- if programmable %}

    // `left_leaf` has taken the register between the bits and the partial sums, so the bits are repeated beforehand.
    // No leaf that branches has more than four.
    wire [LANES-1:0] best_repeated;
    wire [LANES-1:0] other_repeated;
    always @(posedge aclk) spans_q <= ~({LOG_LANES{1'b1}} << g_at[MARGIN-1].leaf_level);
    {{ name }}_leaf_repeat #(
        .LOG_LANES(LOG_LANES),
        .LOG_LEAF (LOG_LEAF)
    ) u_best_repeat (
        .bits    (best_word),
        .spans   (spans_q),
        .repeated(best_repeated)
    );
    {{ name }}_leaf_repeat #(
        .LOG_LANES(LOG_LANES),
        .LOG_LEAF (2)
    ) u_other_repeat (
        .bits    (other_word),
        .spans   (spans_q),
        .repeated(other_repeated)
    );
    {{ idioms::delay("u_decision", width="2 * LANES", clocks="AGAINST_CLOCKS", from="{best_repeated, other_repeated}", to="{best_bits, other_bits}") }}
    assign repeated_bits = bits_d;
{%- else %}
    {{ idioms::delay("u_decision", width="2 * LANES", clocks="AGAINST_CLOCKS", from="{best_word, other_word}", to="{best_bits, other_bits}") }}

    always @(posedge aclk) spans_q <= ~({LOG_LANES{1'b1}} << g_at[SUMS-1].leaf_level);
    {{ name }}_leaf_repeat #(
        .LOG_LANES(LOG_LANES),
        .LOG_LEAF (LOG_LEAF)
    ) u_repeat (
        .bits    (bits_q),
        .spans   (spans_q),
        .repeated(repeated_bits)
    );
{%- endif %}

    assign branch_first   = g_at[MARGIN-4].first;
    assign branch_allowed = g_at[MARGIN-4].leaf == REP || (g_at[MARGIN-4].leaf == RATE1 && g_at[MARGIN-4].leaf_level <= 4'd2);
    assign branch_tag     = g_at[MARGIN-4].tag;
    assign leaf_tag       = g_at[BITS-1].tag;
    assign leaf_bits      = bits_q;
{%- if !programmable %}

    wire [LANES-1:0]   top_sums;
    reg                word_valid_q;
    reg  [2*LANES-1:0] word_bits_q;
    always @(posedge aclk) {word_valid_q, word_bits_q} <= {g_at[EXECUTE].operation == EMIT, sums, sums ^ top_sums};
    assign word_valid = word_valid_q;
    assign word_bits  = word_bits_q;
    {{ idioms::delay("u_word", width="LOG_N + TAG_BITS", clocks="1",
                     from="{g_at[EXECUTE].index, g_at[EXECUTE].tag}", to="{word_index, word_tag}") }}
{%- endif %}

    {{ name }}_partial_sum_memory #(
        .LOG_N         (LOG_N),
        .LOG_LANES     (LOG_LANES),
        .LOG_LEAF      (LOG_LEAF),
        .SLOT_BITS     (SLOT_BITS),
        .FETCH_CLOCKS  (FETCH_CLOCKS),
{%- if programmable %}
        .LEAF_CLOCKS   (1),
{%- endif %}
        .OPERAND_CLOCKS(OPERAND_CLOCKS)
    ) u_partial_sums (
        .aclk      (aclk),
        .active    (g_at[READ].active),
        .slot      (g_at[READ].slot),
        .level     (g_at[READ].level),
        .last_level(g_at[READ].last_level),
        .index     (g_at[READ].index),
        .keep      (g_at[READ].operation == G),
{%- if programmable %}
        .frozen    (g_at[READ].frozen_left),
        .own_levels(g_at[READ].own_levels),
{%- endif %}
        .sums      (sums),
{%- if !programmable %}
        .top_sums  (top_sums),
{%- endif %}
        .leaf      (g_at[SUMS-1].active && g_at[SUMS-1].leaf != NONE),
        .leaf_slot (g_at[SUMS-1].slot),
        .leaf_level(g_at[SUMS-1].leaf_level),
        .leaf_index(g_at[SUMS-1].index),
        .leaf_bits (repeated_bits)
    );

    {{ name }}_penalty_ring #(
        .INTERLEAVE (INTERLEAVE),
        .LOG_LANES  (LOG_LANES),
        .WIDTH      (WIDTH),
        .METRIC_BITS(METRIC_BITS),
        .LEAF_CLOCKS(LEAF_CLOCKS),
        .CLOCKS     (PENALTY_CLOCKS)
    ) u_penalty (
        .aclk        (aclk),
        .frozen_llrs (frozen_llrs),
        .frozen_lanes(frozen_lanes_q),
        .leaf_llrs   (leaf_llrs[4*WIDTH-1:0]),
        .leaf_lanes  (leaf_lanes_q),
{%- if programmable %}
        .shared      (g_at[LEAF].shared),
{%- endif %}
        .first       (first_q),
        .bits        (bits_q[3:0]),
        .penalty     (penalty)
    );
    {{ idioms::flag_delay("u_done", clocks="LEAF + PENALTY_CLOCKS", from="step_last", to="done") }}
{%- if programmable %}
    {{ idioms::delay("u_penalty_tag", width="TAG_BITS", clocks="PENALTY_CLOCKS - LEAF_CLOCKS + 1", from="leaf_tag", to="penalty_tag") }}
{%- endif %}
endmodule
{% endblock %}
