{% extends "rtl/module.v" %}
{% block module %}
// Whether a codeword carries a message and its CRC. The transform and the CRC are both linear, so each of the
// CRC's bits is one parity check on the codeword.
module {{ name }}_crc (
    input  wire [{{ n - 1 }}:0] word,  // in the channel's order
    output wire holds
);
    wire [{{ checks.len() - 1 }}:0] fails;
{%- for (mask, is_odd) in checks %}
    assign fails[{{ loop.index0 }}] = {% if is_odd %}~{% endif %}^(word & {{ n }}'h{{ mask }});
{%- endfor %}

    assign holds = ~|fails;
endmodule
{% endblock %}
