{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Picks the best of a block's candidates, which come in the order of their members, at most one in a clock: a word that
// passes before any other, then the least penalty, then the earliest member.
//
{%- if counted %}
// A block ends with its last candidate, or when `counted_checks` shows a passing winner whose penalty is below `stop`.
// Candidates after that are passed over until the next block's first, which comes at least four clocks after the last.
{%- else %}
// A block ends with its last candidate, or with the first that `candidate_test` lets end it. Candidates after that are
// passed over until the next block's first.
{%- endif %}
module {{ name }}_serial_selector #(
{%- if counted %}
    parameter CHECKS      = 8,   // words that may be shown to the CRC
    parameter MEMBER_BITS = 6,   // bits of a member's number
{%- endif %}
    parameter METRIC_BITS = 16,  // bits of a penalty
    parameter TAG_BITS    = 8    // bits of a tag, which says whose word it is or where it lies
) (
    input  wire                   aclk,
{%- if counted %}
    input  wire                   aresetn,
    input  wire [2:0]             round_mask,  // the members of a round, less one
{%- endif %}

    input  wire                   valid,
    input  wire                   first,      // of its block
    input  wire                   last,
    input  wire                   crc_holds,{% if counted %}  // never in a blank block{% endif %}
{%- if counted %}
    input  wire                   is_new,     // no earlier member gave this word
{%- endif %}
    input  wire [METRIC_BITS-1:0] penalty,
    input  wire [TAG_BITS-1:0]    tag,
{%- if gated %}
    input  wire [METRIC_BITS:0]   gate,       // see `candidate_test`
{%- endif %}
    input  wire [METRIC_BITS:0]   stop,       // see `candidate_test`

    output wire                   is_best,    // a clock later: so far
{%- if counted %}
    output wire                   ends_block, // two clocks later

    // With ends_block: the winner passes but has not been shown, so best_accepted is low and a count decides
    output wire                   needs_count,
    output wire                   counted,        // five clocks later, and one more for each member
    output wire                   within_checks,  // with counted: the winner is accepted
{%- else %}
    output wire                   ends_block, // a clock later
{%- endif %}

    // From two clocks later on
    output wire                   searching,  // the block has begun and not ended
    output wire                   best_accepted,
    output wire [METRIC_BITS-1:0] best_penalty,
    output wire [TAG_BITS-1:0]    best_tag
);
    wire passes;
    wire stops;
    {{ name }}_candidate_test #(
        .COUNT      (1),
        .METRIC_BITS(METRIC_BITS)
    ) u_candidate_test (
        .aclk     (aclk),
        .enable   (1'b1),
        .penalties(penalty),
        .crcs_hold(crc_holds),
{%- if gated %}
        .gate     (gate),
{%- endif %}
        .stop     (stop),
        .passes   (passes),
        .stops    (stops)
    );

    reg                   valid_q;
    reg                   first_q;
    reg                   last_q;
    reg [METRIC_BITS-1:0] penalty_q;
    reg [TAG_BITS-1:0]    tag_q;
    reg                   searching_q;
    wire takes_part = valid_q && (first_q || searching);
    always @(posedge aclk) {valid_q, first_q, last_q, penalty_q, tag_q} <= {valid, first, last, penalty, tag};
{%- if counted %}

    reg  is_new_q;
{%- if gated %}
    reg  meets_gate_q;
{%- endif %}
    reg  took_last_q;
    reg  best_stops_q;  // the winner ends the block once it is shown
    wire best_passes;
    wire best_shown;
    assign ends_block    = searching_q && (took_last_q || (best_stops_q && best_shown));
    assign searching     = searching_q && !ends_block;
    assign best_accepted = best_passes && best_shown;
    always @(posedge aclk) begin
        is_new_q     <= is_new;
{%- if gated %}
        meets_gate_q <= {1'b0, penalty} < gate;
{%- endif %}
        took_last_q  <= takes_part && last_q;
        searching_q  <= aresetn && (takes_part || searching);
        if (is_best) best_stops_q <= stops;
    end

    {{ name }}_counted_checks #(
        .CHECKS     (CHECKS),
        .MEMBER_BITS(MEMBER_BITS),
        .METRIC_BITS(METRIC_BITS)
    ) u_checks (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .round_mask   (round_mask),
        .valid        (takes_part),
        .first        (first_q),
        .last         (last_q),
        .is_new       (is_new_q),
{%- if gated %}
        .meets_gate   (meets_gate_q),
{%- endif %}
        .penalty      (penalty_q),
        .is_best      (is_best),
        .best_passes  (best_passes),
        .best_penalty (best_penalty),
        .best_shown   (best_shown),
        .needs_count  (needs_count),
        .counted      (counted),
        .within_checks(within_checks)
    );
{%- else %}

    assign ends_block = takes_part && (last_q || stops);
    assign searching  = searching_q;
    always @(posedge aclk) if (takes_part) searching_q <= !ends_block;
{%- endif %}

    {{ name }}_best_word #(
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (TAG_BITS)
    ) u_best (
        .aclk        (aclk),
        .valid       (takes_part),
        .first       (first_q),
        .passes      (passes),
        .penalty     (penalty_q),
        .tag         (tag_q),
        .is_best     (is_best),
        .best_passes ({% if counted %}best_passes{% else %}best_accepted{% endif %}),
        .best_penalty(best_penalty),
        .best_tag    (best_tag)
    );
endmodule
{% endblock %}
