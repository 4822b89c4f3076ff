// The selector gives the earliest of the largest metrics, which is the first of the smallest penalties
// for every sequence of candidates and of stalls.
module proof #(
    parameter COUNT           = 5,
    parameter WIDTH           = 4,
    parameter TIERS_PER_CLOCK = 2
) (
    input wire                   aclk, enable,
    input wire [COUNT*WIDTH-1:0] penalties
);
    localparam INDEX_BITS = COUNT > 1 ? $clog2(COUNT) : 1;
    localparam CLOCKS     = ($clog2(COUNT) + TIERS_PER_CLOCK - 1) / TIERS_PER_CLOCK;
    localparam ALL        = COUNT * WIDTH;

    wire [INDEX_BITS-1:0] index;
    wire [WIDTH-1:0]      penalty;
    polar_decoder_selector_tree #(
        .COUNT(COUNT), .WIDTH(WIDTH), .INDEX_BITS(INDEX_BITS), .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) dut (
        .aclk(aclk), .enable(enable), .penalties(penalties), .index(index), .penalty(penalty)
    );

    // The candidates that the result belongs to, and whether there have been any.
    reg  [CLOCKS*ALL:0]     history_q;
    reg  [CLOCKS:0]         filled_q = 0;
    wire [CLOCKS*ALL+ALL:0] history = {history_q, penalties};
    wire [CLOCKS+1:0]       filled = {filled_q, 1'b1};
    always @(posedge aclk) if (enable) {history_q, filled_q} <= {history[CLOCKS*ALL:0], filled[CLOCKS:0]};
    wire [ALL-1:0] candidates = history[CLOCKS*ALL+:ALL];

    integer i;
    always @*
        if (filled[CLOCKS]) begin
            assert (index < COUNT);
            for (i = 0; i < COUNT; i = i + 1) begin
                if (i < index) assert (candidates[i*WIDTH+:WIDTH] > penalty);
                if (i == index) assert (candidates[i*WIDTH+:WIDTH] == penalty);
                if (i > index) assert (candidates[i*WIDTH+:WIDTH] >= penalty);
            end
        end
endmodule
