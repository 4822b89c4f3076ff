{% extends "rtl/module.v" %}
{% block module %}
// The steps of each cluster in each turn: {last, operation, leaf, level, offset}. A step computes the
// LLRs of the node that covers 2^level bits from `offset`. Each table's default is its last step.
// The attributes keep the tables out of block RAM, whose slow output would set the clock.
(* rom_style = "distributed", syn_romstyle = "logic", romstyle = "logic" *)
module {{ name }}_program (
    input  wire [{{ turn_bits - 1 }}:0] turn,
{%- for rom in roms %}
    input  wire [{{ rom.address_bits - 1 }}:0] address{{ loop.index0 }},
    output reg  [{{ m + 9 }}:0] step{{ loop.index0 }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{% include "rtl/iterative/step_encoding.v" %}

    wire unused_encodings = ^{F, G, G0, STORE, RATE0, RATE1, REP, SPC, WAIT};
{%- for rom in roms %}
{%- let cluster = loop.index0 %}

    always @*
        case (turn)
{%- for table in rom.tables %}
            {{ table.label }}:
                (* logic_block *) case (address{{ cluster }})
{%- for step in table.steps %}
                    {% if loop.last %}default{% else %}{{ rom.address_bits }}'d{{ loop.index0 }}{% endif %}: step{{ cluster }} = {1'b{% if loop.last %}1{% else %}0{% endif %}, {{ step.operation|fmt("{:?}") }}, {{ step.outcome }}, 4'd{{ step.level }}, {{ m }}'d{{ step.offset }}};
{%- endfor %}
                endcase
{%- endfor %}
        endcase
{%- endfor %}
endmodule
{% endblock %}
