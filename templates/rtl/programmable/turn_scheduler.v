{% extends "rtl/module.v" %}
{% block module %}
// The back end's state machine. It starts a block's members in turns of CORES x INTERLEAVE. While one turn runs, the
// words of the turn before are checked, and the next begins when both are over. Once the winner is known and the output
// is free, it has the winner's payload read out.
module {{ name }}_turn_scheduler #(
    parameter CORE_CLOCKS   = 20,  // from a turn's last word until it has left the cores
    parameter SELECT_CLOCKS = 11   // from a turn's last bit until the selector has taken it
) (
    input  wire       aclk,
    input  wire       aresetn,

    input  wire       block_valid,   // the front end has a block for the back end
    output wire       block_ready,   // the back end takes it
    input  wire       size_valid,    // the control word is a size that this decoder has
    output wire       new_block,     // a pulse: a block has been taken
    input  wire       members_left,  // some members have yet to start
    input  wire       winner_known,  // a pulse: no further member is needed
    input  wire [1:0] winner_page,   // the page of results that holds the best word so far

    output wire       turn_start,     // a pulse: start the next members
    output wire [1:0] turn_page,      // the page that their results go to
    input  wire       turn_done,      // their last word has gone into the cores
{%- if has.gate %}
    input  wire       hopeless,       // no member of the turn can win
    output wire       skips_check,    // the turn that is read was hopeless, so its words need no check
{%- endif %}
    output wire       read,           // a pulse: start `bit_reader`
    output wire       reads_payload,  // the winner is being read, and not a turn
    output wire [1:0] read_page,      // the page of results that it reads
    input  wire       read_done,      // it has asked for its last bit

    input  wire       output_free,  // the last frame's result has been sent
    output wire       block_done    // a pulse: the block's payload is out, and its verdict holds
);
    wire ran;       // the turn has left the cores
    wire has_read;  // the selector, or the output, has all that was read
    {{ name }}_flag_delay #(.CLOCKS(CORE_CLOCKS)) u_ran (
        .aclk   (aclk),
        .aresetn(aresetn && !winner_known),
        .in     (turn_done),
        .out    (ran)
    );
    {{ name }}_flag_delay #(.CLOCKS(SELECT_CLOCKS)) u_has_read (
        .aclk   (aclk),
        .aresetn(aresetn && !winner_known),
        .in     (read_done),
        .out    (has_read)
    );

    localparam [2:0] IDLE        = 3'd0,  // waits for a block
                     NEW_BLOCK   = 3'd1,  // an invalid one is not decoded
                     DECODE      = 3'd2,  // runs and checks turns, until the winner is known
                     WAIT_OUTPUT = 3'd3,  // until the last frame's result has been sent
                     PAYLOAD     = 3'd4,  // reads the winner's payload into the output
                     DONE        = 3'd5;

    reg [2:0] state_d;
    reg [2:0] state_q;
    always @* begin
        state_d = state_q;
        case (state_q)
            IDLE:        if (block_valid) state_d = NEW_BLOCK;
            NEW_BLOCK:   state_d = size_valid ? DECODE : WAIT_OUTPUT;
            DECODE:      if (winner_known) state_d = WAIT_OUTPUT;
            WAIT_OUTPUT: if (output_free) state_d = size_valid ? PAYLOAD : DONE;
            PAYLOAD:     if (has_read) state_d = DONE;
            default:     state_d = IDLE;  // DONE
        endcase
    end

    reg       ran_q;          // a turn waits to be checked
    reg       checking_q;     // the turn before it is being checked
    reg       turn_start_q;
    reg       read_q;
    reg [1:0] turn_page_q;
    reg [1:0] read_page_q;
    reg       has_winner_q;

    // The pages are 1, 2 and 3, so the XOR of two is the third.
    wire [1:0] free_page = has_winner_q ? turn_page_q ^ winner_page : 2'd2;
    wire       next_turn = ran_q && !checking_q;
    always @(posedge aclk) begin
        state_q      <= aresetn ? state_d : IDLE;
        turn_start_q <= aresetn && ((new_block && size_valid) || (next_turn && members_left));
        ran_q        <= aresetn && !winner_known && (ran || (ran_q && !next_turn));
        read_q       <= aresetn && (next_turn || (state_q == WAIT_OUTPUT && output_free && size_valid));
        checking_q   <= aresetn && !winner_known && (next_turn || (checking_q && !has_read));

        if (new_block) {has_winner_q, turn_page_q} <= {1'b0, 2'd1};
        else if (next_turn) {has_winner_q, turn_page_q} <= {1'b1, free_page};
        if (next_turn) read_page_q <= turn_page_q;
        else if (state_q == WAIT_OUTPUT) read_page_q <= winner_page;
    end
    assign block_ready   = state_q == IDLE;
    assign new_block     = state_q == NEW_BLOCK;
    assign reads_payload = state_q == PAYLOAD;
    assign block_done    = state_q == DONE;
    assign turn_start    = turn_start_q;
    assign turn_page     = turn_page_q;
    assign read          = read_q;
    assign read_page     = read_page_q;
{%- if has.gate %}

    reg skips_check_q;
    always @(posedge aclk) skips_check_q <= next_turn ? hopeless : skips_check_q && state_q != WAIT_OUTPUT;
    assign skips_check = skips_check_q;
{%- endif %}
endmodule
{% endblock %}
