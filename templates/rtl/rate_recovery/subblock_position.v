{% extends "rtl/module.v" %}
{% block module %}
// Undoes the sub-block interleaver (TS 38.212 clause 5.4.1.1): from an index of the codeword to its position in the
// circular buffer, and whether that position is sent.
module {{ name }}_subblock_position (
    input  wire        aclk,
    input  wire [2:0]  log_subblock,  // log2 of N / 32, the length of a sub-block
    input  wire [9:0]  first_sent,    // the first position of the circular buffer that is sent
    input  wire [10:0] end_sent,      // and the one after the last

    input  wire [9:0]  index,
    output wire [9:0]  position,  // three clocks later
    output wire        is_sent    // four clocks later
);
    // The inverse of table 5.4.1.1-1, the last entry first
    localparam [32*5-1:0] INVERSE = {
{%- for line in places %}
        {{ line }}
{%- endfor %}
    };

    reg  [4:0] block_q;
    reg  [4:0] within_q;
    reg  [4:0] slot_q;
    reg  [4:0] within_2_q;
    reg  [9:0] position_q;
    reg        is_sent_q;
    wire [9:0] shifted = index >> log_subblock;

    reg [4:0] slot;
    integer j;
    always @* begin
        slot = 5'd0;
        for (j = 0; j < 32; j = j + 1) if (block_q == j[4:0]) slot = INVERSE[5*j+:5];
    end

    always @(posedge aclk) begin
        block_q    <= shifted[4:0];
        within_q   <= index[4:0] & ~(5'h1f << log_subblock);
        slot_q     <= slot;
        within_2_q <= within_q;
        position_q <= {5'd0, slot_q} << log_subblock | {5'd0, within_2_q};
        is_sent_q  <= position_q >= first_sent && {1'b0, position_q} < end_sent;
    end
    assign position = position_q;
    assign is_sent  = is_sent_q;

    wire unused_bits = ^shifted[9:5];
endmodule
{% endblock %}
