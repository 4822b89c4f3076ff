{% extends "rtl/module.v" %}
{% block module %}
// Decodes one block: from its N scaled LLRs to the winning member's payload, a bit at a time, and whether that is accepted.
// `turn_scheduler` starts the members in turns, `tree_sequencer` gives the cores their steps, `bit_reader` takes each
// finished word through its core's CRC, and `core_scan` has it accepted or refused and keeps the best.
module {{ name }}_back_end #(
    parameter LOG_N         = 10,  // log2 of the longest code
    parameter LOG_MEMBERS   = 6,   // log2 of the most members, at least 1
    parameter CORES         = 1,   // which all take the same steps
    parameter INTERLEAVE    = 8,   // members that take turns in a core
    parameter LOG_LANES     = 4,   // log2 of a core's f/g units
    parameter WIDTH         = 8,   // bits of an LLR
    parameter METRIC_BITS   = 16,  // bits of a penalty
{%- if has.gate %}
    parameter MIN_K         = 18,  // the least K of any link, which is all that is read of a member that has lost
{%- endif %}
{%- if has.checks %}
    parameter CHECKS        = 8,   // words that may be shown to the CRC
{%- endif %}
    parameter RNTIS         = 1,   // that are listened for
    parameter CORE_CLOCKS   = 20,  // from a turn's last word until it has left the cores
    parameter SELECT_CLOCKS = 11   // from a turn's last bit until the selector has taken it
) (
    input  wire                               aclk,
    input  wire                               aresetn,

    input  wire                               write,        // the next block's LLRs: see `block_buffer`
    input  wire                               write_page,
    input  wire [LOG_N-1:0]                   write_last_index,
    input  wire [WIDTH-1:0]                   write_llr,
    input  wire                               load_done,    // a pulse: takes its thresholds
    input  wire [2*LOG_MEMBERS*(WIDTH-1)-1:0] thresholds,   // the margins at which groups of members split, the smallest lowest
    input  wire                               block_valid,  // the front end has a block for the back end
    output wire                               block_ready,  // the back end takes it

    input  wire                               size_valid,      // this and the rest of its group hold from then until `block_done`
    input  wire                               block_page,      // of the two pages of `block_buffer`
    input  wire [3:0]                         log_members,     // log2 of the frame's L
    input  wire [7:0]                         last_member,     // L - 1
    input  wire [LOG_N-1:0]                   last_index,      // N - 1
    input  wire [3:0]                         top_level,       // of the root's children: log2 N - 1
    input  wire [9:0]                         encoded_bits,    // K
    input  wire [9:0]                         data_bits,       // K without the CRC
    input  wire [3:0]                         unpadded_bits,   // a, if zeros pad the payload to 12 bits; else 12
    input  wire                               has_filler,      // a zero comes before the payload
    input  wire                               dci,             // an RNTI masks the last 16 bits of the CRC
    input  wire [16*RNTIS-1:0]                rntis,           // those that are listened for
{%- if has.rntis %}
    input  wire                               any_rnti,        // a DCI for any RNTI is accepted
{%- endif %}
    input  wire [23:0]                        crc_polynomial,  // without its highest term, at the top of 24 bits
    input  wire [23:0]                        crc_preset,      // the remainder before the first bit
{%- if has.gate %}
    input  wire [METRIC_BITS:0]               gate_limit,      // an accepted word's penalty is under this
{%- endif %}
    input  wire [METRIC_BITS:0]               stop_limit,      // an accepted word ends the block at once if its penalty is under this
{%- if has.checks %}
    input  wire [2:0]                         round_mask,      // the members of a round, less one
{%- endif %}
{%- if has.checks && !has.gate %}
    input  wire                               blank,           // no word may be accepted
{%- endif %}
{%- if has.guard %}
    input  wire [WIDTH+1:0]                   guard_margin,    // in LSBs
{%- endif %}

    output wire [LOG_N-1:0]                   leaf_offset,  // the index of u at which the next leaf starts
    input  wire [5:0]                         leaf,         // {kind, level} of the leaf there, a clock later
    output wire [LOG_N-1:0]                   bit_number,   // of one of the K bits, in the order of CRC attachment
    input  wire [LOG_N-1:0]                   bit_index,    // where that bit lies in u, a clock later

    input  wire                               output_free,  // the last frame's result has been sent
    output wire                               payload_valid,
    output wire                               payload,      // a bit in each clock, the first first
    output wire                               block_done,   // a pulse: the block's payload is out, and its verdict holds
    output wire                               accepted,     // the winner may be acted on
{%- if has.rntis %}
    output wire [15:0]                        rnti,         // that its CRC shows, if it is a DCI
{%- endif %}
    output wire [7:0]                         winner,       // the member whose word is given
    output wire [METRIC_BITS-1:0]             penalty       // the winner's
);
    localparam WORD = WIDTH << LOG_LANES;

    wire                         new_block;
    wire                         turn_start;
    wire [1:0]                   turn_page;
    wire                         turn_done;
    wire [8:0]                   started;
    wire                         read;
    wire                         reads_payload;
    wire [1:0]                   read_page;
    wire                         read_done;
    wire                         winner_known;
    wire                         step_valid;
    wire                         step_first;
    wire [1:0]                   step_operation;
    wire [2:0]                   step_leaf;
    wire [3:0]                   step_level;
    wire [3:0]                   step_last_level;
    wire [LOG_N-1:0]             step_index;
    wire [LOG_N-1:0]             step_offset;
    wire [2:0]                   step_decides;
    wire [2:0]                   step_slot;
    wire [7:0]                   step_member;
    wire [WORD-1:0]              channel_a;
    wire [WORD-1:0]              channel_b;
    wire [2:0]                   read_slot;
    wire [LOG_N-1:0]             read_index;
    wire [CORES-1:0]             read_bits;
    wire                         bit_last;
    wire                         bit_in_crc;
    wire                         bit_padding;
    wire                         bit_masked;
    wire [RNTIS-1:0]             bit_rntis;
    wire                         bit_restart;
    wire                         bit_payload;
{%- if has.guard %}
    wire [CORES-1:0]             other_rnti;
{%- endif %}
    wire [CORES-1:0]             crc_holds;
{%- if has.checks %}
    wire [CORES-1:0]             is_new;
{%- endif %}
    wire [CORES*METRIC_BITS-1:0] penalties;
    wire [1:0]                   winner_page;
    wire [2:0]                   winner_slot;
    wire [CORES-1:0]             winner_core;
    reg                          members_left_q;
    reg                          payload_valid_q;
    reg                          payload_q;
    always @(posedge aclk) begin
        members_left_q  <= started <= {1'b0, last_member};
        payload_valid_q <= aresetn && bit_payload;
        payload_q       <= |(read_bits & winner_core);
    end
    assign payload_valid = payload_valid_q;
    assign payload       = payload_q;
{%- if has.gate %}

    wire             skips_check;
    wire [CORES-1:0] hopeless;
    reg              hopeless_q;
    always @(posedge aclk) hopeless_q <= &hopeless;
{%- endif %}
{%- if has.rntis %}

    // The winner's word is the last to go through its core's CRC, as its payload is read.
    wire [CORES-1:0] bits_of_rnti;
    reg  [15:0]      rnti_q;
    always @(posedge aclk)
        if (new_block) rnti_q <= 16'd0;
        else if (bit_masked) rnti_q <= {rnti_q[14:0], |(bits_of_rnti & winner_core)};
    assign rnti = rnti_q;
{%- endif %}

    {{ name }}_turn_scheduler #(
        .CORE_CLOCKS  (CORE_CLOCKS),
        .SELECT_CLOCKS(SELECT_CLOCKS)
    ) u_turn_scheduler (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .block_valid  (block_valid),
        .block_ready  (block_ready),
        .size_valid   (size_valid),
        .new_block    (new_block),
        .members_left (members_left_q),
        .winner_known (winner_known),
        .winner_page  (winner_page),
        .turn_start   (turn_start),
        .turn_page    (turn_page),
        .turn_done    (turn_done),
{%- if has.gate %}
        .hopeless     (hopeless_q),
        .skips_check  (skips_check),
{%- endif %}
        .read         (read),
        .reads_payload(reads_payload),
        .read_page    (read_page),
        .read_done    (read_done),
        .output_free  (output_free),
        .block_done   (block_done)
    );
    {{ name }}_tree_sequencer #(
        .INTERLEAVE(INTERLEAVE),
        .CORES     (CORES),
        .LOG_N     (LOG_N),
        .LOG_LANES (LOG_LANES)
    ) u_tree_sequencer (
        .aclk           (aclk),
        .aresetn        (aresetn && !winner_known),
        .new_block      (new_block),
        .start          (turn_start),
{%- if has.gate %}
        .hopeless       (hopeless_q),
{%- endif %}
        .done           (turn_done),
        .members        (started),
        .last_index     (last_index),
        .leaf_offset    (leaf_offset),
        .leaf           (leaf),
        .step_valid     (step_valid),
        .step_first     (step_first),
        .step_operation (step_operation),
        .step_leaf      (step_leaf),
        .step_level     (step_level),
        .step_last_level(step_last_level),
        .step_index     (step_index),
        .step_offset    (step_offset),
        .step_decides   (step_decides),
        .step_slot      (step_slot),
        .step_member    (step_member)
    );
    {{ name }}_block_buffer #(
        .LOG_N    (LOG_N),
        .LOG_LANES(LOG_LANES),
        .WIDTH    (WIDTH)
    ) u_block_buffer (
        .aclk      (aclk),
        .write     (write),
        .write_page(write_page),
        .last_index(write_last_index),
        .llr       (write_llr),
        .read_page (block_page),
        .read_index(step_index),
        .a         (channel_a),
        .b         (channel_b)
    );

    genvar core;
    generate
        for (core = 0; core < CORES; core = core + 1) begin : g_core
            {{ name }}_core_with_crc #(
                .INTERLEAVE (INTERLEAVE),
                .CORE       (core),
                .LOG_MEMBERS(LOG_MEMBERS),
                .LOG_N      (LOG_N),
                .LOG_LANES  (LOG_LANES),
                .WIDTH      (WIDTH),
                .RNTIS      (RNTIS),
                .METRIC_BITS(METRIC_BITS)
            ) u_core_with_crc (
                .aclk            (aclk),
                .aresetn         (aresetn),
                .write           (load_done),
                .write_page      (write_page),
                .write_thresholds(thresholds),
                .block_page      (block_page),
                .top_level       (top_level),
                .log_members     (log_members),
{%- if has.gate %}
                .gate_limit      (gate_limit),
                .new_block       (new_block),
{%- endif %}
                .start           (turn_start),
                .turn_page       (turn_page),
{%- if has.gate %}
                .hopeless        (hopeless[core]),
{%- endif %}
                .step_valid      (step_valid),
                .step_first      (step_first),
                .step_operation  (step_operation),
                .step_leaf       (step_leaf),
                .step_level      (step_level),
                .step_last_level (step_last_level),
                .step_index      (step_index),
                .step_offset     (step_offset),
                .step_decides    (step_decides),
                .step_slot       (step_slot),
                .step_member     (step_member),
                .channel_a       (channel_a),
                .channel_b       (channel_b),
                .read_page       (read_page),
                .read_slot       (read_slot),
                .read_index      (read_index),
                .read_bit        (read_bits[core]),
                .bit_last        (bit_last),
                .bit_in_crc      (bit_in_crc),
                .bit_padding     (bit_padding),
                .bit_masked      (bit_masked),
                .bit_rntis       (bit_rntis),
                .bit_restart     (bit_restart),
                .crc_polynomial  (crc_polynomial),
                .crc_preset      (crc_preset),
{%- if has.rntis %}
                .any_rnti        (any_rnti),
                .bit_of_rnti     (bits_of_rnti[core]),
{%- endif %}
{%- if has.guard %}
                .other_rnti      (other_rnti[core]),
{%- endif %}
                .crc_holds       (crc_holds[core]),
{%- if has.checks %}
                .is_new          (is_new[core]),
{%- endif %}
                .penalty         (penalties[core*METRIC_BITS+:METRIC_BITS])
            );
        end
    endgenerate

    {{ name }}_bit_reader #(
        .INTERLEAVE(INTERLEAVE),
{%- if has.gate %}
        .MIN_K     (MIN_K),
{%- endif %}
        .RNTIS     (RNTIS),
        .LOG_N     (LOG_N)
    ) u_bit_reader (
        .aclk         (aclk),
        .aresetn      (aresetn && !winner_known),
        .start        (read),
        .done         (read_done),
{%- if has.gate %}
        .skips_check  (skips_check),
{%- endif %}
        .reads_payload(reads_payload),
        .winner_slot  (winner_slot),
        .encoded_bits (encoded_bits),
        .data_bits    (data_bits),
        .unpadded_bits(unpadded_bits),
        .has_filler   (has_filler),
        .dci          (dci),
        .rntis        (rntis),
        .bit_number   (bit_number),
        .bit_index    (bit_index),
        .read_slot    (read_slot),
        .read_index   (read_index),
        .bit_last     (bit_last),
        .bit_in_crc   (bit_in_crc),
        .bit_padding  (bit_padding),
        .bit_masked   (bit_masked),
        .bit_rntis    (bit_rntis),
        .bit_restart  (bit_restart),
        .bit_payload  (bit_payload)
    );
    {{ name }}_core_scan #(
{%- if has.checks %}
        .CHECKS     (CHECKS),
        .MEMBER_BITS(LOG_MEMBERS),
{%- endif %}
{%- if has.guard %}
        .MARGIN_BITS(WIDTH + 2),
{%- endif %}
        .CORES      (CORES),
        .METRIC_BITS(METRIC_BITS)
    ) u_core_scan (
        .aclk        (aclk),
        .aresetn     (aresetn),
        .new_block   (new_block && size_valid),
        .done        (winner_known),
        .last_member (last_member),
{%- if has.gate %}
        .gate_limit  (gate_limit),
{%- endif %}
        .stop_limit  (stop_limit),
{%- if has.checks %}
        .round_mask  (round_mask),
{%- endif %}
{%- if has.checks && !has.gate %}
        .blank       (blank),
{%- endif %}
{%- if has.guard %}
        .guard_margin(guard_margin),
{%- endif %}
        .new_turn    (read),
        .page        (read_page),
        .checked     (bit_last),
        .crc_holds   (crc_holds),
{%- if has.guard %}
        .other_rnti  (other_rnti),
{%- endif %}
{%- if has.checks %}
        .is_new      (is_new),
{%- endif %}
        .penalties   (penalties),
        .winner      (winner),
        .winner_page (winner_page),
        .winner_slot (winner_slot),
        .winner_core (winner_core),
        .accepted    (accepted),
        .penalty     (penalty)
    );
endmodule
{% endblock %}
