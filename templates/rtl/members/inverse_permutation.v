{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The wiring that permutes each core's word back into the channel's order, highest bit first. Each
// table's default is its last turn.
module {{ name }}_inverse_permutation (
    input  wire [{{ turn_bits - 1 }}:0] turn,
{%- for core in cores %}
    input  wire [{{ n - 1 }}:0] x{{ loop.index0 }},
    output reg  [{{ n - 1 }}:0] restored{{ loop.index0 }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{%- for entries in cores %}
{%- let core = loop.index0 %}
{%- if !loop.first %}
{% endif %}
    {{ idioms::wiring("turn", "restored" ~ core, entries) }}
{%- endfor %}
endmodule
{% endblock %}
