{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Watches the running penalties of a core's members, and says when none of them can win any more, so that the turn may
// end early. A penalty only grows. Once it has reached the gate's limit the word cannot be accepted, and once it has
// reached that of an earlier turn's member, it cannot be the best of the refused words either. This changes no result.
module {{ name }}_early_termination #(
    parameter INTERLEAVE  = 8,  // members that take turns
    parameter METRIC_BITS = 16  // bits of a penalty
) (
    input  wire                   aclk,
    input  wire                   new_block,   // a pulse: a block has been taken
    input  wire                   start,       // of a turn
    input  wire [METRIC_BITS:0]   gate_limit,  // a penalty must be under it

    input  wire                   penalty_valid,  // a member has taken another word
    input  wire                   first_slot,     // it is the core's first
    input  wire [METRIC_BITS-1:0] penalty,        // its penalty so far
    output wire                   hopeless        // two clocks after the last member has lost, and until the next start
);
    {{ idioms::require("INTERLEAVE >= 2 && METRIC_BITS >= 1") }}

    localparam [METRIC_BITS:0] NONE = {1'b1, {METRIC_BITS{1'b0}} };

    reg  [METRIC_BITS:0]  latest_q;                   // the least penalty after the latest word, and so at the end of a turn
    reg  [METRIC_BITS:0]  least_q;                    // of the turns before this one
    reg  [INTERLEAVE-1:0] lost_q;                     // the members come in rotation, so each has a bit
    reg                   hopeless_q;
    wire [METRIC_BITS:0]  widened = {1'b0, penalty};
    always @(posedge aclk) begin
        if (penalty_valid && (first_slot || widened < latest_q)) latest_q <= widened;
        if (start && latest_q < least_q) least_q <= latest_q;
        if (new_block) {latest_q, least_q} <= {NONE, NONE};
        lost_q     <= {lost_q[INTERLEAVE-2:0], penalty_valid && widened >= gate_limit && widened >= least_q};
        hopeless_q <= !start && (hopeless_q || &lost_q);
    end
    assign hopeless = hopeless_q;
endmodule
{% endblock %}
