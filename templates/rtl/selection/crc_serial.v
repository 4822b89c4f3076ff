{% extends "rtl/module.v" %}
{% block module %}
// Checks the CRC of TS 38.212 clause 5.1 on one word after another, a bit in each clock, with a polynomial that may change
// between blocks. A word also fails if a bit that only pads its payload is not zero.
//
// The syndrome is the CRC's bits added to those that the payload calls for. It must be zero, but for a DCI's last 16
// bits, which are its RNTI (clause 7.3.2).
module {{ name }}_crc_serial #(
    parameter RNTIS = 1  // that are listened for
) (
    input  wire             aclk,
    input  wire [23:0]      crc_polynomial,  // without its highest term; a shorter one lies at the top
    input  wire [23:0]      crc_preset,      // the remainder before the first bit
{%- if has.rntis %}
    input  wire             any_rnti,        // a DCI for any RNTI is accepted
{%- endif %}

    input  wire             bit_value,
    input  wire             bit_last,     // of a word
    input  wire             bit_in_crc,   // it is one of the CRC's bits
    input  wire             bit_padding,  // it must be zero
    input  wire             bit_masked,   // an RNTI has been added to it
    input  wire [RNTIS-1:0] bit_rntis,    // what each one that is listened for would have added
    input  wire             bit_restart,  // the next bit may be a word's first
{%- if has.rntis %}
    output wire             bit_of_rnti,  // with bit_masked: what the word's own RNTI has added
{%- endif %}

    // From the clock after a word's last bit
{%- if has.guard %}
    output wire             other_rnti,   // it is a valid DCI for an RNTI that is not listened for
{%- endif %}
    output wire             crc_holds
);
    reg  [23:0]      remainder_q;
    reg              failed_q;
    reg  [RNTIS-1:0] differed_q;  // from each RNTI
    reg              crc_holds_q;
    wire             syndrome = remainder_q[23] ^ (bit_value && !bit_padding);
    wire             fails    = failed_q || (bit_in_crc && !bit_masked && syndrome) || (bit_padding && bit_value);
    wire [RNTIS-1:0] differs  = differed_q | (bit_rntis ^ {RNTIS{syndrome}}) & {RNTIS{bit_masked}};
    wire             is_ours  = {% if has.rntis %}any_rnti || {% endif %}~&differs;
    always @(posedge aclk) begin
        remainder_q <= bit_restart ? crc_preset : remainder_q << 1 ^ crc_polynomial & {24{syndrome && !bit_in_crc}};
        failed_q    <= fails && !bit_restart;
        differed_q  <= bit_restart ? {RNTIS{1'b0}} : differs;
        if (bit_last) crc_holds_q <= !fails && is_ours;
    end
    assign crc_holds = crc_holds_q;
{%- if has.rntis %}
    assign bit_of_rnti = syndrome;
{%- endif %}
{%- if has.guard %}

    reg other_rnti_q;
    always @(posedge aclk) if (bit_last) other_rnti_q <= !fails && !is_ours;
    assign other_rnti = other_rnti_q;
{%- endif %}
endmodule
{% endblock %}
