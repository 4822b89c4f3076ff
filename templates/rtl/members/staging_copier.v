{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Copies the frame to the cores' `staging_buffer`s ahead of each turn, one bit of every LLR at a time, so that the
// permutations' wiring is one bit wide. A turn's copy starts a fixed time into the turn before it, when no program
// reads the buffers any more.
module {{ name }}_staging_copier #(
    parameter N         = 256,  // the code's length
    parameter WIDTH     = 6,    // bits of a channel LLR
    parameter ROWS      = 4,    // rows of a staging buffer, a power of two
    parameter ROW_BITS  = 2,    // clog2(ROWS), at least 1
    parameter TURNS     = 4,    // turns of a frame
    parameter TURN_BITS = 2,    // clog2(TURNS)
    parameter HOLD      = 40    // clocks without copying after a start
) (
    input  wire                 aclk,
    input  wire                 aresetn,

    input  wire                 frame_valid,
    input  wire [N*WIDTH-1:0]   frame_llrs,
    input  wire                 frame_done,

    output wire                 ready,  // the staging buffers hold the next turn's LLRs
    input  wire                 start,

    output reg  [TURN_BITS-1:0] turn_q,   // that is being copied
    output reg  [N-1:0]         plane_q,  // one bit of every LLR
    output reg  [WIDTH-1:0]     write_q,  // which bit that is, one-hot; zero at rest
    output reg  [ROW_BITS-1:0]  row_q
);
    {{ idioms::require("N >= 4 && WIDTH >= 2 && ROWS >= 1 && (ROWS & (ROWS - 1)) == 0 && ROWS <= 1 << ROW_BITS && HOLD >= 0\n                    && TURNS >= 2 && TURNS <= 1 << TURN_BITS") }}

    localparam BIT_BITS  = $clog2(WIDTH);
    localparam HOLD_BITS = $clog2(HOLD + 2);
    localparam [31:0] LAST_BIT  = WIDTH - 1;
    localparam [31:0] LAST_ROW  = ROWS - 1;
    localparam [31:0] LAST_TURN = TURNS - 1;
    localparam [31:0] HELD      = HOLD;

    reg                 due_q;  // a copy is to come, or is under way
    reg [HOLD_BITS-1:0] hold_q;
    reg [BIT_BITS-1:0]  bit_q;
    reg [ROW_BITS-1:0]  read_row_q;

    wire holding  = |hold_q;
    wire reading  = frame_valid && due_q && !holding;
    wire last_row = read_row_q == LAST_ROW[ROW_BITS-1:0];
    wire last_bit = bit_q == LAST_BIT[BIT_BITS-1:0];

    assign ready = !due_q && !write_q[WIDTH-1];

    always @(posedge aclk) begin
        if (holding) hold_q <= hold_q - 1'b1;
        if (reading) begin
            read_row_q <= last_row ? {ROW_BITS{1'b0}} : read_row_q + 1'b1;
            if (last_row) bit_q <= last_bit ? {BIT_BITS{1'b0}} : bit_q + 1'b1;
            if (last_row && last_bit) due_q <= 1'b0;
        end
        if (start && turn_q != LAST_TURN[TURN_BITS-1:0]) begin
            due_q  <= 1'b1;
            hold_q <= HELD[HOLD_BITS-1:0];
            turn_q <= turn_q + 1'b1;
        end
        // A frame that stops early can leave a copy unfinished.
        if (frame_done || !aresetn) begin
            due_q      <= 1'b1;
            hold_q     <= {HOLD_BITS{1'b0}};
            bit_q      <= {BIT_BITS{1'b0}};
            read_row_q <= {ROW_BITS{1'b0}};
            turn_q     <= {TURN_BITS{1'b0}};
        end
    end

    function automatic bit_of(input [WIDTH-1:0] llr, input [BIT_BITS-1:0] which);
        bit_of = llr[which];
    endfunction

    reg [N-1:0] plane_d;
    {{ idioms::counter("i") }}
    always @*
        {{ idioms::each("i", "0", "N") }} plane_d[i] = bit_of(frame_llrs[i*WIDTH+:WIDTH], bit_q);

    always @(posedge aclk) begin
        plane_q <= plane_d;
        write_q <= { {(WIDTH-1){1'b0}}, reading} << bit_q;
        row_q   <= read_row_q;
    end

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!start || ready", "a turn started before its copy was whole") }}
    end
`endif
endmodule
{% endblock %}
