{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From every core's penalties and CRC results to a block's winner. It lines them up in the order of the members' numbers,
// one in each clock, for `serial_selector`, in which `acceptance` accepts or refuses each word. The block ends with an
// accepted word that is also under the stop's limit, or else with the last member.
module {{ name }}_core_scan #(
    parameter CORES       = 1,  // whose results come together
    parameter METRIC_BITS = 16  // bits of a penalty
) (
    input  wire                         aclk,
    input  wire                         aresetn,
    input  wire                         new_block,    // a pulse: a block has been taken
    output wire                         done,         // five clocks after `checked`, and one more for each core before
    input  wire [7:0]                   last_member,  // L - 1
    input  wire [METRIC_BITS:0]         gate_limit,   // an accepted word's penalty is under this
    input  wire [METRIC_BITS:0]         stop_limit,   // and under this too if it ends the block at once

    input  wire                         new_turn,   // a pulse: the check of a turn begins
    input  wire [1:0]                   page,       // of that turn's results
    input  wire                         checked,    // the next slot's results follow, and last CORES clocks
    input  wire [CORES-1:0]             crc_holds,
    input  wire [CORES*METRIC_BITS-1:0] penalties,

    output wire [7:0]                   winner,       // the member whose word is given
    output wire [1:0]                   winner_page,  // the page of results that holds the best word so far
    output wire [2:0]                   winner_slot,  // its place among its core's members
    output wire [CORES-1:0]             winner_core,  // one bit is set
    output wire                         accepted,     // the winner passed its CRC and the gate
    output wire [METRIC_BITS-1:0]       penalty
);
    {{ idioms::require("CORES >= 1 && CORES <= 16 && METRIC_BITS >= 1") }}

    // The cores' results come together, and are picked one after another. These have a bit for each core.
    reg                   checked_q;
    reg [CORES-1:0]       core_q;
    reg [CORES-1:0]       core_2_q;
    reg                   crc_holds_q;
    reg [METRIC_BITS-1:0] picked_d;
    reg [METRIC_BITS-1:0] picked_q;
    wire [CORES:0] next_core = {core_q, checked_q};
    integer core;
    always @* begin
        picked_d = {METRIC_BITS{1'b0}};
        for (core = 0; core < CORES; core = core + 1)
            picked_d = picked_d | penalties[core*METRIC_BITS+:METRIC_BITS] & {METRIC_BITS{core_q[core] || CORES == 1}};
    end
    always @(posedge aclk) begin
        checked_q   <= checked;
        crc_holds_q <= |(crc_holds & core_q);
        picked_q    <= picked_d;
        core_q      <= next_core[CORES-1:0];
        core_2_q    <= core_q;
    end

    reg        selecting_q;  // the block has not ended
    reg        done_q;
    reg  [7:0] member_q;     // whose result has been picked
    reg  [2:0] slot_q;
    wire       ends_block;
    wire       picked_valid = aresetn && selecting_q && !ends_block && |core_2_q;
    always @(posedge aclk) begin
        selecting_q <= aresetn && (new_block || (selecting_q && !ends_block));
        done_q      <= aresetn && ends_block;
        member_q    <= new_block ? 8'd0 : member_q + {7'd0, picked_valid};
        slot_q      <= new_turn ? 3'd0 : slot_q + {2'd0, core_2_q[CORES-1]};
    end
    assign done = done_q;

    wire unused_is_best;
    wire unused_searching;
    {{ name }}_serial_selector #(
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (13 + CORES)
    ) u_selector (
        .aclk         (aclk),
        .valid        (picked_valid),
        .first        (member_q == 8'd0),
        .last         (member_q == last_member),
        .crc_holds    (crc_holds_q),
        .penalty      (picked_q),
        .tag          ({member_q, page, slot_q, core_2_q}),
{%- if gated %}
        .gate         (gate_limit),
{%- endif %}
        .stop         (stop_limit),
        .is_best      (unused_is_best),
        .ends_block   (ends_block),
        .searching    (unused_searching),
        .best_accepted(accepted),
        .best_penalty (penalty),
        .best_tag     ({winner, winner_page, winner_slot, winner_core})
    );

    wire unused_bit = next_core[CORES];
endmodule
{% endblock %}
