{% extends "rtl/module.v" %}
{% block module %}
// From the LLRs at the port to a block as the cores take it: its N scaled values, its thresholds, and the penalties
// under which a word passes the gate and ends the block. The ports are those of the modules inside.
module {{ name }}_loader #(
    parameter        LOG_N         = 10,           // log2 of the longest code
    parameter        LOG_BEAT      = 4,            // log2 of the LLRs in a beat
    parameter        LANE_BITS     = 8,            // bits of an LLR at the port
    parameter        CHANNEL_BITS  = 8,            // and after clipping
    parameter        COPIES_BITS   = 12,           // bits of the magnitude of a bit's copies added up
    parameter        SUM_BITS      = 20,           // bits of a block's sum of magnitudes
    parameter        WIDTH         = 8,            // bits of an LLR in the cores
    parameter        METRIC_BITS   = 16,           // bits of a penalty
    parameter        STEP          = 24,           // see `bounds`
    parameter        WEAK_QUARTERS = 15,           // see `gauge`
    parameter        THRESHOLDS    = 12,           // see `bounds`
    parameter        METER_CLOCKS  = 32,           // see `meter`
    parameter        RUNGS         = 5,            // see `ladder`
    parameter [31:0] RUNG_EIGHTHS  = 32'h12468,    // see `ladder`
    parameter [31:0] KNEES         = 32'hc864321,  // see `gauge`
    parameter        KNEE_BITS     = 3,            // see `gauge`
    parameter        FRACTION_BITS = 5             // see `gauge`
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    output wire                             wiping,

    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    input  wire                             new_frame,
    input  wire                             valid,
    input  wire [15:0]                      e,
    output wire                             open,
    output wire                             misframed,

    input  wire                             uplink,          // see `tables`
    input  wire [13:0]                      sent,
    input  wire [9:0]                       last_index,
    input  wire [2:0]                       scale,
    input  wire                             punctured,
    input  wire [9:0]                       first_sent,
    input  wire [10:0]                      end_sent,
    input  wire [7:0]                       side,
    input  wire [11:0]                      factor,
    input  wire [2:0]                       doubled,
    input  wire [13:0]                      ladder_allowance,
    input  wire [13:0]                      gate_allowance,
    input  wire [13:0]                      stop_allowance,

    input  wire                             load,            // starts a block
    output wire                             scaled_valid,
    output wire [WIDTH-1:0]                 scaled,
    output wire                             loaded,          // the block is over
    output wire [4:0]                       dropped,
    output wire [THRESHOLDS*(WIDTH-1)-1:0]  thresholds,
    output wire [METRIC_BITS-1:0]           gate,
    output wire [METRIC_BITS-1:0]           stop
);
    wire                    wanted;
    wire                    available;
    wire                    last_llr;
    wire [9:0]              position;
    wire [CHANNEL_BITS-1:0] llr;
    wire [SUM_BITS-1:0]     sum;
    wire                    summed;
    wire                    metered;
    wire [WIDTH-2:0]        metered_unit;
    wire                    unloads;
    wire [9:0]              unload_position;
    wire                    negative;
    wire [COPIES_BITS-1:0]  magnitude;
    wire                    scaled_sent;
    {{ name }}_intake #(
        .LOG_BEAT    (LOG_BEAT),
        .LANE_BITS   (LANE_BITS),
        .CHANNEL_BITS(CHANNEL_BITS)
    ) u_intake (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .s_axis_tdata (s_axis_tdata),
        .s_axis_tvalid(s_axis_tvalid),
        .s_axis_tready(s_axis_tready),
        .s_axis_tlast (s_axis_tlast),
        .start        (new_frame),
        .valid        (valid),
        .e            (e),
        .open         (open),
        .misframed    (misframed),
        .wanted       (wanted),
        .available    (available),
        .llr          (llr)
    );
    {{ name }}_walker u_walker (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .start     (load),
        .uplink    (uplink),
        .sent      (sent),
        .side      (side),
        .first_sent(first_sent),
        .wanted    (wanted),
        .available (available),
        .last      (last_llr),
        .position  (position)
    );
    {{ name }}_recovery #(
        .LOG_N       (LOG_N),
        .CHANNEL_BITS(CHANNEL_BITS),
        .BITS        (COPIES_BITS),
        .SUM_BITS    (SUM_BITS)
    ) u_recovery (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .wiping       (wiping),
        .start        (load),
        .add          (wanted && available),
        .add_position (position[LOG_N-1:0] & last_index[LOG_N-1:0]),
        .llr          (llr),
        .sum          (sum),
        .read         (unloads),
        .read_position(unload_position[LOG_N-1:0]),
        .negative     (negative),
        .magnitude    (magnitude)
    );
    {{ name }}_flag_delay #(
        .CLOCKS(7)
    ) u_summed (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (wanted && available && last_llr),
        .out    (summed)
    );
    {{ name }}_meter #(
        .WIDTH   (WIDTH),
        .SUM_BITS(SUM_BITS),
        .CLOCKS  (METER_CLOCKS)
    ) u_meter (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .start     (summed),
        .done      (metered),
        .sum       (sum),
        .factor    (factor),
        .last_index(last_index),
        .dropped   (dropped),
        .unit      (metered_unit)
    );
    {{ name }}_scaler #(
        .BITS (COPIES_BITS),
        .WIDTH(WIDTH)
    ) u_scaler (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .start        (metered),
        .last_index   (last_index),
        .scale        (scale),
        .first_sent   (first_sent),
        .end_sent     (end_sent),
        .punctured    (punctured),
        .dropped      (dropped),
        .read         (unloads),
        .read_position(unload_position),
        .negative     (negative),
        .magnitude    (magnitude),
        .valid        (scaled_valid),
        .is_sent      (scaled_sent),
        .llr          (scaled)
    );

    reg was_scaled_q;
    always @(posedge aclk) was_scaled_q <= aresetn && scaled_valid;

    wire              settled;
    wire [WIDTH-2:0]  unit;
    wire [WIDTH-2:0]  weak_below;
    wire [WIDTH+10:0] deficit;
    {{ name }}_ladder #(
        .WIDTH        (WIDTH),
        .RUNGS        (RUNGS),
        .EIGHTHS      (RUNG_EIGHTHS),
        .QUARTERS     (WEAK_QUARTERS),
        .KNEES        (KNEES),
        .KNEE_BITS    (KNEE_BITS),
        .FRACTION_BITS(FRACTION_BITS)
    ) u_ladder (
        .aclk        (aclk),
        .aresetn     (aresetn),
        .start       (metered),
        .metered_unit(metered_unit),
        .counts      (scaled_valid && scaled_sent),
        .magnitude   (scaled[WIDTH-2:0]),
        .ended       (was_scaled_q && !scaled_valid),
        .doubled     (doubled),
        .allowance   (ladder_allowance),
        .settled     (settled),
        .unit        (unit),
        .weak_below  (weak_below),
        .deficit     (deficit)
    );
    {{ name }}_bounds #(
        .WIDTH      (WIDTH),
        .METRIC_BITS(METRIC_BITS),
        .STEP       (STEP),
        .THRESHOLDS (THRESHOLDS)
    ) u_bounds (
        .aclk          (aclk),
        .start         (settled),
        .unit          (unit),
        .weak_below    (weak_below),
        .deficit       (deficit),
        .gate_allowance(gate_allowance),
        .stop_allowance(stop_allowance),
        .thresholds    (thresholds),
        .gate          (gate),
        .stop          (stop)
    );
    // There are at most 16 thresholds.
    {{ name }}_flag_delay #(
        .CLOCKS(17)
    ) u_loaded (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (settled),
        .out    (loaded)
    );

    wire unused_bits = ^{position, unload_position};
endmodule
{% endblock %}
