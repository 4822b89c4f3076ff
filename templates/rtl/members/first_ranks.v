{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The first rank of the member that each core runs in a turn, the first core's lowest. The default is the last turn.
module {{ name }}_first_ranks (
    input  wire [{{ turn_bits - 1 }}:0] turn,
    output reg  [{{ bits - 1 }}:0] ranks
);
    {{ idioms::wiring("turn", "ranks", turns) }}
endmodule
{% endblock %}
