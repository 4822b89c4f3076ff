{% extends "rtl/module.v" %}
{% block module %}
// Undoes the channel interleaver and bit selection (TS 38.212 clauses 5.4.1.3 and 5.4.1.2): for each of a block's E LLRs,
// it gives the position in the circular buffer. On the uplink they come down the columns of a triangle that was written
// by rows, and on the downlink in order.
//
// It pauses for three clocks after each column. Within one, no position recurs in four LLRs, so `circular_buffer` never
// reads a sum that it has yet to write.
module {{ name }}_deinterleave_address (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire        start,          // of a block
    input  wire        uplink,         // the link is uci
    input  wire [13:0] sent_bits,      // E
    input  wire [7:0]  triangle_side,  // T, the rows of the uplink's channel interleaver
    input  wire [9:0]  first_sent,     // the first position of the circular buffer that is sent

    output wire        llr_ready,  // takes an LLR; from three clocks after `start`
    input  wire        llr_valid,  // there is one
    output wire        last,       // this is the block's last LLR
    output wire [9:0]  position    // of that LLR, modulo N
);
    reg        running_q;
    reg [2:0]  pause_q;
    reg [14:0] left_q;      // the LLRs after this one, less one: negative at the last
    reg [7:0]  column_q;
    reg [7:0]  step_q;      // the length of this row
    reg [8:0]  rows_q;      // the rows below it, less one
    reg [14:0] room_q;      // the cells after the one below, which is empty if this is negative
    reg [14:0] top_room_q;  // the same at the top of column 0
    reg [9:0]  position_q;

    wire takes  = running_q && llr_valid;
    wire bottom = uplink && (rows_q[8] || room_q[14]);
    always @(posedge aclk) begin
        running_q  <= aresetn && (pause_q[2] || (running_q && !(llr_valid && (last || bottom))));
        pause_q    <= aresetn ? {pause_q[1], pause_q[0] || start, takes && bottom && !last} : 3'd0;
        top_room_q <= {1'b0, sent_bits} + ~{7'd0, triangle_side};

        if (start) left_q <= {1'b0, sent_bits} - 15'd2;
        else if (takes) left_q <= left_q - 15'd1;
        column_q <= start ? 8'd0 : column_q + {7'd0, pause_q[0]};

        if (!running_q) begin
            position_q <= first_sent + {2'd0, column_q};
            step_q     <= uplink ? triangle_side : 8'd1;
            rows_q     <= {1'b0, triangle_side} - {1'b0, column_q} - 9'd2;
            room_q     <= top_room_q - {7'd0, column_q};
        end else if (llr_valid) begin
            position_q <= position_q + {2'd0, step_q};
            step_q     <= step_q - {7'd0, uplink};
            rows_q     <= rows_q - 9'd1;
            room_q     <= room_q - {7'd0, step_q} + 15'd1;
        end
    end
    assign llr_ready = running_q;
    assign last      = left_q[14];
    assign position  = position_q;
endmodule
{% endblock %}
