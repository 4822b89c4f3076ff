{% extends "rtl/module.v" %}
{% block module %}
{% if systematic -%}
// Recovers the message from a systematic codeword: its unfrozen bits in ascending order, without those of any CRC.
{% else -%}
// Recovers the message from a codeword: the polar transform, which is its own inverse, and then the
// unfrozen bits in ascending order, without those of any CRC.
{% endif -%}
module {{ name }}_message (
    input  wire [{{ n - 1 }}:0] word,
    output wire [{{ k - 1 }}:0] message
);
{%- if systematic %}
    wire unused_parity_bits = ^word;
{%- else %}
    localparam N = {{ n }};

    genvar layer;
    generate
        for (layer = 0; layer < $clog2(N); layer = layer + 1) begin : g_layer
            localparam HALF = 1 << layer;
            localparam [N-1:0] LOWER = {(N/HALF/2){ {HALF{1'b0}}, {HALF{1'b1}} }};
            wire [N-1:0] from;
            wire [N-1:0] to;
            if (layer == 0) begin : g_first
                assign from = word;
            end else begin : g_later
                assign from = g_layer[layer-1].to;
            end
            // Each bit in the lower half of a block takes in its partner from the upper half.
            assign to = from ^ ((from >> HALF) & LOWER);
        end
    endgenerate

    wire [N-1:0] u = g_layer[$clog2(N)-1].to;
    wire unused_frozen_bits = ^u;
{%- endif %}

    assign message = {
{%- for line in picks %}
        {{ line }}
{%- endfor %}
    };
endmodule
{% endblock %}
