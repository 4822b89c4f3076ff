{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// How unreliable a block is at one scale. From its magnitudes, one in each clock, it gives the weak threshold and the
// deficit. The deficit follows the sum of ln(1 + e^-|LLR|), by a piecewise linear curve whose corners are the knees.
// The first part of the sum counts twice. That is a fit, for blocks with hardly a weak LLR, as those of high rate are.
module {{ name }}_llr_statistics_piecewise #(
    parameter        BITS          = 7,            // of the scale, and of a magnitude
    parameter        WEAK_QUARTERS = 15,           // an LLR under so many quarters of an LLR unit is weak
    parameter [31:0] KNEES         = 32'hc864321,  // a digit for each corner of the deficit's curve, or 0
    parameter        KNEE_BITS     = 3,            // a knee counts 2^-KNEE_BITS of the weak threshold
    parameter        FRACTION_BITS = 5             // low bits that the deficit drops
) (
    input  wire             aclk,
    input  wire             start,           // of a block
    input  wire [BITS-1:0]  scale,           // from five clocks before the first value
    input  wire             value_sent,      // there is a magnitude, of a bit that was sent
    input  wire [BITS-1:0]  magnitude,
    input  wire [2:0]       doubling_limit,  // up to so many weak thresholds, the deficit counts twice
    output wire [BITS-1:0]  weak_threshold,  // a magnitude under this is weak
    output wire [BITS+11:0] deficit          // eight clocks after the last value
);
    {{ idioms::require("BITS >= 1 && WEAK_QUARTERS <= 16 && KNEE_BITS >= 2 && FRACTION_BITS >= KNEE_BITS + 1\n                    && FRACTION_BITS <= KNEE_BITS + 8") }}

    // A value x adds knee * weak_threshold - (x << KNEE_BITS) for each knee at which that is positive.
    // The weak threshold is at most a quarter of the range, or else 1.
    localparam TERM_BITS  = BITS + KNEE_BITS;
    localparam TOTAL_BITS = TERM_BITS + 12;
    localparam PLAIN_BITS = TOTAL_BITS - FRACTION_BITS;

    {{ name }}_weak_threshold #(
        .SCALE_BITS    (BITS),
        .BITS          (BITS),
        .QUARTERS      (WEAK_QUARTERS),
        .PRODUCT_CLOCKS(3),
        .OUTPUT_CLOCKS (1)
    ) u_weak_threshold (
        .aclk          (aclk),
        .enable        (1'b1),
        .scale         (scale),
        .weak_threshold(weak_threshold)
    );

    wire [8*TERM_BITS-1:0] terms;
    genvar j;
    generate
        for (j = 0; j < 8; j = j + 1) begin : g_knee
            localparam [3:0] KNEE = KNEES[4*j+:4];
            wire [TERM_BITS:0]   once = { {(KNEE_BITS+1){1'b0}}, weak_threshold};
            reg  [TERM_BITS:0]   knee_q;
            reg  [TERM_BITS:0]   short_q;
            reg  [TERM_BITS-1:0] term_q;
            always @(posedge aclk) begin
                // Shifts and adds, which leave the multipliers alone.
                knee_q  <= (KNEE[0] ? once : 0) + (KNEE[1] ? once << 1 : 0) + (KNEE[2] ? once << 2 : 0) + (KNEE[3] ? once << 3 : 0);
                short_q <= knee_q - {1'b0, magnitude, {KNEE_BITS{1'b0}} };
                term_q  <= short_q[TERM_BITS] || KNEE == 4'd0 ? {TERM_BITS{1'b0}} : short_q[TERM_BITS-1:0];
            end
            assign terms[j*TERM_BITS+:TERM_BITS] = term_q;
        end
    endgenerate

    reg  [5:1]            value_sent_q;
    wire [TERM_BITS+2:0]  shortfall;
    reg  [TOTAL_BITS-1:0] total_q;
    always @(posedge aclk) begin
        value_sent_q <= {value_sent_q[4:1], value_sent};
        if (start) total_q <= {TOTAL_BITS{1'b0}};
        else if (value_sent_q[5]) total_q <= total_q + {9'd0, shortfall};
    end
    {{ name }}_adder_tree #(
        .LOG_TERMS      (3),
        .WIDTH          (TERM_BITS),
        .TIERS_PER_CLOCK(1)
    ) u_shortfall (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (1'b0),
        .terms (terms),
        .total (shortfall)
    );

    // The first part of the deficit counts twice. That sets blocks with hardly a weak LLR apart from the others.
    wire [PLAIN_BITS-1:0] plain = total_q[TOTAL_BITS-1:FRACTION_BITS];
    wire [BITS+2:0]       one   = {3'd0, weak_threshold};
    reg  [BITS+2:0]       most_q;
    reg  [BITS+2:0]       extra_q;
    reg  [BITS+11:0]      deficit_q;
    always @(posedge aclk) begin
        most_q    <= (doubling_limit[2] ? one << 2 : 0) + (doubling_limit[1] ? one << 1 : 0) + (doubling_limit[0] ? one : 0);
        extra_q   <= plain < { {(PLAIN_BITS-BITS-3){1'b0}}, most_q} ? plain[BITS+2:0] : most_q;
        deficit_q <= { {(BITS+12-PLAIN_BITS){1'b0}}, plain} + {9'd0, extra_q};
    end
    assign deficit = deficit_q;
endmodule
{% endblock %}
