// Both selectors of counted checks give what the rule says, for every block of COUNT words and every state before it.
// The words hold still, and the check is of the first STEPS clocks.
module proof #(
    parameter SERIAL = 0,
    parameter COUNT  = 5,
    parameter CHECKS = 3,
    parameter ROUND  = 2,
    parameter WIDTH  = 2,
    parameter STEPS  = 20
) (
    input wire aclk
);
    localparam INDEX_BITS = COUNT > 1 ? $clog2(COUNT) : 1;

    // Registers with no first value may have any.
    reg [COUNT*WIDTH-1:0] penalties;
    reg [COUNT-1:0]       crcs_hold, are_new;
    reg [WIDTH:0]         gate, stop;
    reg [7:0]             now = 0;
    always @(posedge aclk) {penalties, crcs_hold, are_new, gate, stop, now} <= {penalties, crcs_hold, are_new, gate, stop, now + 8'd1};

    // The rule, a member at a time. A word's rank is {penalty, member}, and the lesser is the better.
    reg [WIDTH+3:0] rank, least, best;
    reg [COUNT-1:0] shown;
    reg [3:0]       used;
    reg             passes, best_passes, has_leader, ended, accepted, is_repeat;
    integer i, j;
    always @* begin
        {least, best, shown, used, best_passes, has_leader, ended} = 0;
        for (i = 0; i < COUNT; i = i + 1) begin
            rank   = {penalties[i*WIDTH+:WIDTH], i[3:0]};
            passes = crcs_hold[i] && rank[4+:WIDTH] < gate;
            if (!ended) begin
                if (i == 0 || {!passes, rank} < {!best_passes, best}) {best_passes, best} = {passes, rank};
                if (i == 0 || rank < least) {least, has_leader} = {rank, rank[4+:WIDTH] < gate};
                if ((i + 1) % ROUND == 0 || i + 1 == COUNT) begin
                    if (has_leader && used < CHECKS) begin
                        shown = shown | 1 << least[3:0];
                        used  = used + 1;
                    end
                    has_leader = 0;
                end
                ended = best_passes && |(shown & 1 << best[3:0]) && best[4+:WIDTH] < stop;
            end
        end
        for (i = 0; i < COUNT; i = i + 1) used = used + (are_new[i] && !shown[i] && {penalties[i*WIDTH+:WIDTH], i[3:0]} < best);
        accepted = best_passes && (|(shown & 1 << best[3:0]) || used < CHECKS);

        // A word that is not new repeats an earlier one.
        for (i = 0; i < COUNT; i = i + 1) begin
            is_repeat = 0;
            for (j = 0; j < i; j = j + 1)
                is_repeat = is_repeat || {crcs_hold[i], penalties[i*WIDTH+:WIDTH]} == {crcs_hold[j], penalties[j*WIDTH+:WIDTH]};
            assume (are_new[i] || is_repeat);
        end
    end

    wire [INDEX_BITS-1:0] winner;
    wire [WIDTH-1:0]      penalty;
    wire                  verdict;
    generate
        if (SERIAL) begin : g_serial
            wire [7:0] member = now - 8'd1;
            wire       as_leader, counted, within_checks;
            reg        by_count = 0;
            always @(posedge aclk) if (now > 0 && counted && within_checks) by_count <= 1;
            assign verdict = as_leader || by_count;
            polar_decoder_serial_selector #(.CHECKS(CHECKS), .MEMBER_BITS(INDEX_BITS), .METRIC_BITS(WIDTH), .TAG_BITS(INDEX_BITS)) dut (
                .aclk(aclk), .aresetn(now > 0), .round_mask(ROUND - 1), .valid(member < COUNT), .first(member == 0),
                .last(member == COUNT - 1), .crc_holds(crcs_hold >> member), .is_new(are_new >> member),
                .penalty(penalties >> member * WIDTH), .tag(member), .gate(gate), .stop(stop), .counted(counted),
                .within_checks(within_checks), .best_accepted(as_leader), .best_penalty(penalty), .best_tag(winner)
            );
        end else begin : g_parallel
            polar_decoder_counted_selector #(
                .COUNT(COUNT), .INDEX_BITS(INDEX_BITS), .CHECKS(CHECKS), .ROUND(ROUND), .METRIC_BITS(WIDTH)
            ) dut (
                .aclk(aclk), .enable(1'b1), .penalties(penalties), .crcs_hold(crcs_hold), .are_new(are_new), .gate(gate),
                .stop(stop), .best_index(winner), .best_accepted(verdict), .best_penalty(penalty)
            );
        end
    endgenerate

    always @* if (now == STEPS - 1) assert (winner == best[3:0] && penalty == best[4+:WIDTH] && verdict == accepted);
endmodule
