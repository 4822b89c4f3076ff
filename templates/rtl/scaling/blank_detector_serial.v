{% extends "rtl/module.v" %}
{% block module %}
// Says whether a block is blank: fewer of its LLRs are not zero than it has bits before its CRC. Several payloads then
// fit it equally well, so none of its words may be accepted.
module {{ name }}_blank_detector_serial #(
    parameter BITS = 7  // of a magnitude
) (
    input  wire            aclk,
    input  wire            start,       // of a block
    input  wire [9:0]      data_bits,   // K without the CRC
    input  wire            value_sent,  // there is a magnitude, of a bit that was sent
    input  wire [BITS-1:0] magnitude,
    output wire            blank        // from two clocks after the last value until the next start
);
    reg        counts_q;
    reg [10:0] missing_q;  // the values that are still needed, less one
    always @(posedge aclk) begin
        counts_q <= value_sent && |magnitude;
        if (start) missing_q <= {1'b0, data_bits} - 11'd1;
        else if (counts_q && blank) missing_q <= missing_q - 11'd1;
    end
    assign blank = !missing_q[10];
endmodule
{% endblock %}
