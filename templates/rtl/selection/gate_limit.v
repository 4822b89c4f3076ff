{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The least penalty that fails an allowance in a block: (weak_threshold x allowance - 4 x deficit) / 16, rounded down,
// plus one. This is a likelihood-ratio test of a word against random signs. With the gate's allowance it says which
// words may be accepted, and with the stop's, which end the block. A saturated penalty is never under a limit.
module {{ name }}_gate_limit #(
    parameter BITS           = 5,    // of the weak threshold
    parameter DEFICIT_BITS   = 13,   // bits of the deficit
    parameter METRIC_BITS    = 8,    // bits of a penalty
    parameter ALLOWANCE      = 400,  // in quarters, built from adders; -1 takes it from the port, with a multiplier
    parameter PRODUCT_CLOCKS = 1     // of the multiplication: 1 to 3, and 2 with the port
) (
    input  wire                    aclk,
    input  wire                    enable,
    input  wire [BITS-1:0]         weak_threshold,  // PRODUCT_CLOCKS enabled clocks before the deficit
    input  wire [13:0]             allowance,       // with it, in two's complement
    input  wire [DEFICIT_BITS-1:0] deficit,
    output wire [METRIC_BITS-1:0]  limit            // two enabled clocks later
);
    {{ idioms::require("METRIC_BITS >= 1 && (ALLOWANCE >= 0 || (ALLOWANCE == -1 && PRODUCT_CLOCKS == 2))") }}

    // Sums are in sixteenths of an LSB, and signed. The 16 in the credit is the "plus one".
    localparam CREDIT_BITS = BITS + (ALLOWANCE < 0 ? 14 : $clog2(ALLOWANCE + 17));
    localparam SUM_BITS    = (CREDIT_BITS > DEFICIT_BITS + 2 ? CREDIT_BITS : DEFICIT_BITS + 2) + 2;

    wire [SUM_BITS-1:0] credit;
    generate
        if (ALLOWANCE >= 0) begin : g_constant
            {% filter indent(8) -%}
            {{ idioms::multiply("u_credit", in_bits="BITS", factor="ALLOWANCE", offset="16", shift="0", out_bits="SUM_BITS",
                                from="weak_threshold", to="credit") }}
            {%- endfilter %}
            wire unused_allowance = ^allowance;
        end else begin : g_variable
            reg signed [SUM_BITS-1:0] product_q;
            reg        [SUM_BITS-1:0] credit_q;
            always @(posedge aclk) if (enable) begin
                product_q <= $signed({1'b0, weak_threshold}) * $signed(allowance);
                credit_q  <= product_q + { {(SUM_BITS-5){1'b0}}, 5'd16};
            end
            assign credit = credit_q;
        end
    endgenerate

    // Below zero no penalty passes, and any bit above the metric's sets all of its bits.
    reg  [SUM_BITS-1:0]             remaining_q;
    reg  [METRIC_BITS-1:0]          limit_q;
    wire [SUM_BITS+METRIC_BITS-1:0] whole = { {METRIC_BITS{1'b0}}, remaining_q} >> 4;
    always @(posedge aclk) if (enable) begin
        remaining_q <= credit - { {(SUM_BITS-DEFICIT_BITS-2){1'b0}}, deficit, 2'b00};
        limit_q     <= remaining_q[SUM_BITS-1] ? {METRIC_BITS{1'b0}} : whole[METRIC_BITS-1:0] | {METRIC_BITS{|(whole >> METRIC_BITS)}};
    end
    assign limit = limit_q;
endmodule
{% endblock %}
