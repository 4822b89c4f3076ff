{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Lets at most CHECKS words of a block count as shown to the CRC, as in a list decoder. The words come in the order of
// their members, at most one in a clock, and `best_word` keeps the winner.
//
// Members are taken in rounds. A round's best word leads if it is better than every earlier word, and is then shown if
// a check is left. After the last member, the checks that are left go to the best of the other distinct words. Only
// the winner's place among those matters, and `rival_count` finds it.
module {{ name }}_counted_checks #(
    parameter CHECKS      = 8,  // words that may be shown
    parameter MEMBER_BITS = 6,  // bits of a member's number
    parameter METRIC_BITS = 16  // bits of a penalty
) (
    input  wire                   aclk,
    input  wire                   aresetn,
    input  wire [2:0]             round_mask,  // the members of a round, less one: 0, 1, 3 or 7

    input  wire                   valid,
    input  wire                   first,       // of its block
    input  wire                   last,
    input  wire                   is_new,      // no earlier member gave this word
{%- if gated %}
    input  wire                   meets_gate,
{%- endif %}
    input  wire [METRIC_BITS-1:0] penalty,
    input  wire                   is_best,     // it is the winner so far

    // From a clock later on
    input  wire                   best_passes,
    input  wire [METRIC_BITS-1:0] best_penalty,
    output wire                   best_shown,   // the winner so far has been shown as a leader
    output wire                   needs_count,  // a pulse after the last word: the winner passes, and has not been shown

    output wire                   counted,      // a pulse, five clocks after needs_count and one more for each member
    output wire                   within_checks // with counted: a check was left for the winner
);
    {{ idioms::require("CHECKS >= 1 && MEMBER_BITS >= 1 && METRIC_BITS >= 1") }}

    localparam CHECK_BITS = $clog2(CHECKS + 1);
    localparam [31:0] ALL_CHECKS = CHECKS;

    // In its own clock a word is only compared. What follows from that is worked out in the next.
    reg  [METRIC_BITS-1:0] least_q;
    reg  [METRIC_BITS-1:0] penalty_q;
    reg  [MEMBER_BITS-1:0] member_q;
    reg                    valid_q;
    reg                    first_q;
    reg                    last_q;
    reg                    ends_round_q;
    reg                    is_new_q;
    reg                    leads_q;  // it is better than every earlier word
    reg                    wins_q;
    wire                   is_least = valid && (first || penalty < least_q);
    wire [MEMBER_BITS-1:0] member   = first ? {MEMBER_BITS{1'b0}} : member_q + 1'b1;
    wire [MEMBER_BITS+2:0] widened  = {3'd0, member};
    always @(posedge aclk) begin
        if (is_least) least_q <= penalty;
        if (valid) member_q <= member;
        penalty_q    <= penalty;
        valid_q      <= valid;
        first_q      <= valid && first;
        last_q       <= aresetn && valid && last;
        ends_round_q <= valid && (last || &(widened[2:0] | ~round_mask));
        is_new_q     <= is_new;
        leads_q      <= is_least{% if gated %} && meets_gate{% endif %};
        wins_q       <= is_best;
    end

    reg  [CHECK_BITS-1:0]  left_q;
    reg  [MEMBER_BITS-1:0] winner_q;
    reg                    has_leader_q;    // this round has one so far
    reg                    winner_leads_q;  // the winner is the latest word to have led
    reg                    shown_q;
    wire [CHECK_BITS-1:0]  left         = first_q ? ALL_CHECKS[CHECK_BITS-1:0] : left_q;
    wire                   may_show     = ends_round_q && |left;
    wire                   has_leader   = leads_q || (has_leader_q && !first_q);
    wire                   winner_leads = wins_q ? leads_q : winner_leads_q && !leads_q;
    wire [CHECK_BITS-1:0]  left_d       = may_show && has_leader ? left - 1'b1 : left;
    assign best_shown  = (shown_q && !wins_q) || (may_show && winner_leads);
    assign needs_count = last_q && best_passes && !best_shown;
    always @(posedge aclk) begin
        if (is_best) winner_q <= member;
        left_q         <= left_d;
        has_leader_q   <= has_leader && !ends_round_q;
        winner_leads_q <= winner_leads;
        shown_q        <= best_shown;
    end

    {{ name }}_rival_count #(
        .CHECK_BITS (CHECK_BITS),
        .MEMBER_BITS(MEMBER_BITS),
        .METRIC_BITS(METRIC_BITS)
    ) u_rivals (
        .aclk          (aclk),
        .aresetn       (aresetn),
        .write         (valid_q),
        .member        (member_q),
        .is_new        (is_new_q),
        .leads         (leads_q),
        .ends_round    (ends_round_q),
        .penalty       (penalty_q),
        .last          (last_q),
        .start         (needs_count),
        .winner        (winner_q),
        .winner_penalty(best_penalty),
        .checks_left   (left_d),
        .done          (counted),
        .within_checks (within_checks)
    );

    wire unused_high_bits = ^widened[MEMBER_BITS+2:3];
endmodule
{% endblock %}
