{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Shows the candidates of the interleaved cores to a `serial_selector`, one in a clock, after each turn. If the turn has
// a new best word, it copies that from its core's `candidate_buffer` to the `result_queue`. Members after the one that
// ends a frame are passed over, in this turn and in the turns that were already running.
module {{ name }}_candidate_scan #(
    parameter MEMBERS     = 16,  // of a frame, at most 256
    parameter CORES       = 4,   // members in a turn
    parameter CORE_BITS   = 2,   // bits of a core's number
{%- if counted %}
    parameter CHECKS      = 8,   // words that may be shown to the CRC
    parameter ROUND       = 8,   // members in a round: 1, 2, 4 or 8
{%- endif %}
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
    input  wire                      done,        // the cores have finished a turn
    input  wire [METRIC_BITS:0]      entry,       // {the CRC holds, penalty} of core 0, 1, ... in the clocks after done
{%- if counted %}
    input  wire                      is_new,      // with entry: no earlier member gave the word
{%- endif %}

    output wire [PAGE_BITS-1:0]      page,        // of everything below
{%- if counted %}
    input  wire                      blank,       // no word of the frame may be accepted
{%- endif %}
{%- if gated %}
    input  wire [METRIC_BITS:0]      gate,        // the least penalty that is not accepted
{%- endif %}
    input  wire [METRIC_BITS:0]      stop_limit,  // the least penalty that does not end the frame
    output wire                      stop,        // the frame needs no more turns

    output wire [CORE_BITS-1:0]      best_core,
    output wire [LOG_HALF-1:0]       copy_index,
    input  wire [(2<<LOG_LANES)-1:0] copy_bits,   // three clocks later
    output wire                      write,
    output wire [LOG_HALF-1:0]       write_index,
    output wire [(2<<LOG_LANES)-1:0] write_bits,
{{ "" }}
{%- if counted %}
    // A winner that did not lead is refused in `best`. Its rivals are counted while the next frame is scanned.
    output wire                      accepts_late,  // MEMBERS + 7 clocks after the last member's entry
    output wire [PAGE_BITS-1:0]      late_page,

{%- endif %}
    output wire                      finished,    // the frame's best is final, and its word's last row is written
    output wire [METRIC_BITS+8:0]    best         // {winner, accepted, penalty}
);
    {{ idioms::require("MEMBERS <= 256 && CORES >= 1 && CORES <= MEMBERS && CORES <= 1 << CORE_BITS") }}

    localparam COPY_CLOCKS = 4;
    localparam [31:0] LAST_CORE = CORES - 1;
    localparam [31:0] LAST_MEMBER = MEMBERS - 1;
{%- if counted %}
    localparam [31:0] ROUND_MASK = ROUND - 1;
{%- endif %}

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

    wire is_best;
    wire ends_frame;
    wire searching;
{%- if counted %}
    wire needs_count;
    wire counted;
    wire within_checks;
{%- endif %}
    {{ name }}_serial_selector #(
{%- if counted %}
        .CHECKS     (CHECKS),
        .MEMBER_BITS(MEMBERS > 1 ? $clog2(MEMBERS) : 1),
{%- endif %}
        .METRIC_BITS(METRIC_BITS),
        .TAG_BITS   (8 + CORE_BITS)
    ) u_selector (
        .aclk         (aclk),
{%- if counted %}
        .aresetn      (aresetn),
        .round_mask   (ROUND_MASK[2:0]),
        .is_new       (is_new),
        .needs_count  (needs_count),
        .counted      (counted),
        .within_checks(within_checks),
{%- endif %}
        .valid        ({% if counted %}aresetn && {% endif %}scanning_q),
        .first        (member_q == 9'd0),
        .last         (member_q == LAST_MEMBER[8:0]),
        .crc_holds    ({% if checked %}entry[METRIC_BITS]{% if counted %} && !blank{% endif %}{% else %}1'b0{% endif %}),
        .penalty      (entry[METRIC_BITS-1:0]),
        .tag          ({member_q[7:0], core_q}),
{%- if gated %}
        .gate         (gate),
{%- endif %}
        .stop         (stop_limit),
        .is_best      (is_best),
        .ends_block   (ends_frame),
        .searching    (searching),
        .best_accepted(best[METRIC_BITS]),
        .best_penalty (best[METRIC_BITS-1:0]),
        .best_tag     ({best[METRIC_BITS+1+:8], best_core})
    );

    reg ended_q;     // this turn has ended the frame
    reg improved_q;  // this turn has a new best word
    always @(posedge aclk) begin
        if (done) {ended_q, improved_q} <= 2'b00;
        if (ends_frame) ended_q <= 1'b1;
        if (is_best) improved_q <= 1'b1;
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
    assign stop       = scanned && {% if counted %}(ended_q || ends_frame){% else %}ended_q{% endif %};
{%- if counted %}

    reg [PAGE_BITS-1:0] late_page_q;
    always @(posedge aclk) if (needs_count) late_page_q <= page_q;
    assign late_page    = late_page_q;
    assign accepts_late = counted && within_checks;
{%- else if !checked %}
    wire unused_crc = entry[METRIC_BITS];  // there is none
{%- endif %}

    wire unused_turn_counts = scanning_q && core_q == {CORE_BITS{1'b0}} && (first_turn_q || searching);  // for the bench

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!word_valid || !(scanning_q || scanned || copying)", "a word came before the last turn's was copied") }}
    end
`endif
endmodule
{% endblock %}
