{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A first-in, first-out queue of two values, such as one for each page of the channel buffer.
module {{ name }}_fifo #(
    parameter WIDTH = 8  // bits of a value
) (
    input  wire             aclk,
    input  wire             aresetn,
    input  wire             push,
    input  wire [WIDTH-1:0] newest,
    output wire             valid,
    output wire [WIDTH-1:0] oldest,
    input  wire             pop
);
    {{ idioms::require("WIDTH >= 1") }}

    // Each counts modulo 4, which tells two values from none, and its low bit is the row.
    reg [1:0] pushed_q;
    reg [1:0] popped_q;
    always @(posedge aclk) begin
        if (push) pushed_q <= pushed_q + 2'd1;
        if (pop) popped_q <= popped_q + 2'd1;
        if (!aresetn) {pushed_q, popped_q} <= 4'd0;
    end
    assign valid = pushed_q != popped_q;

    {{ name }}_ram #(
        .WIDTH      (WIDTH),
        .ROW_BITS   (1),
        .READ_CLOCKS(0)
    ) u_ram (
        .aclk      (aclk),
        .write     (push),
        .write_row (pushed_q[0]),
        .write_data(newest),
        .read_row  (popped_q[0]),
        .read_data (oldest)
    );

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!pop || valid", "an empty queue was popped") }}
        {{ idioms::rule("!push || pushed_q - popped_q != 2'd2", "a full queue was pushed") }}
    end
`endif
endmodule
{% endblock %}
