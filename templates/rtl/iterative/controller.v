{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Reads the steps of a program, which is an SC schedule, and drives the control inputs of every core that runs it.
//
// A step computes the 2^level LLRs of one node of the decoding tree, 2^LOG_LANES of them in a clock.
// Each such word passes three phases: "read" fetches its operands; "execute" computes f or g and either
// stores the result or, at a leaf, decides its bits; "commit" adds those to the partial sums.
module {{ name }}_controller #(
    parameter LOG_N        = 8,  // log2 of the code's length
    parameter LOG_LANES    = 5,  // log2 of the f/g units in a core
    parameter TOP_LEVEL    = 7,  // the level of the steps that read the channel
    parameter ADDRESS_BITS = 7,  // bits of a program address
    parameter ROW_BITS     = 3   // bits of a row's number in the LLR memory
) (
    input  wire                    aclk,
    input  wire                    aresetn,
    input  wire                    start,   // reads the first word
    output reg                     busy_q,  // words after the first are being read

    output wire [ADDRESS_BITS-1:0] address,
    input  wire [LOG_N+9:0]        step,  // {last, operation, leaf, level, offset}

    // Read phase
    output reg  [LOG_N-1:0]        index_q,        // of the word's first LLR within its node
    output wire                    from_channel,
    output wire [ROW_BITS-1:0]     read_row,
    output wire                    forward_a,      // that row is being written in this clock
    output wire                    forward_b,
    output wire                    use_sums,
    output wire [LOG_N-1:0]        sums_position,  // of the word's first partial sum

    // Execute phase
    output reg                     select_g_q,
    output reg  [LOG_N-1:0]        mask_q,           // 2^level - 1
    output wire [1:0]              place,            // of the word's first bit within a leaf of four
    output reg                     forward_sums_q,   // the partial sums depend on the leaf being committed
    output reg                     write_a_q,
    output reg                     write_b_q,
    output reg  [ROW_BITS-1:0]     write_row_q,
    output reg                     frozen_f_q,       // f is the LLRs of a rate-0 node
    output reg                     frozen_result_q,  // the result is the LLRs of a rate-0 node
    output reg                     repetition_q,
    output reg                     parity_q,
{%- if branching %}
    output reg                     branch_q,  // a group splits at this leaf
{%- endif %}

    // Commit phase
    output reg                     commit_q,
    output reg  [LOG_N-1:0]        commit_mask_q,
    output reg  [LOG_N-1:0]        commit_position_q,  // of the word's first bit within the frame
    output reg  [3:0]              commit_costs_q      // the lanes of a leaf that can contradict them
);
    {{ idioms::require("LOG_N >= 2 && LOG_N <= 15 && LOG_LANES >= 0 && LOG_LANES < LOG_N && ADDRESS_BITS >= 1 && ROW_BITS >= 1\n                    && (TOP_LEVEL == LOG_N - 1 || TOP_LEVEL == LOG_N)") }}

