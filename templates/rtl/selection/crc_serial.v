{% extends "rtl/module.v" %}
{% block module %}
// Checks the CRC of TS 38.212 clause 5.1 on one word after another, a bit in each clock, with a polynomial that may change
// between blocks. A word also fails if a bit that only pads its payload is not zero.
module {{ name }}_crc_serial (
    input  wire        aclk,
    input  wire [23:0] crc_polynomial,  // without its highest term; a shorter one lies at the top
    input  wire [23:0] crc_preset,      // the remainder before the first bit

    input  wire        bit_value,
    input  wire        bit_last,       // of a word
    input  wire        bit_in_crc,     // it is one of the CRC's bits
    input  wire        bit_padding,    // it must be zero
    input  wire        bit_rnti_mask,  // what the RNTI has added to it (clause 7.3.2)
    input  wire        bit_restart,    // the next bit may be a word's first
    output wire        crc_holds       // from the clock after a word's last bit
);
    // While the bits of a CRC that holds go in, nothing is fed back.
    reg  [23:0] remainder_q;
    reg         failed_q;
    reg         crc_holds_q;
    wire        feedback = remainder_q[23] ^ bit_value ^ bit_rnti_mask;
    wire        fails    = failed_q || (bit_in_crc && feedback) || (bit_padding && bit_value);
    always @(posedge aclk) begin
        remainder_q <= bit_restart ? crc_preset : remainder_q << 1 ^ crc_polynomial & {24{feedback}};
        failed_q    <= fails && !bit_restart;
        if (bit_last) crc_holds_q <= !fails;
    end
    assign crc_holds = crc_holds_q;
endmodule
{% endblock %}
