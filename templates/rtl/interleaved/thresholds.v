{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A frame's thresholds for branching: the multiples of half a step, rounded up to whole LSBs and saturated.
module {{ name }}_thresholds #(
    parameter COUNT     = 6,   // thresholds
    parameter STEP      = 24,  // in eighths of an LLR unit
    parameter UNIT_BITS = 8,   // bits of a unit
    parameter WIDTH     = 7,   // bits of an LLR
    parameter PAGE_BITS = 2    // log2 of the pages
) (
    input  wire                       aclk,
    input  wire                       aresetn,
    input  wire                       measured,
    input  wire [UNIT_BITS-1:0]       unit,
    output wire                       write,  // six clocks later
    output wire [PAGE_BITS-1:0]       page,
    output wire [COUNT*(WIDTH-1)-1:0] thresholds
);
    {{ idioms::require("COUNT >= 1 && COUNT <= 16 && STEP >= 1 && WIDTH >= 2") }}

    localparam M = WIDTH - 1;

    // In sixteenths of an LSB. Where it saturates, every threshold does.
    wire [M+3:0] half_step;
    {{ name }}_constant_multiplier #(
        .IN_BITS (UNIT_BITS),
        .FACTOR  (STEP),
        .SHIFT   (4),
        .OUT_BITS(M + 4)
    ) u_half_step (
        .aclk  (aclk),
        .enable(1'b1),
        .in    (unit),
        .out   (half_step)
    );

    genvar j;
    generate
        for (j = 0; j < COUNT; j = j + 1) begin : g_threshold
            {{ name }}_constant_multiplier #(
                .IN_BITS (M + 4),
                .FACTOR  (j + 1),
                .OFFSET  (15),
                .SHIFT   (4),
                .OUT_BITS(M)
            ) u_multiple (
                .aclk  (aclk),
                .enable(1'b1),
                .in    (half_step),
                .out   (thresholds[j*M+:M])
            );
        end
    endgenerate

    {{ idioms::flag_delay("u_write", clocks="6", from="measured", to="write") }}

    reg [PAGE_BITS-1:0] page_q;
    always @(posedge aclk)
        if (!aresetn) page_q <= {PAGE_BITS{1'b0}};
        else if (write) page_q <= page_q + 1'b1;
    assign page = page_q;
endmodule
{% endblock %}
