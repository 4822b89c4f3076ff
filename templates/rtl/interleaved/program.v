{% extends "rtl/module.v" %}
{% block module %}
// The steps of each sequencer's programs: {last, operation, leaf, level, the level of the leaf before}, and
// where each turn's program begins. All take the same time. Each table's default is its last entry.
module {{ name }}_program (
    input  wire aclk,
    input  wire [{{ turn_bits - 1 }}:0] turn,
{%- for rom in roms %}
    output reg  [{{ rom.address_bits - 1 }}:0] entry{{ loop.index0 }},
    input  wire [{{ rom.address_bits - 1 }}:0] address{{ loop.index0 }},
    output wire [13:0] step{{ loop.index0 }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{% include "rtl/members/step_encoding.v" %}
{%- for rom in roms %}
{%- let cluster = loop.index0 %}

    always @*
        case (turn)
{%- for entry in rom.entries %}
            {% if loop.last %}default{% else %}{{ turn_bits }}'d{{ loop.index0 }}{% endif %}: entry{{ cluster }} = {{ rom.address_bits }}'d{{ entry }};
{%- endfor %}
        endcase

`ifndef YOSYS
    (* rom_style = "{% if rom.is_large() %}block{% else %}distributed{% endif %}", syn_romstyle = "{% if rom.is_large() %}EBR{% else %}logic{% endif %}"{% if !rom.is_large() %}, romstyle = "logic"{% endif %} *)
`endif
    reg [13:0] step{{ cluster }}_q;
    assign step{{ cluster }} = step{{ cluster }}_q;
    always @(posedge aclk)
        case (address{{ cluster }})
{%- for (step, last) in rom.steps %}
            {% if loop.last %}default{% else %}{{ rom.address_bits }}'d{{ loop.index0 }}{% endif %}: step{{ cluster }}_q <= {1'b{% if last %}1{% else %}0{% endif %}, {{ step }}};
{%- endfor %}
        endcase
{%- endfor %}
endmodule
{% endblock %}
