{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// One of several items, by a tree of two-way multiplexers. An indexed part-select would give the tools a
// multiplier and a shifter to undo.
module {{ name }}_mux_tree #(
    parameter WIDTH      = 6,   // bits of an item
    parameter COUNT      = 16,  // items
    parameter INDEX_BITS = 4    // bits of the index, of which the lowest clog2(COUNT) are used
) (
    input  wire [COUNT*WIDTH-1:0] items,
    input  wire [INDEX_BITS-1:0]  index,
    output wire [WIDTH-1:0]       item
);
    {{ idioms::require("WIDTH >= 1 && COUNT >= 1 && INDEX_BITS >= $clog2(COUNT)") }}

    localparam TIERS = $clog2(COUNT);

    genvar t;
    generate
        for (t = 0; t <= TIERS; t = t + 1) begin : g_tier
            localparam BITS = WIDTH << (TIERS - t);
            wire [BITS-1:0] remaining;
            if (t > 0) begin : g_halved
                assign remaining = index[TIERS-t] ? g_tier[t-1].remaining[BITS+:BITS] : g_tier[t-1].remaining[0+:BITS];
            end else if (COUNT == 1 << TIERS) begin : g_all
                assign remaining = items;
            end else begin : g_padded
                // Each missing item is its partner of the lower half, so that synthesis drops their multiplexer.
                assign remaining = {items[BITS/2-1:COUNT*WIDTH-BITS/2], items};
            end
        end
    endgenerate

    assign item = g_tier[TIERS].remaining;

    wire unused_index = ^index;
endmodule
{% endblock %}
