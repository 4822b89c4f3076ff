{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// For each frame, the least penalty that does not meet an allowance: (weak x allowance - deficit) / 4, rounded
// down, plus one. A saturated penalty could stand for any, and never meets it.
module {{ name }}_limit #(
    parameter LOG_N       = 8,    // log2 of the frame's length
    parameter BITS        = 5,    // of a magnitude
    parameter ALLOWANCE   = 400,  // in quarters, not negative
    parameter METRIC_BITS = 8,    // bits of a penalty
    parameter PAGE_BITS   = 2     // log2 of the pages
) (
    input  wire                  aclk,
    input  wire                  aresetn,
    input  wire                  known,
    input  wire [BITS-1:0]       weak_below,  // three clocks before known
    input  wire [BITS+LOG_N-1:0] deficit,
    input  wire [PAGE_BITS-1:0]  page,        // at least three clocks after its known
    output wire [METRIC_BITS:0]  limit        // a clock later
);
    {{ idioms::require("ALLOWANCE >= 0 && METRIC_BITS >= 1") }}

    // Sixteenths of an LSB, with room for either operand and for a saturated limit
    localparam MOST_BITS = BITS + $clog2(ALLOWANCE + 16 + (4 << LOG_N));
    localparam SUM_BITS  = (MOST_BITS > METRIC_BITS + 4 ? MOST_BITS : METRIC_BITS + 4) + 1;

    wire [SUM_BITS-1:0] allowed;
    {{ name }}_constant_multiplier #(
        .IN_BITS (BITS),
        .FACTOR  (ALLOWANCE),
        .OFFSET  (16),
        .OUT_BITS(SUM_BITS)
    ) u_allowed (
        .aclk  (aclk),
        .enable(1'b1),
        .in    (weak_below),
        .out   (allowed)
    );

    wire                   write;
    wire [METRIC_BITS-1:0] stored;
    reg  [SUM_BITS:0]      rest_q;
    reg  [METRIC_BITS-1:0] limit_q;
    reg  [PAGE_BITS-1:0]   page_q;
    always @(posedge aclk) begin
        rest_q  <= {1'b0, allowed} - { {(SUM_BITS-BITS-LOG_N-1){1'b0}}, deficit, 2'b00};
        limit_q <= rest_q[SUM_BITS] ? {METRIC_BITS{1'b0}} : rest_q[4+:METRIC_BITS] | {METRIC_BITS{|rest_q[SUM_BITS-1:METRIC_BITS+4]}};
        if (write) page_q <= page_q + 1'b1;
        if (!aresetn) page_q <= {PAGE_BITS{1'b0}};
    end
    {{ idioms::flag_delay("u_write", clocks="2", from="known", to="write") }}
    {{ name }}_ram #(
        .WIDTH   (METRIC_BITS),
        .ROW_BITS(PAGE_BITS)
    ) u_limits (
        .aclk      (aclk),
        .write     (write),
        .write_row (page_q),
        .write_data(limit_q),
        .read_row  (page),
        .read_data (stored)
    );

    assign limit = {1'b0, stored};

    wire unused_fraction = ^rest_q[3:0];
endmodule
{% endblock %}
