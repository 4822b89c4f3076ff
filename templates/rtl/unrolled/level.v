{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Measures a whole frame in every clock. Its level comes out {{ stations }} stations later.
module {{ name }}_level (
    input  wire aclk,
    input  wire advance,
    input  wire [{{ n * (level.magnitude_bits + 1) - 1 }}:0] llrs,  // {sign, magnitude}
    output wire [{{ level.bits() - 1 }}:0] frame_level              // {{ level.fields() }}
);
{%- let enable = "advance" %}
{% include "rtl/level/sizes.v" %}
    localparam LOG_N          = {{ n.ilog2() }};
    localparam COUNT          = 1 << LOG_N;
    localparam LOGIC_DEPTH    = {{ logic_depth }};

{% include "rtl/level/magnitudes.v" %}

    // The read of the channel buffer has a station to itself.
    reg [COUNT*M-1:0] magnitudes_q;
    always @(posedge aclk) if (advance) magnitudes_q <= magnitudes;

    wire [SUM_BITS-1:0] sum;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_N),
        .WIDTH          (M),
        .TIERS_PER_CLOCK(LOGIC_DEPTH)
    ) u_sum (
        .aclk  (aclk),
        .enable(advance),
        .clear (1'b0),
        .terms (magnitudes_q),
        .total (sum)
    );
{{ "" }}
{%- include "rtl/level/use_scale.v" %}
{%- if level.allowances.is_empty() %}

    assign frame_level = thresholds;
{%- else %}

    localparam TREE = (LOG_N + LOGIC_DEPTH - 1) / LOGIC_DEPTH;  // the stations of a total

    wire [COUNT*M-1:0] late_magnitudes;
    {{ idioms::delay("u_magnitudes", width="COUNT * M", clocks="TREE + 3", enable="advance",
                     from="magnitudes_q", to="late_magnitudes") }}

    wire [COUNT*M-1:0] shortfalls_d;
    reg  [COUNT*M-1:0] shortfalls_q;
    {{ name }}_shortfall #(
        .COUNT(COUNT),
        .WIDTH(M)
    ) u_shortfall (
        .weak_level(weak_level),
        .magnitudes(late_magnitudes),
        .shortfalls(shortfalls_d)
    );
    always @(posedge aclk) if (advance) shortfalls_q <= shortfalls_d;

    wire [SUM_BITS-1:0] deficit;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_N),
        .WIDTH          (M),
        .TIERS_PER_CLOCK(LOGIC_DEPTH)
    ) u_deficit (
        .aclk  (aclk),
        .enable(advance),
        .clear (1'b0),
        .terms (shortfalls_q),
        .total (deficit)
    );

    wire [M-1:0] late_weak_level;
    {{ idioms::delay("u_weak_level", width="M", clocks="TREE + 1", enable="advance",
                     from="weak_level", to="late_weak_level") }}

{% include "rtl/level/use_bounds.v" %}
    assign frame_level[THRESHOLD_BITS+:BOUND_BITS] = bounds;
{%- if level.thresholds > 0 %}

    {{ idioms::delay("u_thresholds", width="THRESHOLD_BITS", clocks="TREE + 3", enable="advance",
                     from="thresholds", to="frame_level[0+:THRESHOLD_BITS]") }}
{%- endif %}
{%- endif %}
endmodule
{% endblock %}
