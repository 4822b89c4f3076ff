{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds up the terms of a frame, which come a beat at a time. The sum is there, and done_q is high, for one
// clock, ceil(LOG_BEAT / 2) + 2 clocks after the last beat.
module {{ name }}_meter #(
    parameter LOG_BEAT = 4,  // log2 of the terms in a beat
    parameter WIDTH    = 5,  // bits of a term
    parameter SUM_BITS = 13  // bits of a frame's sum
) (
    input  wire                         aclk,
    input  wire                         aresetn,
    input  wire                         valid,
    input  wire                         last,
    input  wire [(WIDTH<<LOG_BEAT)-1:0] terms,
    output reg                          done_q,
    output reg  [SUM_BITS-1:0]          sum_q
);
    {{ idioms::require("LOG_BEAT >= 0 && WIDTH >= 1 && SUM_BITS >= WIDTH + LOG_BEAT") }}

    localparam CLOCKS = (LOG_BEAT + 1) / 2 + 1;  // from a beat to its total

    // Without a beat the terms are zeros, so the sum needs no enable.
    reg [(WIDTH<<LOG_BEAT)-1:0] terms_q;
    always @(posedge aclk) terms_q <= valid ? terms : 0;

    wire [WIDTH+LOG_BEAT-1:0] total;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (LOG_BEAT),
        .WIDTH          (WIDTH),
        .TIERS_PER_CLOCK(2)
    ) u_total (
        .aclk  (aclk),
        .enable(1'b1),
        .clear (1'b0),
        .terms (terms_q),
        .total (total)
    );

    reg [SUM_BITS-1:0] widened;
    always @* begin
        widened                     = {SUM_BITS{1'b0}};
        widened[WIDTH+LOG_BEAT-1:0] = total;
    end

    // The tree has no reset, so after one the sum stays at zero until the tree is empty.
    reg  [CLOCKS:1] last_q;
    reg  [CLOCKS:1] stale_q;
    wire [CLOCKS:0] lasts  = {last_q, valid && last};
    wire [CLOCKS:0] stales = {stale_q, 1'b0};
    always @(posedge aclk) begin
        last_q  <= lasts[CLOCKS-1:0];
        stale_q <= stales[CLOCKS-1:0];
        done_q  <= lasts[CLOCKS];
        sum_q   <= stales[CLOCKS] ? {SUM_BITS{1'b0}} : (done_q ? {SUM_BITS{1'b0}} : sum_q) + widened;
        if (!aresetn) begin
            last_q  <= {CLOCKS{1'b0}};
            stale_q <= {CLOCKS{1'b1}};
            done_q  <= 1'b0;
        end
    end
endmodule
{% endblock %}
