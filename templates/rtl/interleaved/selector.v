{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Takes a turn's members one to a clock, in the order of their indices, and keeps the best so far: an accepted
// word before any other, then the least penalty, then the earliest. A turn that has a new best copies its word.
//
// A frame ends with its last member, or with the first that is accepted and under the stop limit. Members after
// that one are passed over, in this turn and in the turns that were already running.
module {{ name }}_selector #(
    parameter MEMBERS     = 16,  // of a frame, at most 256
    parameter CORES       = 4,   // members in a turn
    parameter CORE_BITS   = 2,   // bits of a core's number
    parameter LOG_HALF    = 7,   // log2 of the bits in half a codeword
    parameter LOG_LANES   = 4,   // log2 of the bits in half a row
    parameter METRIC_BITS = 8,   // bits of a penalty
    parameter PAGE_BITS   = 2    // log2 of the pages
) (
    input  wire                      aclk,
    input  wire                      aresetn,

    input  wire                      word_valid,
    input  wire                      word_first_turn,
    input  wire [PAGE_BITS-1:0]      word_page,
    input  wire                      done,
    input  wire [METRIC_BITS:0]      entry,       // {the CRC holds, penalty} of core 0, 1, ... in the clocks after done

    output wire [PAGE_BITS-1:0]      page,        // of everything below
    input  wire [METRIC_BITS:0]      gate,        // the least penalty that is not accepted
    input  wire [METRIC_BITS:0]      stop_limit,  // the least that does not end the frame
    output wire                      stop,

    output wire [CORE_BITS-1:0]      picked,
    output wire [LOG_HALF-1:0]       copy_index,
    input  wire [(2<<LOG_LANES)-1:0] copy_bits,   // three clocks later
    output wire                      write,
    output wire [LOG_HALF-1:0]       write_index,
    output wire [(2<<LOG_LANES)-1:0] write_bits,

    output wire                      finished,    // the frame's best is final, and its word's last row is written
    output wire [METRIC_BITS+8:0]    best         // {winner, accepted, penalty}
);
    {{ idioms::require("MEMBERS <= 256 && CORES >= 1 && CORES <= MEMBERS && CORES <= 1 << CORE_BITS") }}

    localparam COPY_CLOCKS = 4;
    localparam [31:0] LAST_CORE = CORES - 1;
    localparam [31:0] LAST_MEMBER = MEMBERS - 1;

    reg [PAGE_BITS-1:0] page_q;
    reg                 first_turn_q;
    reg                 scanning_q;
    reg [CORE_BITS-1:0] core_q;
    reg [8:0]           member_q;  // a short last turn counts past the last member
    wire last_core = scanning_q && core_q == LAST_CORE[CORE_BITS-1:0];
    always @(posedge aclk) begin
        if (word_valid) {page_q, first_turn_q} <= {word_page, word_first_turn};
        scanning_q <= aresetn && (done || (scanning_q && !last_core));
        core_q     <= done ? {CORE_BITS{1'b0}} : core_q + 1'b1;
        if (scanning_q) member_q <= member_q + 1'b1;
        if (done && first_turn_q) member_q <= 9'd0;
    end

    wire [METRIC_BITS:0] penalty  = {1'b0, entry[METRIC_BITS-1:0]};
    wire                 accepted = entry[METRIC_BITS] && penalty < gate;

    reg                   offered_q;
    reg                   opens_q;
    reg                   closes_q;
    reg                   accepted_q;
    reg [METRIC_BITS-1:0] penalty_q;
    reg [7:0]             offered_member_q;
    reg [CORE_BITS-1:0]   offered_core_q;
    always @(posedge aclk) begin
        offered_q        <= scanning_q;
        opens_q          <= member_q == 9'd0;
        closes_q         <= member_q == LAST_MEMBER[8:0] || (accepted && penalty < stop_limit);
        accepted_q       <= accepted;
        penalty_q        <= entry[METRIC_BITS-1:0];
        offered_member_q <= member_q[7:0];
        offered_core_q   <= core_q;
    end

    reg                   open_q;
    reg                   ended_q;
    reg                   improved_q;
    reg                   best_accepted_q;
    reg [METRIC_BITS-1:0] best_penalty_q;
    reg [7:0]             winner_q;
    reg [CORE_BITS-1:0]   picked_q;
    wire counts = offered_q && (opens_q || open_q);
    wire leads  = counts && (opens_q || {!accepted_q, penalty_q} < {!best_accepted_q, best_penalty_q});
    always @(posedge aclk) begin
        if (done) {ended_q, improved_q} <= 2'b00;
        if (counts) {open_q, ended_q} <= {!closes_q, closes_q};
        if (leads) begin
            improved_q      <= 1'b1;
            best_accepted_q <= accepted_q;
            best_penalty_q  <= penalty_q;
            winner_q        <= offered_member_q;
            picked_q        <= offered_core_q;
        end
    end

    wire scanned;
    wire copying;
    wire copied;
    {{ idioms::flag_delay("u_scanned", clocks="2", from="last_core", to="scanned") }}
    {{ name }}_index_counter #(
        .LOG_END (LOG_HALF),
        .LOG_STEP(LOG_LANES)
    ) u_copy (
        .aclk   (aclk),
        .aresetn(aresetn),
        .start  (scanned),
        .valid  (copying),
        .last   (copied),
        .index  (copy_index)
    );
    {{ idioms::delay("u_write", width="1 + LOG_HALF", clocks="COPY_CLOCKS",
                     from="{copying && improved_q, copy_index}", to="{write, write_index}") }}
    {{ idioms::flag_delay("u_finished", clocks="COPY_CLOCKS", from="copied && ended_q", to="finished") }}

    reg [(2<<LOG_LANES)-1:0] write_bits_q;
    always @(posedge aclk) write_bits_q <= copy_bits;

    assign write_bits = write_bits_q;
    assign page       = page_q;
    assign stop       = scanned && ended_q;
    assign picked     = picked_q;
    assign best       = {winner_q, best_accepted_q, best_penalty_q};

    wire unused_turn_counts = scanning_q && core_q == {CORE_BITS{1'b0}} && (first_turn_q || open_q);  // for the bench

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!word_valid || !(scanning_q || scanned || copying)", "a word came before the last turn's was copied") }}
    end
`endif
endmodule
{% endblock %}
