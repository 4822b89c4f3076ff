{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From the table of leaves to the f and g steps of successive-cancellation (SC) decoding, for one turn. A step is cut
// into words of 2^LOG_LANES LLRs. Each word is issued INTERLEAVE times in a row, once for each member of a core, which
// leaves that long to find the next.
//
// The way to the leaf at an offset starts at the level of the offset's lowest set bit, with a g, and goes down by
// f's. The way to the first leaf starts at the root, and is all f's.
module {{ name }}_tree_sequencer #(
    parameter INTERLEAVE = 8,   // members that take turns in a core
    parameter CORES      = 1,   // which take consecutive members
    parameter LOG_N      = 10,  // log2 of the longest code
    parameter LOG_LANES  = 4    // log2 of the LLRs in a word
) (
    input  wire             aclk,
    input  wire             aresetn,     // also ends a turn that is no longer needed
    input  wire             new_block,   // a pulse: a block has been taken
    input  wire             start,       // of a turn
{%- if has.gate %}
    input  wire             hopeless,    // ends the turn with the word of the next clock
{%- endif %}
    output wire             done,        // INTERLEAVE clocks later for each word, and for one more
    output wire [8:0]       members,     // how many have started
    input  wire [LOG_N-1:0] last_index,  // N - 1

    output wire [LOG_N-1:0] leaf_offset,  // the index of u at which the next leaf starts
    input  wire [5:0]       leaf,         // {kind, level} of the leaf there, a clock later

    output wire             step_valid,
    output wire             step_first,       // a member's first word
    output wire [1:0]       step_operation,   // f or g
    output wire [2:0]       step_leaf,        // the kind of leaf that it decides, if any
    output wire [3:0]       step_level,       // of the node that it computes
    output wire [3:0]       step_last_level,  // of the leaf before
    output wire [LOG_N-1:0] step_index,       // of its first LLR within that node
    output wire [LOG_N-1:0] step_offset,      // of the leaf that it leads to
    output wire [2:0]       step_decides,     // in a leaf's first word: {any leaf, one with free bits, a parity check}
    output wire [2:0]       step_slot,        // whose word it is, among a core's members
    output wire [7:0]       step_member       // of core 0, in its first word
);
    {{ idioms::require("INTERLEAVE >= 4 && INTERLEAVE <= 8 && CORES >= 1 && CORES <= 16 && LOG_LANES < LOG_N") }}

{% include "rtl/members/step_encoding.v" %}
{% include "rtl/programmable/leaf_kinds.v" %}

    localparam [31:0] PENULTIMATE  = INTERLEAVE - 2, STRIDE = CORES;
    localparam [LOG_N-1:0] IN_WORD = ~({LOG_N{1'b1}} << LOG_LANES);

    function automatic [3:0] lowest_bit(input [LOG_N-1:0] x);
        integer i;
        begin
            lowest_bit = 4'd0;
            for (i = LOG_N - 1; i >= 0; i = i - 1) if (x[i]) lowest_bit = i[3:0];
        end
    endfunction

    reg             running_q;
    reg             issuing_q;
    reg             first_q;
    reg [2:0]       slot_q;
    reg             advance_q;
    reg [8:0]       member_q;
    reg             is_g_q;
    reg [3:0]       level_q;
    reg [LOG_N-1:0] index_q;
    reg [LOG_N-1:0] offset_q;
    reg [LOG_N-1:0] size_q;
    reg [1:0]       kind_q;
    reg [3:0]       leaf_level_q;
    reg [3:0]       last_level_q;

    // These follow from the registers above within three clocks.
    reg             last_word_q;
    reg             at_leaf_q;
    reg             next_leaf_q;
    reg [LOG_N-1:0] next_offset_q;
    reg [3:0]       top_q;
    reg             ends_q;
    reg [5:0]       leaf_q;
    always @(posedge aclk) begin
        last_word_q   <= &(index_q | IN_WORD | ({LOG_N{1'b1}} << level_q));
        at_leaf_q     <= level_q == leaf_level_q;
        next_leaf_q   <= last_word_q && at_leaf_q;
        next_offset_q <= offset_q + size_q;
        top_q         <= lowest_bit(next_offset_q | ~(last_index >> 1));
        ends_q        <= issuing_q && {% if has.gate %}(hopeless || ({% endif %}last_word_q && at_leaf_q && ~|(next_offset_q & last_index){% if has.gate %})){% endif %};
        leaf_q        <= leaf;
    end
    assign done        = advance_q && ends_q;
    assign members     = member_q;
    assign leaf_offset = next_offset_q;

    // A turn begins as if at the end of an empty leaf, whose word is not given.
    always @(posedge aclk) begin
        running_q <= aresetn && (start || (running_q && !done));
        issuing_q <= aresetn && (advance_q ? !ends_q : issuing_q);
        advance_q <= aresetn && running_q && slot_q == PENULTIMATE[2:0];
        slot_q    <= advance_q || !running_q ? 3'd0 : slot_q + 3'd1;
        if (advance_q) first_q <= !issuing_q;
        if (new_block) member_q <= 9'd0;
        else if (issuing_q && first_q) member_q <= member_q + STRIDE[8:0];

        if (!running_q) begin
            {level_q, leaf_level_q}     <= 8'd0;
            {index_q, offset_q, size_q} <= {(3*LOG_N){1'b0}};
        end else if (advance_q) begin
            index_q <= last_word_q ? {LOG_N{1'b0}} : (index_q | IN_WORD) + 1'b1;
            if (last_word_q) {is_g_q, level_q} <= at_leaf_q ? {issuing_q, top_q} : {1'b0, level_q - 4'd1};
            if (next_leaf_q) begin
                {kind_q, leaf_level_q, last_level_q} <= {leaf_q, leaf_level_q};
                offset_q <= next_offset_q;
                size_q   <= { {(LOG_N-1){1'b0}}, 1'b1} << leaf_q[3:0];
            end
        end
    end

    // A parity-check bit is decided as a zero, which `decided_bits` turns over if need be.
    wire       is_leaf = issuing_q && level_q == leaf_level_q;
    wire [2:0] decided = kind_q == LEAF_RATE1 ? RATE1 : kind_q == LEAF_REP ? REP : RATE0;
    {{ name }}_delay #(
        .WIDTH (29 + 2 * LOG_N),
        .CLOCKS(1)
    ) u_step (
        .aclk  (aclk),
        .enable(1'b1),
        .in    ({issuing_q, issuing_q && first_q, !issuing_q ? WAIT : is_g_q ? G : F, is_leaf ? decided : NONE, level_q, last_level_q,
                 index_q & ~IN_WORD, offset_q,
                 is_leaf && index_q == {LOG_N{1'b0}}, is_leaf && (kind_q == LEAF_RATE1 || kind_q == LEAF_REP), is_leaf && kind_q == LEAF_PARITY,
                 slot_q, member_q[7:0]}),
        .out({step_valid, step_first, step_operation, step_leaf, step_level, step_last_level, step_index, step_offset,
                 step_decides, step_slot, step_member})
    );
endmodule
{% endblock %}
