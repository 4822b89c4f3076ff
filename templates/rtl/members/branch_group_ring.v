{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Applies the branching rule (`group_split`) to the members that take turns in an interleaved core: each leaf's margin comes
// in, and the order to go against the decision goes out. The members' groups go round a ring of INTERLEAVE registers.
module {{ name }}_branch_group_ring #(
    parameter INTERLEAVE = 4,  // members that take turns
    parameter RANK_BITS  = 3,  // clog2 of a frame's members
{%- if programmable %}
    parameter WIDTH      = 7   // bits of an LLR
{%- else %}
    parameter WIDTH      = 7,  // bits of an LLR
    parameter PAGE_BITS  = 2   // log2 of the frames whose thresholds it holds
{%- endif %}
) (
    input  wire                             aclk,
{%- if programmable %}
    input  wire [2*RANK_BITS*(WIDTH-1)-1:0] thresholds,  // the smallest lowest
{%- else %}

    input  wire                             write,
    input  wire [PAGE_BITS-1:0]             write_page,
    input  wire [2*RANK_BITS*(WIDTH-1)-1:0] write_thresholds,
{%- endif %}

    input  wire                             first,         // a member's first word
    input  wire [RANK_BITS:0]               first_size,    // with first: the frame's members
    input  wire [RANK_BITS-1:0]             first_behind,  // with first: how many have a higher rank than this one
    input  wire                             allowed,       // a leaf at which the group splits
{%- if !programmable %}
    input  wire [PAGE_BITS-1:0]             page,
{%- endif %}
    input  wire [WIDTH:0]                   margin,        // four clocks later
    output wire                             against,       // with margin, and a clock later for each member over six
    output wire [RANK_BITS:0]               next_size,     // a clock after against: the member's group after the word
    output wire [RANK_BITS-1:0]             next_behind
);
    {{ idioms::require("INTERLEAVE >= 2 && INTERLEAVE <= 8") }}

    localparam THRESHOLDS = 2 * RANK_BITS;
    localparam GROUP_BITS = 2 * RANK_BITS + 1;

    localparam SHARE_CLOCKS   = INTERLEAVE >= 3 ? 1 : 0;
    localparam COMPARE_CLOCKS = INTERLEAVE >= 4 ? 1 : 0;
    localparam INPUT_CLOCKS   = INTERLEAVE >= 7 ? 1 : 0;
    localparam AGAINST_CLOCKS = INTERLEAVE >= 8 ? 1 : 0;
    localparam GROUP_CLOCKS   = SHARE_CLOCKS + COMPARE_CLOCKS;
    // The clocks after `first` at which the margin is compared, and at which the group is due
    localparam COMPARE = 4 + INPUT_CLOCKS;
    localparam GROUP   = COMPARE - GROUP_CLOCKS;
{%- if !programmable %}

    wire [PAGE_BITS-1:0]            read_page;
    wire [THRESHOLDS*(WIDTH-1)-1:0] thresholds;
    {{ idioms::delay("u_page", width="PAGE_BITS", clocks="COMPARE - 1", from="page", to="read_page") }}
    {{ name }}_ram #(
        .WIDTH   (THRESHOLDS * (WIDTH - 1)),
        .ROW_BITS(PAGE_BITS)
    ) u_thresholds (
        .aclk      (aclk),
        .write     (write),
        .write_row (write_page),
        .write_data(write_thresholds),
        .read      (1'b1),
        .read_row  (read_page),
        .read_data (thresholds)
    );
{%- endif %}

    wire                  splits;
{%- if !programmable %}
    wire [WIDTH:0]        compared;
{%- endif %}
    wire [THRESHOLDS-1:0] below;
    {{ idioms::delay("u_allowed", width="1", clocks="COMPARE", from="allowed", to="splits") }}
{%- if programmable %}

    // All cores have the same thresholds, so a placer gathers their rings in one spot. Each pair of comparators has its
    // own copy of the margin, which draws that register here too: the long wire from the core then lies before it.
    localparam PAIR_BITS = 2 * (WIDTH - 1);
    genvar pair;
    generate
        for (pair = 0; pair < RANK_BITS; pair = pair + 1) begin : g_pair
            wire [WIDTH:0] compared;
            if (INPUT_CLOCKS == 1) begin : g_registered
                {% filter indent(12) -%}
                {{ idioms::own_register("u_margin", width="WIDTH + 1", from="margin", to="compared") }}
                {%- endfilter %}
            end else begin : g_direct
                assign compared = margin;
            end
            {{ name }}_margin_compare #(
                .THRESHOLDS    (2),
                .THRESHOLD_BITS(WIDTH - 1),
                .MARGIN_BITS   (WIDTH + 1)
            ) u_compare (
                .thresholds(thresholds[pair*PAIR_BITS+:PAIR_BITS]),
                .margin    (compared),
                .allowed   (splits),
                .below     (below[2*pair+:2])
            );
        end
    endgenerate
{%- else %}
    {{ idioms::delay("u_margin", width="WIDTH + 1", clocks="INPUT_CLOCKS", from="margin", to="compared") }}
    {{ name }}_margin_compare #(
        .THRESHOLDS    (THRESHOLDS),
        .THRESHOLD_BITS(WIDTH - 1),
        .MARGIN_BITS   (WIDTH + 1)
    ) u_compare (
        .thresholds(thresholds),
        .margin    (compared),
        .allowed   (splits),
        .below     (below)
    );
{%- endif %}

    wire                  starts;
    wire [GROUP_BITS-1:0] first_group;
    wire [GROUP_BITS-1:0] returning;
    reg  [RANK_BITS:0]    size_q;
    reg  [RANK_BITS-1:0]  behind_q;
    {{ idioms::delay("u_first", width="1 + GROUP_BITS", clocks="GROUP - 1",
                     from="{first, first_size, first_behind}", to="{starts, first_group}") }}
    always @(posedge aclk) {size_q, behind_q} <= starts ? first_group : returning;
    {{ name }}_group_split #(
        .RANK_BITS     (RANK_BITS),
        .SHARE_CLOCKS  (SHARE_CLOCKS),
        .COMPARE_CLOCKS(COMPARE_CLOCKS),
        .AGAINST_CLOCKS(AGAINST_CLOCKS),
        .UPDATE_CLOCKS (1)
    ) u_split (
        .aclk       (aclk),
        .size       (size_q),
        .behind     (behind_q),
        .below      (below),
        .against    (against),
        .next_size  (next_size),
        .next_behind(next_behind)
    );
    {{ idioms::delay("u_ring", width="GROUP_BITS", clocks="INTERLEAVE - 2 - GROUP_CLOCKS - AGAINST_CLOCKS",
                     from="{next_size, next_behind}", to="returning") }}

`ifdef POLARPERM_ASSERTIONS
{%- if programmable %}
    reg [COMPARE-1:0]              firsts_q;
    reg                            has_split_q;  // in this turn, and at these thresholds
    reg [THRESHOLDS*(WIDTH-1)-1:0] turn_thresholds_q;
{%- endif %}
    always @(posedge aclk) begin
{%- if programmable %}
        firsts_q    <= {firsts_q[COMPARE-2:0], first};
        has_split_q <= !firsts_q[COMPARE-1] && (has_split_q || splits);
        if (splits) turn_thresholds_q <= thresholds;
        {{ idioms::rule("!splits || !has_split_q || firsts_q[COMPARE-1] || thresholds == turn_thresholds_q", "the thresholds changed within a turn") }}
        // `first` is high in an idle core, whose size may be zero until a block has run.
        {{ idioms::rule("!first || first_size == 0 || {1'b0, first_behind} < first_size", "a member has no place in its group") }}
{%- else %}
        {{ idioms::rule("!first || {1'b0, first_behind} < first_size", "a member has no place in its group") }}
{%- endif %}
    end
`endif
endmodule
{% endblock %}
