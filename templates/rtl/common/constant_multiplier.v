{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// (in x FACTOR + OFFSET) >> SHIFT, saturated, CLOCKS enabled clocks later. The factor is a constant, so this is a
// few additions and takes no multiplier block.
module {{ name }}_constant_multiplier #(
    parameter        IN_BITS  = 8,  // bits of the input
    parameter [31:0] FACTOR   = 3,  // see above
    parameter [31:0] OFFSET   = 0,  // for rounding
    parameter        SHIFT    = 0,  // low bits that are dropped
    parameter        OUT_BITS = 8,  // bits of the output
    parameter        CLOCKS   = 3   // 1 to 3
) (
    input  wire                aclk,
    input  wire                enable,
    input  wire [IN_BITS-1:0]  in,
    output reg  [OUT_BITS-1:0] out
);
    {{ idioms::require("IN_BITS >= 1 && OUT_BITS >= 1 && FACTOR < 1 << 30 && OFFSET < 64 && CLOCKS >= 1 && CLOCKS <= 3") }}

    localparam DIGITS    = FACTOR > 1 ? ($clog2(FACTOR + 1) + 3) / 4 : 1;
    localparam PART_BITS = IN_BITS + 4;
    localparam FULL_BITS = IN_BITS + $clog2(FACTOR + 64);
    localparam BITS      = (FULL_BITS > SHIFT + OUT_BITS ? FULL_BITS : SHIFT + OUT_BITS) + 1;

    // A partial product for each hexadecimal digit of the factor
    reg  [DIGITS*PART_BITS-1:0] parts_d;
    wire [DIGITS*PART_BITS-1:0] parts;
    integer place;
    always @* begin
        parts_d = {(DIGITS*PART_BITS){1'b0}};
        for (place = 0; place < 4 * DIGITS; place = place + 1)
            if (FACTOR[place])
                parts_d[place/4*PART_BITS+:PART_BITS] = parts_d[place/4*PART_BITS+:PART_BITS] + ({4'd0, in} << place % 4);
    end
    {{ idioms::delay("u_parts", width="DIGITS * PART_BITS", clocks="CLOCKS >= 2 ? 1 : 0", enable="enable",
                     from="parts_d", to="parts") }}

    reg  [BITS-1:0] product_d;
    wire [BITS-1:0] product;
    integer digit;
    always @* begin
        product_d = { {(BITS-6){1'b0}}, OFFSET[5:0]};
        for (digit = 0; digit < DIGITS; digit = digit + 1)
            product_d = product_d + ({ {(BITS-PART_BITS){1'b0}}, parts[digit*PART_BITS+:PART_BITS]} << 4 * digit);
    end
    {{ idioms::delay("u_product", width="BITS", clocks="CLOCKS >= 3 ? 1 : 0", enable="enable", from="product_d", to="product") }}

    always @(posedge aclk) if (enable) out <= |product[BITS-1:SHIFT+OUT_BITS] ? {OUT_BITS{1'b1}} : product[SHIFT+:OUT_BITS];

    wire unused_bits = ^{product, in};
endmodule
{% endblock %}
