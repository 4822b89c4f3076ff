{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// SC decoding of one frozen set as a pipeline. The results come from registers, in stage {{ decoded }}.
//
//   yA_B, xA_B    the LLRs and the word of the node that covers the indices A to B
//   costA_B       what that leaf adds to the penalty; _inC is the same in C partial sums
{%- if thresholds.is_some() %}
//   marginA_B     by how much its word beats the second best; _bits is that word, _flips their difference
//   belowA_B      the thresholds that the margin does not reach
//   groupA_B      the member's {size, members behind it} after it; _against is high if the member took the other word
{%- endif %}
//   NAME_atS      NAME, delayed until stage S
module {{ name }}_core{{ number }} (
    input  wire aclk,
    input  wire advance,
{%- for stage in channel.reads %}
    input  wire [{{ channel.count * channel.width() - 1 }}:0] llrs_at{{ stage }},
{%- endfor %}
{%- if let Some(thresholds) = thresholds %}
{%- for stage in thresholds.reads %}
    input  wire [{{ thresholds.count * thresholds.width() - 1 }}:0] thresholds_at{{ stage }},
{%- endfor %}
    input  wire [{{ thresholds.count }}:0] first_group,  // a constant
{%- endif %}
{%- if is_new.is_some() %}
    output wire word_is_new,  // no earlier member gives it
{%- endif %}
    output wire [{{ word.count - 1 }}:0] word,
    output wire [{{ penalty.width - 1 }}:0] penalty
);
{%- for (stage, nets) in stages %}
    // ---- Stage {{ stage }}
{%- for net in nets %}
{%- let out = net.signal.name.as_str() %}
{%- let count = net.signal.count %}
{%- let width = net.signal.width() %}
{%- let saturate = u8::from(net.signal.saturates.clone()) %}
{%- let a = net.inputs[0]|ref %}
{%- let b = net.inputs[net.inputs.len() - 1]|ref %}

    wire [{{ count * width - 1 }}:0] {{ out }}
{%- match net.signal.operation %}
{%- when Operation::F %};
    {{ name }}_fg_row #(
        .G       (0),
        .COUNT   ({{ count }}),
        .IN_WIDTH({{ a.width }}),
        .WIDTH   ({{ width }})
    ) u_{{ out }} (
        .node        ({{ a.name }}),
        .partial_sums({{ count }}'d0),
        .child       ({{ out }})
    );
{%- when Operation::G %};
    {{ name }}_fg_row #(
        .G       (1),
        .COUNT   ({{ count }}),
        .IN_WIDTH({{ a.width }}),
        .WIDTH   ({{ width }})
    ) u_{{ out }} (
        .node        ({{ a.name }}),
        .partial_sums({{ b.name }}),
        .child       ({{ out }})
    );
{%- when Operation::Decide(leaf) %};
    wire [{{ count }}:0] unused_{{ out }};
    {{ name }}_fixed_leaf #(
        .REPETITION({{ u8::from(matches!(leaf, Leaf::Repetition)) }}),
        .PARITY    ({{ u8::from(matches!(leaf, Leaf::Parity)) }}),
        .COUNT     ({{ count }}),
        .WIDTH     ({{ a.width }})
    ) u_{{ out }} (
        .llrs  ({{ a.name }}),
        .bits  ({{ out }}),
        .flips (unused_{{ out }}[{{ count }}:1]),
        .margin(unused_{{ out }}[0])
    );
{%- when Operation::Combine %} = { {{- b.name }}, {{ a.name }} ^ {{ b.name -}} };
{%- when Operation::Cost %};
    {{ name }}_penalty_terms #(
        .COUNT({{ count }}),
        .WIDTH({{ a.width }})
    ) u_{{ out }} (
        .llrs ({{ a.name }}),
        .bits ({{ b.name }}),
        .terms({{ out }})
    );
{%- when Operation::Fold %};
    {{ name }}_saturating_add #(
        .COUNT   ({{ count }}),
        .A_WIDTH ({{ a.width }}),
        .B_WIDTH ({{ a.width }}),
        .WIDTH   ({{ width }}),
        .SATURATE({{ saturate }})
    ) u_{{ out }} (
        .a   ({{ a.name }}[{{ count * a.width - 1 }}:0]),
        .b   ({{ a.name }}[{{ 2 * count * a.width - 1 }}:{{ count * a.width }}]),
        .sums({{ out }})
    );
{%- when Operation::Add %};
    {{ name }}_saturating_add #(
        .A_WIDTH ({{ a.width }}),
        .B_WIDTH ({{ b.width }}),
        .WIDTH   ({{ width }}),
        .SATURATE({{ saturate }})
    ) u_{{ out }} (
        .a   ({{ a.name }}),
        .b   ({{ b.name }}),
        .sums({{ out }})
    );
{%- when Operation::Resize %};
    {{ name }}_saturating_add #(
        .A_WIDTH ({{ a.width }}),
        .B_WIDTH (1),
        .WIDTH   ({{ width }}),
        .SATURATE({{ saturate }})
    ) u_{{ out }} (
        .a   ({{ a.name }}),
        .b   (1'b0),
        .sums({{ out }})
    );
{%- when Operation::Bits(_) | Operation::Flips(_) | Operation::Against %};
{%- when Operation::Margin(leaf) %};
    {{ name }}_fixed_leaf #(
        .REPETITION ({{ u8::from(matches!(leaf, Leaf::Repetition)) }}),
        .COUNT      ({{ a.count }}),
        .WIDTH      ({{ a.width }}),
        .MARGIN_BITS({{ width }})
    ) u_{{ out }} (
        .llrs  ({{ a.name }}),
        .bits  ({{ out }}_bits),
        .flips ({{ out }}_flips),
        .margin({{ out }})
    );
{%- when Operation::Compare %};
    {{ name }}_margin_compare #(
        .THRESHOLDS    ({{ count }}),
        .THRESHOLD_BITS({{ b.width }}),
        .MARGIN_BITS   ({{ a.width }})
    ) u_{{ out }} (
        .thresholds({{ b.name }}),
        .margin    ({{ a.name }}),
        .allowed   (1'b1),
        .below     ({{ out }})
    );
{%- when Operation::Split %};
{%- let rank_bits = a.count / 2 %}
    {{ name }}_group_split #(.RANK_BITS({{ rank_bits }})) u_{{ out }} (
        .aclk       (aclk),
        .size       ({{ b.name }}[{{ a.count }}:{{ rank_bits }}]),
        .behind     ({{ b.name }}[{{ rank_bits - 1 }}:0]),
        .below      ({{ a.name }}),
        .against    ({{ out }}_against),
        .next_size  ({{ out }}[{{ a.count }}:{{ rank_bits }}]),
        .next_behind({{ out }}[{{ rank_bits - 1 }}:0])
    );
{%- if net.signal.reads.is_empty() %}
    wire unused_last_group = ^{{ out }};
{%- endif %}
{%- when Operation::IsNew %};
{%- let rank_bits = a.count / 2 %}
    {{ name }}_new_word #(.RANK_BITS({{ rank_bits }})) u_{{ out }} (
        .first_rank({{ b.name }}[{{ a.count - 2 }}:{{ rank_bits }}] + ~{{ b.name }}[{{ rank_bits - 1 }}:0]),  // size - 1 - behind
        .size      ({{ a.name }}[{{ a.count - 1 }}:{{ rank_bits }}]),
        .behind    ({{ a.name }}[{{ rank_bits - 1 }}:0]),
        .is_new    ({{ out }})
    );
{%- when Operation::Flip %} = {{ a.name }} ^ ({{ net.inputs[1].name }} & { {{- count }}{ {{- b.name -}} }});
{%- when Operation::Channel | Operation::Zeros | Operation::Thresholds | Operation::FirstGroup %}
{%- endmatch %}
{%- for delay in net.delays %}

    wire [{{ delay.bits - 1 }}:0] {{ delay.to }};
    {{ idioms::delay("u_" ~ delay.to, width=delay.bits, clocks=delay.clocks, enable="advance", from=delay.from, to=delay.to) }}
{%- endfor %}
{%- endfor %}
{% endfor %}
    assign word    = {{ word.name }};
    assign penalty = {{ penalty.name }};
{%- if let Some(is_new) = is_new %}
    assign word_is_new = {{ is_new.name }};
{%- endif %}
endmodule
{% endblock %}
