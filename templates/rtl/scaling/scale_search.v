{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a block's trials to the scale that is used, with its weak threshold and deficit.
//
// The deficit follows the sum of ln(1 + e^-|LLR|), by a piecewise linear curve whose corners are the knees. It is the
// trial's shortfall in LSBs, of which the first part counts twice. That is a fit, which sets blocks with hardly a weak LLR
// apart from the others.
//
// Under fading a few strong LLRs make the estimate too high. So lower scales are tried too, from the highest down, for as
// long as weak_threshold x weight - 4 x deficit does not fall. That difference stands for a Chernoff bound on the penalty
// that noise reaches, which is widest at the scale that suits the block. `weight` grows with the code's redundant bits.
module {{ name }}_scale_search #(
    parameter WIDTH          = 8,   // bits of an LLR
    parameter SHORTFALL_BITS = 22,  // bits of a shortfall
    parameter FRACTION_BITS  = 5    // its low bits, which the deficit drops
) (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire        start,           // of a block, before its first trial
    input  wire [2:0]  doubling_limit,  // up to so many weak thresholds, the deficit counts twice
    input  wire [13:0] weight,          // of the weak threshold against the deficit, in quarters

    input  wire                      trial_valid,
    input  wire                      trial_last,
    input  wire [WIDTH-2:0]          trial_scale,
    input  wire [WIDTH-2:0]          trial_weak,
    input  wire [SHORTFALL_BITS-1:0] shortfall,

    output wire              done,            // a pulse, six clocks after the last trial; the rest holds until the next block's first
    output wire [WIDTH-2:0]  scale,           // in sixteenths of an LSB
    output wire [WIDTH-2:0]  weak_threshold,  // a magnitude under this is weak
    output wire [WIDTH+10:0] deficit
);
    localparam M              = WIDTH - 1;
    localparam PLAIN_BITS     = SHORTFALL_BITS - FRACTION_BITS;
    localparam REMAINING_BITS = M + 16;
    {{ idioms::require("WIDTH >= 2 && PLAIN_BITS > M + 3 && PLAIN_BITS < M + 12") }}

    wire [M-1:0]          weak_2;
    wire [PLAIN_BITS-1:0] plain_1;
    wire [PLAIN_BITS-1:0] plain_2;
    wire                  valid_4;
    wire [3*M+11:0]       trial_5;
    {{ idioms::delay("u_weak", width="M", clocks="2", from="trial_weak", to="weak_2") }}
    {{ idioms::delay("u_plain", width="2 * PLAIN_BITS", clocks="1", from="{shortfall[FRACTION_BITS+:PLAIN_BITS], plain_1}", to="{plain_1, plain_2}") }}
    {{ idioms::flag_delay("u_valid", clocks="4", from="trial_valid", to="valid_4") }}
    {{ idioms::flag_delay("u_done", clocks="6", from="trial_valid && trial_last", to="done") }}

    // So small a product is quicker as a sum than by way of a DSP block.
    wire [M+2:0] once       = {3'd0, trial_weak} & {(M+3){doubling_limit[0]}};
    wire [M+2:0] twice      = {2'd0, trial_weak, 1'd0} & {(M+3){doubling_limit[1]}};
    wire [M+2:0] four_times = {1'd0, trial_weak, 2'd0} & {(M+3){doubling_limit[2]}};

    reg [M+2:0]              most_doubled_q;
    reg [M+2:0]              doubled_q;
    reg [M+11:0]             deficit_q;
    reg [REMAINING_BITS-1:0] product_q;
    reg signed [REMAINING_BITS-1:0] remaining_q;
    reg signed [REMAINING_BITS-1:0] previous_q;
    reg            is_first_q;
    reg            descends_q;  // every trial so far has been at least as good as the one before
    reg            valid_5_q;
    reg [3*M+11:0] chosen_q;
    always @(posedge aclk) begin
        most_doubled_q <= once + twice + four_times;
        doubled_q      <= plain_1 < { {(PLAIN_BITS-M-3){1'b0}}, most_doubled_q} ? plain_1[M+2:0] : most_doubled_q;
        deficit_q      <= { {(M+12-PLAIN_BITS){1'b0}}, plain_2} + {9'd0, doubled_q};
        product_q      <= {16'd0, weak_2} * { {(M+2){1'b0}}, weight};
        remaining_q    <= product_q - {2'd0, deficit_q, 2'd0};
        is_first_q     <= start || (is_first_q && !valid_4);
        valid_5_q      <= valid_4;
        if (valid_4) {previous_q, descends_q} <= {remaining_q, is_first_q || (descends_q && remaining_q >= previous_q)};
        if (valid_5_q && descends_q) chosen_q <= trial_5;
    end
    {{ idioms::delay("u_trial", width="2 * M", clocks="5", from="{trial_scale, trial_weak}", to="trial_5[M+12+:2*M]") }}
    {{ idioms::delay("u_deficit", width="M + 12", clocks="2", from="deficit_q", to="trial_5[M+11:0]") }}
    assign {scale, weak_threshold, deficit} = chosen_q;

    wire unused_fraction = ^shortfall[FRACTION_BITS-1:0];
endmodule
{% endblock %}
