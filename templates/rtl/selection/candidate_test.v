{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Says which words pass: those whose CRC holds{% if gated %} and whose penalty is below the gate{% endif %}. The candidates
// of COUNT consecutive members come in, and the answers go out an enabled clock later.
//
// `stops` says that a passing word's penalty is below `stop`, so that it may end its block. Members after it do not count,
// so none of them passes. It then beats every other: an earlier one that passes has too large a penalty to stop.
module {{ name }}_candidate_test #(
    parameter COUNT       = 4,  // candidates
    parameter METRIC_BITS = 8   // bits of a penalty
) (
    input  wire                         aclk,
    input  wire                         enable,
    input  wire [COUNT*METRIC_BITS-1:0] penalties,
    input  wire [COUNT-1:0]             crcs_hold,
{%- if gated %}
    input  wire [METRIC_BITS:0]         gate,  // a passing word's penalty is below this
{%- endif %}
    input  wire [METRIC_BITS:0]         stop,  // the penalty of a word that may end its block is below this
    output reg  [COUNT-1:0]             passes,
    output reg                          stops
);
    {{ idioms::require("COUNT >= 1 && METRIC_BITS >= 1") }}

    reg [COUNT-1:0] passes_q;
    reg [COUNT-1:0] below_stop_q;
    integer i;
    always @(posedge aclk)
        if (enable)
            for (i = 0; i < COUNT; i = i + 1) begin
                passes_q[i]     <= crcs_hold[i]{% if gated %} && {1'b0, penalties[i*METRIC_BITS+:METRIC_BITS]} < gate{% endif %};
                below_stop_q[i] <= {1'b0, penalties[i*METRIC_BITS+:METRIC_BITS]} < stop;
            end

    integer j;
    always @* begin
        stops = 1'b0;
        for (j = 0; j < COUNT; j = j + 1) begin
            passes[j] = passes_q[j] && !stops;
            stops     = stops || (passes_q[j] && below_stop_q[j]);
        end
    end
endmodule
{% endblock %}
