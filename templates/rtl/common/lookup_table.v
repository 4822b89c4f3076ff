{% extends "rtl/module.v" %}
{% block module %}
// {{ purpose }}
// The value comes a clock after its key. Each table's default is its last entry.
module {{ name }}_{{ part }} (
    input  wire aclk,
    input  wire [{{ key_bits - 1 }}:0] key,
{%- for table in tables %}
    output wire [{{ value_bits - 1 }}:0] value{{ loop.index0 }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{%- for table in tables %}
{%- let number = loop.index0 %}
{%- if !loop.first %}
{% endif %}
`ifndef YOSYS
    (* rom_style = "distributed", syn_romstyle = "logic", romstyle = "logic" *)
`endif
    reg [{{ value_bits - 1 }}:0] value{{ number }}_q;
    assign value{{ number }} = value{{ number }}_q;
    always @(posedge aclk)
        case (key)
{%- for entry in table %}
            {% if loop.last %}default{% else %}{{ key_bits }}'d{{ loop.index0 }}{% endif %}: value{{ number }}_q <= {
{%- for line in entry %}
                {{ line }}
{%- endfor %}
            };
{%- endfor %}
        endcase
{%- endfor %}
endmodule
{% endblock %}
