{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The AXI4-Stream input and the channel buffer. It has two pages: a frame loads into one while the
// other is decoded. LLRs are clipped and stored as {sign, magnitude}.
//
// A row shows 2^LOG_SPAN LLRs of the frame's lower half and, above them, their partners in the upper
// half. With LOG_SPAN = LOG_N - 1 the one row is the whole frame in order.
module {{ name }}_input #(
    parameter LOG_N     = 8,  // log2 of the frame's length
    parameter LOG_BEAT  = 4,  // log2 of the LLRs in a beat
    parameter LOG_SPAN  = 7,  // see above; at least LOG_BEAT unless it is LOG_N - 1
    parameter LANE_BITS = 8,  // bits of an LLR on the port
    parameter WIDTH     = 6   // bits of a stored LLR
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    // Each beat as it is written, padding included
    output wire                             beat_valid,
    output wire                             beat_last,
    output wire [(WIDTH<<LOG_BEAT)-1:0]     beat_llrs,

    output wire                             frame_valid,
    output wire                             frame_misframed,  // its tlast was early or missing
    input  wire [LOG_N-1:0]                 frame_index,      // picks the row that holds this LLR
    output wire [(2*WIDTH<<LOG_SPAN)-1:0]   frame_llrs,
    input  wire                             frame_done        // frees the page
);
    {{ idioms::require("LOG_N >= 2 && LOG_BEAT >= 0 && LOG_BEAT <= LOG_N && WIDTH >= 2 && WIDTH <= LANE_BITS\n                    && (LOG_SPAN == LOG_N - 1 || (LOG_SPAN >= LOG_BEAT && LOG_SPAN < LOG_N))") }}

    localparam BEAT     = 1 << LOG_BEAT;
    localparam ROW_BITS = LOG_N - LOG_SPAN;  // the page, then the row within it
    localparam [31:0] LAST_LANE = BEAT - 1;
    localparam [LOG_N-1:0] IN_BEAT = LAST_LANE[LOG_N-1:0];
    localparam [LANE_BITS-1:0] LIMIT = ~({LANE_BITS{1'b1}} << (WIDTH - 1));

    reg [LOG_N-1:0] index_q;    // of the next beat's first LLR
    reg             padding_q;  // after an early tlast, zeros fill the frame
    reg             write_page_q;
    reg             read_page_q;
    reg [1:0]       full_q;
    reg [1:0]       misframed_q;

    // A beat that was taken during a reset would be lost.
    assign s_axis_tready   = aresetn & ~full_q[write_page_q] & ~padding_q;
    assign frame_valid     = full_q[read_page_q];
    assign frame_misframed = misframed_q[read_page_q];

    wire write     = padding_q | (s_axis_tvalid & s_axis_tready);
    wire last_beat = &(index_q | IN_BEAT);  // every bit above those within a beat is set

    always @(posedge aclk) begin
        if (write) begin
            // With the bits within a beat set, adding one carries into the next beat.
            index_q   <= ((index_q | IN_BEAT) + 1'b1) & ~IN_BEAT;
            padding_q <= ~last_beat & (padding_q | s_axis_tlast);
        end
        if (write && last_beat) begin
            full_q[write_page_q]      <= 1'b1;
            misframed_q[write_page_q] <= padding_q | ~s_axis_tlast;
            write_page_q              <= ~write_page_q;
        end
        if (frame_done) begin
            full_q[read_page_q] <= 1'b0;
            read_page_q         <= ~read_page_q;
        end
        if (!aresetn) begin
            index_q      <= {LOG_N{1'b0}};
            padding_q    <= 1'b0;
            write_page_q <= 1'b0;
            read_page_q  <= 1'b0;
            full_q       <= 2'b00;
        end
    end

    function automatic [WIDTH-1:0] clipped(input [LANE_BITS-1:0] lane);
        reg [LANE_BITS-1:0] size;
        reg                 flip;
        integer             i;
        begin
            // Negation flips every bit above the lowest one that is set.
            flip = 1'b0;
            for (i = 0; i < LANE_BITS; i = i + 1) begin
                size[i] = lane[i] ^ flip;
                flip    = flip | (lane[i] & lane[LANE_BITS-1]);
            end
            // Any bit above the limit sets all the bits below it.
            clipped = {lane[LANE_BITS-1], size[WIDTH-2:0] | {(WIDTH-1){|(size & ~LIMIT)}}};
        end
    endfunction

    reg [BEAT*WIDTH-1:0] beat;
    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "BEAT") }}
            beat[j*WIDTH+:WIDTH] = padding_q ? {WIDTH{1'b0}} : clipped(s_axis_tdata[j*LANE_BITS+:LANE_BITS]);

    assign beat_valid = write;
    assign beat_last  = last_beat;
    assign beat_llrs  = beat;

    // An index's top bit picks the half, not the row, so the page takes its place.
    wire [LOG_N-1:0] write_at = {write_page_q, index_q[LOG_N-2:0]};
    wire [LOG_N-1:0] read_at  = {read_page_q, frame_index[LOG_N-2:0]};
    wire unused_bits = ^{frame_index[LOG_N-1], write_at, read_at};

    // One RAM for each beat of a row, in nested loops because tools limit the length of one.
    localparam BANKS = (2 << LOG_SPAN) >> LOG_BEAT;
    // The bits of an index that pick the bank: the half, and the place within the span.
    localparam [LOG_N-1:0] IN_ROW = ~({LOG_N{1'b1}} << LOG_SPAN) | {1'b1, {(LOG_N-1){1'b0}}};
    genvar high;
    genvar low;
    generate
        for (high = 0; high < BANKS; high = high + 64) begin : g_banks
            for (low = high; low < BANKS && low < high + 64; low = low + 1) begin : g_bank
                localparam [31:0] PLACE = low << LOG_BEAT;
                localparam [31:0] FIRST = PLACE % (1 << LOG_SPAN) + ((PLACE >> LOG_SPAN) << (LOG_N - 1));
                {{ name }}_ram #(
                    .WIDTH      (BEAT * WIDTH),
                    .ROW_BITS   (ROW_BITS),
                    .READ_CLOCKS(0)
                ) u_ram (
                    .aclk      (aclk),
                    .write     (write && (index_q & IN_ROW) == FIRST[LOG_N-1:0]),
                    .write_row (write_at[LOG_N-1:LOG_SPAN]),
                    .write_data(beat),
                    .read_row  (read_at[LOG_N-1:LOG_SPAN]),
                    .read_data (frame_llrs[low*BEAT*WIDTH+:BEAT*WIDTH])
                );
            end
        end
    endgenerate

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!frame_done || frame_valid", "an empty page was freed") }}
        {{ idioms::rule("!write || !full_q[write_page_q]", "a full page was written") }}
    end
`endif
endmodule
{% endblock %}
