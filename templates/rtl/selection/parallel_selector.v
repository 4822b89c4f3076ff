{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Picks the best of the members' candidates that come side by side: {% if checked %}an accepted word before any other, then {% endif %}the least
// penalty, then the earliest member. `serial_selector` does the same for candidates that come one in a clock.
// The answer takes ceil(clog2(COUNT) / TIERS_PER_CLOCK) enabled clocks{% if checked %}, and one more for `candidate_test`{% endif %}.
module {{ name }}_parallel_selector #(
    parameter COUNT           = 16,  // candidates
    parameter INDEX_BITS      = 4,   // clog2(COUNT), at least 1
    parameter METRIC_BITS     = 8,   // bits of a penalty
{%- if checked %}
    parameter PIPELINED       = 1,   // 0 if the inputs hold still until the answer, which saves a register
{%- endif %}
    parameter TIERS_PER_CLOCK = 2    // tiers of comparators between registers
) (
    input  wire                         aclk,
    input  wire                         enable,
    input  wire [COUNT*METRIC_BITS-1:0] penalties,
{%- if checked %}
    input  wire [COUNT-1:0]             crcs_hold,
{%- if gated %}
    input  wire [METRIC_BITS:0]         gate,   // see `candidate_test`
{%- endif %}
    input  wire [METRIC_BITS:0]         stop,   // see `candidate_test`
    output wire                         stops,  // after one enabled clock: a candidate ends the frame
{%- endif %}
    output wire [INDEX_BITS-1:0]        best_index,
    output wire                         best_accepted,{% if !checked %}  // never, without a CRC{% endif %}
    output wire [METRIC_BITS-1:0]       best_penalty
);
{%- if checked %}
    localparam KEY_BITS = METRIC_BITS + 1;

    wire [COUNT-1:0] accepted;
    {{ name }}_candidate_test #(
        .COUNT      (COUNT),
        .METRIC_BITS(METRIC_BITS)
    ) u_candidate_test (
        .aclk     (aclk),
        .enable   (enable),
        .penalties(penalties),
        .crcs_hold(crcs_hold),
{%- if gated %}
        .gate     (gate),
{%- endif %}
        .stop     (stop),
        .passes   (accepted),
        .stops    (stops)
    );

    wire [COUNT*METRIC_BITS-1:0] late_penalties;
    {{ idioms::delay("u_penalties", width="COUNT * METRIC_BITS", clocks="PIPELINED", enable="enable",
                     from="penalties", to="late_penalties") }}

    // The tree takes the least key, so a word that is refused loses to any that is accepted.
    wire [COUNT*KEY_BITS-1:0] keys;
    genvar i;
    generate
        for (i = 0; i < COUNT; i = i + 1) begin : g_key
            assign keys[i*KEY_BITS+:KEY_BITS] = {!accepted[i], late_penalties[i*METRIC_BITS+:METRIC_BITS]};
        end
    endgenerate

    wire best_refused;
    assign best_accepted = !best_refused;
{%- else %}
    assign best_accepted = 1'b0;
{%- endif %}

    {{ name }}_selector_tree #(
        .COUNT          (COUNT),
        .WIDTH          ({% if checked %}KEY_BITS{% else %}METRIC_BITS{% endif %}),
        .INDEX_BITS     (INDEX_BITS),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) u_tree (
        .aclk     (aclk),
        .enable   (enable),
        .penalties({% if checked %}keys{% else %}penalties{% endif %}),
        .index    (best_index),
        .penalty  ({% if checked %}{best_refused, best_penalty}{% else %}best_penalty{% endif %})
    );
endmodule
{% endblock %}
