{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The cores, the wiring of any permutations, and the one delay line from which they all read the
// frame. A frame enters in stage 0, its penalties come out in stage {{ decoded }}, and the
// best word {{ selecting }} stage(s) later.
module {{ name }}_ensemble (
    input  wire aclk,
    input  wire advance,
    input  wire [{{ n * format.channel_bits as usize - 1 }}:0] llrs_at0,
{%- if threshold_bits > 0 %}
    input  wire [{{ threshold_bits - 1 }}:0] thresholds_at0,
{%- endif %}
{%- if tells_new %}
    output wire [{{ members.len() - 1 }}:0] are_new,  // with the penalties: no earlier member gave the word
{%- endif %}
{%- if checked %}
    output wire [{{ members.len() - 1 }}:0] crcs_hold,  // with the penalties
{%- endif %}
    output wire [{{ members.len() * format.metric_bits as usize - 1 }}:0] penalties,
    input  wire [{{ index_bits - 1 }}:0] best_core,
    output wire [{{ n - 1 }}:0] best_word  // in the channel's order
);
    localparam N           = {{ n }};
    localparam CORES       = {{ members.len() }};
{%- if threshold_bits == 0 %}
    localparam W           = {{ format.channel_bits }};
{%- endif %}
    localparam METRIC_BITS = {{ format.metric_bits }};

    wire [N-1:0] words[0:CORES-1];  // each in its core's own order
    wire [N-1:0] restored_words[0:CORES-1];
    wire [N-1:0] waiting_words[0:CORES-1];
{%- for delay in delays %}

    wire [{{ delay.bits - 1 }}:0] {{ delay.to }};
    {{ idioms::delay("u_" ~ delay.to, width=delay.bits, clocks=delay.clocks, enable="advance", from=delay.from, to=delay.to) }}
{%- endfor %}
{%- for member in members %}
{%- let core = loop.index0 %}
{%- if member.first_group.is_none() %}

    // Permutation {{ core }}, columns {{ "{:?}"|format(member.columns) }}
    function automatic [N*W-1:0] permuted{{ core }}(input [N*W-1:0] y);
        permuted{{ core }} = {
{%- for line in member.permute %}
            {{ line }}
{%- endfor %}
        };
    endfunction
{%- endif %}

    {{ name }}_core{{ member.graph }} u_core{{ core }} (
        .aclk(aclk),
        .advance(advance),
{%- for stage in member.reads %}
        .llrs_at{{ stage }}({% if member.first_group.is_none() %}permuted{{ core }}(llrs_at{{ stage }}){% else %}llrs_at{{ stage }}{% endif %}),
{%- endfor %}
{%- if let Some(group) = member.first_group %}
{%- for stage in threshold_reads %}
        .thresholds_at{{ stage }}(thresholds_at{{ stage }}),
{%- endfor %}
        .first_group({{ group }}),
{%- if tells_new %}
        .word_is_new(are_new[{{ core }}]),
{%- endif %}
{%- endif %}
        .word(words[{{ core }}]),
        .penalty(penalties[{{ core }}*METRIC_BITS+:METRIC_BITS])
    );

    wire [N-1:0] x{{ core }} = words[{{ core }}];
    assign restored_words[{{ core }}] = {
{%- for line in member.restore %}
        {{ line }}
{%- endfor %}
    };
{%- endfor %}

    genvar core;
    generate
        for (core = 0; core < CORES; core = core + 1) begin : g_waiting
            {{ name }}_delay #(
                .WIDTH (N),
                .CLOCKS({{ selecting }})
            ) u_word (
                .aclk  (aclk),
                .enable(advance),
                .in    (restored_words[core]),
                .out   (waiting_words[core])
            );
{%- if checked %}
            {{ name }}_crc u_crc (
                .word (restored_words[core]),
                .holds(crcs_hold[core])
            );
{%- endif %}
        end
    endgenerate
{%- let choices = "waiting_words" %}

{% include "rtl/selection/best_word_mux.v" %}
endmodule
{% endblock %}
