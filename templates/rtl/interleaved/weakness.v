{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// How little a frame says: the magnitude under which a value is weak, and by how much all values together fall
// short of it. That magnitude follows from the frame's level, so the frame is read a second time.
module {{ name }}_weakness #(
    parameter LOG_N     = 8,   // log2 of the frame's length
    parameter LOG_BEAT  = 4,   // log2 of the values in a beat
    parameter BITS      = 5,   // of a magnitude
    parameter UNIT_BITS = 8,   // bits of a unit
    parameter QUARTERS  = 15,  // a value under so many quarters of an LLR unit is weak
    parameter PAGE_BITS = 2    // log2 of the pages
) (
    input  wire                        aclk,
    input  wire                        aresetn,
    input  wire                        beat_valid,
    input  wire [PAGE_BITS-1:0]        beat_page,
    input  wire [LOG_N-1:0]            beat_index,
    input  wire [(BITS<<LOG_BEAT)-1:0] beat_magnitudes,
    input  wire                        measured,
    input  wire [UNIT_BITS-1:0]        unit,
    output wire                        known,       // the frame's beats + LOG_BEAT + 7 clocks after measured
    output wire [BITS-1:0]             weak_below,  // three clocks before known
    output wire [BITS+LOG_N-1:0]       deficit
);
    {{ idioms::require("BITS >= 1 && LOG_BEAT <= LOG_N && PAGE_BITS >= 1") }}

    localparam BEAT    = 1 << LOG_BEAT;
    localparam AT_BITS = PAGE_BITS + LOG_N;

    wire [BITS-1:0]  rounded;
    wire [BITS-1:0]  edge_now;
    wire             start;
    wire             reading;
    wire             last;
    wire             short_valid;
    wire [LOG_N-1:0] index;
    wire [LOG_N-1:0] short_index;
    {{ name }}_constant_multiplier #(
        .IN_BITS (UNIT_BITS),
        .FACTOR  (QUARTERS),
        .OFFSET  (32),
        .SHIFT   (6),
        .OUT_BITS(BITS)
    ) u_weak (
        .aclk  (aclk),
        .enable(1'b1),
        .in    (unit),
        .out   (rounded)
    );
    {{ idioms::flag_delay("u_start", clocks="3", from="measured", to="start") }}
    {{ name }}_index_counter #(
        .LOG_END (LOG_N),
        .LOG_STEP(LOG_BEAT)
    ) u_index (
        .aclk   (aclk),
        .aresetn(aresetn),
        .start  (start),
        .valid  (reading),
        .last   (last),
        .index  (index)
    );

    reg [BITS-1:0]      edge_q;
    reg [PAGE_BITS-1:0] page_q;
    always @(posedge aclk) begin
        if (start) edge_q <= rounded | { {(BITS-1){1'b0}}, ~|rounded};  // at least 1
        if (last) page_q <= page_q + 1'b1;
        if (!aresetn) page_q <= {PAGE_BITS{1'b0}};
    end

    wire [AT_BITS-1:0]   write_at = {beat_page, beat_index};
    wire [AT_BITS-1:0]   read_at  = {page_q, index};
    wire [BEAT*BITS-1:0] row;
    {{ name }}_ram #(
        .WIDTH   (BEAT * BITS),
        .ROW_BITS(AT_BITS - LOG_BEAT)
    ) u_magnitudes (
        .aclk      (aclk),
        .write     (beat_valid),
        .write_row (write_at[AT_BITS-1:LOG_BEAT]),
        .write_data(beat_magnitudes),
        .read_row  (read_at[AT_BITS-1:LOG_BEAT]),
        .read_data (row)
    );
    {{ idioms::delay("u_edge", width="BITS", clocks="2", from="edge_q", to="edge_now") }}

    function automatic [BITS-1:0] shortfall(input [BITS-1:0] wanted, input [BITS-1:0] given);
        reg [BITS:0] missing;
        begin
            missing   = {1'b0, wanted} - {1'b0, given};
            shortfall = missing[BITS] ? {BITS{1'b0}} : missing[BITS-1:0];
        end
    endfunction

    reg [BEAT*BITS-1:0] row_q;
    reg [BEAT*BITS-1:0] shortfalls_q;
    {{ idioms::counter("j") }}
    always @(posedge aclk) begin
        row_q <= row;
        {{ idioms::each("j", "0", "BEAT") }}
            shortfalls_q[j*BITS+:BITS] <= shortfall(edge_now, row_q[j*BITS+:BITS]);
    end

    {{ idioms::delay("u_beat", width="1 + LOG_N", clocks="3", from="{reading, index}", to="{short_valid, short_index}") }}
    {{ name }}_accumulator #(
        .LOG_N   (LOG_N),
        .LOG_BEAT(LOG_BEAT),
        .WIDTH   (BITS)
    ) u_deficit (
        .aclk (aclk),
        .valid(short_valid),
        .index(short_index),
        .terms(shortfalls_q),
        .total(deficit)
    );
    {{ idioms::delay("u_weak_below", width="BITS", clocks="LOG_BEAT + 1", from="edge_q", to="weak_below") }}
    {{ idioms::flag_delay("u_known", clocks="LOG_BEAT + 4", from="last", to="known") }}

    wire unused_bits = ^{write_at, read_at};
endmodule
{% endblock %}
