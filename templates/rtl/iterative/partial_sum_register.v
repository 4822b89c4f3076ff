{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// The partial sums of the one member that a core runs: leaves' bits come in, and the bits that each g needs go out.
// One register holds the encoding of all the bits decided so far.
//
// A leaf is added at once to every position that it reaches, so no clock is spent on combining, and
// after the last leaf the register holds the codeword.
module {{ name }}_partial_sum_register #(
    parameter LOG_N     = 8,  // log2 of the code's length
    parameter LOG_LANES = 5,  // log2 of the f/g units
    parameter LOG_CHUNK = 5   // log2 of the bits decided at a time, at least LOG_LANES
) (
    input  wire                      aclk,
    input  wire                      clear,
    // Read phase
    input  wire                      use_sums,
    input  wire [LOG_N-1:0]          sums_position,
    // Execute phase
    input  wire                      forward_sums,
    output wire [(1<<LOG_LANES)-1:0] sums,
    // Commit phase
    input  wire                      commit,
    input  wire [LOG_N-1:0]          mask,
    input  wire [LOG_N-1:0]          position,
    input  wire [(1<<LOG_CHUNK)-1:0] bits,
    output reg  [(1<<LOG_N)-1:0]     word_q
);
    {{ idioms::require("LOG_LANES >= 0 && LOG_CHUNK >= LOG_LANES && LOG_CHUNK <= LOG_N") }}

    localparam N     = 1 << LOG_N;
    localparam LANES = 1 << LOG_LANES;
    localparam CHUNK = 1 << LOG_CHUNK;
    localparam [LOG_N-1:0] ABOVE_CHUNK = {LOG_N{1'b1}} << LOG_CHUNK;

    // Above the leaf's own layers, it repeats in each layer in which its position has a 1.
    reg [CHUNK-1:0] spread;
    reg [CHUNK-1:0] below;
    integer layer;
    always @* begin
        spread = bits;
        for (layer = 0; layer < LOG_CHUNK; layer = layer + 1) begin
            below = ~({CHUNK{1'b1}} << (1 << layer));
            // The lowest 2^layer bits are copied to those above them, or else zeros are.
            if (!mask[layer])
                spread = (spread & ~(below << (1 << layer))) | ((spread & below & {CHUNK{position[layer]}}) << (1 << layer));
        end
    end

    // The same rule between chunks: a chunk is reached when its index is the position with any of the
    // bits above the leaf cleared.
    function automatic reaches(input [LOG_N-1:0] target, input [LOG_N-1:0] origin, input [LOG_N-1:0] size);
        reaches = ((target ^ (origin & (size | target))) & ABOVE_CHUNK) == 0;
    endfunction

    integer first;
    always @(posedge aclk)
        for (first = 0; first < N; first = first + CHUNK)
            if (clear) word_q[first+:CHUNK] <= {CHUNK{1'b0}};
            else if (commit && reaches(first[LOG_N-1:0], position, mask)) word_q[first+:CHUNK] <= word_q[first+:CHUNK] ^ spread;

    // The sums that the next word needs, as they will be after this clock, moved down to lane 0.
    reg [CHUNK-1:0] fetched;
    reg [CHUNK-1:0] low;
    integer shift;
    always @* begin
        fetched = word_q[sums_position&ABOVE_CHUNK+:CHUNK];
        if (commit && reaches(sums_position, position, mask)) fetched = fetched ^ spread;
        for (shift = LOG_CHUNK - 1; shift >= 0; shift = shift - 1) begin
            low = ~({CHUNK{1'b1}} << (1 << shift));
            // Each set bit of the position moves that many sums down.
            if (sums_position[shift]) fetched = (fetched & ~low) | ((fetched >> (1 << shift)) & low);
        end
    end

    reg [LANES-1:0] sums_q;
    always @(posedge aclk) sums_q <= use_sums ? fetched[LANES-1:0] : {LANES{1'b0}};

    // The leaf that is being committed was decided too late for the fetch.
    assign sums = sums_q ^ (spread[LANES-1:0] & {LANES{forward_sums}});
endmodule
{% endblock %}
