{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The AXI4-Stream input of LLRs. It takes a frame's beats, and hands out their LLRs one by one, clipped. After an early
// tlast it hands out zeros.
module {{ name }}_llr_serializer #(
    parameter LOG_BEAT     = 4,  // log2 of the LLRs in a beat
    parameter LANE_BITS    = 8,  // bits of an LLR at the port
    parameter CHANNEL_BITS = 8   // and after clipping
) (
    input  wire                             aclk,
    input  wire                             aresetn,

    input  wire [(LANE_BITS<<LOG_BEAT)-1:0] s_axis_tdata,
    input  wire                             s_axis_tvalid,
    output wire                             s_axis_tready,
    input  wire                             s_axis_tlast,

    input  wire                             start,            // of a frame
    input  wire                             size_valid,       // if not, beats are dropped up to tlast
    input  wire [15:0]                      e,                // the LLRs of the frame
    output wire                             frame_has_beats,  // the frame has more beats
    output wire                             misframed,        // tlast was early or missing

    input  wire                             llr_ready,  // the next LLR is wanted
    output wire                             llr_valid,  // it is there
    output wire [CHANNEL_BITS-1:0]          llr         // three clocks after both, in two's complement
);
    {{ idioms::require("LOG_BEAT >= 0 && LOG_BEAT <= 10 && CHANNEL_BITS >= 2 && CHANNEL_BITS <= LANE_BITS") }}

    localparam COUNT_BITS                   = LOG_BEAT > 0 ? LOG_BEAT : 1;
    localparam [31:0] BEAT                  = 1 << LOG_BEAT, PENULTIMATE = BEAT - 2;
    localparam signed [LANE_BITS-1:0] LIMIT = {LANE_BITS{1'b1}} >> (LANE_BITS - CHANNEL_BITS + 1);

    reg [(LANE_BITS<<LOG_BEAT)-1:0] beat_q;
    reg [COUNT_BITS-1:0]            lane_q;
    reg                             last_lane_q;
    reg                             full_q;
    reg                             has_beats_q;
    reg                             misframed_q;
    reg [15:0]                      after_q;        // the LLRs after the next beat, less one: negative in the last
    reg [15:0]                      first_after_q;

    wire frees   = !full_q || (llr_ready && last_lane_q);
    wire accepts = has_beats_q && frees && s_axis_tvalid;
    always @(posedge aclk) begin
        if (frees) beat_q <= s_axis_tdata;
        first_after_q <= e + ~BEAT[15:0];
        if (start) after_q <= first_after_q;
        else if (accepts) after_q <= after_q - BEAT[15:0];

        if (frees) {lane_q, last_lane_q} <= { {COUNT_BITS{1'b0}}, LOG_BEAT == 0};
        else if (llr_ready) {lane_q, last_lane_q} <= {lane_q + 1'b1, lane_q == PENULTIMATE[COUNT_BITS-1:0]};

        full_q      <= aresetn && !start && (accepts ? size_valid : !frees);
        has_beats_q <= aresetn && (start || (has_beats_q && !(accepts && (s_axis_tlast || (size_valid && after_q[15])))));
        misframed_q <= !start && (misframed_q || (accepts && size_valid && s_axis_tlast != after_q[15]));
    end
    assign s_axis_tready   = aresetn && has_beats_q && frees;
    assign frame_has_beats = has_beats_q;
    assign misframed       = misframed_q;
    assign llr_valid       = full_q || !has_beats_q;

    reg        [LANE_BITS-1:0]    picked_q;
    reg signed [LANE_BITS-1:0]    value_q;
    reg                           real_q;
    reg        [CHANNEL_BITS-1:0] llr_q;
    always @(posedge aclk) begin
        picked_q <= beat_q[lane_q*LANE_BITS+:LANE_BITS];
        real_q   <= full_q;
        value_q  <= real_q ? picked_q : {LANE_BITS{1'b0}};
        llr_q    <= value_q > LIMIT ? LIMIT[CHANNEL_BITS-1:0] : value_q < -LIMIT ? -LIMIT[CHANNEL_BITS-1:0] : value_q[CHANNEL_BITS-1:0];
    end
    assign llr = llr_q;
endmodule
{% endblock %}
