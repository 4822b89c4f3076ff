{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a block's LLRs to their shortfall at each scale that `scale_search` tries. The shortfall adds up, over the values x
// and the knees, knee x weak_threshold - (x << KNEE_BITS) wherever that is positive.
//
// It follows from a histogram. Let C(v) be the number of values of at most v, and D(v) the sum of C below v. Then a knee at
// v + r / 2^KNEE_BITS adds (D(v) << KNEE_BITS) + r C(v). So C and D are stored, and each knee takes one clock to look up.
module {{ name }}_histogram_shortfalls #(
    parameter        LOG_N         = 10,           // log2 of the longest code
    parameter        WIDTH         = 8,            // bits of an LLR
    parameter        BINS          = 46,           // no knee lies at this magnitude or above
    parameter        TRIALS        = 5,            // scales that are tried
    parameter [31:0] TRIAL_EIGHTHS = 32'h12468,    // a digit for each, the first lowest: its share of the estimate, in eighths
    parameter        WEAK_QUARTERS = 15,           // an LLR under so many quarters of an LLR unit is weak
    parameter [31:0] KNEES         = 32'hc864321,  // a digit for each corner of the deficit's curve, or 0
    parameter        KNEE_BITS     = 3             // a knee counts 2^-KNEE_BITS of the weak threshold
) (
    input  wire             aclk,
    input  wire             aresetn,
    input  wire [WIDTH-2:0] estimate,  // of the block's scale

    input  wire               in_valid,
    input  wire               in_last,  // of the block
    input  wire [7:0]         sent,     // the lanes that count
    input  wire [8*WIDTH-1:0] llrs,

    output wire                        trial_valid,
    output wire                        trial_last,
    output wire [WIDTH-2:0]            scale,           // in sixteenths of an LSB
    output wire [WIDTH-2:0]            weak_threshold,  // a magnitude under this is weak
    output wire [WIDTH+KNEE_BITS+10:0] shortfall
);
    {{ idioms::require("WIDTH >= 2 && TRIALS >= 1 && TRIALS <= 8 && KNEES != 0 && KNEE_BITS >= 3") }}

    localparam M          = WIDTH - 1;
    localparam BIN_BITS   = $clog2(BINS);
    localparam C_BITS     = LOG_N + 1;
    localparam D_BITS     = C_BITS + BIN_BITS;
    localparam TERM_BITS  = D_BITS + KNEE_BITS;
    localparam TOTAL_BITS = M + KNEE_BITS + 12;
    localparam [31:0] LAST_KNEE = ($clog2(KNEES + 1) - 1) / 4, LAST_TRIAL = TRIALS - 1;

    wire              count_valid;
    wire [C_BITS-1:0] count;
    {{ name }}_llr_histogram #(
        .LOG_N(LOG_N),
        .WIDTH(WIDTH),
        .BINS (BINS)
    ) u_llr_histogram (
        .aclk     (aclk),
        .aresetn  (aresetn),
        .in_valid (in_valid),
        .in_last  (in_last),
        .counted  (sent),
        .llrs     (llrs),
        .out_valid(count_valid),
        .count    (count)
    );

    reg                storing_q;
    reg [BIN_BITS-1:0] bin_q;
    reg [C_BITS-1:0]   c_q;
    reg [D_BITS-1:0]   d_q;
    always @(posedge aclk) begin
        storing_q <= aresetn && count_valid;
        bin_q     <= storing_q ? bin_q + 1'b1 : {BIN_BITS{1'b0}};
        c_q       <= count_valid ? c_q + count : {C_BITS{1'b0}};
        d_q       <= count_valid ? d_q + { {BIN_BITS{1'b0}}, c_q} : {D_BITS{1'b0}};
    end

    // Every knee of every trial, once the last bin is stored
    reg          looking_q;
    reg  [2:0]   trial_q;
    reg  [2:0]   knee_q;
    reg  [3:0]   share_q;
    reg  [M-1:0] estimate_q;  // a copy that can lie beside the multiplier
    reg  [M+3:0] eighths_q;
    wire         ends_trial = knee_q == LAST_KNEE[2:0];
    wire         ends_all   = ends_trial && trial_q == LAST_TRIAL[2:0];
    always @(posedge aclk) begin
        estimate_q <= estimate;

        looking_q <= aresetn && ((storing_q && !count_valid) || (looking_q && !ends_all));
        knee_q    <= looking_q && !ends_trial ? knee_q + 3'd1 : 3'd0;
        trial_q   <= looking_q ? trial_q + {2'd0, ends_trial} : 3'd0;
        share_q   <= TRIAL_EIGHTHS[{trial_q, 2'd0}+:4];
        eighths_q <= {4'd0, estimate_q} * { {M{1'b0}}, share_q};
    end

    wire [M-1:0] weak_6;
    wire [3:0]   knee_6;
    {{ name }}_weak_threshold #(
        .SCALE_BITS    (M),
        .BITS          (M),
        .QUARTERS      (WEAK_QUARTERS),
        .PRODUCT_CLOCKS(3),
        .OUTPUT_CLOCKS (1)
    ) u_weak_threshold (
        .aclk          (aclk),
        .enable        (1'b1),
        .scale         (eighths_q[3+:M]),
        .weak_threshold(weak_6)
    );
    {{ idioms::delay("u_knee", width="4", clocks="6", from="KNEES[{knee_q, 2'd0}+:4]", to="knee_6") }}

    wire                     looking_7;
    reg  [M+KNEE_BITS:0]     corner_q;  // {v, r}
    wire [D_BITS+C_BITS-1:0] stored;
    {{ idioms::delay("u_looking", width="1", clocks="7", from="looking_q", to="looking_7") }}
    {{ name }}_ram #(
        .WIDTH   (D_BITS + C_BITS),
        .ROW_BITS(BIN_BITS)
    ) u_sums (
        .aclk      (aclk),
        .write     (storing_q),
        .write_row (bin_q),
        .write_data({d_q, c_q}),
        .read      (looking_7),
        .read_row  (corner_q[KNEE_BITS+:BIN_BITS]),
        .read_data (stored)
    );

    wire [KNEE_BITS-1:0]  r_9;
    wire                  starts_11;
    reg  [C_BITS-1:0]     c_9_q;
    reg  [D_BITS-1:0]     d_9_q;
    reg  [TERM_BITS-1:0]  whole_q;
    reg  [TERM_BITS-1:0]  part_q;
    reg  [TERM_BITS-1:0]  term_q;
    reg  [TOTAL_BITS-1:0] total_q;
    {{ idioms::delay("u_r", width="KNEE_BITS", clocks="2", from="corner_q[KNEE_BITS-1:0]", to="r_9") }}
    {{ idioms::delay("u_starts", width="1", clocks="11", from="knee_q == 3'd0", to="starts_11") }}
    always @(posedge aclk) begin
        corner_q <= { {(KNEE_BITS+1){1'b0}}, weak_6} * { {(M+KNEE_BITS-3){1'b0}}, knee_6};
        {d_9_q, c_9_q} <= stored;
        whole_q <= {d_9_q, {KNEE_BITS{1'b0}} };
        part_q  <= { {(BIN_BITS+KNEE_BITS){1'b0}}, c_9_q} * { {D_BITS{1'b0}}, r_9};
        term_q  <= whole_q + part_q;
        total_q <= (starts_11 ? {TOTAL_BITS{1'b0}} : total_q) + { {(TOTAL_BITS-TERM_BITS){1'b0}}, term_q};
    end
    assign shortfall = total_q;
    {{ idioms::flag_delay("u_valid", clocks="12", from="looking_q && ends_trial", to="trial_valid") }}
    {{ idioms::delay("u_last", width="1", clocks="12", from="ends_all", to="trial_last") }}
    {{ idioms::delay("u_scale", width="M", clocks="10", from="eighths_q[3+:M]", to="scale") }}
    {{ idioms::delay("u_weak", width="M", clocks="6", from="weak_6", to="weak_threshold") }}

    wire unused_bits = ^{eighths_q, corner_q};
endmodule
{% endblock %}
