{% extends "rtl/module.v" %}
{% block module %}
{%- decl unused %}{% if has.allowances() %}{% let unused = "" %}{% else %}{% let unused = "unused_" %}{% endif %}
// Rate recovery and scaling: from the E LLRs at the port to a block as the back end takes it. That is its N scaled LLRs,
// its thresholds for branching, and what selection needs to know of it. The parts work in the order in which they stand.
module {{ name }}_front_end #(
    parameter        LOG_N           = 10,           // log2 of the longest code
    parameter        LOG_BEAT        = 4,            // log2 of the LLRs in a beat
    parameter        LANE_BITS       = 8,            // bits of an LLR at the port
    parameter        CHANNEL_BITS    = 8,            // and after clipping
    parameter        COPIES_BITS     = 12,           // bits of the magnitude of a bit's copies added up
    parameter        SUM_BITS        = 20,           // bits of a block's sum of magnitudes
    parameter        WIDTH           = 8,            // bits of an LLR in the cores
{%- if has.allowances() %}
    parameter        METRIC_BITS     = 16,           // bits of a penalty
{%- endif %}
    parameter        STEP            = 24,           // of branching, in eighths of an LLR unit
    parameter        WEAK_QUARTERS   = 15,           // an LLR under so many quarters of an LLR unit is weak
    parameter        THRESHOLDS      = 12,           // for branching: two for each bit of a member's number
    parameter        ESTIMATE_CLOCKS = 35,           // to estimate a block's scale
    parameter        TRIALS          = 5,            // scales that `scale_search` tries
    parameter [31:0] TRIAL_EIGHTHS   = 32'h12468,    // a digit for each, the first lowest: its share of the estimate, in eighths
    parameter [31:0] KNEES           = 32'hc864321,  // a digit for each corner of the deficit's curve, or 0
    parameter        KNEE_BITS       = 3,            // a knee counts 2^-KNEE_BITS of the weak threshold
    parameter        FRACTION_BITS   = 5             // low bits that the deficit drops
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    output wire                             clearing,  // the circular buffer is being zeroed after a reset

    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    input  wire                             new_frame,        // a pulse: its LLRs may come
    input  wire                             size_valid,       // the control word is a size that this decoder has
    input  wire [15:0]                      e,                // the LLRs of the frame
    output wire                             frame_has_beats,  // more input beats belong to the frame
    output wire                             misframed,        // tlast was early or missing

    input  wire                             uplink,            // the link is uci
    input  wire [13:0]                      sent_bits,         // E
    input  wire [9:0]                       last_index,        // N - 1
    input  wire [2:0]                       log_subblock,      // log2 of N / 32, the length of a sub-block
    input  wire                             punctured,         // the bits that are not sent are unknown, and not shortened to zeros
    input  wire [9:0]                       first_sent,        // the first position of the circular buffer that is sent
    input  wire [10:0]                      end_sent,          // and the one after the last
    input  wire [7:0]                       triangle_side,     // T, the rows of the uplink's channel interleaver
    input  wire [11:0]                      scale_factor,      // turns a block's sum of magnitudes into its scale
    input  wire [2:0]                       doubling_limit,    // up to so many weak thresholds, the deficit counts twice
    input  wire [13:0]                      search_weight,     // with which `scale_search` compares scales
{%- if has.gate %}
    input  wire [13:0]                      gate_allowance,    // in quarters of the weak threshold
{%- endif %}
{%- if has.stop_limit %}
    input  wire [13:0]                      stop_allowance,    // in quarters of the weak threshold, and two's complement
{%- endif %}
{%- if has.checks %}
    input  wire [9:0]                       data_bits,         // K without the CRC
{%- endif %}
{%- if has.guard %}
    input  wire [9:0]                       guard,             // the guard's margin, in eighths of an LLR unit
{%- endif %}

    input  wire                             load_start,    // starts a block
    output wire                             scaled_valid,  // for N clocks in a row
    output wire [WIDTH-1:0]                 scaled_llr,    // {sign, magnitude}, in the codeword's order
    output wire                             load_done,     // a pulse: the block is scaled, and all that follows is ready
    output wire [4:0]                       shift,         // the low bits that scaling has dropped from the block's LLRs
{%- if has.scale_up %}
    output wire [4:0]                       left_shift,    // or the zeros that it has appended
{%- endif %}
{%- if has.gate %}
    output wire [METRIC_BITS-1:0]           gate_limit,    // an accepted word's penalty is under this
{%- endif %}
{%- if has.stop_limit %}
    output wire [METRIC_BITS-1:0]           stop_limit,    // an accepted word ends the block at once if its penalty is under this
{%- endif %}
{%- if has.checks %}
    output wire                             blank,         // too few LLRs are not zero for any word to be accepted
{%- endif %}
{%- if has.guard %}
    output wire [WIDTH+1:0]                 guard_margin,  // in LSBs
{%- endif %}
    output wire [THRESHOLDS*(WIDTH-1)-1:0]  thresholds     // the margins at which groups of members split, the smallest lowest
);
    wire                    llr_ready;
    wire                    llr_valid;
    wire                    last_llr;
    wire [9:0]              position;
    wire [CHANNEL_BITS-1:0] llr;
    wire [SUM_BITS-1:0]     sum;
    wire                    sum_done;
    wire                    estimate_done;
    wire [WIDTH-2:0]        estimate;
    wire                    buffer_read;
    wire [9:0]              buffer_position;
    wire                    negative;
    wire [COPIES_BITS-1:0]  magnitude;
    wire                    scaled_sent;

    // Rate recovery: the block's E LLRs are added up in the circular buffer.
    {{ name }}_llr_serializer #(
        .LOG_BEAT    (LOG_BEAT),
        .LANE_BITS   (LANE_BITS),
        .CHANNEL_BITS(CHANNEL_BITS)
    ) u_llr_serializer (
        .aclk           (aclk),
        .aresetn        (aresetn),
        .s_axis_tdata   (s_axis_tdata),
        .s_axis_tvalid  (s_axis_tvalid),
        .s_axis_tready  (s_axis_tready),
        .s_axis_tlast   (s_axis_tlast),
        .start          (new_frame),
        .size_valid     (size_valid),
        .e              (e),
        .frame_has_beats(frame_has_beats),
        .misframed      (misframed),
        .llr_ready      (llr_ready),
        .llr_valid      (llr_valid),
        .llr            (llr)
    );
    {{ name }}_deinterleave_address u_deinterleave_address (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .start        (load_start),
        .uplink       (uplink),
        .sent_bits    (sent_bits),
        .triangle_side(triangle_side),
        .first_sent   (first_sent),
        .llr_ready    (llr_ready),
        .llr_valid    (llr_valid),
        .last         (last_llr),
        .position     (position)
    );
    {{ name }}_circular_buffer #(
        .LOG_N       (LOG_N),
        .CHANNEL_BITS(CHANNEL_BITS),
        .BITS        (COPIES_BITS),
        .SUM_BITS    (SUM_BITS)
    ) u_circular_buffer (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .clearing     (clearing),
        .start        (load_start),
        .add          (llr_ready && llr_valid),
        .add_position (position[LOG_N-1:0] & last_index[LOG_N-1:0]),
        .llr          (llr),
        .sum          (sum),
        .read         (buffer_read),
        .read_position(buffer_position[LOG_N-1:0]),
        .negative     (negative),
        .magnitude    (magnitude)
    );
    {{ name }}_flag_delay #(
        .CLOCKS(7)
    ) u_sum_done (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (llr_ready && llr_valid && last_llr),
        .out    (sum_done)
    );

    // Scaling: the buffer's sum sets the shift with which it is read out. What is read out then refines the scale.
    {{ name }}_scale_estimate_serial #(
        .WIDTH   (WIDTH),
        .SUM_BITS(SUM_BITS),
        .CLOCKS  (ESTIMATE_CLOCKS)
    ) u_scale_estimate_serial (
        .aclk        (aclk),
        .aresetn     (aresetn),
        .start       (sum_done),
        .done        (estimate_done),
        .sum         (sum),
        .scale_factor(scale_factor),
        .last_index  (last_index),
{%- if has.scale_up %}
        .left_shift  (left_shift),
{%- endif %}
        .shift       (shift),
        .scale       (estimate)
    );
    {{ name }}_llr_shift #(
        .BITS (COPIES_BITS),
        .WIDTH(WIDTH)
    ) u_llr_shift (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .start        (estimate_done),
        .last_index   (last_index),
        .log_subblock (log_subblock),
        .first_sent   (first_sent),
        .end_sent     (end_sent),
        .punctured    (punctured),
        .shift        (shift),
{%- if has.scale_up %}
        .left_shift   (left_shift),
{%- endif %}
        .read         (buffer_read),
        .read_position(buffer_position),
        .negative     (negative),
        .magnitude    (magnitude),
        .llr_valid    (scaled_valid),
        .is_sent      (scaled_sent),
        .llr          (scaled_llr)
    );

    reg was_scaled_q;
    always @(posedge aclk) was_scaled_q <= aresetn && scaled_valid;

    wire              search_done;
    wire [WIDTH-2:0]  scale;
    wire [WIDTH-2:0]  {{ unused }}weak_threshold;
    wire [WIDTH+10:0] {{ unused }}deficit;
    {{ name }}_scale_search #(
        .WIDTH        (WIDTH),
        .TRIALS       (TRIALS),
        .TRIAL_EIGHTHS(TRIAL_EIGHTHS),
        .WEAK_QUARTERS(WEAK_QUARTERS),
        .KNEES        (KNEES),
        .KNEE_BITS    (KNEE_BITS),
        .FRACTION_BITS(FRACTION_BITS)
    ) u_scale_search (
        .aclk          (aclk),
        .aresetn       (aresetn),
        .start         (estimate_done),
        .estimate      (estimate),
        .value_sent    (scaled_valid && scaled_sent),
        .magnitude     (scaled_llr[WIDTH-2:0]),
        .ended         (was_scaled_q && !scaled_valid),
        .doubling_limit(doubling_limit),
        .weight        (search_weight),
        .done          (search_done),
        .scale         (scale),
        .weak_threshold({{ unused }}weak_threshold),
        .deficit       ({{ unused }}deficit)
    );
{%- if has.checks %}
    {{ name }}_blank_detector_serial #(
        .BITS(WIDTH - 1)
    ) u_blank_detector_serial (
        .aclk      (aclk),
        .start     (estimate_done),
        .data_bits (data_bits),
        .value_sent(scaled_valid && scaled_sent),
        .magnitude (scaled_llr[WIDTH-2:0]),
        .blank     (blank)
    );
{%- endif %}

    // What follows from the scale. It has settled well before `load_done`, and holds until the next block's.
    {{ name }}_branch_thresholds #(
        .THRESHOLDS    (THRESHOLDS),
        .STEP          (STEP),
        .SCALE_BITS    (WIDTH - 1),
        .BITS          (WIDTH - 1),
        .PRODUCT_CLOCKS(2)
    ) u_branch_thresholds (
        .aclk      (aclk),
        .enable    (1'b1),
        .scale     (scale),
        .thresholds(thresholds)
    );
{%- if has.gate %}
    {{ name }}_gate_limit #(
        .BITS          (WIDTH - 1),
        .DEFICIT_BITS  (WIDTH + 11),
        .METRIC_BITS   (METRIC_BITS),
        .ALLOWANCE     (-1),
        .PRODUCT_CLOCKS(2)
    ) u_gate_limit (
        .aclk          (aclk),
        .enable        (1'b1),
        .weak_threshold(weak_threshold),
        .allowance     (gate_allowance),
        .deficit       (deficit),
        .limit         (gate_limit)
    );
{%- endif %}
{%- if has.stop_limit %}
    {{ name }}_gate_limit #(
        .BITS          (WIDTH - 1),
        .DEFICIT_BITS  (WIDTH + 11),
        .METRIC_BITS   (METRIC_BITS),
        .ALLOWANCE     (-1),
        .PRODUCT_CLOCKS(2)
    ) u_stop_limit (
        .aclk          (aclk),
        .enable        (1'b1),
        .weak_threshold(weak_threshold),
        .allowance     (stop_allowance),
        .deficit       (deficit),
        .limit         (stop_limit)
    );
{%- endif %}

    // From the scale to all that follows from it. It is the longest that any spec needs, so that all take the same.
    localparam LIMITS_CLOCKS = 17;
    {{ name }}_flag_delay #(
        .CLOCKS(LIMITS_CLOCKS)
    ) u_load_done (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (search_done),
        .out    (load_done)
    );
{%- if has.guard %}

    // The guard counts eighths of an LLR unit, and the scale sixteenths of an LSB. The margin is rounded down.
    reg [WIDTH-2:0] scale_q;
    reg [WIDTH+8:0] product_q;
    reg [WIDTH+1:0] guard_margin_q;
    always @(posedge aclk) begin
        scale_q        <= scale;
        product_q      <= {10'd0, scale_q} * { {(WIDTH-1){1'b0}}, guard};
        guard_margin_q <= product_q[WIDTH+8:7];
    end
    assign guard_margin = guard_margin_q;
    wire unused_fraction = ^product_q[6:0];
{%- endif %}

    wire unused_bits = ^{position, buffer_position};
endmodule
{% endblock %}
