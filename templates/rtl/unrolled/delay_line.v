
    wire [{{ delay.bits - 1 }}:0] {{ delay.to }};
    {{ name }}_delay #(
        .WIDTH ({{ delay.bits }}),
        .CLOCKS({{ delay.clocks }})
    ) u_{{ delay.to }} (
        .aclk  (aclk),
        .enable(advance),
        .in    ({{ delay.from }}),
        .out   ({{ delay.to }})
    );
