    // What the bench checks inside the decoder. None of it drives a port, so synthesis drops it.
    wire [(1<<LOG_N)-1:0] unused_words[0:CORES-1];
    wire [METRIC_BITS-1:0] unused_penalties[0:CORES-1];
{%- for c in 0..plan.cores %}
    assign unused_penalties[{{ c }}] = candidate{{ c }}[METRIC_BITS-1:0];
    {{ name }}_word_probe #(
        .LOG_N    (LOG_N),
        .LOG_HALF (LOG_HALF),
        .LOG_LANES(LOG_LANES)
    ) u_probe{{ c }} (
        .aclk      (aclk),
        .word_valid(word_valid{{ c }}),
        .word_index(word_index{{ c }}),
        .word_bits (word_bits{{ c }}),
        .word      (unused_words[{{ c }}])
    );
{%- endfor %}
{%- if let Some(level) = plan.rules.level %}
{%- if branches %}
    wire [{{ level.threshold_bits() - 1 }}:0] probed_thresholds;
    {{ name }}_ram #(
        .WIDTH   ({{ level.threshold_bits() }}),
        .ROW_BITS(PAGE_BITS)
    ) u_probe_thresholds (
        .aclk      (aclk),
        .write     (thresholds_write),
        .write_row (thresholds_page),
        .write_data(thresholds),
        .read_row  (selector_page),
        .read_data (probed_thresholds)
    );
{%- endif %}
    wire [{{ level.bits() - 1 }}:0] frame_level = {
        {%- for (bound, _) in level.allowances.iter().rev() %}{{ bound }}_limit[METRIC_BITS-1:0]{% if branches || !loop.last %}, {% endif %}{% endfor %}
        {%- if branches %}probed_thresholds{% endif %}};
    wire unused_level = ^frame_level;
    wire unused_level_taken = stop;
{%- endif %}
