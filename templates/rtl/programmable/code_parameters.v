{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// From a link, a and e to the code's parameters in TS 38.212, and whether this decoder has that size. In the standard's
// letters, a block encodes K bits, CRC included, in a code of length N, and sends E. The inputs are held, and every
// output has settled 14 clocks after them.
module {{ name }}_code_parameters #(
    parameter [2:0] LINKS = 3'b111,  // those that are built in: {uci, dci, bch}
    parameter       LOG_N = 10,      // log2 of the longest code
    parameter       MAX_E = 16385    // the longest frame
) (
    input  wire        aclk,
    input  wire [1:0]  link,
    input  wire [11:0] a,     // the bits of its payload
    input  wire [15:0] e,     // the LLRs of the frame

    output wire        size_valid,     // the control word is a size that this decoder has
    output wire        uplink,         // the link is uci
    output wire        dci,
    output wire        segmented,      // there are two blocks
    output wire        has_parity,     // a CRC of 6 bits, and three parity-check bits
    output wire        moves_parity,   // one of which lies on a row of the least weight
    output wire [13:0] sent_bits,      // E
    output wire [9:0]  data_bits,      // K without the CRC
    output wire [9:0]  encoded_bits,   // K
    output wire [9:0]  unfrozen_bits,  // K with the parity-check bits
    output wire [9:0]  last_index,     // N - 1
    output wire [2:0]  log_subblock,   // log2 of N / 32, the length of a sub-block
    output wire        punctured,      // the bits that are not sent are unknown, and not shortened to zeros
    output wire [10:0] observed_bits,  // the lesser of E and N
    output wire [9:0]  first_sent,     // the part of the circular buffer that is sent
    output wire [10:0] end_sent,       // and the one after the last
    output wire [9:0]  first_usable    // the indices below it are frozen
);
    {{ idioms::require("LINKS != 0 && LOG_N >= 8 && LOG_N <= 10 && MAX_E <= 16385") }}

    localparam [1:0]  BCH           = 2'd0, DCI = 2'd1, UCI = 2'd2;
    localparam [31:0] LONGEST_FRAME = MAX_E;
    localparam [9:0]  BUILT         = 10'h3ff >> (10 - LOG_N);

    // Sets every bit below the highest one. Of x - 1, that gives one less than the power of two that covers x.
    function automatic [12:0] ones_below(input [12:0] x);
        integer i;
        for (i = 0; i < 13; i = i + 1) ones_below[i] = |(x >> i);
    endfunction

    // Clauses 5.2.1, 6.3.1.2.1, 6.3.1.3.1, 7.1.3 and 7.3.2
    reg        bch_q;
    reg        dci_q;
    reg        uplink_q;
    reg        segmented_q;
    reg        has_parity_q;
    reg [10:0] padded_q;
    reg [10:0] half_q;
    reg [13:0] sent_q;
    reg [9:0]  data_bits_q;
    reg [9:0]  encoded_q;
    reg [9:0]  unfrozen_q;
    reg [13:0] spare_q;
    reg        moves_parity_q;
    always @(posedge aclk) begin
        bch_q          <= LINKS[0] && link == BCH;
        dci_q          <= LINKS[1] && link == DCI;
        uplink_q       <= LINKS[2] && link == UCI;
        segmented_q    <= uplink_q && (a >= 12'd1013 || (a >= 12'd360 && e >= 16'd1088));
        has_parity_q   <= uplink_q && a < 12'd20;
        padded_q       <= a < 12'd12 ? 11'd12 : a[10:0];
        half_q         <= a[10:0] + 11'd1;
        sent_q         <= segmented_q ? e[14:1] : e[13:0];
        data_bits_q    <= segmented_q ? half_q[10:1] : padded_q[9:0];
        encoded_q      <= data_bits_q + (!uplink_q ? 10'd24 : has_parity_q ? 10'd6 : 10'd11);
        unfrozen_q     <= encoded_q + {8'd0, has_parity_q, has_parity_q};
        spare_q        <= sent_q - {4'd0, encoded_q};
        moves_parity_q <= has_parity_q && spare_q > 14'd189;  // E - K + 3 > 192, in clause 6.3.1.3.1
    end

    // Clause 5.3.1. Each length is kept as one less than itself, so the least of two is their AND.
    reg  [13:0] last_sent_q;
    reg  [9:0]  last_encoded_q;
    reg  [12:0] e_rounded_up_q;
    reg  [12:0] n2_by_rate_q;
    reg  [16:0] nine_e_q;
    reg  [16:0] seven_e_q;
    reg         just_above_q;
    reg         under_9_16_q;
    reg         up_to_7_16_q;
    reg  [9:0]  last_index_q;
    reg  [10:0] length_q;
    reg  [2:0]  log_subblock_q;
    wire [12:0] half_rounded_up = e_rounded_up_q ^ (e_rounded_up_q >> 1);
    wire [9:0]  n1_by_e         = just_above_q && under_9_16_q ? e_rounded_up_q[10:1] : e_rounded_up_q[9:0];
    wire [9:0]  last_built      = last_index_q & BUILT;
    always @(posedge aclk) begin
        last_sent_q    <= sent_q - 14'd1;
        last_encoded_q <= encoded_q - 10'd1;
        e_rounded_up_q <= ones_below(last_sent_q[12:0]);
        n2_by_rate_q   <= ones_below({last_encoded_q, 3'b111});
        nine_e_q       <= {sent_q, 3'd0} + {3'd0, sent_q};
        seven_e_q      <= {sent_q, 3'd0} - {3'd0, sent_q};
        // E is at most 9/8 of a power of two if the three bits after the highest of E - 1 are zeros.
        just_above_q   <= ~|(last_sent_q[12:0] & (half_rounded_up >> 1 | half_rounded_up >> 2 | half_rounded_up >> 3));
        under_9_16_q   <= {3'd0, encoded_q, 4'd0} < nine_e_q;
        up_to_7_16_q   <= {3'd0, encoded_q, 4'd0} <= seven_e_q;
        last_index_q   <= n1_by_e & n2_by_rate_q[9:0] & {uplink_q, 9'h1ff} | 10'd31;
        length_q       <= {last_built, 1'b1} & ~{1'b0, last_built};
        log_subblock_q <= length_q[10] ? 3'd5 : {length_q[9], length_q[8] | length_q[7], length_q[8] | length_q[6]};
    end

    // Clauses 5.4.1.1 and 5.4.1.2
    reg        e_within_n_q;
    reg        punctured_q;
    reg        mostly_sent_q;
    reg [10:0] observed_q;
    reg [9:0]  first_sent_q;
    reg [10:0] end_sent_q;
    reg [9:0]  frozen_share_q;
    reg [9:0]  sent_share_q;
    reg [9:0]  first_usable_q;
    always @(posedge aclk) begin
        e_within_n_q   <= sent_q <= {4'd0, last_built};
        punctured_q    <= e_within_n_q && up_to_7_16_q;
        mostly_sent_q  <= sent_q[9:0] >= (length_q[10:1] | length_q[10:1] >> 1);
        observed_q     <= e_within_n_q ? sent_q[10:0] : length_q;
        first_sent_q   <= punctured_q ? length_q[9:0] - sent_q[9:0] : 10'd0;
        end_sent_q     <= punctured_q ? length_q : observed_q;
        frozen_share_q <= length_q[10:1] | (mostly_sent_q ? length_q[10:1] >> 1 : length_q[10:1] >> 3);
        sent_share_q   <= mostly_sent_q ? sent_q[10:1] : sent_q[11:2];
        first_usable_q <= punctured_q ? frozen_share_q - sent_share_q : 10'd0;
    end

    reg [2:0] payload_fits_q;
    reg [3:0] frame_fits_q;
    reg       valid_q;
    always @(posedge aclk) begin
        payload_fits_q <= {uplink_q && a >= 12'd12 && a <= 12'd1706, dci_q && a != 12'd0 && a <= 12'd140, bch_q && a == 12'd32 && e == 16'd864};
        frame_fits_q   <= {e <= LONGEST_FRAME[15:0], !last_sent_q[13] && (segmented_q || !e[14]), sent_q >= {4'd0, unfrozen_q}, last_index_q == last_built};
        valid_q        <= |payload_fits_q && &frame_fits_q;
    end

    assign size_valid    = valid_q;
    assign uplink        = uplink_q;
    assign dci           = dci_q;
    assign segmented     = segmented_q;
    assign has_parity    = has_parity_q;
    assign moves_parity  = moves_parity_q;
    assign sent_bits     = sent_q;
    assign data_bits     = data_bits_q;
    assign encoded_bits  = encoded_q;
    assign unfrozen_bits = unfrozen_q;
    assign last_index    = last_built;
    assign log_subblock  = log_subblock_q;
    assign punctured     = punctured_q;
    assign observed_bits = observed_q;
    assign first_sent    = first_sent_q;
    assign end_sent      = end_sent_q;
    assign first_usable  = first_usable_q;

    wire unused_bits = ^{padded_q[10], half_q[0], n2_by_rate_q[12:10]};
endmodule
{% endblock %}
