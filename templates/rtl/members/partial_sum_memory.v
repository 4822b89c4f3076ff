{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The partial sums of the members that take turns in an interleaved core: leaves' bits come in, and the bits that each
// g needs go out. They take no step of their own.
//
// A g at level l needs the word of its left sibling, and always follows that sibling's last leaf. If the
// leaf is at level q, bit i of the word is the XOR of
//
//   - bit i mod 2^q of the leaf, and
//   - for each level j from q to l - 1 at which bit j of i is 0, bit i mod 2^j of the left word at level j.
//
// So there is a RAM for the last leaf and one for each level, which the g at that level fills.
module {{ name }}_partial_sum_memory #(
    parameter LOG_N          = 8,  // the level of the root
    parameter LOG_LANES      = 4,  // log2 of the bits in a word
    parameter LOG_LEAF       = 5,  // the level of the largest leaf{% if programmable %} that is not frozen, at most LOG_LANES{% endif %}
    parameter SLOT_BITS      = 2,  // bits of a slot's number
    parameter FETCH_CLOCKS   = 0,  // registers after the RAMs
    parameter LEAF_CLOCKS    = 0,  // registers before a leaf's bits are stored
    parameter OPERAND_CLOCKS = 1   // registers after a leaf's bits have joined
) (
    input  wire                      aclk,

    // A word of a step. Its sums follow 2 + FETCH_CLOCKS + OPERAND_CLOCKS clocks later.
    input  wire                      active,      // without it, nothing is read or stored
    input  wire [SLOT_BITS-1:0]      slot,
    input  wire [3:0]                level,
    input  wire [3:0]                last_level,  // of the leaf before the step
    input  wire [LOG_N-1:0]          index,
    input  wire                      keep,        // the step is a g
{%- if programmable %}
    input  wire                      frozen,      // its left sibling is, so the sums are zeros
    input  wire [LOG_N-1:0]          own_levels,  // at the others, the left word is frozen and was not stored
{%- endif %}
    output wire [(1<<LOG_LANES)-1:0] sums,
{%- if !programmable %}
    output wire [(1<<LOG_LANES)-1:0] top_sums,    // the same word of the root's left child
{%- endif %}

    // A word of a leaf. Its bits, repeated to fill the word, are due a clock after the others, and OPERAND_CLOCKS
    // before the sums of the slot's next step.
    input  wire                      leaf,
    input  wire [SLOT_BITS-1:0]      leaf_slot,
    input  wire [3:0]                leaf_level,
    input  wire [LOG_N-1:0]          leaf_index,
    input  wire [(1<<LOG_LANES)-1:0] leaf_bits
);
    {{ idioms::require("LOG_LANES >= 1 && LOG_LANES < LOG_N && LOG_LEAF < LOG_N && LOG_N <= 15 && SLOT_BITS >= 1") }}

    localparam LANES     = 1 << LOG_LANES;
    localparam ROW_BITS  = LOG_N - LOG_LANES + SLOT_BITS;
    localparam LEAF_BITS = (LOG_LEAF > LOG_LANES ? LOG_LEAF - LOG_LANES + 1 : 0) + SLOT_BITS;
    localparam [31:0] LANES_LEVEL = LOG_LANES;

    // Bit j is set if j is below the level.
    function automatic [LOG_N-1:0] below(input [3:0] limit);
        below = ~({LOG_N{1'b1}} << limit);
    endfunction

    // A g that decides a wide leaf still reads the narrower one before it. So a leaf lies at its length plus
    // the index, as in a heap.
    wire [LOG_N-1:0] in_leaf    = (index & below(last_level)) | ({ {(LOG_N-1){1'b0}}, 1'b1} << last_level);
    wire [LOG_N-1:0] leaf_place = leaf_index | ({ {(LOG_N-1){1'b0}}, 1'b1} << leaf_level);

    // A leaf of one word is decided too late to be read back for the step's first word.
    wire             is_fresh = last_level <= LANES_LEVEL[3:0] && index == {LOG_N{1'b0}};
    wire [LOG_N-1:0] terms    = below(level) & ~below(last_level) & ~index;

    reg [ROW_BITS-1:0] last_row_q;
    reg [ROW_BITS-1:0] leaf_row_q;
    reg [LOG_N-1:0]    used_q;         // the levels whose left words count
    reg [LOG_N-1:0]    kept_q;
{%- if programmable %}
    reg                zeros_q;        // nothing counts
    reg                stored_leaf_q;  // the leaf counts, as it was stored
{%- else %}
    reg                fresh_q;        // the leaf counts, as it is decided
    reg                stored_leaf_q;  // or as it was stored
{%- endif %}
    reg                leaf_q;
    always @(posedge aclk) begin
        last_row_q <= {in_leaf[LOG_N-1:LOG_LANES], slot};
        kept_q     <= { {(LOG_N-1){1'b0}}, keep} << level;
        leaf_row_q <= {leaf_place[LOG_N-1:LOG_LANES], leaf_slot};
{%- if programmable %}

        // A leaf of several words is frozen, and is not stored.
        used_q        <= frozen ? {LOG_N{1'b0}} : terms & own_levels;
        zeros_q       <= frozen || !active;
        stored_leaf_q <= !frozen && !is_fresh && last_level <= LANES_LEVEL[3:0];
        leaf_q        <= leaf && leaf_level <= LANES_LEVEL[3:0];
        if (!active) {kept_q, used_q, stored_leaf_q} <= {(2*LOG_N+1){1'b0}};
{%- else %}
        used_q        <= terms;
        fresh_q       <= is_fresh;
        stored_leaf_q <= !is_fresh;
        leaf_q        <= leaf;
        if (!active) {kept_q, used_q, fresh_q, stored_leaf_q} <= {(2*LOG_N+2){1'b0}};
{%- endif %}
    end

    wire [ROW_BITS-1:0] row;
    wire [LOG_N-1:0]    used_2;
    wire                stored_leaf_2;
    wire                {% if programmable %}zeros{% else %}fresh{% endif %};
    wire [ROW_BITS-1:0] write_row;
    wire [LOG_N-1:0]    writes;
    {{ idioms::own_register("u_row", width="ROW_BITS", from="{index[LOG_N-1:LOG_LANES], slot}", to="row", enable="active") }}
    {{ idioms::own_register("u_used", width="LOG_N + 1", from="{used_q, stored_leaf_q}", to="{used_2, stored_leaf_2}") }}
{%- if programmable %}
    {{ idioms::delay("u_zeros", width="1", clocks="1 + FETCH_CLOCKS", from="zeros_q", to="zeros") }}
{%- else %}
    {{ idioms::delay("u_fresh", width="1", clocks="1 + FETCH_CLOCKS", from="fresh_q", to="fresh") }}
{%- endif %}
    {{ idioms::delay("u_write", width="ROW_BITS + LOG_N", clocks="1 + FETCH_CLOCKS + OPERAND_CLOCKS",
                     from="{row, kept_q}", to="{write_row, writes}") }}

    wire [LANES-1:0]     last_leaf;
    wire                 write_leaf;
    wire [LEAF_BITS-1:0] write_leaf_row;
    wire [LANES-1:0]     write_leaf_bits;
    {{ idioms::delay("u_leaf", width="1 + LEAF_BITS + LANES", clocks="LEAF_CLOCKS",
                     from="{leaf_q, leaf_row_q[LEAF_BITS-1:0], leaf_bits}", to="{write_leaf, write_leaf_row, write_leaf_bits}") }}
    {{ name }}_ram #(
        .WIDTH   (LANES),
        .ROW_BITS(LEAF_BITS)
    ) u_last_leaf (
        .aclk      (aclk),
        .write     (write_leaf),
        .write_row (write_leaf_row),
        .write_data(write_leaf_bits),
        .read      (stored_leaf_q),
        .read_row  (last_row_q[LEAF_BITS-1:0]),
        .read_data (last_leaf)
    );
{% if programmable %}
    // The deep RAMs are slow to read and may lie far apart, so each one's term passes a register before it is added.
{%- else %}
    // The deep RAMs are slow to read, so their terms have a sum of their own until they have passed a register.
{%- endif %}
    localparam SHALLOW_BITS = 5;
    localparam LEVELS       = LOG_N{% if programmable %} - 1;  // no codeword is handed out, so the root's left child is not kept{% else %};{% endif %}
    wire [LANES-1:0] leaf_term = last_leaf & {LANES{stored_leaf_2}};
    genvar j;
    generate
        for (j = 0; j < LEVELS; j = j + 1) begin : g_level
            localparam BITS = j < LOG_LANES ? 1 << j : LANES;
            localparam ROWS = (j < LOG_LANES ? 0 : j - LOG_LANES) + SLOT_BITS;
            wire [BITS-1:0]    left;
            wire [LANES-1:0]   term;
            wire [2*LANES-1:0] totals;  // {deep, shallow}
            {{ name }}_ram #(
                .WIDTH   (BITS),
                .ROW_BITS(ROWS)
            ) u_left (
                .aclk      (aclk),
                .write     (writes[j]),
                .write_row (write_row[ROWS-1:0]),
                .write_data(sums[BITS-1:0]),
                .read      (used_q[j]{% if !programmable %} || j == LOG_N - 1{% endif %}),
                .read_row  (row[ROWS-1:0]),
                .read_data (left)
            );
            if (j < LOG_LANES) begin : g_narrow
                assign term = {(LANES/BITS/2){ {BITS{1'b0}}, left & {BITS{used_2[j]}} }};
            end else if (j < LOG_N - 1) begin : g_wide
{%- if programmable %}
                {% filter indent(12) -%}
                {{ idioms::delay("u_fetched", width="LANES", clocks="ROWS > SHALLOW_BITS ? FETCH_CLOCKS : 0", from="used_2[j] ? left : {LANES{1'b0}}", to="term") }}
                {%- endfilter %}
{%- else %}
                assign term = left & {LANES{used_2[j]}};
{%- endif %}
            end else begin : g_top
                assign term = {LANES{1'b0}};
            end
            if (j == 0) begin : g_first
                assign totals = LEAF_BITS > SHALLOW_BITS ? {leaf_term, term} : { {LANES{1'b0}}, term ^ leaf_term};
            end else begin : g_later
                assign totals = g_level[j-1].totals ^ (ROWS > SHALLOW_BITS ? {term, {LANES{1'b0}} } : { {LANES{1'b0}}, term});
            end
        end
    endgenerate

    wire [LANES-1:0] deep;
    wire [LANES-1:0] shallow;
{%- if programmable %}
    assign deep = g_level[LEVELS-1].totals[LANES+:LANES];
    {{ idioms::delay("u_fetch", width="LANES", clocks="FETCH_CLOCKS", from="g_level[LEVELS-1].totals[0+:LANES]", to="shallow") }}

    // The leaf's bits come last, so they pass no mask: a word that decides no free bit gives zeros. A turn's first word may
    // meet the last leaf of the turn before, but it is an f or has a frozen left sibling.
    {{ idioms::delay("u_sums", width="LANES", clocks="OPERAND_CLOCKS", from="zeros ? {LANES{1'b0}} : deep ^ shallow ^ leaf_bits", to="sums") }}
{%- else %}
    {{ idioms::delay("u_fetch", width="2 * LANES", clocks="FETCH_CLOCKS", from="g_level[LEVELS-1].totals", to="{deep, shallow}") }}
    {{ idioms::delay("u_sums", width="LANES", clocks="OPERAND_CLOCKS", from="deep ^ shallow ^ (leaf_bits & {LANES{fresh}})", to="sums") }}
    {{ idioms::delay("u_top", width="LANES", clocks="FETCH_CLOCKS + OPERAND_CLOCKS", from="g_level[LOG_N-1].left", to="top_sums") }}
{%- endif %}

    wire unused_bits = ^{in_leaf, leaf_place, last_row_q, leaf_row_q, write_row, writes, used_2};
endmodule
{% endblock %}
