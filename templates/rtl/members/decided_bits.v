{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From the bits that a core decides at each leaf to each member's u, which it stores a byte at a time and gives out a bit
// at a time. It also works out the parity-check bits of TS 38.212 clause 5.3.1.2. A leaf with free bits has at most
// eight. Frozen bits are never read, so they are not all written.
module {{ name }}_decided_bits #(
    parameter INTERLEAVE = 8,  // members that take turns
    parameter LOG_N      = 10  // log2 of the longest code
) (
    input  wire             aclk,

    input  wire             checks,      // with the core's branch_tag: the leaf is a parity check, after a member's first word
    output wire             parity_bit,  // four clocks later: it is, and its value is one

    // With the core's leaf_tag
    input  wire [1:0]       page,        // of the member's turn
    input  wire             first,       // a member's first word
    input  wire [2:1]       decides,     // in one word of each leaf: {any leaf, one with free bits}
    input  wire [1:0]       level,       // of the leaf, modulo 4
    input  wire [2:0]       slot,        // the member's place in the core
    input  wire [LOG_N-1:0] offset,      // the leaf's first index in u
    input  wire [7:0]       bits,        // the leaf's codeword, a clock later

    input  wire             read,
    input  wire [1:0]       read_page,
    input  wire [2:0]       read_slot,
    input  wire [LOG_N-1:0] read_index,
    output wire             read_bit     // three clocks later
);
    {{ idioms::require("INTERLEAVE >= 4 && INTERLEAVE <= 8 && LOG_N >= 4") }}

    // The polar transform is its own inverse. With zeros above a shorter leaf, it gives that leaf's u.
    function automatic [7:0] transformed(input [7:0] x);
        begin
            transformed = x ^ (x >> 1 & 8'h55);
            transformed = transformed ^ (transformed >> 2 & 8'h33);
            transformed = transformed ^ (transformed >> 4);
        end
    endfunction

    wire             starts;
    wire             is_leaf;
    wire             has_bits;
    wire [1:0]       leaf_level;
    wire [1:0]       leaf_page;
    wire [2:0]       leaf_slot;
    wire [LOG_N-1:0] leaf_offset;
    {{ idioms::delay("u_leaf", width="10 + LOG_N", clocks="2", from="{first, decides, level, page, slot, offset}",
                     to="{starts, is_leaf, has_bits, leaf_level, leaf_page, leaf_slot, leaf_offset}") }}

    // Bit j of the checks adds up every fifth free bit before the index j above the leaf's first. After a leaf, they
    // turn by its length modulo 5. They go round a ring of INTERLEAVE registers, as does the byte.
    reg  [7:0]       present_q;
    reg  [7:0]       u_q;
    reg  [7:0]       byte_q;
    reg              write_q;
    reg  [LOG_N+1:0] row_q;
    reg  [4:0]       checks_q;
    reg  [4:0]       due_q;
    reg  [4:0]       old_checks_q;
    wire [4:0]       returning;
    wire [7:0]       old_byte;
    wire [4:0]       added = (starts ? 5'd0 : old_checks_q) ^ u_q[4:0] ^ {2'd0, u_q[7:5]};
    always @(posedge aclk) begin
        present_q <= {8{decides[1]}} & { {4{&level}}, {2{level[1]}}, |level, 1'b1};
        u_q       <= transformed(bits & present_q);
        byte_q    <= (starts || leaf_offset[2:0] == 3'd0 ? 8'd0 : old_byte) | u_q << leaf_offset[2:0];
        write_q   <= has_bits;
        row_q     <= {leaf_page, leaf_slot, leaf_offset[LOG_N-1:3]};
        case ({is_leaf, leaf_level})
            3'b100:  checks_q <= {added[0], added[4:1]};
            3'b101:  checks_q <= {added[1:0], added[4:2]};
            3'b110:  checks_q <= {added[3:0], added[4]};
            3'b111:  checks_q <= {added[2:0], added[4:3]};
            default: checks_q <= added;
        endcase
        {old_checks_q, due_q} <= {due_q, returning};
    end

    // With more than six members, the core asks for the bit a clock earlier for each.
    localparam TAP = INTERLEAVE > 6 ? 2 : INTERLEAVE - 4;
    wire       is_check;
    wire [4:0] tapped;
    reg        parity_bit_q;
    {{ idioms::delay("u_is_check", width="1", clocks="3", from="checks", to="is_check") }}
    {{ idioms::delay("u_tap", width="5", clocks="TAP", from="checks_q", to="tapped") }}
    {{ idioms::delay("u_checks", width="5", clocks="INTERLEAVE - 3 - TAP", from="tapped", to="returning") }}
    always @(posedge aclk) parity_bit_q <= is_check && tapped[0];
    assign parity_bit = parity_bit_q;
    {{ idioms::delay("u_byte", width="8", clocks="INTERLEAVE - 1", from="byte_q", to="old_byte") }}

    wire [7:0] stored;
    reg  [7:0] stored_q;
    reg  [2:0] within_q;
    reg  [2:0] within_2_q;
    reg        bit_q;
    {{ name }}_ram #(
        .WIDTH   (8),
        .ROW_BITS(LOG_N + 2)
    ) u_words (
        .aclk      (aclk),
        .write     (write_q),
        .write_row (row_q),
        .write_data(byte_q),
        .read      (read),
        .read_row  ({read_page, read_slot, read_index[LOG_N-1:3]}),
        .read_data (stored)
    );
    always @(posedge aclk) begin
        {within_2_q, within_q} <= {within_q, read_index[2:0]};
        stored_q <= stored;
        bit_q    <= stored_q[within_2_q];
    end
    assign read_bit = bit_q;
endmodule
{% endblock %}
