{% extends "rtl/module.v" %}
{% block module %}
// Measures each frame as it loads, and holds its level until the frame is done. A level is valid {{ level.clocks(ports) }} clocks
// after its frame is loaded, whether or not the cores are still busy with the frame before.
module {{ name }}_level (
    input  wire aclk,
    input  wire aresetn,

    // The beats that the input writes, as {sign, magnitude}
    input  wire beat_valid,
    input  wire beat_last,
    input  wire [{{ ports.llrs_per_beat * (level.magnitude_bits + 1) - 1 }}:0] llrs,

    output wire frame_valid,
    output wire [{{ level.bits() - 1 }}:0] frame_level,  // {{ level.fields() }}
    input  wire frame_done
);
{%- let enable = "1'b1" %}
{% include "rtl/level/sizes.v" %}
    localparam LOG_BEAT       = {{ ports.llrs_per_beat.ilog2() }};
    localparam COUNT          = 1 << LOG_BEAT;

{% include "rtl/level/magnitudes.v" %}

    wire summed;
    wire [SUM_BITS-1:0] sum;
    {{ name }}_meter #(
        .LOG_BEAT(LOG_BEAT),
        .WIDTH   (M),
        .SUM_BITS(SUM_BITS)
    ) u_sum (
        .aclk   (aclk),
        .aresetn(aresetn),
        .valid  (beat_valid),
        .last   (beat_last),
        .terms  (magnitudes),
        .done_q (summed),
        .sum_q  (sum)
    );
{{ "" }}
{%- include "rtl/level/use_scale.v" %}

    reg [2:0] scaling_q;
    always @(posedge aclk) scaling_q <= aresetn ? {scaling_q[1:0], summed} : 3'd0;
    wire scaled = scaling_q[2];
{%- if level.thresholds > 0 %}

    wire has_thresholds;
    {{ name }}_fifo #(
        .WIDTH(THRESHOLD_BITS)
    ) u_thresholds (
        .aclk   (aclk),
        .aresetn(aresetn),
        .push   (scaled),
        .newest (thresholds),
        .valid  (has_thresholds),
        .oldest (frame_level[0+:THRESHOLD_BITS]),
        .pop    (frame_done)
    );
{%- if level.allowances.is_empty() %}
    assign frame_valid = has_thresholds;
{%- else %}
    wire unused_earlier = has_thresholds;  // the bounds come later
{%- endif %}
{%- endif %}
{%- if !level.allowances.is_empty() %}

    // The deficit needs the weak level, and so a second pass, over a copy of both pages' magnitudes. A pass
    // takes no longer than a frame takes to load, so the next frame never finds it busy.
    localparam ROW_BITS     = {{ ports.input_beats().ilog2() + 1 }};
    localparam METER_CLOCKS = (LOG_BEAT + 1) / 2 + 2;
    localparam [ROW_BITS-1:0] PAGE = 1 << (ROW_BITS - 1);

    reg                reading_q;
    reg [ROW_BITS-1:0] write_row_q;
    reg [ROW_BITS-1:0] read_row_q;
    reg [M-1:0]        weak_level_q;
    wire last_row = &(read_row_q | PAGE);  // every bit below the page's is set
    always @(posedge aclk) begin
        reading_q <= scaled || (reading_q && !last_row);
        if (scaled) weak_level_q <= weak_level;
        if (beat_valid) write_row_q <= write_row_q + 1'b1;
        if (reading_q) read_row_q <= read_row_q + 1'b1;
        if (!aresetn) begin
            reading_q   <= 1'b0;
            write_row_q <= {ROW_BITS{1'b0}};
            read_row_q  <= {ROW_BITS{1'b0}};
        end
    end

    wire [COUNT*M-1:0] stored;
    {{ name }}_ram #(
        .WIDTH      (COUNT * M),
        .ROW_BITS   (ROW_BITS),
        .READ_CLOCKS(0)
    ) u_copy (
        .aclk      (aclk),
        .write     (beat_valid),
        .write_row (write_row_q),
        .write_data(magnitudes),
        .read_row  (read_row_q),
        .read_data (stored)
    );

    wire [COUNT*M-1:0] shortfalls;
    {{ name }}_shortfall #(
        .COUNT(COUNT),
        .WIDTH(M)
    ) u_shortfall (
        .weak_level(weak_level_q),
        .magnitudes(stored),
        .shortfalls(shortfalls)
    );

    wire passed;
    wire [SUM_BITS-1:0] deficit;
    {{ name }}_meter #(
        .LOG_BEAT(LOG_BEAT),
        .WIDTH   (M),
        .SUM_BITS(SUM_BITS)
    ) u_deficit (
        .aclk   (aclk),
        .aresetn(aresetn),
        .valid  (reading_q),
        .last   (last_row),
        .terms  (shortfalls),
        .done_q (passed),
        .sum_q  (deficit)
    );

    reg [METER_CLOCKS*M-1:0] weak_levels_q;
    reg [1:0]                bounding_q;
    always @(posedge aclk) begin
        weak_levels_q <= {weak_levels_q[(METER_CLOCKS-1)*M-1:0], weak_level_q};
        bounding_q    <= aresetn ? {bounding_q[0], passed} : 2'd0;
    end
    wire [M-1:0] late_weak_level = weak_levels_q[(METER_CLOCKS-1)*M+:M];

{% include "rtl/level/use_bounds.v" %}

    {{ name }}_fifo #(
        .WIDTH(BOUND_BITS)
    ) u_bounds (
        .aclk   (aclk),
        .aresetn(aresetn),
        .push   (bounding_q[1]),
        .newest (bounds),
        .valid  (frame_valid),
        .oldest (frame_level[THRESHOLD_BITS+:BOUND_BITS]),
        .pop    (frame_done)
    );
{%- endif %}
endmodule
{% endblock %}
