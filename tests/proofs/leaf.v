// A leaf's word, its second best word and the margin between them, against their definitions on signed integers.
module proof #(
    parameter WIDTH = 4
) (
    input wire [4*WIDTH-1:0] llrs,
    input wire               rate_1, repetition, parity, two, four
);
    wire [3:0]     bits, flips;
    wire [WIDTH:0] margin;
    polar_decoder_leaf #(.WIDTH(WIDTH)) dut (
        .aclk(1'b0), .llrs(llrs), .present({four, four, two}), .rate_1(rate_1), .repetition(repetition), .parity(parity),
        .bits(bits), .flips(flips), .margin(margin)
    );

`include "llr.vh"

    wire [3:0] present = {four, four, two, 1'b1};
    reg signed [WIDTH+2:0] llr, sum, least;
    reg [3:0] hard, weakest, word;
    integer i;
    always @* begin
        {sum, least, hard, weakest} = 0;
        for (i = 0; i < 4; i = i + 1) begin
            llr     = value(llrs[i*WIDTH+:WIDTH]);
            hard[i] = llr <= 0;
            if (present[i]) sum = sum + llr;
            if (present[i] && (i == 0 || size(llr) < least)) {least, weakest} = {size(llr), 4'd1 << i};
        end
        word = repetition ? {4{sum <= 0}} : parity && ^hard ? hard ^ weakest : parity || rate_1 ? hard : 4'd0;

        if (two || !(four || repetition)) begin
            assert ((bits & present) == (word & present));
            assert ((flips & present) == (repetition ? present : weakest));
            assert (margin == (repetition ? size(sum) : least));
        end
    end
endmodule
