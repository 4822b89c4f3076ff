{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds two vectors of unsigned terms, pair by pair and with no register.
module {{ name }}_saturating_add #(
    parameter COUNT    = 1,  // pairs
    parameter A_WIDTH  = 6,  // bits of a term of a
    parameter B_WIDTH  = 6,  // bits of a term of b
    parameter WIDTH    = 7,  // bits of a sum
    parameter SATURATE = 0   // 1 if a sum can pass 2^WIDTH - 1; it then stops there
) (
    input  wire [COUNT*A_WIDTH-1:0] a,
    input  wire [COUNT*B_WIDTH-1:0] b,
    output reg  [COUNT*WIDTH-1:0]   sums
);
    {{ idioms::require("COUNT >= 1 && A_WIDTH >= 1 && B_WIDTH >= 1 && WIDTH >= 1") }}

    localparam WIDER = A_WIDTH > B_WIDTH ? A_WIDTH : B_WIDTH;
    localparam FULL  = (WIDER > WIDTH ? WIDER : WIDTH) + 1;

    reg [FULL-1:0] sum;
    integer i;
    always @*
        for (i = 0; i < COUNT; i = i + 1) begin
            sum = { {(FULL-A_WIDTH){1'b0}}, a[i*A_WIDTH+:A_WIDTH]} + { {(FULL-B_WIDTH){1'b0}}, b[i*B_WIDTH+:B_WIDTH]};
            // Any bit above a sum's own sets all of its bits.
            sums[i*WIDTH+:WIDTH] = sum[WIDTH-1:0] | {WIDTH{SATURATE != 0 && |sum[FULL-1:WIDTH]}};
        end
endmodule
{% endblock %}
