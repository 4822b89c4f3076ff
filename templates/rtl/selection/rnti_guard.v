{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The guard against DCIs for other RNTIs. Such a DCI has close neighbours that pass for ours, and the word that was sent
// nearly always has the lesser penalty. So a word is refused if a valid word for another RNTI beats it by more than a
// margin. A block's words come at most one in a clock.
module {{ name }}_rnti_guard #(
    parameter METRIC_BITS = 16,  // bits of a penalty
    parameter MARGIN_BITS = 10   // bits of the margin
) (
    input  wire                   aclk,
    input  wire                   new_block,     // a pulse, before the block's first word
    input  wire [MARGIN_BITS-1:0] margin,

    input  wire                   other_rnti,    // there is a word, and it is a valid DCI for another RNTI
    input  wire [METRIC_BITS-1:0] penalty,
{%- if !has.checks %}
    output wire [METRIC_BITS:0]   limit,         // from the next clock on: a penalty under this is not refused
{%- endif %}

    input  wire                   has_ended,     // the words from the clock before on do not count
    input  wire [METRIC_BITS-1:0] best_penalty,
    output wire                   refuses_best   // a clock later
);
    {{ idioms::require("METRIC_BITS >= 1 && MARGIN_BITS >= 1") }}

    localparam SUM_BITS = METRIC_BITS + MARGIN_BITS;
    localparam [METRIC_BITS:0] NONE = {1'b1, {METRIC_BITS{1'b0}} };  // every penalty is under it

    // The least penalty is kept beside its limit, so that the comparison does not wait for the sum.
    reg  [METRIC_BITS:0] least_q;
    reg  [METRIC_BITS:0] limit_q;
    reg  [METRIC_BITS:0] final_limit_q;
    reg                  refuses_q;
    wire [SUM_BITS-1:0]  sum = { {MARGIN_BITS{1'b0}}, penalty} + { {METRIC_BITS{1'b0}}, margin} + 1'b1;
    always @(posedge aclk) begin
        if (new_block) begin
            least_q <= NONE;
            limit_q <= NONE;
        end else if (other_rnti && {1'b0, penalty} < least_q) begin
            least_q <= {1'b0, penalty};
            limit_q <= {|sum[SUM_BITS-1:METRIC_BITS], sum[METRIC_BITS-1:0]};
        end
        if (!has_ended) final_limit_q <= limit_q;
        refuses_q <= {1'b0, best_penalty} >= final_limit_q;
    end
{%- if !has.checks %}
    assign limit        = limit_q;
{%- endif %}
    assign refuses_best = refuses_q;
endmodule
{% endblock %}
