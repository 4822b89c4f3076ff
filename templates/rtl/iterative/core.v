{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// One semi-parallel SC decoder (Leroux, Raymond, Sarkis and Gross, 2013): a frame's LLRs come in a word at a time, and a
// codeword and its penalty go out. The ports of `controller` explain the control inputs.
module {{ name }}_core #(
    parameter LOG_N            = 8,  // log2 of the code's length
    parameter LOG_LANES        = 5,  // log2 of the f/g units
    parameter LOG_FROZEN_LANES = 5,  // log2 of the lanes that a rate-0 node can fill
    parameter MERGED_LANES     = 8,  // lanes that the rate-0 node of a G0 step can fill
    parameter FROZEN_G         = 0,  // 1 if a rate-0 node can be a right child
{%- if branching %}
    parameter MEMBERS          = 8,  // of the ensemble
    parameter RANK_BITS        = 3,  // clog2(MEMBERS)
{%- endif %}
    parameter ROW_BITS         = 3,  // bits of a row's number in the LLR memory
    parameter CHANNEL_BITS     = 6,  // bits of a channel LLR
    parameter WIDTH            = 7,  // bits of an internal LLR
    parameter METRIC_BITS      = 8   // bits of the penalty
) (
    input  wire                                   aclk,
    input  wire                                   start,
    input  wire [(2*CHANNEL_BITS<<LOG_LANES)-1:0] channel,
{%- if branching %}
    input  wire [RANK_BITS-1:0]                   first_rank,
    input  wire [2*RANK_BITS*(WIDTH-1)-1:0]       thresholds,
{%- if counted %}
    output wire                                   is_new,  // with word: no earlier member gives it
{%- endif %}
{%- endif %}
    // Read phase
    input  wire                                   from_channel,
    input  wire [ROW_BITS-1:0]                    read_row,
    input  wire                                   forward_a,
    input  wire                                   forward_b,
    input  wire                                   use_sums,
    input  wire [LOG_N-1:0]                       sums_position,
    // Execute phase
    input  wire                                   select_g,
    input  wire [LOG_N-1:0]                       mask,
    input  wire [1:0]                             place,
    input  wire                                   forward_sums,
    input  wire                                   write_a,
    input  wire                                   write_b,
    input  wire [ROW_BITS-1:0]                    write_row,
    input  wire                                   frozen_f,
    input  wire                                   frozen_result,
    input  wire                                   repetition,
    input  wire                                   parity,
{%- if branching %}
    input  wire                                   branch,
{%- endif %}
    // Commit phase
    input  wire                                   commit,
    input  wire [LOG_N-1:0]                       commit_mask,
    input  wire [LOG_N-1:0]                       commit_position,
    input  wire [3:0]                             commit_costs,

    output wire [(1<<LOG_N)-1:0]                  word,  // both are final two clocks after the last word executes
    output wire [METRIC_BITS-1:0]                 penalty
);
    {{ idioms::require("LOG_LANES >= 0 && LOG_LANES < LOG_N && LOG_FROZEN_LANES >= 0 && LOG_FROZEN_LANES <= LOG_LANES\n                    && MERGED_LANES >= 0 && MERGED_LANES <= 1 << LOG_FROZEN_LANES") }}

    localparam M            = WIDTH - 1;  // bits of a magnitude
    localparam LANES        = 1 << LOG_LANES;
    localparam FROZEN_LANES = 1 << LOG_FROZEN_LANES;
    localparam LOG_CHUNK    = LOG_LANES > 2 ? LOG_LANES : 2;
    localparam CHUNK        = 1 << LOG_CHUNK;

    wire [LANES*WIDTH-1:0] a;
    wire [LANES*WIDTH-1:0] b;
    wire [LANES*WIDTH-1:0] f;
    wire [LANES*WIDTH-1:0] result;
    wire [LANES-1:0]       sums;

    {{ name }}_operands #(
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .ROW_BITS    (ROW_BITS),
        .CHANNEL_BITS(CHANNEL_BITS),
        .WIDTH       (WIDTH)
    ) u_operands (
        .aclk        (aclk),
        .channel     (channel),
        .result      (result),
        .from_channel(from_channel),
        .read_row    (read_row),
        .forward_a   (forward_a),
        .forward_b   (forward_b),
        .mask        (mask),
        .write_a     (write_a),
        .write_b     (write_b),
        .write_row   (write_row),
        .a_q         (a),
        .b_q         (b)
    );

    {{ name }}_fg #(
        .WIDTH(WIDTH)
    ) u_fg[LANES-1:0] (
        .a          (a),
        .b          (b),
        .partial_sum(sums),
        .select_g   (select_g),
        .f          (f),
        .result     (result)
    );

    // The LLRs to decide. With fewer than four lanes they are gathered over several clocks.
    wire [CHUNK*WIDTH-1:0] chunk;
    genvar first;
    generate
        if (LANES == CHUNK) begin : g_at_once
            assign chunk = result;
            wire unused_place = ^place;
        end else begin : g_gathered
            for (first = 0; first < CHUNK; first = first + LANES) begin : g_word
                localparam [31:0] FIRST = first;
                reg [LANES*WIDTH-1:0] held_q;
                assign chunk[first*WIDTH+:LANES*WIDTH] = place == FIRST[1:0] ? result : held_q;
                always @(posedge aclk) held_q <= chunk[first*WIDTH+:LANES*WIDTH];
            end
        end
    endgenerate

    wire [3:0]     decided;
    wire [3:0]     flips;
    wire [WIDTH:0] margin;
    {{ name }}_leaf #(.WIDTH(WIDTH)) u_leaf (
        .aclk      (aclk),
        .llrs      (chunk[4*WIDTH-1:0]),
        .present   ({mask[1], mask[1], mask[0]}),
        .rate_1    (1'b1),
        .repetition(repetition),
        .parity    ({% if branching %}1'b0{% else %}parity{% endif %}),
        .bits      (decided),
        .flips     (flips),
        .margin    (margin)
    );
{%- if branching %}

    wire against;
    {{ name }}_branch_group #(
        .MEMBERS  (MEMBERS),
        .RANK_BITS(RANK_BITS),
        .WIDTH    (WIDTH)
    ) u_branch (
        .aclk      (aclk),
        .start     (start),
        .first_rank(first_rank),
        .thresholds(thresholds),
        .branch    (branch),
        .margin    (margin),
{%- if counted %}
        .is_new    (is_new),
{%- endif %}
        .against   (against)
    );
    wire [3:0] leaf_bits = decided ^ (flips & {4{against}});
    wire unused_parity = parity;  // branching members have no such leaves
{%- else %}
    wire [3:0] leaf_bits = decided;
    wire unused_second_best = ^{flips, margin};
{%- endif %}

    // Past the first four, a bit is 1 when its LLR is negative or zero.
    reg [CHUNK-1:0]   bits_q;
    reg [4*WIDTH-1:0] leaf_llrs_q;
    {{ idioms::counter("i") }}
    always @(posedge aclk) begin
        leaf_llrs_q <= chunk[4*WIDTH-1:0];
        bits_q[3:0] <= leaf_bits;
        {{ idioms::each("i", "4", "CHUNK") }}
            if (chunk[i*WIDTH+M]) bits_q[i] <= 1'b1;
            else bits_q[i] <= ~|chunk[i*WIDTH+:M];
    end

    {{ name }}_partial_sum_register #(
        .LOG_N    (LOG_N),
        .LOG_LANES(LOG_LANES),
        .LOG_CHUNK(LOG_CHUNK)
    ) u_partial_sums (
        .aclk         (aclk),
        .clear        (start),
        .use_sums     (use_sums),
        .sums_position(sums_position),
        .forward_sums (forward_sums),
        .sums         (sums),
        .commit       (commit),
        .mask         (commit_mask),
        .position     (commit_position),
        .bits         (bits_q),
        .word_q       (word)
    );

    // A rate-0 node's LLRs are f in a G0 step and the result otherwise. For a left child those are the same.
    reg [FROZEN_LANES*WIDTH-1:0] frozen_llrs;
    reg [FROZEN_LANES-1:0]       frozen_lanes;
    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "FROZEN_LANES") }} begin
            if (j < MERGED_LANES && (frozen_f || FROZEN_G == 0)) frozen_llrs[j*WIDTH+:WIDTH] = f[j*WIDTH+:WIDTH];
            else frozen_llrs[j*WIDTH+:WIDTH] = result[j*WIDTH+:WIDTH];
            // A lane is inside the node if its number has no bit outside the mask.
            frozen_lanes[j] = (frozen_f || frozen_result) && ~|(j[LOG_N-1:0] & ~mask);
        end

    {{ name }}_penalty_accumulator #(
        .LOG_FROZEN_LANES(LOG_FROZEN_LANES),
        .WIDTH(WIDTH),
        .METRIC_BITS(METRIC_BITS),
        .SATURATES(METRIC_BITS < LOG_N + CHANNEL_BITS - 1 ? 1 : 0)  // at most every channel magnitude is contradicted
    ) u_penalty (
        .aclk        (aclk),
        .clear       (start),
        .frozen_llrs (frozen_llrs),
        .frozen_lanes(frozen_lanes),
        .leaf_llrs   (leaf_llrs_q),
        .leaf_bits   (bits_q[3:0]),
        .leaf_lanes  (commit_costs),
        .penalty_q   (penalty)
    );

    wire unused_high_lanes = ^f;

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) begin
        {{ idioms::rule("!repetition || !parity", "a leaf is of two kinds") }}
        {{ idioms::rule("!frozen_f || !frozen_result", "two rate-0 nodes share a clock") }}
    end
`endif
endmodule
{% endblock %}
