{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Delays a control flag by a number of clocks, which may be zero. A reset drops the flags that are under way.
module {{ name }}_flag_delay #(
    parameter CLOCKS = 1  // registers in a row
) (
    input  wire aclk,
    input  wire aresetn,
    input  wire in,
    output wire out
);
    {{ idioms::require("CLOCKS >= 0") }}

    wire [CLOCKS:0] flags;
    assign flags[0] = in;
    generate
        if (CLOCKS > 0) begin : g_registers
            reg [CLOCKS-1:0] flags_q;
            always @(posedge aclk) flags_q <= aresetn ? flags[CLOCKS-1:0] : {CLOCKS{1'b0}};
            assign flags[CLOCKS:1] = flags_q;
        end
    endgenerate

    assign out = flags[CLOCKS];

    wire unused_clock = aclk & aresetn;
endmodule
{% endblock %}
