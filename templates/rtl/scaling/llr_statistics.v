{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// How unreliable a frame is. Its deficit adds up how far each magnitude falls short of the weak threshold, in LSBs.
// That stands in for the sum of ln(1 + e^-|LLR|) in a word's likelihood ratio against random signs.
module {{ name }}_llr_statistics #(
    parameter LOG_N           = 8,  // log2 of the LLRs in a frame
    parameter LOG_BEAT        = 4,  // log2 of the LLRs in a beat
    parameter BITS            = 5,  // of a magnitude
    parameter TIERS_PER_CLOCK = 2,  // tiers of adders between registers
    parameter TOTAL_CLOCKS    = 1   // 1 for the running total; may be 0 if a frame is one beat
) (
    input  wire                        aclk,
    input  wire                        enable,
    input  wire                        valid,
    input  wire                        first,   // the beat starts a frame
    input  wire [(BITS<<LOG_BEAT)-1:0] magnitudes,
    input  wire [BITS-1:0]             weak_threshold,
    output wire [BITS+LOG_N-1:0]       deficit  // 1 + ceil(LOG_BEAT / TIERS_PER_CLOCK) + TOTAL_CLOCKS after the last beat
);
    localparam BEAT = 1 << LOG_BEAT;

    // A subtraction that borrows is masked to zero.
    reg [BITS:0]        difference;
    reg [BEAT*BITS-1:0] shortfalls;
    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "BEAT") }} begin
            difference               = {1'b0, weak_threshold} - {1'b0, magnitudes[j*BITS+:BITS]};
            shortfalls[j*BITS+:BITS] = difference[BITS-1:0] & {BITS{~difference[BITS]}};
        end

    {{ name }}_accumulator #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       (LOG_BEAT),
        .WIDTH          (BITS),
        .INPUT_CLOCKS   (1),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK),
        .TOTAL_CLOCKS   (TOTAL_CLOCKS)
    ) u_deficit (
        .aclk  (aclk),
        .enable(enable),
        .valid (valid),
        .first (first),
        .terms (shortfalls),
        .total (deficit)
    );
endmodule
{% endblock %}
