{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Picks the best of a block's candidates, which come in the order of their members, at most one in a clock: an accepted
// word before any other, then the least penalty, then the earliest member. `parallel_selector` takes them side by side.
//
// A block ends with its last candidate, or with the first that `acceptance` lets end it. Candidates after that are
// passed over until the next block's first.
module {{ name }}_serial_selector #(
    parameter METRIC_BITS = 16,  // bits of a penalty
    parameter TAG_BITS    = 8    // bits of a tag, which says whose word it is or where it lies
) (
    input  wire                   aclk,

    input  wire                   valid,
    input  wire                   first,      // of its block
    input  wire                   last,
    input  wire                   crc_holds,
    input  wire [METRIC_BITS-1:0] penalty,
    input  wire [TAG_BITS-1:0]    tag,
    input  wire [METRIC_BITS:0]   gate,       // see `acceptance`
    input  wire [METRIC_BITS:0]   stop,

    // A clock later
    output wire                   is_best,    // so far
    output wire                   ends_block,

    // From two clocks later on
    output reg                    searching,  // the block has begun and not ended
    output wire                   best_accepted,
    output wire [METRIC_BITS-1:0] best_penalty,
    output wire [TAG_BITS-1:0]    best_tag
);
    wire accepted;
    wire stops;
    {{ name }}_acceptance #(
        .COUNT      (1),
        .METRIC_BITS(METRIC_BITS)
    ) u_acceptance (
        .aclk     (aclk),
        .enable   (1'b1),
        .penalties(penalty),
        .crcs_hold(crc_holds),
        .gate     (gate),
        .stop     (stop),
        .accepted (accepted),
        .stops    (stops)
    );

    reg                   valid_q;
    reg                   first_q;
    reg                   last_q;
    reg [METRIC_BITS-1:0] penalty_q;
    reg [TAG_BITS-1:0]    tag_q;
    wire counts = valid_q && (first_q || searching);
    assign ends_block = counts && (last_q || stops);
    always @(posedge aclk) begin
        {valid_q, first_q, last_q, penalty_q, tag_q} <= {valid, first, last, penalty, tag};
        if (counts) searching <= !ends_block;
    end

    {{ name }}_best_word #(
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (TAG_BITS)
    ) u_best (
        .aclk        (aclk),
        .valid       (counts),
        .first       (first_q),
        .passes      (accepted),
        .penalty     (penalty_q),
        .tag         (tag_q),
        .is_best     (is_best),
        .best_passes (best_accepted),
        .best_penalty(best_penalty),
        .best_tag    (best_tag)
    );
endmodule
{% endblock %}
