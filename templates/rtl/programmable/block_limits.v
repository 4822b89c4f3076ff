{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a block's scale to the limits that selection applies to its words.
module {{ name }}_block_limits #(
{%- if has.guard || has.allowances() %}
    parameter       WIDTH       = 8,    // bits of an LLR in the cores
{%- endif %}
    parameter       METRIC_BITS = 16,   // bits of a penalty
{%- if has.gate %}
    parameter       LOG_GATED   = 4,    // log2 of the fewest members that have a gate
{%- endif %}
    parameter [0:0] HAS_STOP    = 1'b1  // an accepted word may end its block before the last member
) (
    input  wire aclk,
    input  wire aresetn,

    input  wire              start,           // a pulse: the rest of this group is ready, and holds
{%- if has.guard %}
    input  wire [WIDTH-2:0]  scale,           // in sixteenths of an LSB
{%- endif %}
{%- if has.allowances() %}
    input  wire [WIDTH-2:0]  weak_threshold,  // a magnitude under this is weak
    input  wire [WIDTH+10:0] deficit,         // see `scale_search`
{%- endif %}
{%- if has.gate %}
    input  wire [3:0]        log_members,     // log2 of the frame's L
    input  wire [13:0]       gate_allowance,  // in quarters of the weak threshold
{%- endif %}
{%- if has.gate && has.checks %}
    input  wire              blank,           // too few LLRs are not zero for any word to be accepted
{%- endif %}
{%- if has.stop_limit %}
    input  wire              has_parity,      // the CRC has 6 bits
    input  wire [13:0]       stop_allowance,  // in quarters of the weak threshold, and two's complement
{%- endif %}
{%- if has.rntis %}
    input  wire              any_rnti,        // the block is a DCI, and any RNTI will do
{%- endif %}
{%- if has.guard %}
    input  wire [9:0]        guard,           // the guard's margin, in eighths of an LLR unit
{%- endif %}

    output wire                 done,          // a pulse: the rest of this group is ready, and holds
{%- if has.gate %}
    output wire [METRIC_BITS:0] gate_limit,    // an accepted word's penalty is under this
{%- endif %}
{%- if has.guard %}
    output wire [WIDTH+1:0]     guard_margin,  // in LSBs
{%- endif %}
    output wire [METRIC_BITS:0] stop_limit     // an accepted word ends the block at once if its penalty is under this
);
    // No result takes longer than a multiplication and two clocks more.
    localparam PRODUCT_CLOCKS = 2;
    {{ idioms::flag_delay("u_done", clocks="PRODUCT_CLOCKS + 2", from="start", to="done") }}

    localparam [METRIC_BITS:0] NO_LIMIT = {1'b1, {METRIC_BITS{1'b0}} };  // every penalty is under it
    localparam [METRIC_BITS:0] NO_WORD  = 0;                             // none is
{%- if has.gate %}

    // So few members as a list of 8 has need no gate.
    localparam [31:0] GATED = LOG_GATED;
    wire [METRIC_BITS-1:0] gate;
    {{ name }}_gate_limit #(
        .BITS          (WIDTH - 1),
        .DEFICIT_BITS  (WIDTH + 11),
        .METRIC_BITS   (METRIC_BITS),
        .ALLOWANCE     (-1),
        .PRODUCT_CLOCKS(PRODUCT_CLOCKS)
    ) u_gate_limit (
        .aclk          (aclk),
        .enable        (1'b1),
        .weak_threshold(weak_threshold),
        .allowance     (gate_allowance),
        .deficit       (deficit),
        .limit         (gate)
    );
    assign gate_limit = {% if has.checks %}blank ? NO_WORD : {% endif %}log_members >= GATED[3:0] ? {1'b0, gate} : NO_LIMIT;
{%- endif %}
{%- if has.stop_limit %}

    // A 6-bit CRC is too weak to end a block by itself.
    wire [METRIC_BITS-1:0] stop;
    {{ name }}_gate_limit #(
        .BITS          (WIDTH - 1),
        .DEFICIT_BITS  (WIDTH + 11),
        .METRIC_BITS   (METRIC_BITS),
        .ALLOWANCE     (-1),
        .PRODUCT_CLOCKS(PRODUCT_CLOCKS)
    ) u_stop_limit (
        .aclk          (aclk),
        .enable        (1'b1),
        .weak_threshold(weak_threshold),
        .allowance     (stop_allowance),
        .deficit       (deficit),
        .limit         (stop)
    );
{%- endif %}
{%- if has.rntis %}

    // A word for any RNTI has passed only 8 bits, too few to pass over a better word that may follow.
{%- endif %}
    assign stop_limit = !HAS_STOP{% if has.rntis %} || any_rnti{% endif %} ? NO_WORD : {% if has.stop_limit %}has_parity ? {1'b0, stop} : {% endif %}NO_LIMIT;
{%- if has.guard %}

    // The guard counts eighths of an LLR unit, and the scale sixteenths of an LSB. The margin is rounded down.
    reg [WIDTH-2:0] scale_q;
    reg [9:0]       guard_q;  // a copy that can lie beside the multiplier
    reg [WIDTH+8:0] product_q;
    reg [WIDTH+1:0] guard_margin_q;
    always @(posedge aclk) begin
        scale_q        <= scale;
        guard_q        <= guard;
        product_q      <= {10'd0, scale_q} * { {(WIDTH-1){1'b0}}, guard_q};
        guard_margin_q <= product_q[WIDTH+8:7];
    end
    assign guard_margin = guard_margin_q;
    wire unused_fraction = ^product_q[6:0];
{%- endif %}
endmodule
{% endblock %}
