{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From the estimate of a block's scale and its magnitudes to the scale that is used, with its weak threshold and deficit.
// Under fading a few strong LLRs make the estimate too high. So lower scales are tried too, from the highest down, for as
// long as weak_threshold x weight - 4 x deficit does not fall. That difference stands for a Chernoff bound on the penalty
// that noise reaches, which is widest at the scale that suits the block. `weight` grows with the code's redundant bits.
module {{ name }}_scale_search #(
    parameter        WIDTH         = 8,            // bits of an LLR
    parameter        TRIALS        = 5,            // scales that `scale_search` tries
    parameter [31:0] TRIAL_EIGHTHS = 32'h12468,    // a digit for each, the first lowest: its share of the estimate, in eighths
    parameter        WEAK_QUARTERS = 15,           // an LLR under so many quarters of an LLR unit is weak
    parameter [31:0] KNEES         = 32'hc864321,  // a digit for each corner of the deficit's curve, or 0
    parameter        KNEE_BITS     = 3,            // a knee counts 2^-KNEE_BITS of the weak threshold
    parameter        FRACTION_BITS = 5             // low bits that the deficit drops
) (
    input  wire              aclk,
    input  wire              aresetn,
    input  wire              start,
    input  wire [WIDTH-2:0]  estimate,        // from `start` on
    input  wire              value_sent,      // there is a magnitude, of a bit that was sent
    input  wire [WIDTH-2:0]  magnitude,
    input  wire              ended,           // the clock after the last value
    input  wire [2:0]        doubling_limit,  // up to so many weak thresholds, the deficit counts twice
    input  wire [13:0]       weight,          // of the weak threshold against the deficit, in quarters

    output wire              done,            // TRIALS + 13 clocks after `ended`
    output wire [WIDTH-2:0]  scale,           // in sixteenths of an LSB
    output wire [WIDTH-2:0]  weak_threshold,  // a magnitude under this is weak
    output wire [WIDTH+10:0] deficit          // see `llr_statistics_piecewise`
);
    {{ idioms::require("WIDTH >= 2 && TRIALS >= 1 && TRIALS <= 8") }}

    localparam M              = WIDTH - 1;
    localparam RESULT_BITS    = 3 * M + 12;  // of a trial: {scale, weak threshold, deficit}
    localparam REMAINING_BITS = M + 16;

    reg value_sent_q;
    always @(posedge aclk) value_sent_q <= value_sent;

    wire [TRIALS*RESULT_BITS-1:0] results;
    genvar j;
    generate
        for (j = 0; j < TRIALS; j = j + 1) begin : g_trial
            // A lower scale has fewer bits, and a magnitude that fills those is past every knee.
            localparam [3:0] SHARE  = TRIAL_EIGHTHS[4*j+:4];
            localparam       NEEDED = M + $clog2(SHARE) - 3;
            localparam       BITS   = NEEDED >= 2 ? NEEDED : M >= 2 ? 2 : 1;
            wire [M+3:0]     once = {4'd0, estimate};
            wire [BITS-1:0]  own_weak;
            wire [BITS+11:0] own_deficit;
            reg  [M+3:0]     eighths_q;
            reg  [BITS-1:0]  magnitude_q;
            always @(posedge aclk) begin
                eighths_q   <= (SHARE[0] ? once : 0) + (SHARE[1] ? once << 1 : 0) + (SHARE[2] ? once << 2 : 0) + (SHARE[3] ? once << 3 : 0);
                magnitude_q <= magnitude[BITS-1:0] | {BITS{|({1'b0, magnitude} >> BITS)}};
            end
            {{ name }}_llr_statistics_piecewise #(
                .BITS         (BITS),
                .WEAK_QUARTERS(WEAK_QUARTERS),
                .KNEES        (KNEES),
                .KNEE_BITS    (KNEE_BITS),
                .FRACTION_BITS(FRACTION_BITS)
            ) u_llr_statistics_piecewise (
                .aclk          (aclk),
                .start         (start),
                .scale         (eighths_q[3+:BITS]),
                .value_sent    (value_sent_q),
                .magnitude     (magnitude_q),
                .doubling_limit(doubling_limit),
                .weak_threshold(own_weak),
                .deficit       (own_deficit)
            );
            assign results[j*RESULT_BITS+:RESULT_BITS] = {eighths_q[3+:M], {(M-BITS){1'b0}}, own_weak, {(M-BITS){1'b0}}, own_deficit};
            wire unused_bits = ^{eighths_q[M+3], eighths_q[2:0]};
        end
    endgenerate

    // Once the deficits are whole, a token picks each trial in turn, and its result follows the token down a pipeline.
    wire deficits_done;
    {{ name }}_flag_delay #(
        .CLOCKS(7)
    ) u_deficits_done (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (ended),
        .out    (deficits_done)
    );
    reg [TRIALS+5:0]     token_q;
    reg [RESULT_BITS-1:0] picked_d;
    integer trial;
    always @* begin
        picked_d = {RESULT_BITS{1'b0}};
        for (trial = 0; trial < TRIALS; trial = trial + 1)
            picked_d = picked_d | (results[trial*RESULT_BITS+:RESULT_BITS] & {RESULT_BITS{token_q[trial]}});
    end

    reg        [RESULT_BITS-1:0]  picked_q;
    reg        [RESULT_BITS-1:0]  multiplied_q;
    reg        [RESULT_BITS-1:0]  subtracted_q;
    reg        [RESULT_BITS-1:0]  compared_q;
    reg        [REMAINING_BITS-1:0] product_q;
    reg signed [REMAINING_BITS-1:0] remaining_q;
    reg signed [REMAINING_BITS-1:0] previous_q;
    reg                         descends_q;
    reg        [RESULT_BITS-1:0]  chosen_q;
    always @(posedge aclk) begin
        token_q      <= aresetn ? {token_q[TRIALS+4:0], deficits_done} : {(TRIALS+6){1'b0}};
        picked_q     <= picked_d;
        multiplied_q <= picked_q;
        product_q    <= {16'd0, picked_q[M+12+:M]} * { {(M+2){1'b0}}, weight};
        subtracted_q <= multiplied_q;
        remaining_q  <= product_q - {2'd0, multiplied_q[M+11:0], 2'd0};
        compared_q   <= subtracted_q;
        previous_q   <= remaining_q;
        descends_q   <= token_q[3] || (descends_q && !token_q[TRIALS+3] && remaining_q >= previous_q);
        if (descends_q) chosen_q <= compared_q;
    end
    assign done = token_q[TRIALS+5];
    assign {scale, weak_threshold, deficit} = chosen_q;
endmodule
{% endblock %}
