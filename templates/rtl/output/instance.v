{#- The output of a top module, which declares the result_ signals. -#}
{{ "" }}    {{ name }}_output #(
        .K          (K),
        .BEAT_BITS  ({{ ports.bits_per_beat }}),
        .DATA_BITS  ({{ ports.output_bits() }}),
        .METRIC_BITS(METRIC_BITS)
    ) u_output (
        .aclk            (aclk),
        .aresetn         (aresetn),
        .result_valid    (result_valid),
        .result_ready    (result_ready),
        .result_message  (result_message),
        .result_winner   (result_winner),
        .result_penalty  (result_penalty),
        .result_misframed(result_misframed),
        .result_accepted ({% if ports.checked %}result_accepted{% else %}1'b0{% endif %}),
        .m_axis_tdata    (m_axis_tdata),
        .m_axis_tvalid   (m_axis_tvalid),
        .m_axis_tready   (m_axis_tready),
        .m_axis_tlast    (m_axis_tlast),
        .m_axis_tuser    (m_axis_tuser)
    );
{%- if !ports.checked %}
    wire unused_accepted = result_accepted;  // there is no CRC
{%- endif %}
