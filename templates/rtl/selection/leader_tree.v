{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Says of each of several penalties whether it is less than every earlier one. A tree of comparators finds the least in
// each aligned block of 1, 2, 4, ... penalties. What comes before penalty i is one such block for each set bit of i, so
// it takes that many comparisons and no sorting. The answer takes ceil(clog2(COUNT) / TIERS_PER_CLOCK) enabled clocks.
module {{ name }}_leader_tree #(
    parameter COUNT           = 16,  // penalties
    parameter WIDTH           = 8,   // bits of each
    parameter PIPELINED       = 1,   // 0 if the penalties hold still until the answer, which saves their registers
    parameter TIERS_PER_CLOCK = 2    // tiers of comparators between registers
) (
    input  wire                   aclk,
    input  wire                   enable,
    input  wire [COUNT*WIDTH-1:0] penalties,
    output wire [COUNT-1:0]       is_least,       // so far
    output wire [COUNT*WIDTH-1:0] late_penalties  // with is_least
);
    {{ idioms::require("COUNT >= 1 && WIDTH >= 1 && TIERS_PER_CLOCK >= 1") }}

    localparam TIERS = $clog2(COUNT);

    genvar t;
    genvar i;
    generate
        for (t = 0; t <= TIERS; t = t + 1) begin : g_tier
            localparam CLOCKS = t > 0 && (t % TIERS_PER_CLOCK == 0 || t == TIERS) ? 1 : 0;

            wire [COUNT*WIDTH-1:0] own_d;
            wire [COUNT*WIDTH-1:0] own;
            wire [COUNT-1:0]       ahead_d;
            wire [COUNT-1:0]       ahead;  // of every earlier penalty in its block of 2^t
            if (t == 0) begin : g_start
                assign own_d   = penalties;
                assign ahead_d = {COUNT{1'b1}};
            end else begin : g_halves
                assign own_d = g_tier[t-1].own;
                for (i = 0; i < COUNT; i = i + 1) begin : g_penalty
                    localparam HALF = i >> (t - 1);
                    if (HALF % 2 == 1) begin : g_later
                        assign ahead_d[i] = g_tier[t-1].ahead[i] && own_d[i*WIDTH+:WIDTH] < g_tier[t-1].g_block[HALF-1].least;
                    end else begin : g_earlier
                        assign ahead_d[i] = g_tier[t-1].ahead[i];
                    end
                end
            end
            {% filter indent(8) -%}
            {{ idioms::delay("u_own", width="COUNT * WIDTH", clocks="PIPELINED * CLOCKS", enable="enable", from="own_d", to="own") }}
            {%- endfilter %}
            {% filter indent(8) -%}
            {{ idioms::delay("u_ahead", width="COUNT", clocks="CLOCKS", enable="enable", from="ahead_d", to="ahead") }}
            {%- endfilter %}

            // Nothing comes after the last block, so its least is not needed.
            for (i = 0; ((i + 1) << t) < COUNT; i = i + 1) begin : g_block
                wire [WIDTH-1:0] least;
                if (t == 0) begin : g_single
                    assign least = penalties[i*WIDTH+:WIDTH];
                end else begin : g_pair
                    wire [WIDTH-1:0] early = g_tier[t-1].g_block[2*i].least;
                    wire [WIDTH-1:0] late  = g_tier[t-1].g_block[2*i+1].least;
                    {% filter indent(16) -%}
                    {{ idioms::delay("u_least", width="WIDTH", clocks="CLOCKS", enable="enable", from="late < early ? late : early", to="least") }}
                    {%- endfilter %}
                end
            end
        end
    endgenerate

    assign is_least       = g_tier[TIERS].ahead;
    assign late_penalties = g_tier[TIERS].own;
endmodule
{% endblock %}
