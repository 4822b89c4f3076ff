{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Delays a value by a number of enabled clocks. It has no reset, so it can become shift-register LUTs.
module {{ name }}_delay #(
    parameter WIDTH  = 8,  // bits of the value
    parameter CLOCKS = 1   // registers in a row; 0 is a wire
) (
    input  wire             aclk,
    input  wire             enable,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    {{ idioms::require("WIDTH >= 1 && WIDTH <= 65536 && CLOCKS >= 0") }}

    // A long line is cut into pieces, since a tool need not take a vector of more than 65,536 bits.
    localparam MOST   = 65536 / WIDTH;
    localparam PIECES = (CLOCKS + MOST - 1) / MOST;

    genvar piece;
    generate
        for (piece = 0; piece <= PIECES; piece = piece + 1) begin : g_piece
            wire [WIDTH-1:0] value;
            if (piece == 0) begin : g_start
                assign value = in;
            end else begin : g_line
                localparam LENGTH = piece < PIECES ? MOST : CLOCKS - (PIECES - 1) * MOST;
                reg [LENGTH*WIDTH-1:0] line_q;
                if (LENGTH == 1) begin : g_register
                    always @(posedge aclk) if (enable) line_q <= g_piece[piece-1].value;
                end else begin : g_shift
                    always @(posedge aclk) if (enable) line_q <= {line_q[(LENGTH-1)*WIDTH-1:0], g_piece[piece-1].value};
                end
                assign value = line_q[(LENGTH-1)*WIDTH+:WIDTH];
            end
        end
    endgenerate

    assign out = g_piece[PIECES].value;
    wire unused_clock = aclk & enable;  // with no registers
endmodule
{% endblock %}
