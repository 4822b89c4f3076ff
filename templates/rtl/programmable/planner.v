{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Turns the roles into the two tables of a size. It walks the indices from the highest down, one in each clock.
//
//   leaves  for each index, the largest leaf that starts there: {kind, level}
//   places  for each of the K bits, in the order of CRC attachment, its index in u
//
// Each has two pages, so that one size is planned while another is decoded.
module {{ name }}_planner #(
    parameter LOG_N = 10  // log2 of the longest code
) (
    input  wire           aclk,
    input  wire           aresetn,

    input  wire           role_write,
    input  wire [9:0]     role_index,
    input  wire [2:0]     role,
    input  wire           order_write,
    input  wire [7:0]     order_index,
    input  wire [7:0]     order,

    input  wire           start,
    output wire           done,           // N + 5 clocks later
    input  wire           page,
    input  wire           uplink,
    input  wire [9:0]     encoded,
    input  wire [9:0]     last_index,

    input  wire [LOG_N:0] leaf_address,   // {page, index}
    output wire [5:0]     leaf,           // a clock later
    input  wire [LOG_N:0] place_address,  // {page, bit}
    output wire [LOG_N-1:0] place         // a clock later
);
    {{ idioms::require("LOG_N >= 8 && LOG_N <= 10") }}

{% include "rtl/programmable/roles.v" %}
{% include "rtl/programmable/kinds.v" %}

    reg  [5:0]       walking_q;  // bit t: an index was read t clocks ago
    reg  [LOG_N-1:0] index_q;
    wire [LOG_N-1:0] index_3;
    wire [2:0]       read_role;
    always @(posedge aclk) begin
        walking_q <= aresetn ? {walking_q[4:0], start || (walking_q[0] && index_q != {LOG_N{1'b0}})} : 6'd0;
        index_q   <= walking_q[0] ? index_q - 1'b1 : last_index[LOG_N-1:0];
    end
    assign done = walking_q[5] && !walking_q[4];
    {{ name }}_ram #(
        .WIDTH   (3),
        .ROW_BITS(LOG_N)
    ) u_roles (
        .aclk      (aclk),
        .write     (role_write),
        .write_row (role_index[LOG_N-1:0]),
        .write_data(role),
        .read_row  (index_q),
        .read_data (read_role)
    );
    {{ idioms::delay("u_index", width="LOG_N", clocks="3", from="index_q", to="index_3") }}

    reg  [2:0]       role_2_q;
    reg  [2:0]       role_3_q;
    reg  [LOG_N-1:0] zeros_q;       // the frozen bits in a row from this index up
    reg  [7:0]       free_q;        // bit j: the index j above this one is free
    reg  [LOG_N-1:1] fits_q;        // bit j: a leaf of 2^j bits starts here
    reg  [1:0]       kind_q;
    reg  [LOG_N-1:0] index_4_q;
    reg  [LOG_N-1:0] index_5_q;
    reg  [5:0]       leaf_q;
    wire             is_free = walking_q[2] && role_2_q[1:0] != 2'd0;
    wire [2:1]       repeats = {index_3[1:0] == 2'd0 && zeros_q == 3 && free_q[3], !index_3[0] && zeros_q == 1 && free_q[1]};
    wire [3:1]       rate_1  = {&free_q && role_3_q == STRONG, &free_q[3:0] && role_3_q[1], &free_q[1:0] && role_3_q[1]};
    wire [LOG_N-1:1] others  = { {(LOG_N-4){1'b0}}, rate_1 | {1'b0, repeats}};

    reg [3:0] level;
    integer j;
    always @* begin
        level = 4'd0;
        for (j = 1; j < LOG_N; j = j + 1) if (fits_q[j]) level = j[3:0];
    end

    integer k;
    always @(posedge aclk) begin
        role_2_q <= read_role;
        role_3_q <= role_2_q;
        zeros_q  <= walking_q[2] && role_2_q == FROZEN ? zeros_q + 1'b1 : {LOG_N{1'b0}};
        free_q   <= {free_q[6:0], is_free};
        for (k = 1; k < LOG_N; k = k + 1)
            fits_q[k] <= ~|(index_3 & ~({LOG_N{1'b1}} << k)) && (|(zeros_q >> k) || others[k]);
        kind_q    <= role_3_q == PARITY ? CHECK : free_q[0] ? FREE : |repeats ? REPEATED : ZEROS;
        index_4_q <= index_3;
        index_5_q <= index_4_q;
        leaf_q    <= {kind_q, level};
    end
    {{ name }}_ram #(
        .WIDTH   (6),
        .ROW_BITS(LOG_N + 1)
    ) u_leaves (
        .aclk      (aclk),
        .write     (walking_q[5]),
        .write_row ({page, index_5_q}),
        .write_data(leaf_q),
        .read_row  (leaf_address),
        .read_data (leaf)
    );

    // The free indices carry the interleaver's output in ascending order.
    reg  [9:0] carrier_q;
    reg  [9:0] carrier_3_q;
    reg  [9:0] source_q;
    wire [7:0] source;
    always @(posedge aclk) begin
        if (start) carrier_q <= encoded - 10'd1;
        else if (is_free) carrier_q <= carrier_q - 10'd1;
        carrier_3_q <= carrier_q;
        source_q    <= uplink ? carrier_3_q : {2'd0, source};
    end
    {{ name }}_ram #(
        .WIDTH   (8),
        .ROW_BITS(8)
    ) u_order (
        .aclk      (aclk),
        .write     (order_write),
        .write_row (order_index),
        .write_data(order),
        .read_row  (carrier_q[7:0]),
        .read_data (source)
    );
    {{ name }}_ram #(
        .WIDTH   (LOG_N),
        .ROW_BITS(LOG_N + 1)
    ) u_places (
        .aclk      (aclk),
        .write     (walking_q[4] && free_q[1]),
        .write_row ({page, source_q[LOG_N-1:0]}),
        .write_data(index_4_q),
        .read_row  (place_address),
        .read_data (place)
    );

    wire unused_bits = ^{role_index, last_index, source_q};
endmodule
{% endblock %}
