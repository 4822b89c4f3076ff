{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Keeps the best of a block's words, which come in the order of their members, at most one in a clock. A word that
// passes beats one that does not, then the lesser penalty wins, and then the earlier member.
module {{ name }}_best_word #(
    parameter METRIC_BITS = 16,  // bits of a penalty
    parameter TAG_BITS    = 8    // bits of a tag, which says whose word it is or where it lies
) (
    input  wire                   aclk,

    input  wire                   valid,
    input  wire                   first,         // of its block, so it is kept whatever it is
    input  wire                   passes,        // its CRC holds{% if gated %}, and its penalty meets the gate{% endif %}
    input  wire [METRIC_BITS-1:0] penalty,
    input  wire [TAG_BITS-1:0]    tag,
    output wire                   is_best,       // in the same clock: it is kept

    output reg                    best_passes,   // from the next clock on
    output reg  [METRIC_BITS-1:0] best_penalty,
    output reg  [TAG_BITS-1:0]    best_tag
);
    {{ idioms::require("METRIC_BITS >= 1 && TAG_BITS >= 1") }}

    assign is_best = valid && (first || {!passes, penalty} < {!best_passes, best_penalty});
    always @(posedge aclk) if (is_best) {best_passes, best_penalty, best_tag} <= {passes, penalty, tag};
endmodule
{% endblock %}