{% include "rtl/iterative/step_encoding.v" %}
    localparam [LOG_N-1:0] ONES    = {LOG_N{1'b1}};
    localparam [LOG_N-1:0] IN_WORD = ~(ONES << LOG_LANES);
    localparam LOG_CHUNK = LOG_LANES > 2 ? LOG_LANES : 2;  // bits are decided four or more at a time
    localparam [LOG_N-1:0] IN_CHUNK = ~(ONES << LOG_CHUNK);
    localparam [31:0] TOP = TOP_LEVEL;

    reg [ADDRESS_BITS-1:0] address_q;
    reg                    last_q;
    reg [1:0]              operation_q;
    reg [2:0]              leaf_q;
    reg [3:0]              level_q;
    reg [LOG_N-1:0]        offset_q;

    wire [LOG_N-1:0] in_node = ~(ONES << level_q);  // the bits of an index within the node
    wire [LOG_N-1:0] pending = in_node & ~index_q & ~IN_WORD;  // zero in a step's last word
    wire active    = start | busy_q;
    wire step_ends = ~|pending;
    wire continues = active & ~(step_ends & last_q);

    // The address is that of the next step. At rest the first step is fetched over and over, so that it
    // is ready when start comes.
    localparam [ADDRESS_BITS-1:0] FIRST  = 0;
    localparam [ADDRESS_BITS-1:0] SECOND = 1;
    assign address = address_q | (start ? SECOND : FIRST);

    always @(posedge aclk) begin
        busy_q    <= continues;
        address_q <= address;
        // With the bits within a word set, adding one carries into the next word.
        index_q   <= ((index_q | IN_WORD) + 1'b1) & ~IN_WORD;
        if (!active || step_ends) begin
            {last_q, operation_q, leaf_q, level_q, offset_q} <= step;
            address_q <= continues && !step[LOG_N+9] ? address + 1'b1 : FIRST;
            index_q   <= {LOG_N{1'b0}};
        end
        if (!aresetn) begin
            busy_q    <= 1'b0;
            address_q <= FIRST;
        end
    end

    // The row from which a step with the mask `size` reads the word at `at`. The levels lie in
    // descending order; those narrower than the lanes have a row each.
    localparam [31:0] WIDE_ROWS = (1 << (LOG_N - 1 - LOG_LANES)) - 1;
    function automatic [ROW_BITS-1:0] row_of(input [LOG_N-1:0] size, input [LOG_N-1:0] at);
        reg [31:0] spans;
        reg [31:0] row;
        integer    narrow;
        begin
            spans = { {(32-LOG_N){1'b0}}, size} >> LOG_LANES;
            // A level of 2^j rows starts at the address that has ones above bit j, and its words fill the bits below.
            row   = (WIDE_ROWS & ~(spans << 1 | 32'd1)) | (spans & ({ {(32-LOG_N){1'b0}}, at} >> LOG_LANES));
            for (narrow = 0; narrow < LOG_LANES; narrow = narrow + 1)
                if (!size[LOG_LANES-1-narrow]) row = WIDE_ROWS + narrow;
            row    = row % (32'd1 << ROW_BITS);
            row_of = row[ROW_BITS-1:0];
        end
    endfunction

    assign from_channel  = level_q == TOP[3:0];
    assign read_row      = row_of(in_node, index_q);
    assign forward_a     = write_a_q && write_row_q == read_row;
    assign forward_b     = write_b_q && write_row_q == read_row;
    assign use_sums      = operation_q == G;
    // The left sibling starts at the offset without the bit of this level.
    assign sums_position = (offset_q & (~in_node << 1)) | index_q;

    // A node's lower half goes to memory a and its upper half to memory b.
    wire stores     = active && leaf_q == STORE;
    wire upper_half = |(index_q & ~(in_node >> 1));  // the top bit of the index within the node
    wire one_word   = ~|(in_node & ~IN_WORD);
    wire decides    = active && (leaf_q == RATE1 || leaf_q == REP || leaf_q == SPC) && ~|(pending & IN_CHUNK);
    wire unused_encoding = ^WAIT;

    reg             decide_q;
    reg [LOG_N-1:0] position_q;
    assign place = position_q[1:0] & mask_q[1:0];

    always @(posedge aclk) begin
        select_g_q      <= operation_q != F;
        mask_q          <= in_node;
        position_q      <= offset_q | index_q;
        write_a_q       <= stores && !upper_half;
        write_b_q       <= stores && (upper_half || one_word);
        write_row_q     <= row_of(in_node >> 1, index_q);
        frozen_f_q      <= active && operation_q == G0;
        frozen_result_q <= active && leaf_q == RATE0;
        decide_q        <= decides;
        forward_sums_q  <= use_sums && decide_q && ~|(mask_q & ~IN_CHUNK);
        repetition_q    <= decides && leaf_q == REP;
        parity_q        <= decides && leaf_q == SPC;
{%- if branching %}
        branch_q <= decides && ~|(in_node >> 2);  // it has at most four bits
{%- endif %}

        commit_q          <= decide_q;
        commit_mask_q     <= mask_q;
        commit_position_q <= position_q;
{%- if branching %}
        // Such a leaf has one, two or four bits.
        commit_costs_q <= branch_q ? {mask_q[1], mask_q[1], mask_q[0], 1'b1} : 4'b0000;
{%- else %}
        // Such a leaf has two bits, or four if its level is 2.
        commit_costs_q <= repetition_q || parity_q ? {mask_q[1], mask_q[1], 2'b11} : 4'b0000;
{%- endif %}
    end

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!start || !busy_q", "a start came during a program") }}
        {{ idioms::rule("!active || step_ends || index_q < in_node", "a word lies outside its node") }}
    end
`endif
endmodule
{% endblock %}
