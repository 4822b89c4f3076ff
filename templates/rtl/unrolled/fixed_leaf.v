{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Decides a leaf whose kind and size are fixed, from its LLRs, with a `leaf`. With neither kind set it has rate 1.
module {{ name }}_fixed_leaf #(
    parameter REPETITION  = 0,  // 1 for a repetition code of 2 or 4 bits
    parameter PARITY      = 0,  // 1 for a single parity check of 4 bits
    parameter COUNT       = 4,  // bits of the leaf
    parameter WIDTH       = 7,  // bits of an LLR
    parameter MARGIN_BITS = 1   // bits that its margin can fill
) (
    input  wire [COUNT*WIDTH-1:0] llrs,
    output wire [COUNT-1:0]       bits,
    output wire [COUNT-1:0]       flips,  // these two are zeros if the leaf has more than four bits
    output wire [MARGIN_BITS-1:0] margin
);
    {{ idioms::require("COUNT >= 1 && WIDTH >= 2 && (PARITY == 0 || (COUNT == 4 && REPETITION == 0))\n                    && (REPETITION == 0 || COUNT == 2 || COUNT == 4) && MARGIN_BITS >= 1 && MARGIN_BITS <= WIDTH + 1") }}

    generate
        if (COUNT <= 4) begin : g_narrow
            wire [3:0]     all_bits;
            wire [3:0]     all_flips;
            wire [WIDTH:0] any_margin;
            {{ name }}_leaf #(.WIDTH(WIDTH)) u_leaf (
                .aclk      (1'b0),
                .llrs      ({(4/COUNT){llrs}}),
                .present   ({COUNT > 2, COUNT > 2, COUNT > 1}),
                .rate_1    (1'b1),
                .repetition(REPETITION != 0),
                .parity    (PARITY != 0),
                .bits      (all_bits),
                .flips     (all_flips),
                .margin    (any_margin)
            );
            assign {bits, flips, margin} = {all_bits[COUNT-1:0], all_flips[COUNT-1:0], any_margin[MARGIN_BITS-1:0]};
            wire unused_upper_bits = ^{all_bits, all_flips, any_margin};
        end else begin : g_wide
            function automatic [COUNT-1:0] hard(input [COUNT*WIDTH-1:0] y);
                integer i;
                begin
                    hard = 0;
                    for (i = 0; i < COUNT; i = i + 1) hard[i] = y[(i+1)*WIDTH-1] | ~|y[i*WIDTH+:WIDTH-1];
                end
            endfunction
            assign {bits, flips, margin} = {hard(llrs), {(COUNT+MARGIN_BITS){1'b0}}};
        end
    endgenerate
endmodule
{% endblock %}
