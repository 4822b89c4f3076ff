{% extends "rtl/module.v" %}
{% block module %}
// A decoder for 5G's polar-coded control channels (TS 38.212), with AXI4-Stream ports. Each frame has its own size.
//
// The method. L members each run one successive-cancellation (SC) pass over the same LLRs. At doubtful decisions some
// take the other way, so they end in different words, as the paths of a list decoder do, but with no sorter. A member's
// penalty is its path metric: the sum of the magnitudes of the LLRs that its decisions go against.
//
//   aresetn            synchronous, active low; one clock is enough, at any time
//   s_axis_ctrl_tdata  one beat for each frame. 15:0: e; 31:16: the RNTI; 43:32: a; 45:44: 0 bch, 1 dci, 2 uci;
{%- if has.rntis %}
//                      46: any RNTI will do; 51:48: log2 of its members; 63:56: a tag; the other bits are zeros
{%- if plan.design.control_rntis() > 1 %}
//                      {{ plan.design.control_bits() - 1 }}:64: further RNTIs; repeat one to listen for fewer
{%- endif %}
{%- else %}
//                      51:48: log2 of its members; 63:56: a tag; the other bits are zeros
{%- endif %}
//   s_axis_tdata       {{ ports.llrs_per_beat }} x {{ ports.lane_bits }}-bit LLRs, ln P(0)/P(1) in two's complement, the lowest index in the lowest lane
//   s_axis_tlast       high in the beat of the frame's last LLR; if early, the other LLRs count as 0
//   m_axis_tdata       {{ ports.bits_per_beat }} payload bits in each beat, the first in bit 0, padded with zeros
//   m_axis_tuser       0: tlast was early or missing; 1: the word was accepted; 2: the control word was not valid;
//                      15:8: the winning member; 47:16: its penalty{% if has.rntis %}; 63:48: the RNTI that a DCI's CRC shows{% endif %}
//                      With two code blocks, the member is the first one's and the penalty is their sum.
//                      Bit 1 does not depend on bit 0: a frame that is cut short can still be accepted.
//   m_axis_tid         the frame's tag
//
// The data's path. Each name is a file, {{ name }}_NAME.v, and the indented ones lie inside the one above.
//
//   frame_control        takes the control word, and steps the frame through the next two
//   code_construction    from link, a and e to the code: code_parameters, size_constants, frozen_set, decoding_tables
//   front_end            from the E LLRs of a block to N, while the back end decodes the block before
//     rate recovery      llr_serializer, deinterleave_address, circular_buffer, subblock_position
//     scaling            scale_estimate_serial, llr_shift, scale_search; then branch_thresholds{% if has.allowances() %} and gate_limit{% endif %}
//   back_end             from the N LLRs in block_buffer to the winner, under turn_scheduler
//     members            tree_sequencer drives each core_with_crc: interleaved_core, branch_group_ring,
//                        decided_bits{% if has.checks %}, new_word_memory{% endif %}{% if has.gate %}, early_termination{% endif %}
//     selection          bit_reader takes each word through crc_serial, and core_scan feeds serial_selector:
//                        candidate_test{% if has.checks %}, counted_checks{% endif %} and best_word, which keeps the winner{% if has.guard %}; then rnti_guard{% endif %}
//   payload_output       sends the winner's payload and the verdict
//
// A word passes if its CRC holds (crc_serial). The winner is the passing word of least penalty among the members that
// run before the block ends. core_scan gives the verdict: the winner is accepted{% if has.gate || has.checks || has.guard %} unless:{% else %}.{% endif %}
{%- if has.gate %}
//   - its penalty is not under the gate's limit, which keeps noise from getting L chances at the CRC (gate_limit)
{%- endif %}
{%- if has.checks %}
//   - it is not among the CHECKS words that are eligible, which bounds false alarms as a list of that size does. Every
//     word's CRC is computed, but only these count as "shown" to it (counted_checks)
//   - too few LLRs are not zero to tell one payload from another (blank_detector_serial)
{%- endif %}
{%- if has.guard %}
//   - one of those members gave a valid DCI for another RNTI that beats it by more than a margin (rnti_guard)
{%- endif %}
// If no word passes, the winner is the one of least penalty. A winner that is refused is sent with m_axis_tuser[1] low.
//
// Terms. A frame is one or two code blocks, and its size is its link, a, e and L. A turn is the members that run
// together, and a slot is a member's place in its core. A page is one block's, size's or turn's part of a RAM. A
// member's word is its candidate codeword; only inside a core is a word one clock's LLRs.
{%- if has.checks %}
// A round is the members that share one check, whatever their turn, and its leader is its best word if that beats all
// earlier ones. A passing leader that gets a check is accepted at once.
{%- endif %}
// The stop is the early termination: an accepted word ends its block if its penalty is under stop_limit{% if !has.stop_limit %}, which here
// admits every penalty or none{% endif %}.
// An LLR unit is a true LLR of 1, and a block's scale is how many LSBs that seems to be. Its deficit is about the sum of
// ln(1 + e^-|LLR|), by a piecewise linear curve whose corners are the knees. As in the standard, a block encodes K bits
// in a vector u of N, and sends E. A register's name ends in _q, and a number in it is a pipeline stage.
module {{ name }} (
    input  wire aclk,
    input  wire aresetn,

    input  wire [{{ plan.design.control_bits() - 1 }}:0] s_axis_ctrl_tdata,
    input  wire s_axis_ctrl_tvalid,
    output wire s_axis_ctrl_tready,

    input  wire [{{ ports.input_bits() - 1 }}:0] s_axis_tdata,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    input  wire s_axis_tlast,

    output wire [{{ ports.output_bits() - 1 }}:0] m_axis_tdata,
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
    output wire m_axis_tlast,
    output wire [{{ ports.user_bits - 1 }}:0] m_axis_tuser,
    output wire [7:0] m_axis_tid
);
    // The sizes that are built in
    {{ self::localparam("LINKS", links) }} // those that are built in: {uci, dci, bch}
    {{ self::localparam("LOG_N", plan.supported.max_n.ilog2()) }} // log2 of the longest code
    {{ self::localparam("MAX_E", plan.supported.max_e) }} // the longest frame
    {{ self::localparam("LOG_MEMBERS", plan.design.members.len().ilog2()) }} // log2 of the most members
    {{ self::localparam("RNTIS", plan.design.control_rntis()) }} // in a control word

    // The ports, and the widths of numbers
    {{ self::localparam("LOG_BEAT", ports.llrs_per_beat.ilog2()) }} // log2 of the LLRs in a beat
    {{ self::localparam("LANE_BITS", ports.lane_bits) }} // bits of an LLR at the port
    {{ self::localparam("CHANNEL_BITS", plan.design.format.channel_bits) }} // and after clipping
    {{ self::localparam("COPIES_BITS", plan.copies_bits()) }} // bits of the magnitude of a bit's copies added up
    {{ self::localparam("SUM_BITS", plan.sum_bits()) }} // bits of a block's sum of magnitudes
    {{ self::localparam("WIDTH", plan.design.format.internal_bits) }} // bits of an LLR in the cores
    {{ self::localparam("METRIC_BITS", plan.design.format.metric_bits) }} // bits of a penalty
    {{ self::localparam("BEAT_BITS", ports.bits_per_beat) }} // payload bits in a beat
    {{ self::localparam("DATA_BITS", ports.output_bits()) }} // and with their padding
    {{ self::localparam("BEATS_BITS", beats_bits) }} // bits of an output beat's number

    // Scaling
    {{ self::localparam("TRIALS", scale_search::TRIALS.len()) }} // scales that `scale_search` tries
    {{ self::localparam("TRIAL_EIGHTHS", trial_eighths) }} // a digit for each, the first lowest: its share of the estimate, in eighths
    {{ self::localparam("SEARCH_BASE", scale_search::BASE) }} // the constant part of the weight of `scale_search`
{%- if has.allowances() %}
    {{ self::localparam("SEARCH_ROW", roms::SEARCH_ROW) }} // its row in `allowance_slope_rom`
{%- endif %}
    {{ self::localparam("WEAK_QUARTERS", llr_statistics::WEAK_QUARTERS) }} // an LLR under so many quarters of an LLR unit is weak
    {{ self::localparam("KNEES", knees) }} // a digit for each corner of the deficit's curve, or 0
    {{ self::localparam("KNEE_BITS", curve.slope.ilog2()) }} // a knee counts 2^-KNEE_BITS of the weak threshold
    {{ self::localparam("FRACTION_BITS", curve.bits) }} // low bits that the deficit drops
    {{ self::localparam("MAX_DOUBLING", llr_statistics::MOST_DOUBLED) }} // the largest `doubling_limit`
    {{ self::localparam("DOUBLING_OFFSETS", doubling_offsets) }} // a digit for each N from 32 up: `doubling_limit` is the redundant bits less this

    // The members
    {{ self::localparam("CORES", plan.design.hardware.cores) }} // which all take the same steps
    {{ self::localparam("INTERLEAVE", plan.design.hardware.interleave) }} // members that take turns in a core
    {{ self::localparam("LOG_LANES", plan.design.hardware.lanes.ilog2()) }} // log2 of a core's f/g units
    {{ self::localparam("STEP", plan.design.members.step.unwrap_or(0)) }} // of branching, in eighths of an LLR unit
    {{ self::localparam("LOG_MANY", branching::SMALL_ENSEMBLE.ilog2() + 1) }} // log2 of the fewest members that decide the weakest bits one by one

    // Selection
    {{ self::localparam("CRC6", polynomials[0]) }} // TS 38.212 clause 5.1, without the highest term
    {{ self::localparam("CRC11", polynomials[1]) }} // the same
    {{ self::localparam("CRC24", polynomials[2]) }} // the same
    {{ self::localparam("DCI_CRC_PRESET", dci_crc_preset) }} // the remainder of the 24 ones before a DCI
    {{ self::localparam("HAS_STOP", has_stop) }} // an accepted word may end its block before the last member
{%- if has.checks %}
    {{ self::localparam("CHECKS", plan.design.selection.checks().unwrap_or(0)) }} // the most words of a block that count as shown to the CRC
    {{ self::localparam("DOWNLINK_ROUND", rounds[0]) }} // the members of a round, which shows at most one word, with a 24-bit CRC
    {{ self::localparam("UPLINK_ROUND", rounds[1]) }} // the same with a shorter CRC, which too many wrong words would pass
{%- endif %}
{%- if has.guard %}
    {{ self::localparam("GUARD", guards[0]) }} // the guard's margin, in eighths of an LLR unit
    {{ self::localparam("LONG_GUARD", guards[1]) }} // the same where N is 512
    {{ self::localparam("LOW_RATE_GUARD", guards[2]) }} // the same if K is also at most LOW_RATE_K
    {{ self::localparam("LOW_RATE_K", guard::FEW_UNFROZEN) }} // see above
{%- endif %}
{%- if has.allowances() %}
    {{ self::localparam("LOG_GATED", roms::LOG_GATED) }} // log2 of the fewest members that have a gate
    {{ self::localparam("ALLOWANCE_BASE", allowance_base) }} // the constant part of the gate's allowance, without parity checks
{%- endif %}
{%- if has.stop_limit %}
    {{ self::localparam("LOG_STOP", allowance::SHORT_CRC_MEMBERS.ilog2()) }} // log2 of the members whose gate is the basis of a 6-bit CRC's stop
    {{ self::localparam("STOP_MARGIN", allowance::SHORT_CRC_MARGIN) }} // by which that stop's allowance is under that gate's
{%- endif %}
{%- if has.gate %}
    {{ self::localparam("MIN_K", clocks::MIN_K) }} // the least K of any link, which is all that is read of a member that has lost
{%- endif %}

    // Clocks that one part waits for another
    {{ self::localparam("DOWNLINK_CLOCKS", clocks::DOWNLINK_SETUP) }} // to set up a new size
    {{ self::localparam("UPLINK_CLOCKS", clocks::UPLINK_SETUP) }} // the same on the uplink, which has a channel interleaver
    {{ self::localparam("ESTIMATE_CLOCKS", estimate_clocks) }} // to estimate a block's scale
    {{ self::localparam("CORE_CLOCKS", clocks::CORE) }} // from a turn's last word until it has left the cores
    {{ self::localparam("SELECT_CLOCKS", select_clocks) }} // from a turn's last bit until the selector has taken it

    localparam RANK_BITS      = LOG_MEMBERS > 0 ? LOG_MEMBERS : 1;
    localparam THRESHOLD_BITS = 2 * RANK_BITS * (WIDTH - 1);

    // The control word, and the steps of its frame through the front end
    wire [15:0] e;                    // the LLRs of the frame
    wire [11:0] a;                    // the bits of its payload
    wire [1:0]  link;                 // 0 bch, 1 dci, 2 uci
    wire [3:0]  log_members;          // log2 of the frame's L
    wire [7:0]  tag;                  // only passed on, to m_axis_tid
    wire        setup_start;          // a pulse: the size is new
    wire        setup_done;           // the size's numbers are ready, and stay
    wire        size_valid;           // the control word is a size that this decoder has
    wire        segmented;            // the frame has two blocks
    wire        new_frame;            // a pulse: its LLRs may come
    wire        plan_start;           // a pulse: work out the size's frozen set and tables
    wire        plan_done;            // a pulse: they are ready
    wire        size_page;            // of the two pages of `decoding_tables`
    wire        load_start;           // a pulse: take a block's LLRs
    wire        load_done;            // a pulse: they are scaled, and what follows from the scale is ready
    wire        block_page;           // of the two pages of `block_buffer`
    wire        block_valid;          // the front end has a block for the back end
    wire        first_of_two_blocks;  // the frame has another block after this one
    wire        block_ready;          // the back end takes a block
    wire        clearing;             // the circular buffer is being zeroed after a reset
    wire        frame_has_beats;      // more input beats belong to the frame

    wire [16*RNTIS-1:0] rntis;        // one of which masks the last 16 bits of a DCI's CRC
{%- if has.rntis %}
    wire                any_rnti;     // a DCI for any RNTI is accepted
{%- endif %}
    {{ name }}_frame_control #(
        .LOG_MEMBERS(LOG_MEMBERS),
        .RNTIS      (RNTIS)
    ) u_frame_control (
        .aclk               (aclk),
        .aresetn            (aresetn),
        .clearing           (clearing),
        .s_axis_ctrl_tdata  (s_axis_ctrl_tdata),
        .s_axis_ctrl_tvalid (s_axis_ctrl_tvalid),
        .s_axis_ctrl_tready (s_axis_ctrl_tready),
        .e                  (e),
        .rntis              (rntis),
{%- if has.rntis %}
        .any_rnti           (any_rnti),
{%- endif %}
        .a                  (a),
        .link               (link),
        .log_members        (log_members),
        .tag                (tag),
        .setup_start        (setup_start),
        .setup_done         (setup_done),
        .size_valid         (size_valid),
        .segmented          (segmented),
        .new_frame          (new_frame),
        .frame_has_beats    (frame_has_beats),
        .plan_start         (plan_start),
        .plan_done          (plan_done),
        .size_page          (size_page),
        .load_start         (load_start),
        .load_done          (load_done),
        .block_page         (block_page),
        .block_valid        (block_valid),
        .first_of_two_blocks(first_of_two_blocks),
        .block_ready        (block_ready)
    );

    // All that follows from the frame's size alone
    wire             uplink;            // the link is uci
    wire             dci;               // the link is dci
    wire             has_parity;        // a CRC of 6 bits, and three parity-check bits
    wire [13:0]      sent_bits;         // E
    wire [9:0]       data_bits;         // K without the CRC
    wire [9:0]       encoded_bits;      // K
    wire [9:0]       last_index;        // N - 1
    wire [2:0]       log_subblock;      // log2 of N / 32, the length of a sub-block
    wire             punctured;         // the bits that are not sent are unknown, and not shortened to zeros
    wire [9:0]       first_sent;        // the first position of the circular buffer that is sent
    wire [10:0]      end_sent;          // and the one after the last
    wire [7:0]       triangle_side;     // T, the rows of the uplink's channel interleaver
    wire [11:0]      scale_factor;      // turns a block's sum of magnitudes into its scale
    wire [2:0]       doubling_limit;    // up to so many weak thresholds, the deficit counts twice
    wire [13:0]      search_weight;     // with which `scale_search` compares scales
{%- if has.gate %}
    wire [13:0]      gate_allowance;    // in quarters of the weak threshold
{%- endif %}
{%- if has.stop_limit %}
    wire [13:0]      stop_allowance;    // in quarters of the weak threshold, and two's complement
{%- endif %}
{%- if has.guard %}
    wire [9:0]       guard;             // the guard's margin, in eighths of an LLR unit
{%- endif %}
    wire [LOG_N-1:0] leaf_offset;       // the index of u at which the next leaf starts
    wire [5:0]       leaf;              // {kind, level} of the leaf there, a clock later
    wire [LOG_N-1:0] bit_number;        // of one of the K bits, in the order of CRC attachment
    wire [LOG_N-1:0] bit_index;         // where that bit lies in u, a clock later
    reg              size_page_q;       // of the block in the cores
    {{ name }}_code_construction #(
        .LINKS           (LINKS),
        .LOG_N           (LOG_N),
        .MAX_E           (MAX_E),
        .LOG_MANY        (LOG_MANY),
        .DOWNLINK_CLOCKS (DOWNLINK_CLOCKS),
        .UPLINK_CLOCKS   (UPLINK_CLOCKS),
{%- if has.allowances() %}
        .ALLOWANCE_BASE  (ALLOWANCE_BASE),
        .LOG_GATED       (LOG_GATED),
{%- endif %}
{%- if has.stop_limit %}
        .LOG_STOP        (LOG_STOP),
        .STOP_MARGIN     (STOP_MARGIN),
{%- endif %}
{%- if has.guard %}
        .GUARD           (GUARD),
        .LONG_GUARD      (LONG_GUARD),
        .LOW_RATE_GUARD  (LOW_RATE_GUARD),
        .LOW_RATE_K      (LOW_RATE_K),
{%- endif %}
        .SEARCH_BASE     (SEARCH_BASE),
{%- if has.allowances() %}
        .SEARCH_ROW      (SEARCH_ROW),
{%- endif %}
        .MAX_DOUBLING    (MAX_DOUBLING),
        .DOUBLING_OFFSETS(DOUBLING_OFFSETS)
    ) u_code_construction (
        .aclk             (aclk),
        .aresetn          (aresetn),
        .link             (link),
        .a                (a),
        .e                (e),
        .log_members      (log_members),
        .setup_start      (setup_start),
        .setup_done       (setup_done),
        .size_valid       (size_valid),
        .uplink           (uplink),
        .dci              (dci),
        .segmented        (segmented),
        .has_parity       (has_parity),
        .sent_bits        (sent_bits),
        .data_bits        (data_bits),
        .encoded_bits     (encoded_bits),
        .last_index       (last_index),
        .log_subblock     (log_subblock),
        .punctured        (punctured),
        .first_sent       (first_sent),
        .end_sent         (end_sent),
        .triangle_side    (triangle_side),
        .scale_factor     (scale_factor),
        .doubling_limit   (doubling_limit),
        .search_weight    (search_weight),
{%- if has.gate %}
        .gate_allowance   (gate_allowance),
{%- endif %}
{%- if has.stop_limit %}
        .stop_allowance   (stop_allowance),
{%- endif %}
{%- if has.guard %}
        .guard            (guard),
{%- endif %}
        .plan_start       (plan_start),
        .plan_done        (plan_done),
        .size_page        (size_page),
        .leaf_address     ({size_page_q, leaf_offset}),
        .leaf             (leaf),
        .bit_index_address({size_page_q, bit_number}),
        .bit_index        (bit_index)
    );

    // The front end: from the LLRs at the port to a block as the cores take it.
    wire                   misframed;       // tlast was early or missing
    wire                   scaled_valid;
    wire [WIDTH-1:0]       scaled_llr;      // {sign, magnitude}, in the codeword's order
    wire [4:0]             shift;           // the low bits that scaling has dropped from the block's LLRs
{%- if has.scale_up %}
    wire [4:0]             left_shift;      // the zeros that scaling has appended to them
{%- endif %}
{%- if has.gate %}
    wire [METRIC_BITS-1:0] gate_limit;      // an accepted word's penalty is under this
{%- endif %}
{%- if has.stop_limit %}
    wire [METRIC_BITS-1:0] stop_limit;      // an accepted word ends the block at once if its penalty is under this
{%- endif %}
{%- if has.checks %}
    wire                   blank;           // too few LLRs are not zero for any word to be accepted
{%- endif %}
{%- if has.guard %}
    wire [WIDTH+1:0]       guard_margin;    // in LSBs
{%- endif %}
    wire [THRESHOLD_BITS-1:0] thresholds;   // the margins at which groups of members split, the smallest lowest
    {{ name }}_front_end #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       (LOG_BEAT),
        .LANE_BITS      (LANE_BITS),
        .CHANNEL_BITS   (CHANNEL_BITS),
        .COPIES_BITS    (COPIES_BITS),
        .SUM_BITS       (SUM_BITS),
        .WIDTH          (WIDTH),
{%- if has.allowances() %}
        .METRIC_BITS    (METRIC_BITS),
{%- endif %}
        .STEP           (STEP),
        .WEAK_QUARTERS  (WEAK_QUARTERS),
        .THRESHOLDS     (2 * RANK_BITS),
        .ESTIMATE_CLOCKS(ESTIMATE_CLOCKS),
        .TRIALS         (TRIALS),
        .TRIAL_EIGHTHS  (TRIAL_EIGHTHS),
        .KNEES          (KNEES),
        .KNEE_BITS      (KNEE_BITS),
        .FRACTION_BITS  (FRACTION_BITS)
    ) u_front_end (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .clearing       (clearing),
        .s_axis_tdata   (s_axis_tdata),
        .s_axis_tvalid  (s_axis_tvalid),
        .s_axis_tready  (s_axis_tready),
        .s_axis_tlast   (s_axis_tlast),
        .new_frame      (new_frame),
        .size_valid     (size_valid),
        .e              (e),
        .frame_has_beats(frame_has_beats),
        .misframed      (misframed),
        .uplink         (uplink),
        .sent_bits      (sent_bits),
        .last_index     (last_index),
        .log_subblock   (log_subblock),
        .punctured      (punctured),
        .first_sent     (first_sent),
        .end_sent       (end_sent),
        .triangle_side  (triangle_side),
        .scale_factor   (scale_factor),
        .doubling_limit (doubling_limit),
        .search_weight  (search_weight),
{%- if has.gate %}
        .gate_allowance (gate_allowance),
{%- endif %}
{%- if has.stop_limit %}
        .stop_allowance (stop_allowance),
{%- endif %}
{%- if has.checks %}
        .data_bits      (data_bits),
{%- endif %}
{%- if has.guard %}
        .guard          (guard),
{%- endif %}
        .load_start     (load_start),
        .scaled_valid   (scaled_valid),
        .scaled_llr     (scaled_llr),
        .load_done      (load_done),
        .shift          (shift),
{%- if has.scale_up %}
        .left_shift     (left_shift),
{%- endif %}
{%- if has.gate %}
        .gate_limit     (gate_limit),
{%- endif %}
{%- if has.stop_limit %}
        .stop_limit     (stop_limit),
{%- endif %}
{%- if has.checks %}
        .blank          (blank),
{%- endif %}
{%- if has.guard %}
        .guard_margin   (guard_margin),
{%- endif %}
        .thresholds     (thresholds)
    );

    // What the back end keeps of a block, so that the front end can go on.
    reg                 size_valid_q;
    reg                 first_of_two_q;
    reg                 misframed_q;
    reg [7:0]           tag_q;
    reg                 block_page_q;
    reg [3:0]           log_members_q;
    reg [7:0]           last_member_q;
    reg [LOG_N-1:0]     last_index_q;
    reg [3:0]           top_level_q;
    reg [9:0]           encoded_bits_q;
    reg [9:0]           data_bits_q;
    reg [3:0]           unpadded_bits_q;
    reg                 has_filler_q;
    reg                 dci_q;
    reg [16*RNTIS-1:0]  rntis_q;
{%- if has.rntis %}
    reg                 any_rnti_q;
{%- endif %}
    reg [23:0]          crc_polynomial_q;
    reg [23:0]          crc_preset_q;
    reg [4:0]           shift_q;
{%- if has.scale_up %}
    reg [4:0]           left_shift_q;
{%- endif %}
{%- if has.guard %}
    reg [WIDTH+1:0]     guard_margin_q;
{%- endif %}
{%- if has.checks %}
    reg [2:0]           round_mask_q;
{%- endif %}
{%- if has.checks && !has.gate %}
    reg                 blank_q;
{%- endif %}
{%- if has.gate %}
    reg [METRIC_BITS:0] gate_limit_q;
{%- endif %}
    reg [METRIC_BITS:0] stop_limit_q;
    localparam [METRIC_BITS:0] NO_LIMIT = {1'b1, {METRIC_BITS{1'b0}} };  // every penalty is under it
    localparam [METRIC_BITS:0] NO_WORD  = 0;                             // none is
{%- if has.gate %}
    localparam [31:0]          GATED    = LOG_GATED;
{%- endif %}
{%- if has.checks %}
    localparam [31:0] DOWNLINK_MASK = DOWNLINK_ROUND - 1;
    localparam [31:0] UPLINK_MASK   = UPLINK_ROUND - 1;
{%- endif %}
    always @(posedge aclk) if (block_ready) begin
        {size_valid_q, first_of_two_q, misframed_q, tag_q} <= {size_valid, first_of_two_blocks, misframed, tag};
        {size_page_q, block_page_q, log_members_q}         <= {size_page, block_page, log_members};
        {encoded_bits_q, data_bits_q, shift_q}             <= {encoded_bits, data_bits, shift};
        last_member_q    <= ~(8'hff << log_members);
        last_index_q     <= last_index[LOG_N-1:0];
        top_level_q      <= {1'b0, log_subblock} + 4'd4;
        unpadded_bits_q  <= dci && a[7:0] < 8'd12 ? a[3:0] : 4'd12;
        has_filler_q     <= first_of_two_blocks && a[0];
        dci_q            <= dci;
        rntis_q          <= rntis;
{%- if has.rntis %}
        any_rnti_q       <= any_rnti;
{%- endif %}
{%- if has.scale_up %}
        left_shift_q     <= left_shift;
{%- endif %}
{%- if has.guard %}
        guard_margin_q   <= guard_margin;
{%- endif %}
        crc_polynomial_q <= !uplink ? CRC24 : has_parity ? CRC6 : CRC11;
        crc_preset_q     <= dci ? DCI_CRC_PRESET : 24'd0;
{%- if has.checks %}
        round_mask_q     <= uplink ? UPLINK_MASK[2:0] : DOWNLINK_MASK[2:0];
{%- endif %}
{%- if has.checks && !has.gate %}
        blank_q          <= blank;
{%- endif %}
{%- if has.gate %}

        // So few members as a list of 8 has need no gate.
        gate_limit_q <= {% if has.checks %}blank ? NO_WORD : {% endif %}log_members >= GATED[3:0] ? {1'b0, gate_limit} : NO_LIMIT;
{%- endif %}

        // Whether an accepted word ends its block.{% if has.stop_limit %} A 6-bit CRC is too weak to decide that by itself.{% endif %}
{%- if has.rntis %}
        // A word for any RNTI has passed only 8 bits, too few to pass over a better word that may follow.
{%- endif %}
        stop_limit_q <= !HAS_STOP{% if has.rntis %} || (dci && any_rnti){% endif %} ? NO_WORD : {% if has.stop_limit %}has_parity ? {1'b0, stop_limit} : {% endif %}NO_LIMIT;
    end

    // The back end
    wire                   output_free;    // the last frame's result has been sent
    wire                   payload_valid;
    wire                   payload;
    wire                   block_done;     // a pulse: the block's payload is out, and its verdict holds
    wire                   accepted;       // the winner may be acted on
{%- if has.rntis %}
    wire [15:0]            rnti;           // that its CRC shows, if it is a DCI
{%- endif %}
    wire [7:0]             winner;         // the member whose word is given
    wire [METRIC_BITS-1:0] penalty;
    {{ name }}_back_end #(
        .LOG_N        (LOG_N),
        .LOG_MEMBERS  (RANK_BITS),
        .CORES        (CORES),
        .INTERLEAVE   (INTERLEAVE),
        .LOG_LANES    (LOG_LANES),
        .WIDTH        (WIDTH),
        .METRIC_BITS  (METRIC_BITS),
{%- if has.gate %}
        .MIN_K        (MIN_K),
{%- endif %}
{%- if has.checks %}
        .CHECKS       (CHECKS),
{%- endif %}
        .RNTIS        (RNTIS),
        .CORE_CLOCKS  (CORE_CLOCKS),
        .SELECT_CLOCKS(SELECT_CLOCKS)
    ) u_back_end (
        .aclk            (aclk),
        .aresetn         (aresetn),
        .write           (scaled_valid),
        .write_page      (block_page),
        .write_last_index(last_index[LOG_N-1:0]),
        .write_llr       (scaled_llr),
        .load_done       (load_done),
        .thresholds      (thresholds),
        .block_valid     (block_valid),
        .block_ready     (block_ready),
        .size_valid      (size_valid_q),
        .block_page      (block_page_q),
        .log_members     (log_members_q),
        .last_member     (last_member_q),
        .last_index      (last_index_q),
        .top_level       (top_level_q),
        .encoded_bits    (encoded_bits_q),
        .data_bits       (data_bits_q),
        .unpadded_bits   (unpadded_bits_q),
        .has_filler      (has_filler_q),
        .dci             (dci_q),
        .rntis           (rntis_q),
{%- if has.rntis %}
        .any_rnti        (any_rnti_q),
{%- endif %}
        .crc_polynomial  (crc_polynomial_q),
        .crc_preset      (crc_preset_q),
{%- if has.gate %}
        .gate_limit      (gate_limit_q),
{%- endif %}
        .stop_limit      (stop_limit_q),
{%- if has.checks %}
        .round_mask      (round_mask_q),
{%- endif %}
{%- if has.checks && !has.gate %}
        .blank           (blank_q),
{%- endif %}
{%- if has.guard %}
        .guard_margin    (guard_margin_q),
{%- endif %}
        .leaf_offset     (leaf_offset),
        .leaf            (leaf),
        .bit_number      (bit_number),
        .bit_index       (bit_index),
        .output_free     (output_free),
        .payload_valid   (payload_valid),
        .payload         (payload),
        .block_done      (block_done),
        .accepted        (accepted),
{%- if has.rntis %}
        .rnti            (rnti),
{%- endif %}
        .winner          (winner),
        .penalty         (penalty)
    );
    {{ name }}_payload_output #(
        .BEAT_BITS  (BEAT_BITS),
        .DATA_BITS  (DATA_BITS),
        .ROW_BITS   (BEATS_BITS),
        .METRIC_BITS(METRIC_BITS)
    ) u_payload_output (
        .aclk               (aclk),
        .aresetn            (aresetn),
        .free               (output_free),
        .bit_valid          (payload_valid),
        .bit_value          (payload),
        .block_done         (block_done),
        .size_valid         (size_valid_q),
        .first_of_two_blocks(first_of_two_q),
        .misframed          (misframed_q),
        .tag                (tag_q),
        .accepted           (accepted),
        .winner             (winner),
        .penalty            (penalty),
        .shift              (shift_q),
{%- if has.scale_up %}
        .left_shift         (left_shift_q),
{%- endif %}
{%- if has.rntis %}
        .rnti               (rnti),
{%- endif %}
        .m_axis_tdata       (m_axis_tdata),
        .m_axis_tvalid      (m_axis_tvalid),
        .m_axis_tready      (m_axis_tready),
        .m_axis_tlast       (m_axis_tlast),
        .m_axis_tuser       (m_axis_tuser),
        .m_axis_tid         (m_axis_tid)
    );
endmodule
{% endblock %}
