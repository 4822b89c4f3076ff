{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A block's level. Its unit, the sixteenths of an LSB that an LLR of 1 seems to be, is sum * factor / (64 N).
// Bits are dropped until the unit fits an LLR's magnitude.
module {{ name }}_meter #(
    parameter WIDTH    = 8,   // bits of an LLR in the cores
    parameter SUM_BITS = 20,  // bits of the sum
    parameter CLOCKS   = 32   // from `start` to `done`
) (
    input  wire                aclk,
    input  wire                aresetn,
    input  wire                start,
    output wire                done,
    input  wire [SUM_BITS-1:0] sum,
    input  wire [11:0]         factor,
    input  wire [9:0]          last_index,

    output wire [4:0]          dropped,
    output wire [WIDTH-2:0]    unit
);
    {{ idioms::require("WIDTH >= 2 && SUM_BITS >= WIDTH && CLOCKS >= 20 + SUM_BITS - WIDTH") }}

    localparam M = WIDTH - 1;

    // The factor is taken from its lowest bit up, and the product is halved once for each bit of 64 N - 1.
    reg  [15:0]         halvings_q;
    reg  [11:0]         factor_q;
    reg  [SUM_BITS-1:0] unit_q;
    reg  [4:0]          dropped_q;
    wire [SUM_BITS:0]   total = {1'b0, unit_q} + {1'b0, sum & {SUM_BITS{factor_q[0]}} };
    wire                drops = !halvings_q[0] && |unit_q[SUM_BITS-1:M];
    always @(posedge aclk) begin
        halvings_q <= start ? {last_index, 6'h3f} : halvings_q >> 1;
        factor_q   <= start ? factor : factor_q >> 1;
        dropped_q  <= start ? 5'd0 : dropped_q + {4'd0, drops};
        if (start) unit_q <= {SUM_BITS{1'b0}};
        else if (halvings_q[0] || drops) unit_q <= total[SUM_BITS:1];
    end
    {{ idioms::flag_delay("u_done", clocks="CLOCKS", from="start", to="done") }}
    assign {dropped, unit} = {dropped_q, unit_q[M-1:0]};

    wire unused_bit = total[0];
endmodule
{% endblock %}
