{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a block's sum of magnitudes to an estimate of its scale, the sixteenths of an LSB that an LLR of 1 seems to be:
// sum x scale_factor / (64 N). The estimate is then halved until it fits a magnitude in the cores, and the block's LLRs
// must be shifted as often. The factor and N change at run time, so it multiplies a bit in each clock.
module {{ name }}_scale_estimate_serial #(
    parameter WIDTH    = 8,   // bits of an LLR in the cores
    parameter SUM_BITS = 20,  // bits of the sum
    parameter CLOCKS   = 32   // from `start` to `done`
) (
    input  wire                aclk,
    input  wire                aresetn,
    input  wire                start,         // the sum is whole
    output wire                done,
    input  wire [SUM_BITS-1:0] sum,
    input  wire [11:0]         scale_factor,  // turns a block's sum of magnitudes into its scale
    input  wire [9:0]          last_index,    // N - 1

    output wire [4:0]          shift,  // the low bits to drop from the block's LLRs
    output wire [WIDTH-2:0]    scale   // after that shift
);
    {{ idioms::require("WIDTH >= 2 && SUM_BITS >= WIDTH && CLOCKS >= 20 + SUM_BITS - WIDTH") }}

    localparam M = WIDTH - 1;

    // The factor is taken from its lowest bit up, and the product is halved once for each bit of 64 N - 1.
    reg  [15:0]         halvings_q;
    reg  [11:0]         factor_q;
    reg  [SUM_BITS-1:0] scale_q;
    reg  [4:0]          shift_q;
    wire [SUM_BITS:0]   total  = {1'b0, scale_q} + {1'b0, sum & {SUM_BITS{factor_q[0]}} };
    wire                shifts = !halvings_q[0] && |scale_q[SUM_BITS-1:M];
    always @(posedge aclk) begin
        halvings_q <= start ? {last_index, 6'h3f} : halvings_q >> 1;
        factor_q   <= start ? scale_factor : factor_q >> 1;
        shift_q    <= start ? 5'd0 : shift_q + {4'd0, shifts};
        if (start) scale_q <= {SUM_BITS{1'b0}};
        else if (halvings_q[0] || shifts) scale_q <= total[SUM_BITS:1];
    end
    {{ idioms::flag_delay("u_done", clocks="CLOCKS", from="start", to="done") }}
    assign shift = shift_q;
    assign scale = scale_q[M-1:0];

    wire unused_bit = total[0];
endmodule
{% endblock %}
