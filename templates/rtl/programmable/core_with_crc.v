{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
{%- decl next %}{% if has.checks %}{% let next = "next" %}{% else %}{% let next = "unused" %}{% endif %}
// One SC core and all that belongs to its members. The steps of a turn and the block's LLRs go in. Later, as `bit_reader`
// reads the members' words, each one's penalty comes out, with whether its CRC holds. A turn's results go to one of three
// pages: another is being checked, and the third may hold the best word so far.
module {{ name }}_core_with_crc #(
    parameter INTERLEAVE  = 8,   // members that take turns
    parameter CORE        = 0,   // its number
    parameter LOG_MEMBERS = 6,   // log2 of the most members, at least 1
    parameter LOG_N       = 10,  // log2 of the longest code
    parameter LOG_LANES   = 4,   // log2 of the f/g units
    parameter WIDTH       = 8,   // bits of an LLR
    parameter RNTIS       = 1,   // that are listened for
    parameter METRIC_BITS = 16   // bits of a penalty
) (
    input  wire                               aclk,
    input  wire                               aresetn,

    input  wire                               write,       // of the next block's thresholds
    input  wire                               write_page,
    input  wire [2*LOG_MEMBERS*(WIDTH-1)-1:0] write_thresholds,

    input  wire                               block_page,   // of the two pages of `block_buffer`
    input  wire [3:0]                         top_level,    // of the root's children: log2 N - 1
    input  wire [3:0]                         log_members,  // log2 of the frame's L
{%- if has.gate %}
    input  wire [METRIC_BITS:0]               gate_limit,   // an accepted word's penalty is under this
    input  wire                               new_block,    // a pulse: a block has been taken
{%- endif %}
    input  wire                               start,        // of a turn
    input  wire [1:0]                         turn_page,    // the page that their results go to
{%- if has.gate %}
    output wire                               hopeless,     // no member of the turn can win
{%- endif %}

    input  wire                               step_valid,       // see `tree_sequencer`
    input  wire                               step_first,       // a member's first word
    input  wire [1:0]                         step_operation,   // f or g
    input  wire [2:0]                         step_leaf,        // the kind of leaf that it decides, if any
    input  wire [3:0]                         step_level,       // of the node that it computes
    input  wire [3:0]                         step_last_level,  // of the leaf before
    input  wire [LOG_N-1:0]                   step_index,       // of its first LLR within that node
    input  wire [LOG_N-1:0]                   step_offset,      // of the leaf that it leads to
    input  wire [2:0]                         step_decides,     // in a leaf's first word: {any leaf, one with free bits, a parity check}
    input  wire [2:0]                         step_slot,        // whose word it is, among a core's members
    input  wire [7:0]                         step_member,      // the number of core 0's member, in its first word
    input  wire [(WIDTH<<LOG_LANES)-1:0]      channel_a,        // the block's LLRs from step_index on, three clocks later
    input  wire [(WIDTH<<LOG_LANES)-1:0]      channel_b,        // the same of its second half

    input  wire [1:0]                         read_page,       // see `bit_reader`
    input  wire [2:0]                         read_slot,
    input  wire [LOG_N-1:0]                   read_index,
    output wire                               read_bit,        // of u, three clocks later
    input  wire                               bit_last,        // of a member that is being checked
    input  wire                               bit_in_crc,      // it is one of the CRC's bits
    input  wire                               bit_padding,     // it must be zero
    input  wire                               bit_masked,      // an RNTI has been added to it
    input  wire [RNTIS-1:0]                   bit_rntis,       // what each one that is listened for would have added
    input  wire                               bit_restart,     // the next bit may be a member's first
    input  wire [23:0]                        crc_polynomial,  // without its highest term, at the top of 24 bits
    input  wire [23:0]                        crc_preset,      // the remainder before the first bit
{%- if has.rntis %}
    input  wire                               any_rnti,        // a DCI for any RNTI is accepted
    output wire                               bit_of_rnti,     // with bit_masked: what the word's own RNTI has added
{%- endif %}

    output wire                               crc_holds,   // from the clock after a member's last bit
{%- if has.guard %}
    output wire                               other_rnti,  // its word is a valid DCI for an RNTI that is not listened for
{%- endif %}
{%- if has.checks %}
    output wire                               is_new,      // no earlier member gave its word
{%- endif %}
    output wire [METRIC_BITS-1:0]             penalty      // of that member
);
    {{ idioms::require("LOG_LANES >= 3 && LOG_MEMBERS >= 1 && LOG_MEMBERS <= 8 && CORE >= 0") }}

    // The core passes a tag on with each word: {member, first, decides, level modulo 4, slot, offset}.
    localparam TAG_BITS      = LOG_MEMBERS + 9 + LOG_N;
    localparam [31:0] NUMBER = CORE, LAST_SLOT = INTERLEAVE - 1;

    wire                      branch_first;
    wire                      branch_allowed;
    wire [TAG_BITS-1:0]       branch_tag;
    wire [WIDTH:0]            margin;
    wire                      against;
    wire                      parity_bit;
    wire [TAG_BITS-1:0]       leaf_tag;
    wire [(1<<LOG_LANES)-1:0] leaf_bits;
    wire                      penalty_valid;
    wire [METRIC_BITS-1:0]    running_penalty;
    wire                      unused_valid;
    wire [LOG_N-1:0]          unused_index;
    wire [TAG_BITS-1:0]       unused_tag;
    wire [(2<<LOG_LANES)-1:0] unused_word;
    wire [7:0]                member = step_member + NUMBER[7:0];

    // Every step counts as a member's last, so that the core gives the penalty so far after each.
    {{ name }}_interleaved_core #(
        .INTERLEAVE  (INTERLEAVE),
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .LOG_LEAF    (LOG_N - 1),
        .CHANNEL_BITS(WIDTH),
        .WIDTH       (WIDTH),
        .METRIC_BITS (METRIC_BITS),
        .TAG_BITS    (TAG_BITS)
    ) u_core (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .top_level      (top_level),
        .leaf_tag       (leaf_tag),
        .leaf_bits      (leaf_bits),
        .step_first     (step_first),
        .step_last      (step_valid),
        .step_operation (step_operation),
        .step_leaf      (step_leaf),
        .step_level     (step_level),
        .step_last_level(step_last_level),
        .step_index     (step_index),
        .step_tag       ({member[LOG_MEMBERS-1:0], step_first, step_decides, step_level[1:0], step_slot, step_offset}),
        .channel_a      (channel_a),
        .channel_b      (channel_b),
        .branch_first   (branch_first),
        .branch_allowed (branch_allowed),
        .branch_tag     (branch_tag),
        .branch_margin  (margin),
        .branch_against (against || parity_bit),
        .word_valid     (unused_valid),
        .word_index     (unused_index),
        .word_tag       (unused_tag),
        .word_bits      (unused_word),
        .done           (penalty_valid),
        .penalty        (running_penalty)
    );

    // A member's rank in its group is its number with the bits reversed. The complement of that rank counts the members
    // behind it.
    reg [LOG_MEMBERS:0]   size_q;
    reg [3:0]             spare_bits_q;
    reg [LOG_MEMBERS-1:0] reversed;
    integer j;
    always @* for (j = 0; j < LOG_MEMBERS; j = j + 1) reversed[j] = !branch_tag[TAG_BITS-1-j];
    always @(posedge aclk) begin
        size_q       <= { {LOG_MEMBERS{1'b0}}, 1'b1} << log_members;
        spare_bits_q <= LOG_MEMBERS[3:0] - log_members;
    end
    wire [LOG_MEMBERS:0]   {{ next }}_size;
    wire [LOG_MEMBERS-1:0] {{ next }}_behind;
    {{ name }}_branch_group_ring #(
        .INTERLEAVE(INTERLEAVE),
        .RANK_BITS (LOG_MEMBERS),
        .WIDTH     (WIDTH),
        .PAGE_BITS (1)
    ) u_branch (
        .aclk            (aclk),
        .write           (write),
        .write_page      (write_page),
        .write_thresholds(write_thresholds),
        .first           (branch_first),
        .allowed         (branch_allowed),
        .first_size      (size_q),
        .first_behind    (reversed >> spare_bits_q),
        .page            (block_page),
        .margin          (margin),
        .against         (against),
        .next_size       ({{ next }}_size),
        .next_behind     ({{ next }}_behind)
    );

    {{ name }}_decided_bits #(
        .INTERLEAVE(INTERLEAVE),
        .LOG_N     (LOG_N)
    ) u_decided_bits (
        .aclk      (aclk),
        .page      (turn_page),
        .first     (leaf_tag[LOG_N+8]),
        .decides   (leaf_tag[LOG_N+5+:3]),
        .level     (leaf_tag[LOG_N+3+:2]),
        .slot      (leaf_tag[LOG_N+:3]),
        .offset    (leaf_tag[LOG_N-1:0]),
        .parity_bit(parity_bit),
        .bits      (leaf_bits[7:0]),
        .read_page (read_page),
        .read_slot (read_slot),
        .read_index(read_index),
        .read_bit  (read_bit)
    );

    // A penalty is written after every word, so the last one stays.
    reg  [2:0]             slot_q;
    wire [4:0]             read_row;
    wire [METRIC_BITS-1:0] stored_penalty;
    always @(posedge aclk)
        if (start) slot_q <= 3'd0;
        else if (penalty_valid) slot_q <= slot_q == LAST_SLOT[2:0] ? 3'd0 : slot_q + 3'd1;
    {{ idioms::delay("u_row", width="5", clocks="2", from="{read_page, read_slot}", to="read_row") }}
    {{ name }}_ram #(
        .WIDTH   (METRIC_BITS),
        .ROW_BITS(5)
    ) u_penalties (
        .aclk      (aclk),
        .write     (penalty_valid),
        .write_row ({turn_page, slot_q}),
        .write_data(running_penalty),
        .read_row  (read_row),
        .read_data (stored_penalty)
    );
{%- if has.gate %}

    {{ name }}_early_termination #(
        .INTERLEAVE (INTERLEAVE),
        .METRIC_BITS(METRIC_BITS)
    ) u_early_termination (
        .aclk         (aclk),
        .new_block    (new_block),
        .start        (start),
        .gate_limit   (gate_limit),
        .penalty_valid(penalty_valid),
        .first_slot   (slot_q == 3'd0),
        .penalty      (running_penalty),
        .hopeless     (hopeless)
    );
{%- endif %}

    {{ name }}_crc_serial #(
        .RNTIS(RNTIS)
    ) u_crc (
        .aclk          (aclk),
        .crc_polynomial(crc_polynomial),
        .crc_preset    (crc_preset),
        .bit_value     (read_bit),
        .bit_last      (bit_last),
        .bit_in_crc    (bit_in_crc),
        .bit_padding   (bit_padding),
        .bit_masked    (bit_masked),
        .bit_rntis     (bit_rntis),
        .bit_restart   (bit_restart),
{%- if has.rntis %}
        .any_rnti      (any_rnti),
        .bit_of_rnti   (bit_of_rnti),
{%- endif %}
{%- if has.guard %}
        .other_rnti    (other_rnti),
{%- endif %}
        .crc_holds     (crc_holds)
    );

    reg [METRIC_BITS-1:0] penalty_q;
    always @(posedge aclk) if (bit_last) penalty_q <= stored_penalty;
    assign penalty = penalty_q;
{%- if has.checks %}

    reg  [LOG_MEMBERS-1:0] leaf_reversed;
    reg                    is_new_q;
    wire                   stored_is_new;
    integer k;
    always @* for (k = 0; k < LOG_MEMBERS; k = k + 1) leaf_reversed[k] = leaf_tag[TAG_BITS-1-k];
    {{ name }}_new_word_memory #(
        .INTERLEAVE(INTERLEAVE),
        .RANK_BITS (LOG_MEMBERS)
    ) u_new_word_memory (
        .aclk       (aclk),
        .page       (turn_page),
        .slot       (leaf_tag[LOG_N+:3]),
        .first      (leaf_tag[LOG_N+8]),
        .first_rank (leaf_reversed >> spare_bits_q),
        .is_leaf    (leaf_tag[LOG_N+7]),
        .size       (next_size),
        .behind     (next_behind),
        .read_row   (read_row),
        .read_is_new(stored_is_new)
    );
    always @(posedge aclk) if (bit_last) is_new_q <= stored_is_new;
    assign is_new = is_new_q;
{%- endif %}

    wire unused_bits = ^{member, branch_tag, leaf_tag, leaf_bits};

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!start || !penalty_valid", "a turn started before the last had left the core") }}
    end
`endif
endmodule
{% endblock %}
