{% extends "rtl/module.v" %}
{% block module %}
// Copies the frame to the cores' stages ahead of each turn, one bit of every LLR at a time, so that
// the permutations' wiring is one bit wide. A turn's copy starts a fixed time into the turn before it,
// when no program reads the stages any more.
module {{ name }}_copier #(
    parameter N         = 256,  // the code's length
    parameter WIDTH     = 6,    // bits of a channel LLR
    parameter ROWS      = 4,    // rows of a stage, a power of two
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

    output wire                 ready,  // the stages hold the next turn's LLRs
    input  wire                 start,

    output reg  [TURN_BITS-1:0] turn,   // that is being copied
    output reg  [N-1:0]         plane,  // one bit of every LLR
    output reg  [WIDTH-1:0]     write,  // which bit that is, one-hot; zero at rest
    output reg  [ROW_BITS-1:0]  row
);
    localparam BIT_BITS  = $clog2(WIDTH);
    localparam HOLD_BITS = $clog2(HOLD + 2);
    localparam [31:0] LAST_BIT  = WIDTH - 1;
    localparam [31:0] LAST_ROW  = ROWS - 1;
    localparam [31:0] LAST_TURN = TURNS - 1;
    localparam [31:0] HELD      = HOLD;

    reg                 due_q;  // a copy is to come, or is under way
    reg [HOLD_BITS-1:0] hold_q;
    reg [BIT_BITS-1:0]  bit_q;
    reg [ROW_BITS-1:0]  row_q;

    wire holding  = |hold_q;
    wire reading  = frame_valid && due_q && !holding;
    wire last_row = row_q == LAST_ROW[ROW_BITS-1:0];
    wire last_bit = bit_q == LAST_BIT[BIT_BITS-1:0];

    assign ready = !due_q && !write[WIDTH-1];

    always @(posedge aclk) begin
        if (holding) hold_q <= hold_q - 1'b1;
        if (reading) begin
            row_q <= last_row ? {ROW_BITS{1'b0}} : row_q + 1'b1;
            if (last_row) bit_q <= last_bit ? {BIT_BITS{1'b0}} : bit_q + 1'b1;
            if (last_row && last_bit) due_q <= 1'b0;
        end
        if (start && turn != LAST_TURN[TURN_BITS-1:0]) begin
            due_q  <= 1'b1;
            hold_q <= HELD[HOLD_BITS-1:0];
            turn   <= turn + 1'b1;
        end
        // A frame that stops early can leave a copy unfinished.
        if (frame_done || !aresetn) begin
            due_q  <= 1'b1;
            hold_q <= {HOLD_BITS{1'b0}};
            bit_q  <= {BIT_BITS{1'b0}};
            row_q  <= {ROW_BITS{1'b0}};
            turn   <= {TURN_BITS{1'b0}};
        end
    end

    function bit_of(input [WIDTH-1:0] llr, input [BIT_BITS-1:0] which);
        bit_of = llr[which];
    endfunction

    reg [N-1:0] plane_d;
    integer i;
    always @*
        for (i = 0; i < N; i = i + 1) plane_d[i] = bit_of(frame_llrs[i*WIDTH+:WIDTH], bit_q);

    always @(posedge aclk) begin
        plane <= plane_d;
        write <= { {(WIDTH-1){1'b0}}, reading} << bit_q;
        row   <= row_q;
    end
endmodule
{% endblock %}
