{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
{%- if staged %}
// The wiring from `staging_copier` to the staging buffers, for one bit of each LLR: for each turn and word, the
// LLRs that make up a row, highest first. Each table's default is its last entry.
{%- else %}
// The wiring from the channel buffer to the cores: for each turn and word, the LLRs that a core's
// lanes take as {b, a}, highest lane first. Each table's default is its last entry.
{%- endif %}
module {{ name }}_permutation (
    input  wire [{{ row_bits - 1 }}:0] llrs,
    input  wire [{{ turn_bits - 1 }}:0] turn,
{%- for core in cores %}
    input  wire [{{ word_bits - 1 }}:0] word{{ loop.index0 }},
    output reg  [{{ channel_bits - 1 }}:0] channel{{ loop.index0 }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
    localparam W = {{ width }};
{%- for entries in cores %}
{%- let core = loop.index0 %}

    {{ idioms::wiring("{turn, word" ~ core ~ "}", "channel" ~ core, entries) }}
{%- endfor %}
endmodule
{% endblock %}
