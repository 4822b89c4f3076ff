{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Passes a stream on, and catches the one item that the receiver refuses. So in_ready, which may stall a whole
// pipeline, comes straight from a register and not from out_ready.
module {{ name }}_skid_buffer #(
    parameter WIDTH = 8  // bits of an item
) (
    input  wire             aclk,
    input  wire             aresetn,

    input  wire             in_valid,
    output wire             in_ready,
    input  wire [WIDTH-1:0] in_data,

    output wire             out_valid,
    input  wire             out_ready,
    output wire [WIDTH-1:0] out_data
);
    {{ idioms::require("WIDTH >= 1") }}

    reg             empty_q;
    reg [WIDTH-1:0] held_q;

    assign in_ready  = empty_q;
    assign out_valid = in_valid | ~empty_q;
    assign out_data  = empty_q ? in_data : held_q;

    always @(posedge aclk) begin
        held_q  <= out_data;
        empty_q <= out_ready | ~out_valid | ~aresetn;
    end

`ifdef POLARPERM_ASSERTIONS
    reg refused_q;
    always @(posedge aclk) begin
        refused_q <= aresetn && out_valid && !out_ready;
        {{ idioms::rule("!refused_q || (out_valid && out_data == held_q)", "a refused result was lost") }}
    end
`endif
endmodule
{% endblock %}
