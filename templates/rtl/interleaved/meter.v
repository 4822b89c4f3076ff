{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A frame's level: how many sixteenths of an LSB an LLR unit seems to be, from the sum of its magnitudes.
module {{ name }}_meter #(
    parameter LOG_N      = 8,    // log2 of the frame's length
    parameter LOG_BEAT   = 4,    // log2 of the LLRs in a beat
    parameter WIDTH      = 6,    // bits of an LLR
    parameter MULTIPLIER = 257,  // the unit is the sum x MULTIPLIER >> SHIFT
    parameter SHIFT      = 14,   // see above
    parameter UNIT_BITS  = 8     // bits of the largest unit
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    input  wire                             beat_valid,
    input  wire                             beat_last,
    input  wire [LOG_N-1:0]                 beat_index,
    input  wire [(WIDTH<<LOG_BEAT)-1:0]     beat_llrs,
    output reg  [((WIDTH-1)<<LOG_BEAT)-1:0] beat_magnitudes,
    output wire                             measured,  // LOG_BEAT + 4 clocks after beat_last
    output wire [UNIT_BITS-1:0]             unit
);
    {{ idioms::require("WIDTH >= 2 && MULTIPLIER >= 1") }}

    localparam M    = WIDTH - 1;
    localparam BEAT = 1 << LOG_BEAT;

    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "BEAT") }}
            beat_magnitudes[j*M+:M] = beat_llrs[j*WIDTH+:M];

    wire [M+LOG_N-1:0] sum;
    {{ name }}_accumulator #(
        .LOG_N   (LOG_N),
        .LOG_BEAT(LOG_BEAT),
        .WIDTH   (M)
    ) u_sum (
        .aclk (aclk),
        .valid(beat_valid),
        .index(beat_index),
        .terms(beat_magnitudes),
        .total(sum)
    );
    {{ name }}_constant_multiplier #(
        .IN_BITS (M + LOG_N),
        .FACTOR  (MULTIPLIER),
        .SHIFT   (SHIFT),
        .OUT_BITS(UNIT_BITS)
    ) u_unit (
        .aclk  (aclk),
        .enable(1'b1),
        .in    (sum),
        .out   (unit)
    );
    {{ idioms::flag_delay("u_measured", clocks="LOG_BEAT + 4", from="beat_last", to="measured") }}

    wire unused_signs = ^beat_llrs;
endmodule
{% endblock %}
