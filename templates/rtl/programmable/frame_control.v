{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Takes a frame's control word, and steps the frame through the front end. A new size is set up, and its tables are
// planned while its LLRs load. Each block is then offered to the back end. Only then is the next control word taken.
module {{ name }}_frame_control #(
    parameter LOG_MEMBERS = 6,  // log2 of the most members
    parameter RNTIS       = 1   // in a control word
) (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire        clearing,  // the circular buffer is being zeroed after a reset

    input  wire [47+16*RNTIS:0] s_axis_ctrl_tdata,
    input  wire                 s_axis_ctrl_tvalid,
    output wire                 s_axis_ctrl_tready,

    output wire [15:0] e,            // the LLRs of the frame
    output wire [11:0] a,            // the bits of its payload
    output wire [1:0]  link,         // 3, which is none, if a reserved bit is set
    output wire [3:0]  log_members,  // log2 of the frame's L
    output wire [7:0]  tag,

    output wire [16*RNTIS-1:0] rntis,     // one of which masks the last 16 bits of a DCI's CRC
{%- if has.rntis %}
    output wire                any_rnti,  // a DCI for any RNTI is accepted
{%- endif %}

    output wire        setup_start,      // a pulse: the size is new
    input  wire        setup_done,       // the size's numbers are ready, and stay
    input  wire        size_valid,       // the control word is a size that this decoder has
    input  wire        segmented,        // the frame has two blocks
    output wire        new_frame,        // a pulse: its LLRs may come
    input  wire        frame_has_beats,  // the frame has more beats
    output wire        plan_start,       // a pulse: work out the size's frozen set and tables
    input  wire        plan_done,        // a pulse: they are ready
    output wire        size_page,        // of the two pages of `decoding_tables`
    output wire        load_start,       // a pulse: take a block's LLRs
    input  wire        load_done,        // a pulse: they are scaled, and what follows from the scale is ready
    output wire        block_page,       // of the two pages of `block_buffer`

    output wire        block_valid,          // the front end has a block for the back end
    output wire        first_of_two_blocks,  // the block is the first of two
    input  wire        block_ready           // the back end takes it
);
    {{ idioms::require("LOG_MEMBERS >= 0 && LOG_MEMBERS <= 8 && RNTIS >= 1") }}

    localparam [31:0] MOST = LOG_MEMBERS;

    wire [63:0] word      = s_axis_ctrl_tdata[63:0];
    wire [1:0]  word_link = word[45:44] | {2{|{word[55:52], word[47{% if !has.rntis %}:46{% endif %}]}} };
    wire [3:0]  word_log  = word[51:48] > MOST[3:0] ? MOST[3:0] : word[51:48];

    localparam [2:0] IDLE        = 3'd0,  // waits for a control word
                     COMPARE     = 3'd1,  // its size with the one before
                     SETUP_START = 3'd2,  // if they differ
                     SETUP_WAIT  = 3'd3,
                     NEW_FRAME   = 3'd4,  // opens the input of LLRs
                     LOAD        = 3'd5,  // one block
                     OFFER       = 3'd6;  // that block to the back end; an invalid frame counts as one block

    reg [2:0]  state_d;
    reg [2:0]  state_q;
    reg [33:0] size_q;          // {log_members, link, a, e}
    reg [33:0] old_size_q;
    reg [7:0]  tag_q;
    reg        has_old_size_q;  // a size has been set up since the last reset
    reg        is_new_size_q;
    reg        plan_start_q;
    reg        planning_q;
    reg        load_start_q;
    reg        first_of_two_q;
    reg        size_page_q;
    reg        block_page_q;

    wire takes_word = state_q == IDLE && !clearing && s_axis_ctrl_tvalid;
    wire begins     = state_q == SETUP_WAIT && setup_done;
    wire hands_over = block_valid && block_ready;
    always @* begin
        state_d = state_q;
        case (state_q)
            IDLE:        if (takes_word) state_d = COMPARE;
            COMPARE:     state_d = SETUP_START;
            SETUP_START: state_d = SETUP_WAIT;
            SETUP_WAIT:  if (setup_done) state_d = NEW_FRAME;
            NEW_FRAME:   state_d = size_valid ? LOAD : OFFER;
            LOAD:        if (load_done) state_d = OFFER;
            default:     if (hands_over) state_d = first_of_two_q ? LOAD : IDLE;  // OFFER
        endcase
    end

    always @(posedge aclk) begin
        if (takes_word) size_q <= {word_log, word_link, word[43:32], word[15:0]};
        if (takes_word) tag_q <= word[63:56];
        if (state_q == COMPARE) {old_size_q, is_new_size_q} <= {size_q, !has_old_size_q || size_q != old_size_q};
        first_of_two_q <= new_frame ? size_valid && segmented : first_of_two_q && !hands_over;

        state_q        <= aresetn ? state_d : IDLE;
        has_old_size_q <= aresetn && (has_old_size_q || state_q == COMPARE);
        plan_start_q   <= aresetn && begins && size_valid && is_new_size_q;
        planning_q     <= aresetn && (plan_start_q || (planning_q && !plan_done));
        load_start_q   <= aresetn && ((begins && size_valid) || (hands_over && first_of_two_q));
        size_page_q    <= aresetn && size_page_q != plan_start_q;
        block_page_q   <= aresetn && block_page_q != hands_over;
    end

    assign {log_members, link, a, e, tag} = {size_q, tag_q};

    // The first RNTI lies in bits 31:16, and any others from bit 64 up.
    reg [16*RNTIS-1:0] rntis_d;
    reg [16*RNTIS-1:0] rntis_q;
    always @* begin
        rntis_d       = s_axis_ctrl_tdata[48+:16*RNTIS];
        rntis_d[15:0] = word[31:16];
    end
    always @(posedge aclk) if (takes_word) rntis_q <= rntis_d;
    assign rntis = rntis_q;
{%- if has.rntis %}

    reg any_rnti_q;
    always @(posedge aclk) if (takes_word) any_rnti_q <= word[46];
    assign any_rnti = any_rnti_q;
{%- endif %}

    assign s_axis_ctrl_tready  = aresetn && state_q == IDLE && !clearing;
    assign setup_start         = state_q == SETUP_START && is_new_size_q;
    assign new_frame           = state_q == NEW_FRAME;
    assign block_valid         = state_q == OFFER && !planning_q && (first_of_two_q || !frame_has_beats);
    assign plan_start          = plan_start_q;
    assign load_start          = load_start_q;
    assign size_page           = size_page_q;
    assign block_page          = block_page_q;
    assign first_of_two_blocks = first_of_two_q;
endmodule
{% endblock %}
