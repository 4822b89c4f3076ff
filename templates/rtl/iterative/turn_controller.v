{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Runs a frame's members in turns of CORES. After each turn it takes the best candidate from the selector,
// keeps it if it is the frame's best so far, and ends the frame or starts the next turn.
module {{ name }}_turn_controller #(
    parameter N           = 256,  // the code's length
    parameter CORES       = 16,   // cores
    parameter CORE_BITS   = 4,    // clog2(CORES), at least 1
    parameter TURNS       = 1,    // turns that it takes to run every member
    parameter TURN_BITS   = 1,    // clog2(TURNS), at least 1
    parameter STOP_AFTER  = 0,    // votes for the best word that end a frame early; 0 for never
    parameter SELECTING   = 2,    // the clocks that the selector takes
{%- if counted %}
    parameter COUNTING    = 0,    // the clocks more that it takes in the last turn
{%- endif %}
    parameter METRIC_BITS = 8     // bits of a penalty
) (
    input  wire                   aclk,
    input  wire                   aresetn,

    input  wire                   frame_valid,
    input  wire                   frame_misframed,
    output wire                   frame_done,

    output wire                   start,
    input  wire                   busy,
    output reg  [TURN_BITS-1:0]   turn_q,
    output wire [TURN_BITS-1:0]   next_turn,

    // The turn's best candidate
    output wire                   selecting,  // enables the selector
    input  wire                   stops,      // a candidate of this turn ends the frame
{%- if counted %}
    input  wire                   improves,   // it is the frame's best so far; the other ports are always that word's
{%- endif %}
    input  wire [CORE_BITS-1:0]   best_core,
    input  wire                   best_accepted,
    input  wire [METRIC_BITS-1:0] best_penalty,
    input  wire [N-1:0]           best_word,  // permuted back
    input  wire [CORES-1:0]       agrees,     // the cores whose word is result_word

    // The frame's
    output reg                    result_valid_q,
    input  wire                   result_ready,
    output wire [N-1:0]           result_word,
    output wire [7:0]             result_winner,
    output wire                   result_accepted,
    output wire [METRIC_BITS-1:0] result_penalty,
    output wire                   result_misframed
);
    {{ idioms::require("CORES >= 1 && CORES <= 1 << CORE_BITS && TURNS >= 1 && TURNS <= 1 << TURN_BITS && STOP_AFTER >= 0\n                    && CORE_BITS <= 8 && TURN_BITS <= 8 && SELECTING >= 0") }}

    localparam SETTLE_BITS = $clog2(SELECTING{% if counted %} + COUNTING{% endif %} + 2);
    localparam [31:0] SETTLED   = SELECTING;
{%- if counted %}
    localparam [31:0] COUNTED   = SELECTING + COUNTING;
{%- endif %}
    localparam [31:0] LAST_TURN = TURNS - 1;
    localparam [31:0] STRIDE    = CORES;

    localparam [2:0] IDLE   = 3'd0;  // starts a turn when there is a frame
    localparam [2:0] RUN    = 3'd1;  // until the slowest core executes its last word
    localparam [2:0] SETTLE = 3'd2;  // the penalties are completed and pass the selector
    localparam [2:0] MERGE  = 3'd3;  // the turn's best replaces the frame's best if it is better
    localparam [2:0] MATCH  = 3'd4;  // each core's word is compared with the best
    localparam [2:0] VOTE   = 3'd5;  // the cores that agree are counted

    reg [2:0]             state_q;
    reg [SETTLE_BITS-1:0] settle_q;

    wire agreed;
    wire first_turn = TURNS == 1 || turn_q == {TURN_BITS{1'b0}};
    wire last_turn  = TURNS == 1 || turn_q == LAST_TURN[TURN_BITS-1:0];
    wire settled    = settle_q == {% if counted %}(last_turn ? COUNTED[SETTLE_BITS-1:0] : SETTLED[SETTLE_BITS-1:0]){% else %}SETTLED[SETTLE_BITS-1:0]{% endif %};
    wire merge      = state_q == MERGE && !result_valid_q;
    wire voting     = STOP_AFTER != 0 && !last_turn;
    wire turn_done  = (merge && !voting) || state_q == VOTE;

    assign start      = state_q == IDLE && frame_valid;
    assign selecting  = state_q == SETTLE;
    assign frame_done = (merge && (last_turn || stops)) || (state_q == VOTE && agreed);
    assign next_turn  = TURNS == 1 || frame_done ? {TURN_BITS{1'b0}} : turn_done ? turn_q + 1'b1 : turn_q;

    always @(posedge aclk) begin
        case (state_q)
            IDLE:    if (start) state_q <= RUN;
            RUN:     if (!busy) state_q <= SETTLE;
            SETTLE:  if (settled) state_q <= MERGE;
            MERGE:   if (merge) state_q <= voting ? MATCH : IDLE;
            MATCH:   state_q <= VOTE;
            default: state_q <= IDLE;
        endcase
        settle_q       <= state_q == SETTLE ? settle_q + 1'b1 : {SETTLE_BITS{1'b0}};
        turn_q         <= next_turn;
        result_valid_q <= frame_done || (result_valid_q && !result_ready);
        if (!aresetn) begin
            state_q        <= IDLE;
            turn_q         <= {TURN_BITS{1'b0}};
            result_valid_q <= 1'b0;
        end
    end

    reg [7:0] turn_number;
    reg [7:0] core_number;
    always @* begin
        turn_number                = 8'd0;
        turn_number[TURN_BITS-1:0] = turn_q;
        core_number                = 8'd0;
        core_number[CORE_BITS-1:0] = best_core;
    end

{% if counted %}    // Counted checks follow a frame's words from turn to turn, so the selector has compared them already.
    reg [N-1:0]           word_q;
    reg [7:0]             winner_q;
    reg                   accepted_q;
    reg [METRIC_BITS-1:0] penalty_q;
    reg                   misframed_q;
    wire replaces = merge && improves;
    always @(posedge aclk) begin
        if (replaces) {word_q, winner_q} <= {best_word, turn_number * STRIDE[7:0] + core_number};
        if (merge) {accepted_q, penalty_q, misframed_q} <= {best_accepted, best_penalty, frame_misframed};
    end
    assign {result_word, result_winner} = {word_q, winner_q};
    assign {result_accepted, result_penalty, result_misframed} = {accepted_q, penalty_q, misframed_q};
    wire unused_first_turn = first_turn;
{%- else %}    wire replaces;
    {{ name }}_best_word #(
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (N + 9)
    ) u_best (
        .aclk        (aclk),
        .valid       (merge),
        .first       (first_turn),
        .passes      (best_accepted),
        .penalty     (best_penalty),
        .tag         ({best_word, turn_number * STRIDE[7:0] + core_number, frame_misframed}),
        .is_best     (replaces),
        .best_passes (result_accepted),
        .best_penalty(result_penalty),
        .best_tag    ({result_word, result_winner, result_misframed})
    );
{%- endif %}

    generate
        if (STOP_AFTER == 0) begin : g_run_all
            assign agreed = 1'b0;
            wire unused_votes = ^{agrees, replaces};
        end else begin : g_votes
            localparam VOTE_BITS = $clog2(STOP_AFTER + CORES);
            localparam [31:0] ENOUGH = STOP_AFTER;

            reg                 replaced_q;
            reg [CORES-1:0]     agrees_q;  // in MATCH with the old best word, in VOTE with the new
            reg [VOTE_BITS-1:0] votes_q;
            reg [VOTE_BITS-1:0] votes_d;
            integer voter;
            always @* begin
                votes_d = votes_q;
                // The mask widens one core's vote to the counter's bits.
                for (voter = 0; voter < CORES; voter = voter + 1)
                    votes_d = votes_d + ({VOTE_BITS{agrees_q[voter]}} & ~({VOTE_BITS{1'b1}} << 1));
            end
            assign agreed = votes_d >= ENOUGH[VOTE_BITS-1:0];

            // A new best word loses the old one's votes, unless it is the same word.
            always @(posedge aclk) begin
                agrees_q   <= agrees;
                replaced_q <= replaces;
                if (state_q == MATCH && (first_turn || (replaced_q && !agrees_q[best_core]))) votes_q <= {VOTE_BITS{1'b0}};
                if (state_q == VOTE) votes_q <= votes_d;
            end
        end
    endgenerate

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!busy || state_q == RUN", "a core is busy outside a turn") }}
        {{ idioms::rule("state_q <= VOTE", "the state is not one of the six") }}
        {{ idioms::rule("!frame_done || !result_valid_q", "a result was overwritten") }}
    end
`endif
endmodule
{% endblock %}
