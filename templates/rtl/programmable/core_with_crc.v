{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
{%- decl next %}{% if has.checks %}{% let next = "next" %}{% else %}{% let next = "unused" %}{% endif %}
// One SC core and all that belongs to its members. The steps of a turn and the block's LLRs go in, and the members' words
// and penalties go to the turn's page. Later, as `bit_reader` reads those words, each one's penalty comes out, with whether
// its CRC holds. Where a block has too few members to fill a turn, the core reads, computes and writes nothing for the rest.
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
    input  wire aclk,
    input  wire aresetn,

    // Of the block whose steps come in
    input  wire [3:0]                         log_members,  // log2 of its L
    input  wire [2*LOG_MEMBERS*(WIDTH-1)-1:0] thresholds,   // the margins at which groups of members split, the smallest lowest

    // See `tree_sequencer`
    input  wire             step_valid,
    input  wire             step_first,
    input  wire             step_last,
    input  wire [1:0]       step_operation,
    input  wire [2:0]       step_leaf,
    input  wire [3:0]       step_level,
    input  wire [3:0]       step_last_level,
    input  wire [LOG_N-1:0] step_index,
    input  wire             step_from_channel,
    input  wire             step_frozen_left,
    input  wire             step_left_leaf,
    input  wire             step_shared,
    input  wire             step_from_shared,
    input  wire [LOG_N-1:0] step_own_levels,
    input  wire [LOG_N-1:0] step_offset,
    input  wire [1:0]       step_leaf_level,
    input  wire [2:0]       step_decides,
    input  wire [1:0]       step_page,
    input  wire [2:0]       step_slot,
    input  wire [7:0]       step_member,
    input  wire [3:0]       step_log_members,

    input  wire [(WIDTH<<LOG_LANES)-1:0] channel_a,  // the block's LLRs from step_index on, two clocks later
    input  wire [(WIDTH<<LOG_LANES)-1:0] channel_b,  // the same of its second half
    output wire                          ran,        // a pulse: the turn's results are stored
    output wire [1:0]                    ran_page,

    input  wire             read_valid,      // see `bit_reader`
    input  wire [1:0]       read_page,
    input  wire [2:0]       read_slot,
    input  wire [LOG_N-1:0] read_index,
    output wire             read_bit,        // of u, three clocks later
    input  wire             bit_last,        // of a member that is being checked
    input  wire             bit_in_crc,      // it is one of the CRC's bits
    input  wire             bit_padding,     // it must be zero
    input  wire             bit_masked,      // an RNTI has been added to it
    input  wire [RNTIS-1:0] bit_rntis,       // what each one that is listened for would have added
    input  wire             bit_restart,     // the next bit may be a member's first
    input  wire [23:0]      crc_polynomial,  // without its highest term, at the top of 24 bits
    input  wire [23:0]      crc_preset,      // the remainder before the first bit
{%- if has.rntis %}
    input  wire             any_rnti,        // a DCI for any RNTI is accepted
    output wire             bit_of_rnti,     // with bit_masked: what the word's own RNTI has added
{%- endif %}

    output wire                   crc_holds,   // from the clock after a member's last bit
{%- if has.guard %}
    output wire                   other_rnti,  // its word is a valid DCI for an RNTI that is not listened for
{%- endif %}
{%- if has.checks %}
    output wire                   is_new,      // no earlier member gave its word
{%- endif %}
    output wire [METRIC_BITS-1:0] penalty      // of that member
);
    {{ idioms::require("INTERLEAVE >= 4 && LOG_LANES >= 3 && LOG_MEMBERS >= 1 && LOG_MEMBERS <= 8 && CORE >= 0") }}

    localparam WORD           = WIDTH << LOG_LANES;
    localparam THRESHOLD_BITS = 2 * LOG_MEMBERS * (WIDTH - 1);
    localparam [31:0] NUMBER = CORE;

    wire [7:0] member = step_member + NUMBER[7:0];
    reg        has_member_q;
    always @(posedge aclk) has_member_q <= ~|(member & 8'hff << step_log_members);
    wire active = step_valid && has_member_q;

    // What all cores are given has a clock to reach this one.
    wire                      takes_channel;
    wire [WORD-1:0]           own_a;
    wire [WORD-1:0]           own_b;
    wire [THRESHOLD_BITS-1:0] own_thresholds;
    {{ idioms::delay("u_takes_channel", width="1", clocks="2", from="active && step_from_channel", to="takes_channel") }}
    {{ idioms::own_register("u_channel", width="2 * WORD", from="{channel_a, channel_b}", to="{own_a, own_b}", enable="takes_channel") }}
    {{ idioms::own_register("u_thresholds", width="THRESHOLD_BITS", from="thresholds", to="own_thresholds") }}

    // A member's rank in its group is its number with the bits reversed.
    reg  [LOG_MEMBERS-1:0] reversed_q;
    reg  [3:0]             spare_bits_q;
    reg  [LOG_MEMBERS:0]   size_q;
    integer j;
    always @(posedge aclk) begin
        for (j = 0; j < LOG_MEMBERS; j = j + 1) reversed_q[j] <= member[LOG_MEMBERS-1-j];
        spare_bits_q <= LOG_MEMBERS[3:0] - log_members;
        size_q       <= { {LOG_MEMBERS{1'b0}}, 1'b1} << log_members;
    end
    wire [LOG_MEMBERS-1:0] rank = reversed_q >> spare_bits_q;

    // The core passes a tag on with each word.
    localparam TAG_BITS = LOG_MEMBERS + 12 + LOG_N;

    wire                      branch_first;
    wire                      branch_allowed;
    wire [TAG_BITS-1:0]       branch_tag;
    wire [WIDTH:0]            margin;
    wire                      against;
    wire                      parity_bit;
    wire [TAG_BITS-1:0]       leaf_tag;
    wire [(1<<LOG_LANES)-1:0] leaf_bits;
    wire [TAG_BITS-1:0]       penalty_tag;
    wire [METRIC_BITS-1:0]    running_penalty;
    {{ name }}_interleaved_core #(
        .INTERLEAVE  (INTERLEAVE),
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .LOG_LEAF    (3),
        .CHANNEL_BITS(WIDTH),
        .WIDTH       (WIDTH),
        .METRIC_BITS (METRIC_BITS),
        .TAG_BITS    (TAG_BITS)
    ) u_core (
        .aclk             (aclk),
        .aresetn          (aresetn),
        .step_active      (active),
        .step_slot        (step_slot[$clog2(INTERLEAVE)-1:0]),
        .step_first       (step_first),
        .step_last        (step_last),
        .step_operation   (step_operation),
        .step_leaf        (step_leaf),
        .step_level       (step_level),
        .step_last_level  (step_last_level),
        .step_index       (step_index),
        .step_from_channel(step_from_channel),
        .step_frozen_left (step_frozen_left),
        .step_left_leaf   (step_left_leaf),
        .step_shared      (step_shared),
        .step_from_shared (step_from_shared),
        .step_own_levels  (step_own_levels),
        .step_tag         ({rank, step_first, active ? step_decides : 3'd0, step_leaf_level, step_offset, active, step_page, step_slot}),
        .channel_a        (own_a),
        .channel_b        (own_b),
        .branch_first     (branch_first),
        .branch_allowed   (branch_allowed),
        .branch_tag       (branch_tag),
        .branch_margin    (margin),
        .branch_against   (against),
        .parity_bit       (parity_bit),
        .leaf_tag         (leaf_tag),
        .leaf_bits        (leaf_bits),
        .done             (ran),
        .penalty_tag      (penalty_tag),
        .penalty          (running_penalty)
    );

    wire [LOG_MEMBERS-1:0] leaf_rank;
    wire                   leaf_first;
    wire [2:0]             leaf_decides;
    wire [1:0]             leaf_level;
    wire [LOG_N-1:0]       leaf_offset;
    wire                   leaf_valid;
    wire [1:0]             leaf_page;
    wire [2:0]             leaf_slot;
    assign {leaf_rank, leaf_first, leaf_decides, leaf_level, leaf_offset, leaf_valid, leaf_page, leaf_slot} = leaf_tag;

    wire [LOG_MEMBERS-1:0] branch_rank;
    wire                   branch_starts;
    wire [2:0]             branch_decides;
    assign {branch_rank, branch_starts, branch_decides} = branch_tag[TAG_BITS-1-:LOG_MEMBERS+4];

    // The complement of the rank counts the members behind this one.
    wire [LOG_MEMBERS-1:0] first_behind = ~branch_rank & {LOG_MEMBERS{1'b1}} >> spare_bits_q;
    wire [LOG_MEMBERS:0] {{ next }}_size;
    wire [LOG_MEMBERS-1:0] {{ next }}_behind;
    {{ name }}_branch_group_ring #(
        .INTERLEAVE(INTERLEAVE),
        .RANK_BITS (LOG_MEMBERS),
        .WIDTH     (WIDTH)
    ) u_branch (
        .aclk        (aclk),
        .thresholds  (own_thresholds),
        .first       (branch_first),
        .allowed     (branch_allowed),
        .first_size  (size_q),
        .first_behind(first_behind),
        .margin      (margin),
        .against     (against),
        .next_size   ({{ next }}_size),
        .next_behind ({{ next }}_behind)
    );

    {{ name }}_decided_bits #(
        .INTERLEAVE(INTERLEAVE),
        .LOG_N     (LOG_N)
    ) u_decided_bits (
        .aclk      (aclk),
        .checks    (branch_decides[0] && !branch_starts),
        .parity_bit(parity_bit),
        .page      (leaf_page),
        .first     (leaf_first),
        .decides   (leaf_decides[2:1]),
        .level     (leaf_level),
        .slot      (leaf_slot),
        .offset    (leaf_offset),
        .bits      (leaf_bits[7:0]),
        .read      (read_valid),
        .read_page (read_page),
        .read_slot (read_slot),
        .read_index(read_index),
        .read_bit  (read_bit)
    );

    // A penalty is written after every word, so the last one stays.
    wire                   reads_row;
    wire [4:0]             read_row;
    wire [METRIC_BITS-1:0] stored_penalty;
    reg  [METRIC_BITS-1:0] penalty_q;
    {{ idioms::delay("u_row", width="6", clocks="2", from="{read_valid, read_page, read_slot}", to="{reads_row, read_row}") }}
    {{ name }}_ram #(
        .WIDTH   (METRIC_BITS),
        .ROW_BITS(5)
    ) u_penalties (
        .aclk      (aclk),
        .write     (penalty_tag[5]),
        .write_row (penalty_tag[4:0]),
        .write_data(running_penalty),
        .read      (reads_row),
        .read_row  (read_row),
        .read_data (stored_penalty)
    );
    always @(posedge aclk) if (bit_last) penalty_q <= stored_penalty;
    assign penalty  = penalty_q;
    assign ran_page = penalty_tag[4:3];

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
{%- if has.checks %}

    reg  is_new_q;
    wire stored_is_new;
    {{ name }}_new_word_memory #(
        .INTERLEAVE(INTERLEAVE),
        .RANK_BITS (LOG_MEMBERS)
    ) u_new_word_memory (
        .aclk       (aclk),
        .page       (leaf_page),
        .slot       (leaf_slot),
        .first      (leaf_first),
        .first_rank (leaf_rank),
        .is_leaf    (leaf_decides[2]),
        .size       (next_size),
        .behind     (next_behind),
        .read       (reads_row),
        .read_row   (read_row),
        .read_is_new(stored_is_new)
    );
    always @(posedge aclk) if (bit_last) is_new_q <= stored_is_new;
    assign is_new = is_new_q;
{%- endif %}

    wire unused_bits = ^{branch_tag, branch_decides, leaf_rank, leaf_decides, leaf_valid, leaf_bits, penalty_tag};
endmodule
{% endblock %}
