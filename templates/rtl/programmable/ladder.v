{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Settles a block's unit. The meter's is too high where magnitudes are spread widely, as faded ones are, so a block is
// gauged at lower units too. It goes down these rungs for as long as weak * allowance - 4 * deficit does not fall.
module {{ name }}_ladder #(
    parameter        WIDTH         = 8,            // bits of an LLR
    parameter        RUNGS         = 5,            // how many units are tried
    parameter [31:0] EIGHTHS       = 32'h12468,    // a digit for each: its share of the meter's, the first lowest
    parameter        QUARTERS      = 15,           // see `gauge`
    parameter [31:0] KNEES         = 32'hc864321,  // see `gauge`
    parameter        KNEE_BITS     = 3,            // see `gauge`
    parameter        FRACTION_BITS = 5             // see `gauge`
) (
    input  wire              aclk,
    input  wire              aresetn,
    input  wire              start,
    input  wire [WIDTH-2:0]  metered_unit,  // from `start` on
    input  wire              counts,        // this value was sent
    input  wire [WIDTH-2:0]  magnitude,
    input  wire              ended,         // the clock after the last value
    input  wire [2:0]        doubled,
    input  wire [13:0]       allowance,

    output wire              settled,       // RUNGS + 13 clocks after `ended`
    output wire [WIDTH-2:0]  unit,
    output wire [WIDTH-2:0]  weak_below,
    output wire [WIDTH+10:0] deficit
);
    {{ idioms::require("WIDTH >= 2 && RUNGS >= 1 && RUNGS <= 8") }}

    localparam M          = WIDTH - 1;
    localparam READ_BITS  = 3 * M + 12;  // a rung's reading: {unit, weak, deficit}
    localparam VALUE_BITS = M + 16;

    reg counts_q;
    always @(posedge aclk) counts_q <= counts;

    wire [RUNGS*READ_BITS-1:0] readings;
    genvar j;
    generate
        for (j = 0; j < RUNGS; j = j + 1) begin : g_rung
            // A lower unit has fewer bits, and a magnitude that fills those is past every knee.
            localparam [3:0] SHARE  = EIGHTHS[4*j+:4];
            localparam       NEEDED = M + $clog2(SHARE) - 3;
            localparam       BITS   = NEEDED >= 2 ? NEEDED : M >= 2 ? 2 : 1;
            wire [M+3:0]     once = {4'd0, metered_unit};
            wire [BITS-1:0]  own_weak;
            wire [BITS+11:0] own_deficit;
            reg  [M+3:0]     eighths_q;
            reg  [BITS-1:0]  magnitude_q;
            always @(posedge aclk) begin
                eighths_q   <= (SHARE[0] ? once : 0) + (SHARE[1] ? once << 1 : 0) + (SHARE[2] ? once << 2 : 0) + (SHARE[3] ? once << 3 : 0);
                magnitude_q <= magnitude[BITS-1:0] | {BITS{|({1'b0, magnitude} >> BITS)}};
            end
            {{ name }}_gauge #(
                .BITS         (BITS),
                .QUARTERS     (QUARTERS),
                .KNEES        (KNEES),
                .KNEE_BITS    (KNEE_BITS),
                .FRACTION_BITS(FRACTION_BITS)
            ) u_gauge (
                .aclk      (aclk),
                .start     (start),
                .unit      (eighths_q[3+:BITS]),
                .counts    (counts_q),
                .magnitude (magnitude_q),
                .doubled   (doubled),
                .weak_below(own_weak),
                .deficit   (own_deficit)
            );
            assign readings[j*READ_BITS+:READ_BITS] = {eighths_q[3+:M], {(M-BITS){1'b0}}, own_weak, {(M-BITS){1'b0}}, own_deficit};
            wire unused_bits = ^{eighths_q[M+3], eighths_q[2:0]};
        end
    endgenerate

    // Once the deficits are whole, a token passes the rungs, and each reading follows it down a pipeline.
    wire gauged;
    {{ name }}_flag_delay #(
        .CLOCKS(7)
    ) u_gauged (
        .aclk   (aclk),
        .aresetn(aresetn),
        .in     (ended),
        .out    (gauged)
    );
    reg [RUNGS+5:0]     token_q;
    reg [READ_BITS-1:0] picked_d;
    integer rung;
    always @* begin
        picked_d = {READ_BITS{1'b0}};
        for (rung = 0; rung < RUNGS; rung = rung + 1)
            picked_d = picked_d | (readings[rung*READ_BITS+:READ_BITS] & {READ_BITS{token_q[rung]}});
    end

    reg        [READ_BITS-1:0]  picked_q;
    reg        [READ_BITS-1:0]  multiplied_q;
    reg        [READ_BITS-1:0]  valued_q;
    reg        [READ_BITS-1:0]  compared_q;
    reg        [VALUE_BITS-1:0] product_q;
    reg signed [VALUE_BITS-1:0] value_q;
    reg signed [VALUE_BITS-1:0] above_q;
    reg                         descends_q;
    reg        [READ_BITS-1:0]  settled_q;
    always @(posedge aclk) begin
        token_q      <= aresetn ? {token_q[RUNGS+4:0], gauged} : {(RUNGS+6){1'b0}};
        picked_q     <= picked_d;
        multiplied_q <= picked_q;
        product_q    <= {16'd0, picked_q[M+12+:M]} * { {(M+2){1'b0}}, allowance};
        valued_q     <= multiplied_q;
        value_q      <= product_q - {2'd0, multiplied_q[M+11:0], 2'd0};
        compared_q   <= valued_q;
        above_q      <= value_q;
        descends_q   <= token_q[3] || (descends_q && !token_q[RUNGS+3] && value_q >= above_q);
        if (descends_q) settled_q <= compared_q;
    end
    assign settled = token_q[RUNGS+5];
    assign {unit, weak_below, deficit} = settled_q;
endmodule
{% endblock %}
