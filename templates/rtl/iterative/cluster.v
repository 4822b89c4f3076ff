{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// One controller and the cores that follow it: those whose permutations give the same schedule.
module {{ name }}_cluster #(
    parameter CORES            = 1,  // cores
    parameter LOG_N            = 8,  // log2 of the code's length
    parameter LOG_LANES        = 5,  // log2 of the f/g units in a core
    parameter LOG_FROZEN_LANES = 5,  // log2 of the lanes that a rate-0 node can fill
    parameter MERGED_LANES     = 8,  // lanes that the rate-0 node of a G0 step can fill
    parameter FROZEN_G         = 0,  // 1 if a rate-0 node can be a right child
    parameter TOP_LEVEL        = 7,  // the level of the steps that read the channel
{%- if branching %}
    parameter MEMBERS          = 8,  // of the ensemble
    parameter RANK_BITS        = 3,  // clog2(MEMBERS)
{%- endif %}
    parameter ADDRESS_BITS     = 7,  // bits of a program address
    parameter CHANNEL_BITS     = 6,  // bits of a channel LLR
    parameter WIDTH            = 7,  // bits of an internal LLR
    parameter METRIC_BITS      = 8   // bits of a penalty
) (
    input  wire                                         aclk,
    input  wire                                         aresetn,
    input  wire                                         start,
    output wire                                         busy,
    output wire [ADDRESS_BITS-1:0]                      address,
    input  wire [LOG_N+9:0]                             step,
    output wire [LOG_N-1:0]                             index,  // of the channel LLRs wanted
    input  wire [CORES*(2*CHANNEL_BITS<<LOG_LANES)-1:0] channels,
{%- if branching %}
    input  wire [CORES*RANK_BITS-1:0]                   first_ranks,
    input  wire [2*RANK_BITS*(WIDTH-1)-1:0]             thresholds,
{%- if counted %}
    output wire [CORES-1:0]                             are_new,
{%- endif %}
{%- endif %}
    output wire [(CORES<<LOG_N)-1:0]                    words,
    output wire [CORES*METRIC_BITS-1:0]                 penalties
);
    {{ idioms::require("CORES >= 1") }}

    localparam ROWS     = (1 << (LOG_N - 1 - LOG_LANES)) - 1 + LOG_LANES;
    localparam ROW_BITS = ROWS > 1 ? $clog2(ROWS) : 1;

    wire [ROW_BITS-1:0] read_row;
    wire [ROW_BITS-1:0] write_row;
    wire [LOG_N-1:0]    sums_position;
    wire [LOG_N-1:0]    mask;
    wire [LOG_N-1:0]    commit_mask;
    wire [LOG_N-1:0]    commit_position;
    wire [1:0]          place;
    wire [3:0]          commit_costs;
    wire from_channel;
    wire forward_a;
    wire forward_b;
    wire use_sums;
    wire forward_sums;
    wire select_g;
    wire write_a;
    wire write_b;
    wire frozen_f;
    wire frozen_result;
    wire repetition;
    wire parity;
{%- if branching %}
    wire branch;
{%- endif %}
    wire commit;

    {{ name }}_controller #(
        .LOG_N       (LOG_N),
        .LOG_LANES   (LOG_LANES),
        .TOP_LEVEL   (TOP_LEVEL),
        .ADDRESS_BITS(ADDRESS_BITS),
        .ROW_BITS    (ROW_BITS)
    ) u_controller (
        .aclk             (aclk),
        .aresetn          (aresetn),
        .start            (start),
        .busy_q           (busy),
        .address          (address),
        .step             (step),
        .index_q          (index),
        .from_channel     (from_channel),
        .read_row         (read_row),
        .forward_a        (forward_a),
        .forward_b        (forward_b),
        .use_sums         (use_sums),
        .sums_position    (sums_position),
        .select_g_q       (select_g),
        .mask_q           (mask),
        .place            (place),
        .forward_sums_q   (forward_sums),
        .write_a_q        (write_a),
        .write_b_q        (write_b),
        .write_row_q      (write_row),
        .frozen_f_q       (frozen_f),
        .frozen_result_q  (frozen_result),
        .repetition_q     (repetition),
        .parity_q         (parity),
{%- if branching %}
        .branch_q         (branch),
{%- endif %}
        .commit_q         (commit),
        .commit_mask_q    (commit_mask),
        .commit_position_q(commit_position),
        .commit_costs_q   (commit_costs)
    );

    {{ name }}_core #(
        .LOG_N           (LOG_N),
        .LOG_LANES       (LOG_LANES),
        .LOG_FROZEN_LANES(LOG_FROZEN_LANES),
        .MERGED_LANES    (MERGED_LANES),
        .FROZEN_G        (FROZEN_G),
{%- if branching %}
        .MEMBERS         (MEMBERS),
        .RANK_BITS       (RANK_BITS),
{%- endif %}
        .ROW_BITS        (ROW_BITS),
        .CHANNEL_BITS    (CHANNEL_BITS),
        .WIDTH           (WIDTH),
        .METRIC_BITS     (METRIC_BITS)
    ) u_core[CORES-1:0] (
        .aclk           (aclk),
        .start          (start),
        .channel        (channels),
        .word           (words),
        .penalty        (penalties),
        .from_channel   (from_channel),
        .read_row       (read_row),
        .forward_a      (forward_a),
        .forward_b      (forward_b),
        .use_sums       (use_sums),
        .sums_position  (sums_position),
        .select_g       (select_g),
        .mask           (mask),
        .place          (place),
        .forward_sums   (forward_sums),
        .write_a        (write_a),
        .write_b        (write_b),
        .write_row      (write_row),
        .frozen_f       (frozen_f),
        .frozen_result  (frozen_result),
        .repetition     (repetition),
        .parity         (parity),
{%- if branching %}
        .branch         (branch),
        .first_rank     (first_ranks),
        .thresholds     (thresholds),
{%- if counted %}
        .is_new         (are_new),
{%- endif %}
{%- endif %}
        .commit         (commit),
        .commit_mask    (commit_mask),
        .commit_position(commit_position),
        .commit_costs   (commit_costs)
    );
endmodule
{% endblock %}
