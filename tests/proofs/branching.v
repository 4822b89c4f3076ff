// The branching rule against its definition, for every group, every margin and any ascending thresholds.
module proof #(
    parameter RANK_BITS = 3,
    parameter WIDTH     = 4   // of a threshold
) (
    input wire [2*RANK_BITS*WIDTH-1:0] thresholds,
    input wire [WIDTH+1:0]             margin,
    input wire [RANK_BITS-1:0]         rank,
    input wire [RANK_BITS:0]           size,
    input wire                         allowed
);
    localparam THRESHOLDS = 2 * RANK_BITS;

    wire [THRESHOLDS-1:0] below;
    wire                  against;
    wire [RANK_BITS-1:0]  behind = size - 1'b1 - rank;
    wire [RANK_BITS-1:0]  next_behind;
    wire [RANK_BITS:0]    next_size;
    wire [RANK_BITS:0]    next_rank = next_size - 1'b1 - next_behind;
    polar_decoder_margin_compare #(.THRESHOLDS(THRESHOLDS), .THRESHOLD_BITS(WIDTH), .MARGIN_BITS(WIDTH + 2)) compare (
        .thresholds(thresholds), .margin(margin), .allowed(allowed), .below(below)
    );
    polar_decoder_group_split #(.RANK_BITS(RANK_BITS)) split (
        .aclk(1'b0), .size(size), .behind(behind), .below(below), .against(against), .next_size(next_size), .next_behind(next_behind)
    );

    reg        legal;
    reg [4:0]  reached;
    reg [12:0] leave, stay;
    integer r;
    always @* begin
        legal   = rank < size && size <= 1 << RANK_BITS;
        reached = 0;
        for (r = 0; r < THRESHOLDS; r = r + 1) begin
            if (r > 0) legal = legal && thresholds[r*WIDTH+:WIDTH] >= thresholds[(r-1)*WIDTH+:WIDTH];
            reached = reached + (margin >= thresholds[r*WIDTH+:WIDTH]);
        end
        leave = (((size * (13'd4 - reached[0])) >> (reached[4:1] + 1)) + 13'd1) >> 2;
        if (!allowed) leave = 0;
        stay  = size - leave;

        if (legal) begin
            assert (against == (rank >= stay));
            assert (next_rank == (rank >= stay ? rank - stay : rank));
            assert (next_size == (rank >= stay ? leave : stay));
            // So every later group is legal too.
            assert (next_rank < next_size && next_size <= size);
        end
    end
endmodule
