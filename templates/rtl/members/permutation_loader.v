{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Gives the addresses that copy a frame, in each member's order, from a core's `permuting_ram` to a buffer of its
// `channel_memory`. A turn is announced with `load`, and starts when the copy is whole.
module {{ name }}_permutation_loader #(
    parameter LOG_N       = 8,  // log2 of the frame's length
    parameter LOG_PORTS   = 1,  // log2 of the LLRs that are copied in a clock
    parameter BUFFER_BITS = 3,  // log2 of the copies that a core holds
    parameter TAG_BITS    = 4   // bits of a tag, which is only passed on
) (
    input  wire                   aclk,
    input  wire                   aresetn,
    input  wire                   load,
    input  wire [TAG_BITS-1:0]    load_tag,  // holds until the copy has been read

    output wire [LOG_N-1:0]       read_index,
    output wire                   write,
    output wire [BUFFER_BITS-1:0] write_buffer,
    output wire [LOG_N-1:0]       write_index,

    output wire                   start,
    output wire [BUFFER_BITS-1:0] start_buffer,
    output wire [TAG_BITS-1:0]    start_tag
);
    {{ idioms::require("BUFFER_BITS >= 1 && TAG_BITS >= 1") }}

    localparam READ_CLOCKS  = 4;  // of `permuting_ram`
    // A sequencer's first read comes at least three clocks after its start, by when the last row is written.
    localparam START_CLOCKS = 3;

    wire reading;
    wire last;
    {{ name }}_index_counter #(
        .LOG_END (LOG_N),
        .LOG_STEP(LOG_PORTS)
    ) u_index (
        .aclk   (aclk),
        .aresetn(aresetn),
        .start  (load),
        .valid  (reading),
        .last   (last),
        .index  (read_index)
    );

    reg [BUFFER_BITS-1:0] buffer_q;
    always @(posedge aclk)
        if (!aresetn) buffer_q <= {BUFFER_BITS{1'b0}};
        else if (last) buffer_q <= buffer_q + 1'b1;

    {{ idioms::delay("u_write", width="1 + BUFFER_BITS + LOG_N", clocks="READ_CLOCKS",
                     from="{reading, buffer_q, read_index}", to="{write, write_buffer, write_index}") }}
    {{ idioms::delay("u_tag", width="BUFFER_BITS + TAG_BITS", clocks="START_CLOCKS",
                     from="{buffer_q, load_tag}", to="{start_buffer, start_tag}") }}
    {{ idioms::flag_delay("u_start", clocks="START_CLOCKS", from="last", to="start") }}
endmodule
{% endblock %}
