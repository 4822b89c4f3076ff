{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Reads the circular buffer out in the codeword's order, one value in each clock, and shifts it to fit the cores,
// with rounding and saturation. A shortened bit is a certain zero, and so gets the largest magnitude.
module {{ name }}_llr_shift #(
    parameter BITS  = 12,  // bits of a magnitude in the buffer
    parameter WIDTH = 8    // bits of an LLR in the cores
) (
    input  wire             aclk,
    input  wire             aresetn,
    input  wire             start,
    input  wire [9:0]       last_index,    // N - 1
    input  wire [2:0]       log_subblock,  // log2 of N / 32, the length of a sub-block
    input  wire [9:0]       first_sent,    // the first position of the circular buffer that is sent
    input  wire [10:0]      end_sent,      // and the one after the last
    input  wire             punctured,     // the bits that are not sent are unknown, and not shortened to zeros
    input  wire [4:0]       shift,         // the low bits to drop
{%- if has.scale_up %}
    input  wire [4:0]       left_shift,    // or the zeros to append
{%- endif %}

    output wire             read,           // from `circular_buffer`
    output wire [9:0]       read_position,
    input  wire             negative,       // the value's sign, four clocks later
    input  wire [BITS-1:0]  magnitude,

    output wire             llr_valid,  // for N clocks, from 11 after `start`
    output wire             is_sent,    // and not punctured or shortened
    output wire [WIDTH-1:0] llr         // {sign, magnitude}
);
    {{ idioms::require("BITS >= 1 && WIDTH >= 2") }}

    localparam M = WIDTH - 1;

    reg  [10:0] running_q;  // bit t: an index was taken t clocks ago
    reg  [9:0]  index_q;
    reg  [10:5] sent_q;
    wire        sent_4;
    {{ name }}_subblock_position u_subblock_position (
        .aclk        (aclk),
        .log_subblock(log_subblock),
        .first_sent  (first_sent),
        .end_sent    (end_sent),
        .index       (index_q),
        .position    (read_position),
        .is_sent     (sent_4)
    );

{% if has.scale_up %}    // One shifter goes both ways, since the magnitude starts M places to the left. From there even a 1 saturates.
    localparam [31:0] HEADROOM = M;
    reg [4:0] places_q;
    always @(posedge aclk) places_q <= left_shift > HEADROOM[4:0] ? 5'd0 : HEADROOM[4:0] + shift - left_shift;

{% endif %}    // One more bit is kept than is wanted, and rounds to nearest with ties away from zero.
{%- if has.scale_up %}
    reg [BITS+M:0] halves_q;
{%- else %}
    reg [BITS:0]   halves_q;
{%- endif %}
    reg [BITS+M:0] rounded_q;
    reg [1:0]      negative_q;
    reg [M:0]      llr_q;
    always @(posedge aclk) begin
        running_q  <= aresetn ? {running_q[9:0], start || (running_q[0] && index_q != last_index)} : 11'd0;
        index_q    <= running_q[0] ? index_q + 10'd1 : 10'd0;
        sent_q     <= {sent_q[9:5], sent_4};
{%- if !has.scale_up %}
        halves_q   <= {magnitude, 1'b0} >> shift;
        rounded_q  <= ({ {M{1'b0}}, halves_q} + 1'b1) >> 1;
{%- else %}
        halves_q   <= {magnitude, {(M+1){1'b0}} } >> places_q;
        rounded_q  <= {1'b0, halves_q[BITS+M:1]} + { {(BITS+M){1'b0}}, halves_q[0]};
{%- endif %}
        negative_q <= {negative_q[0], negative};
        llr_q      <= {negative_q[1], rounded_q[M-1:0] | {M{|rounded_q[BITS+M:M] || (!sent_q[9] && !punctured)}} };
    end
    assign read      = running_q[3];
    assign llr_valid = running_q[10];
    assign is_sent   = sent_q[10];
    assign llr       = llr_q;
endmodule
{% endblock %}
