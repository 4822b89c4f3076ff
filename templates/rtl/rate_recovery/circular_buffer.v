{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The circular buffer of TS 38.212 clause 5.4.1.2. LLRs go in with their positions, and the repetitions of a bit add up
// exactly. It also keeps the sum of its magnitudes. Reading a value out leaves a zero, and a reset clears the buffer.
module {{ name }}_circular_buffer #(
    parameter LOG_N        = 10,  // log2 of the longest code
    parameter CHANNEL_BITS = 8,   // bits of an LLR
    parameter BITS         = 12,  // bits of the magnitude of a sum of copies
    parameter SUM_BITS     = 20   // bits of the sum of all magnitudes
) (
    input  wire                    aclk,
    input  wire                    aresetn,
    output wire                    clearing,  // the circular buffer is being zeroed after a reset

    input  wire                    start,         // of a block; zeroes the sum
    input  wire                    add,           // an LLR to the value at add_position
    input  wire [LOG_N-1:0]        add_position,
    input  wire [CHANNEL_BITS-1:0] llr,           // three clocks later
    output wire [SUM_BITS-1:0]     sum,           // of all magnitudes, seven clocks later

    input  wire                    read,
    input  wire [LOG_N-1:0]        read_position,
    output wire                    negative,       // the value's sign, four clocks later
    output wire [BITS-1:0]         magnitude
);
    {{ idioms::require("BITS >= CHANNEL_BITS && SUM_BITS > BITS + 1") }}

    function automatic [BITS-1:0] absolute(input [BITS:0] x);
        absolute = (x[BITS-1:0] ^ {BITS{x[BITS]}}) + { {(BITS-1){1'b0}}, x[BITS]};
    endfunction

    reg  [LOG_N:0]   cleared_q;
    reg  [4:1]       writes_q;
    reg  [6:1]       adds_q;
    reg  [LOG_N-1:0] row_q;
    wire [LOG_N-1:0] write_row;
    wire [BITS:0]    stored;
    assign clearing = !cleared_q[LOG_N];

    reg [BITS:0]       old_q;
    reg [BITS:0]       new_q;
    reg                negative_q;
    reg [BITS-1:0]     old_magnitude_q;
    reg [BITS-1:0]     before_q;
    reg [BITS-1:0]     after_q;
    reg [BITS:0]       change_q;
    reg [SUM_BITS-1:0] sum_q;
    always @(posedge aclk) begin
        cleared_q <= aresetn ? cleared_q + { {LOG_N{1'b0}}, clearing} : {(LOG_N+1){1'b0}};
        writes_q  <= {writes_q[3:1], add || read || clearing};
        adds_q    <= {adds_q[5:1], add && !clearing};
        row_q     <= clearing ? cleared_q[LOG_N-1:0] : read ? read_position : add_position;

        old_q           <= stored;
        new_q           <= adds_q[3] ? old_q + { {(BITS+1-CHANNEL_BITS){llr[CHANNEL_BITS-1]}}, llr} : {(BITS+1){1'b0}};
        negative_q      <= old_q[BITS];
        old_magnitude_q <= absolute(old_q);
        before_q        <= old_magnitude_q;
        after_q         <= absolute(new_q);
        change_q        <= {1'b0, after_q} - {1'b0, before_q};
        if (start) sum_q <= {SUM_BITS{1'b0}};
        else if (adds_q[6]) sum_q <= sum_q + { {(SUM_BITS-BITS-1){change_q[BITS]}}, change_q};
    end
    assign sum       = sum_q;
    assign negative  = negative_q;
    assign magnitude = old_magnitude_q;

    {{ idioms::delay("u_row", width="LOG_N", clocks="3", from="row_q", to="write_row") }}
    {{ name }}_ram #(
        .WIDTH   (BITS + 1),
        .ROW_BITS(LOG_N)
    ) u_buffer (
        .aclk      (aclk),
        .write     (writes_q[4]),
        .write_row (write_row),
        .write_data(new_q),
        .read_row  (row_q),
        .read_data (stored)
    );
endmodule
{% endblock %}
