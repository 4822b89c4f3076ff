{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// How little a block says at one unit: what is weak, and the deficit, which adds up how far the values fall short of
// each knee.
module {{ name }}_gauge #(
    parameter        BITS          = 7,            // of the unit, and of a magnitude
    parameter        QUARTERS      = 15,           // a value under so many quarters of an LLR unit is weak
    parameter [31:0] KNEES         = 32'hc864321,  // a digit for each knee, or 0
    parameter        KNEE_BITS     = 3,            // a knee counts 2^-KNEE_BITS of what is weak
    parameter        FRACTION_BITS = 5             // that the deficit drops
) (
    input  wire             aclk,
    input  wire             start,
    input  wire [BITS-1:0]  unit,        // from five clocks before the first value
    input  wire             counts,      // this value was sent
    input  wire [BITS-1:0]  magnitude,
    input  wire [2:0]       doubled,     // up to so many times weak, the deficit counts twice
    output wire [BITS-1:0]  weak_below,
    output wire [BITS+11:0] deficit      // eight clocks after the last value
);
    {{ idioms::require("BITS >= 1 && QUARTERS <= 16 && KNEE_BITS >= 2 && FRACTION_BITS >= KNEE_BITS + 1\n                    && FRACTION_BITS <= KNEE_BITS + 8") }}

    // A value x adds knee * weak - (x << KNEE_BITS) for each knee at which that is positive.
    // What is weak is at most a quarter of the range, or else 1.
    localparam TERM_BITS  = BITS + KNEE_BITS;
    localparam TOTAL_BITS = TERM_BITS + 12;
    localparam PLAIN_BITS = TOTAL_BITS - FRACTION_BITS;

    wire [BITS-1:0] rounded;
    reg  [BITS-1:0] weak_q;
    {{ name }}_constant_multiplier #(
        .IN_BITS (BITS),
        .FACTOR  (QUARTERS),
        .OFFSET  (32),
        .SHIFT   (6),
        .OUT_BITS(BITS)
    ) u_weak (
        .aclk  (aclk),
        .enable(1'b1),
        .in    (unit),
        .out   (rounded)
    );
    // What is weak is at least 1.
    always @(posedge aclk) weak_q <= rounded | { {(BITS-1){1'b0}}, ~|rounded};
    assign weak_below = weak_q;

    wire [8*TERM_BITS-1:0] terms;
    genvar j;
    generate
        for (j = 0; j < 8; j = j + 1) begin : g_knee
            localparam [3:0] KNEE = KNEES[4*j+:4];
            wire [TERM_BITS:0]   once = { {(KNEE_BITS+1){1'b0}}, weak_q};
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

    reg  [5:1]            counts_q;
    wire [TERM_BITS+2:0]  shortfall;
    reg  [TOTAL_BITS-1:0] total_q;
    always @(posedge aclk) begin
        counts_q <= {counts_q[4:1], counts};
        if (start) total_q <= {TOTAL_BITS{1'b0}};
        else if (counts_q[5]) total_q <= total_q + {9'd0, shortfall};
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

    wire [PLAIN_BITS-1:0] plain = total_q[TOTAL_BITS-1:FRACTION_BITS];
    wire [BITS+2:0]       one   = {3'd0, weak_q};
    reg  [BITS+2:0]       most_q;
    reg  [BITS+2:0]       extra_q;
    reg  [BITS+11:0]      deficit_q;
    always @(posedge aclk) begin
        most_q    <= (doubled[2] ? one << 2 : 0) + (doubled[1] ? one << 1 : 0) + (doubled[0] ? one : 0);
        extra_q   <= plain < { {(PLAIN_BITS-BITS-3){1'b0}}, most_q} ? plain[BITS+2:0] : most_q;
        deficit_q <= { {(BITS+12-PLAIN_BITS){1'b0}}, plain} + {9'd0, extra_q};
    end
    assign deficit = deficit_q;
endmodule
{% endblock %}
