{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The AXI4-Stream input. It clips the LLRs, turns them into {sign, magnitude}, and gives each frame a page:
// a number that is the frame's own in every RAM until its result has been handed to the output.
module {{ name }}_input #(
    parameter LOG_N     = 8,  // log2 of the frame's length
    parameter LOG_BEAT  = 4,  // log2 of the LLRs in a beat
    parameter LANE_BITS = 8,  // bits of an LLR on the port
    parameter WIDTH     = 6,  // bits of a clipped LLR
    parameter PAGE_BITS = 2   // log2 of the pages
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    output wire                             beat_valid,
    output wire                             beat_last,         // only with beat_valid
    output wire [PAGE_BITS-1:0]             beat_page,
    output wire [LOG_N-1:0]                 beat_index,        // of its first LLR
    output wire [(WIDTH<<LOG_BEAT)-1:0]     beat_llrs,

    input  wire [PAGE_BITS-1:0]             oldest_page,
    output wire                             oldest_misframed,  // its tlast was early or missing; a clock later
    input  wire                             oldest_done        // frees the page
);
    {{ idioms::require("LOG_N >= 2 && LOG_BEAT >= 0 && LOG_BEAT <= LOG_N && WIDTH >= 2 && WIDTH <= LANE_BITS && PAGE_BITS >= 1") }}

    localparam BEAT = 1 << LOG_BEAT;
    localparam [31:0]          LAST_LANE = BEAT - 1;
    localparam [LOG_N-1:0]     IN_BEAT   = LAST_LANE[LOG_N-1:0];
    localparam [LANE_BITS-1:0] LIMIT     = ~({LANE_BITS{1'b1}} << (WIDTH - 1));

    reg [LOG_N-1:0]     index_q;    // of the next beat's first LLR
    reg                 padding_q;  // after an early tlast, zeros fill the frame
    reg [PAGE_BITS-1:0] page_q;
    reg [PAGE_BITS:0]   full_q;     // pages in use: the top bit says that all are

    // A beat that was taken during a reset would be lost.
    assign s_axis_tready = aresetn & ~full_q[PAGE_BITS] & ~padding_q;

    wire write = padding_q | (s_axis_tvalid & s_axis_tready);
    wire ends  = write && &(index_q | IN_BEAT);

    reg                  valid_q;
    reg                  last_q;
    reg [PAGE_BITS-1:0]  beat_page_q;
    reg [LOG_N-1:0]      beat_index_q;
    reg [BEAT*WIDTH-1:0] llrs_q;
    always @(posedge aclk) begin
        if (write) begin
            // With the bits within a beat set, adding one carries into the next beat.
            index_q   <= (index_q | IN_BEAT) + 1'b1;
            padding_q <= !ends && (padding_q || s_axis_tlast);
        end
        if (ends) page_q <= page_q + 1'b1;
        if (ends != oldest_done) full_q <= ends ? full_q + 1'b1 : full_q - 1'b1;
        valid_q      <= write && aresetn;
        last_q       <= ends && aresetn;
        beat_page_q  <= page_q;
        beat_index_q <= index_q & ~IN_BEAT;
        if (!aresetn) begin
            index_q   <= {LOG_N{1'b0}};
            padding_q <= 1'b0;
            page_q    <= {PAGE_BITS{1'b0}};
            full_q    <= {(PAGE_BITS+1){1'b0}};
        end
    end

    // Any bit of the magnitude above the limit sets all the bits below it.
    function automatic [WIDTH-1:0] clipped(input [LANE_BITS-1:0] lane);
        reg [LANE_BITS-1:0] size;
        begin
            size    = (lane ^ {LANE_BITS{lane[LANE_BITS-1]}}) + { {(LANE_BITS-1){1'b0}}, lane[LANE_BITS-1]};
            clipped = {lane[LANE_BITS-1], size[WIDTH-2:0] | {(WIDTH-1){|(size & ~LIMIT)}}};
        end
    endfunction

    {{ idioms::counter("j") }}
    always @(posedge aclk)
        {{ idioms::each("j", "0", "BEAT") }}
            llrs_q[j*WIDTH+:WIDTH] <= padding_q ? {WIDTH{1'b0}} : clipped(s_axis_tdata[j*LANE_BITS+:LANE_BITS]);

    assign beat_valid = valid_q;
    assign beat_last  = last_q;
    assign beat_page  = beat_page_q;
    assign beat_index = beat_index_q;
    assign beat_llrs  = llrs_q;

    {{ name }}_ram #(
        .WIDTH   (1),
        .ROW_BITS(PAGE_BITS)
    ) u_misframed (
        .aclk      (aclk),
        .write     (ends),
        .write_row (page_q),
        .write_data(padding_q | ~s_axis_tlast),
        .read_row  (oldest_page),
        .read_data (oldest_misframed)
    );

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!oldest_done || |full_q", "an empty page was freed") }}
        {{ idioms::rule("!write || !full_q[PAGE_BITS]", "a page in use was written") }}
    end
`endif
endmodule
{% endblock %}
