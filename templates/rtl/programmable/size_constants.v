{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a code's parameters to its constants that take many clocks: the side of the channel interleaver's triangle
// (TS 38.212 clause 5.4.1.3), the factor of `scale_estimate_serial`, and the weight of `scale_search`. That weight is a
// base, plus a slope for each redundant bit, min(E, N) - K.
{%- if has.allowances() %}
// So is an allowance, which says how large a penalty is believable (see `gate_limit`).
{%- endif %}
module {{ name }}_size_constants #(
    parameter        DOWNLINK_CLOCKS  = 52,         // to set up a new size
    parameter        UPLINK_CLOCKS    = 140,        // the same on the uplink, which has a channel interleaver
{%- if has.allowances() %}
    parameter        ALLOWANCE_BASE   = 22,         // the constant part of the gate's allowance, without parity checks
    parameter        LOG_GATED        = 4,          // log2 of the fewest members that have a gate
{%- endif %}
{%- if has.stop_limit %}
    parameter        LOG_STOP         = 6,          // log2 of the members whose gate is the basis of a 6-bit CRC's stop
    parameter        STOP_MARGIN      = 56,         // by which that stop's allowance is under that gate's
{%- endif %}
{%- if has.guard %}
    parameter        GUARD            = 32,         // the guard's margin, in eighths of an LLR unit
    parameter        LONG_GUARD       = 40,         // the same where N is 512
    parameter        LOW_RATE_GUARD   = 56,         // the same if K is also at most LOW_RATE_K
    parameter        LOW_RATE_K       = 56,         // see above
{%- endif %}
    parameter        SEARCH_BASE      = 30,         // the constant part of the weight of `scale_search`
{%- if has.allowances() %}
    parameter        SEARCH_ROW       = 5,          // its row in `allowance_slope_rom`
{%- endif %}
    parameter        MAX_DOUBLING     = 4,          // the largest `doubling_limit`
    parameter [31:0] DOUBLING_OFFSETS = 32'h963000  // a digit for each N from 32 up: `doubling_limit` is the redundant bits less this
) (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire        start,       // a clock after the inputs of `code_parameters` have changed
    output wire        setup_done,  // the size's numbers are ready, and stay

    input  wire        uplink,         // the link is uci
{%- if has.allowances() %}
    input  wire        has_parity,     // a CRC of 6 bits, and three parity-check bits
{%- endif %}
    input  wire [13:0] sent_bits,      // E
    input  wire [9:0]  encoded_bits,   // K
    input  wire [9:0]  unfrozen_bits,  // K with the parity-check bits
    input  wire [9:0]  last_index,     // N - 1
    input  wire [2:0]  log_subblock,   // log2 of N / 32, the length of a sub-block
    input  wire [10:0] observed_bits,  // the lesser of E and N
{%- if has.gate %}
    input  wire [3:0]  log_members,    // log2 of the frame's L
{%- endif %}

    output wire [7:0]  triangle_side,     // T, the rows of the uplink's channel interleaver
    output wire [11:0] scale_factor,      // turns a block's sum of magnitudes into its scale
    output wire [2:0]  doubling_limit,    // up to so many weak thresholds, the deficit counts twice
{%- if has.gate %}
    output wire [13:0] gate_allowance,    // in quarters of the weak threshold
{%- endif %}
{%- if has.stop_limit %}
    output wire [13:0] stop_allowance,    // in quarters of the weak threshold, and two's complement
{%- endif %}
{%- if has.guard %}
    output wire [9:0]  guard,             // the guard's margin, in eighths of an LLR unit
{%- endif %}
    output wire [13:0] search_weight      // with which `scale_search` compares scales
);
    {{ idioms::require("DOWNLINK_CLOCKS >= 52 && UPLINK_CLOCKS >= 140 && UPLINK_CLOCKS < 256 && MAX_DOUBLING <= 7") }}

    // The clocks after `start` at which each result is begun or taken. All that it needs has settled by then.
    localparam [7:0]  TRIANGLE     = 8'd4, RATE = 8'd14, FACTOR = 8'd32;
    localparam [31:0] DOWNLINK_END = DOWNLINK_CLOCKS - 2, UPLINK_END = UPLINK_CLOCKS - 2;
    localparam [31:0] MOST         = MAX_DOUBLING, SEARCH_START = SEARCH_BASE;

    reg [7:0] age_q;
    reg       setup_done_q;
    reg       triangle_q;
    reg       rate_q;
    reg       factor_q;
    always @(posedge aclk) begin
        age_q        <= start || !aresetn ? 8'd0 : age_q + {7'd0, !setup_done_q};
        setup_done_q <= aresetn && !start && (setup_done_q || age_q == (uplink ? UPLINK_END[7:0] : DOWNLINK_END[7:0]));
        triangle_q   <= age_q == TRIANGLE;
        rate_q       <= age_q == RATE;
        factor_q     <= age_q == FACTOR;
    end
    assign setup_done = setup_done_q;

    // Clause 5.4.1.3. Rows are added until no bit is left over; to add the complement takes away one more.
    reg [7:0]  side_q;
    reg [14:0] left_q;
    always @(posedge aclk)
        if (triangle_q) {side_q, left_q} <= {8'd1, {1'b0, sent_bits} - 15'd2};
        else if (!left_q[14]) {side_q, left_q} <= {side_q + 8'd1, left_q + ~{7'd0, side_q}};
    assign triangle_side = side_q;

    wire [8:0]  rate;         // in 256ths
    wire [9:0]  magnitude;
    {{ name }}_divider #(
        .WIDTH(11),
        .BITS (9)
    ) u_rate (
        .aclk    (aclk),
        .start   (rate_q),
        .dividend({1'b0, unfrozen_bits}),
        .divisor (observed_bits),
        .quotient(rate)
    );
    {{ idioms::rom("nominal_magnitude_rom", bits="10", read="!setup_done_q", address="rate", entry="magnitude") }}

    wire [11:0] slope;
    reg  [10:0] observed_q;  // a copy that can lie beside the multiplier
    reg  [20:0] nominal_q;
    reg  [10:0] redundant_q;
    reg  [22:0] product_q;
    reg  [3:0]  needed_q;
    reg  [11:0] spare_q;
    reg  [2:0]  doubling_limit_q;
    reg  [13:0] search_weight_q;
    always @(posedge aclk) begin
        observed_q       <= observed_bits;
        nominal_q        <= {10'd0, observed_q} * {11'd0, magnitude};
        redundant_q      <= observed_bits - {1'b0, encoded_bits};
        product_q        <= {12'd0, redundant_q} * {11'd0, slope};
        needed_q         <= DOUBLING_OFFSETS[{log_subblock, 2'd0}+:4];
        spare_q          <= {1'b0, redundant_q} - {8'd0, needed_q};
        doubling_limit_q <= spare_q[11] ? 3'd0 : spare_q[10:0] > MOST[10:0] ? MOST[2:0] : spare_q[2:0];
    end
    assign doubling_limit = doubling_limit_q;
    assign search_weight  = search_weight_q;
{%- if has.allowances() %}

    // One ROM and one multiplier serve each row of slopes in turn.
    localparam [31:0] PLAIN = ALLOWANCE_BASE, SEARCH_SLOPES = SEARCH_ROW;
{%- if has.stop_limit %}
    localparam [31:0] STOP_ROW = LOG_STOP - LOG_GATED, MARGIN = STOP_MARGIN;
    localparam [7:0]  STOP_END = 8'd36;
    reg        for_stop_q;
    reg [13:0] stop_allowance_q;
{%- endif %}
{%- if has.gate %}
    localparam [31:0] FIRST_ROW  = LOG_GATED;
    localparam [7:0]  GATE_START = 8'd43;
    reg        for_gate_q;
{%- endif %}
    reg [2:0]  row_q;
    reg [7:0]  base_q;
    reg [13:0] allowance_q;
    wire [7:0] parity_base;
    {{ idioms::rom("allowance_base_rom", bits="8", read="!setup_done_q", address="{unfrozen_bits[2:0], rate}", entry="parity_base") }}
    {{ idioms::rom("allowance_slope_rom", bits="12", read="!setup_done_q", address="{row_q, rate}", entry="slope") }}
    always @(posedge aclk) begin
        base_q      <= (has_parity ? parity_base : PLAIN[7:0]) + {3'd0, doubling_limit_q, 2'd0};
        allowance_q <= product_q[21:8] + {6'd0, base_q};
        row_q       <= SEARCH_SLOPES[2:0];
{%- if has.stop_limit %}
        for_stop_q  <= age_q < STOP_END;
        if (for_stop_q) {row_q, stop_allowance_q} <= {STOP_ROW[2:0], allowance_q - MARGIN[13:0]};
{%- endif %}
{%- if has.gate %}
        for_gate_q  <= age_q >= GATE_START;
        if (for_gate_q) row_q <= log_members[2:0] - FIRST_ROW[2:0];
        else search_weight_q <= product_q[21:8] + SEARCH_START[13:0];
{%- else %}
        search_weight_q <= product_q[21:8] + SEARCH_START[13:0];
{%- endif %}
    end
{%- if has.stop_limit %}
    assign stop_allowance = stop_allowance_q;
{%- endif %}
{%- if has.gate %}
    assign gate_allowance = allowance_q;
    wire unused_log_members = log_members[3];
{%- endif %}
{%- else %}

    {{ idioms::rom("search_slope_rom", bits="12", read="!setup_done_q", address="rate", entry="slope") }}
    always @(posedge aclk) search_weight_q <= product_q[21:8] + SEARCH_START[13:0];
{%- endif %}
{%- if has.guard %}

    // In a long code the words for other RNTIs are further from ours, so the margin can be wider.
    localparam [31:0] SHORT = GUARD, LONG = LONG_GUARD, LOW_RATE = LOW_RATE_GUARD, FEW = LOW_RATE_K;
    reg [9:0] guard_q;
    always @(posedge aclk) guard_q <= !last_index[8] ? SHORT[9:0] : unfrozen_bits > FEW[9:0] ? LONG[9:0] : LOW_RATE[9:0];
    assign guard = guard_q;
{%- endif %}

    // 2^16 N / nominal
    {{ name }}_divider #(
        .WIDTH(20),
        .BITS (12)
    ) u_factor (
        .aclk    (aclk),
        .start   (factor_q),
        .dividend({4'd0, {last_index, 1'b1} & ~{1'b0, last_index}, 5'd0}),
        .divisor (nominal_q[19:0]),
        .quotient(scale_factor)
    );

    wire unused_bits = ^{nominal_q[20], product_q[22], product_q[7:0]};
endmodule
{% endblock %}
