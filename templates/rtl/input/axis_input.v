{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The AXI4-Stream input of a decoder for one code. It cuts the stream into frames of 2^LOG_N LLRs, fills a frame whose
// tlast comes early with zeros, and clips each LLR to {sign, magnitude}. A beat comes out in the clock that takes it.
module {{ name }}_axis_input #(
    parameter LOG_N     = 8,  // log2 of the frame's length
    parameter LOG_BEAT  = 4,  // log2 of the LLRs in a beat
    parameter LANE_BITS = 8,  // bits of an LLR on the port
    parameter WIDTH     = 6   // bits of a clipped LLR
) (
    input  wire                             aclk,
    input  wire                             aresetn,
    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    input  wire                             has_room,        // for a frame; it may fall only after a last beat
    output wire                             beat_valid,
    output wire                             beat_last,       // of its frame
    output wire                             beat_misframed,  // with beat_last: tlast was early or is missing
    output wire [LOG_N-1:0]                 beat_index,      // of its first LLR
    output reg  [(WIDTH<<LOG_BEAT)-1:0]     beat_llrs
);
    {{ idioms::require("LOG_N >= 2 && LOG_BEAT >= 0 && LOG_BEAT <= LOG_N && WIDTH >= 2 && WIDTH <= LANE_BITS") }}

    localparam BEAT = 1 << LOG_BEAT;
    localparam [31:0]          LAST_LANE = BEAT - 1;
    localparam [LOG_N-1:0]     IN_BEAT   = LAST_LANE[LOG_N-1:0];
    localparam [LANE_BITS-1:0] LIMIT     = ~({LANE_BITS{1'b1}} << (WIDTH - 1));

    reg [LOG_N-1:0] index_q;
    reg             padding_q;  // after an early tlast, zeros fill the frame

    // A beat that was taken during a reset would be lost.
    assign s_axis_tready  = aresetn & has_room & ~padding_q;
    assign beat_valid     = padding_q | (s_axis_tvalid & s_axis_tready);
    assign beat_last      = &(index_q | IN_BEAT);  // every bit above those within a beat is set
    assign beat_misframed = padding_q | ~s_axis_tlast;
    assign beat_index     = index_q;

    always @(posedge aclk)
        if (!aresetn) begin
            index_q   <= {LOG_N{1'b0}};
            padding_q <= 1'b0;
        end else if (beat_valid) begin
            // With the bits within a beat set, adding one carries into the next beat.
            index_q   <= ((index_q | IN_BEAT) + 1'b1) & ~IN_BEAT;
            padding_q <= ~beat_last & (padding_q | s_axis_tlast);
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

    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "BEAT") }}
            beat_llrs[j*WIDTH+:WIDTH] = padding_q ? {WIDTH{1'b0}} : clipped(s_axis_tdata[j*LANE_BITS+:LANE_BITS]);

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!beat_valid || has_room", "a page in use was written") }}
    end
`endif
endmodule
{% endblock %}
