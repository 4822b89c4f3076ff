{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Adds unsigned terms in a tree. Their total takes ceil(LOG_TERMS / TIERS_PER_CLOCK) enabled clocks.
module {{ name }}_adder_tree #(
    parameter LOG_TERMS       = 4,  // log2 of the number of terms
    parameter WIDTH           = 5,  // bits of a term
    parameter TIERS_PER_CLOCK = 2   // tiers of adders between registers
) (
    input  wire                          aclk,
    input  wire                          enable,
    input  wire                          clear,  // with enable: drops every sum that is under way
    input  wire [(WIDTH<<LOG_TERMS)-1:0] terms,
    output wire [WIDTH+LOG_TERMS-1:0]    total
);
    {{ idioms::require("LOG_TERMS >= 0 && WIDTH >= 1 && TIERS_PER_CLOCK >= 1") }}

    genvar t;
    generate
        for (t = 0; t <= LOG_TERMS; t = t + 1) begin : g_tier
            localparam COUNT = 1 << (LOG_TERMS - t);
            localparam BITS  = WIDTH + t;
            wire [COUNT*BITS-1:0] sums;
            if (t == 0) begin : g_terms
                assign sums = terms;
            end else begin : g_pairs
                wire [2*COUNT*(BITS-1)-1:0] below = g_tier[t-1].sums;
                reg  [COUNT*BITS-1:0]       sums_d;
                {{ idioms::counter("j") }}
                always @*
                    {{ idioms::each("j", "0", "COUNT") }}
                        sums_d[j*BITS+:BITS] = {1'b0, below[2*j*(BITS-1)+:BITS-1]} + {1'b0, below[(2*j+1)*(BITS-1)+:BITS-1]};

                if (t % TIERS_PER_CLOCK == 0 || t == LOG_TERMS) begin : g_register
                    reg [COUNT*BITS-1:0] sums_q;
                    always @(posedge aclk) if (enable) sums_q <= clear ? 0 : sums_d;
                    assign sums = sums_q;
                end else begin : g_wire
                    assign sums = sums_d;
                end
            end
        end
    endgenerate

    assign total = g_tier[LOG_TERMS].sums;
    wire unused_clock = aclk & enable & clear;  // with one term
endmodule
{% endblock %}
