{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Applies the branching rule (`group_split`) to the one member that a core runs: each leaf's margin comes in, and the order
// to go against the decision goes out in the same clock. It keeps the member's group.
module {{ name }}_branch_group #(
    parameter MEMBERS   = 8,  // of the ensemble
    parameter RANK_BITS = 3,  // clog2(MEMBERS)
    parameter WIDTH     = 7   // bits of an LLR
) (
    input  wire                             aclk,
    input  wire                             start,
    input  wire [RANK_BITS-1:0]             first_rank,
    input  wire [2*RANK_BITS*(WIDTH-1)-1:0] thresholds,
    input  wire                             branch,  // a leaf at which the group splits
    input  wire [WIDTH:0]                   margin,
{%- if counted %}
    output wire                             is_new,  // after the last leaf: no earlier member gives this word
{%- endif %}
    output wire                             against
);
    {{ idioms::require("MEMBERS >= 2 && RANK_BITS == $clog2(MEMBERS)") }}

    localparam [31:0] EVERYONE  = MEMBERS;
    localparam [31:0] LAST_RANK = MEMBERS - 1;

    wire [2*RANK_BITS-1:0] below;
    {{ name }}_margin_compare #(
        .THRESHOLDS    (2 * RANK_BITS),
        .THRESHOLD_BITS(WIDTH - 1),
        .MARGIN_BITS   (WIDTH + 1)
    ) u_compare (
        .thresholds(thresholds),
        .margin    (margin),
        .allowed   (branch),
        .below     (below)
    );

    reg  [RANK_BITS:0]   size_q;
    reg  [RANK_BITS-1:0] behind_q;
    wire [RANK_BITS:0]   size_d;
    wire [RANK_BITS-1:0] behind_d;
    {{ name }}_group_split #(.RANK_BITS(RANK_BITS)) u_split (
        .aclk       (aclk),
        .size       (size_q),
        .behind     (behind_q),
        .below      (below),
        .against    (against),
        .next_size  (size_d),
        .next_behind(behind_d)
    );

    always @(posedge aclk)
        {size_q, behind_q} <= start ? {EVERYONE[RANK_BITS:0], LAST_RANK[RANK_BITS-1:0] - first_rank} : {size_d, behind_d};
{%- if counted %}

    {{ name }}_new_word #(.RANK_BITS(RANK_BITS)) u_new_word (
        .first_rank(first_rank),
        .size      (size_q),
        .behind    (behind_q),
        .is_new    (is_new)
    );
{%- endif %}

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) begin
        {{ idioms::rule("!branch || {1'b0, behind_q} < size_q", "a member is outside its group") }}
    end
`endif
endmodule
{% endblock %}
