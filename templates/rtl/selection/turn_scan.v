{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Shows the results of the iterative cores to a `serial_selector`, one in a clock, after each turn. A round of counted
// checks may span several turns, and a turn several rounds.
//
// The cores hold their results from the second clock of `selecting` on. The outputs are right CORES + 4 clocks after its
// first. The last turn may have to count the winner's rivals, and takes MEMBERS + 9 clocks and one for each of its members.
module {{ name }}_turn_scan #(
    parameter MEMBERS     = 16,  // of a frame, at most 256
    parameter CORES       = 4,   // members in a turn; fewer than MEMBERS
    parameter CORE_BITS   = 2,   // clog2(CORES), at least 1
    parameter CHECKS      = 8,   // words that may be shown to the CRC
    parameter ROUND       = 8,   // members in a round: 1, 2, 4 or 8
    parameter METRIC_BITS = 8    // bits of a penalty
) (
    input  wire                         aclk,
    input  wire                         aresetn,
    input  wire                         selecting,
    input  wire                         first_turn,
    input  wire [CORES*METRIC_BITS-1:0] penalties,
    input  wire [CORES-1:0]             crcs_hold,  // never in a blank frame
    input  wire [CORES-1:0]             are_new,    // no earlier member gave the word
{%- if gated %}
    input  wire [METRIC_BITS:0]         gate,       // see `candidate_test`
{%- endif %}
    input  wire [METRIC_BITS:0]         stop,       // see `candidate_test`

    output wire                         stops,      // the frame needs no more turns
    output wire                         improves,   // the frame's best word so far is of this turn
    output wire [CORE_BITS-1:0]         best_index,
    output wire                         best_accepted,
    output wire [METRIC_BITS-1:0]       best_penalty
);
    {{ idioms::require("MEMBERS <= 256 && CORES >= 1 && CORES < MEMBERS && CORES <= 1 << CORE_BITS") }}

    localparam [31:0] LAST_CORE   = CORES - 1;
    localparam [31:0] LAST_MEMBER = MEMBERS - 1;
    localparam [31:0] ROUND_MASK  = ROUND - 1;

    reg                   selecting_q;
    reg                   scanning_q;
    reg [CORE_BITS-1:0]   core_q;
    wire begins = selecting && !selecting_q;
    always @(posedge aclk) begin
        selecting_q <= selecting;
        scanning_q  <= aresetn && (begins || (scanning_q && core_q != LAST_CORE[CORE_BITS-1:0]));
        core_q      <= begins ? {CORE_BITS{1'b0}} : core_q + 1'b1;
    end

    reg                   picked_q;
    reg [CORE_BITS-1:0]   picked_core_q;
    reg [8:0]             member_q;  // a short last turn counts past the last member
    reg                   crc_holds_q;
    reg                   is_new_q;
    reg [METRIC_BITS-1:0] penalty_q;
    always @(posedge aclk) begin
        picked_q      <= aresetn && scanning_q;
        picked_core_q <= core_q;
        crc_holds_q   <= crcs_hold[core_q];
        is_new_q      <= are_new[core_q];
        penalty_q     <= penalties[core_q*METRIC_BITS+:METRIC_BITS];
        if (picked_q) member_q <= member_q + 1'b1;
        if (begins && first_turn) member_q <= 9'd0;
    end

    wire is_best;
    wire searching;
    wire accepted_as_leader;
    wire counted;
    wire within_checks;
    wire unused_ends_block;
    wire unused_needs_count;  // the last turn waits for the count in any case
    {{ name }}_serial_selector #(
        .CHECKS     (CHECKS),
        .MEMBER_BITS($clog2(MEMBERS)),
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (CORE_BITS)
    ) u_selector (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .round_mask   (ROUND_MASK[2:0]),
        .valid        (aresetn && picked_q),
        .first        (member_q == 9'd0),
        .last         (member_q == LAST_MEMBER[8:0]),
        .crc_holds    (crc_holds_q),
        .is_new       (is_new_q),
        .penalty      (penalty_q),
        .tag          (picked_core_q),
{%- if gated %}
        .gate         (gate),
{%- endif %}
        .stop         (stop),
        .is_best      (is_best),
        .ends_block   (unused_ends_block),
        .needs_count  (unused_needs_count),
        .counted      (counted),
        .within_checks(within_checks),
        .searching    (searching),
        .best_accepted(accepted_as_leader),
        .best_penalty (best_penalty),
        .best_tag     (best_index)
    );

    reg stops_q;
    reg improves_q;
    reg accepted_by_count_q;
    always @(posedge aclk) begin
        stops_q             <= !searching;
        improves_q          <= !begins && (improves_q || is_best);
        accepted_by_count_q <= !begins && (accepted_by_count_q || (counted && within_checks));
    end
    assign stops         = stops_q;
    assign improves      = improves_q;
    assign best_accepted = accepted_as_leader || accepted_by_count_q;
endmodule
{% endblock %}
