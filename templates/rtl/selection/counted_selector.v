{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Picks a frame's winner from all of its members' words, side by side, and lets at most CHECKS of them count as shown to
// the CRC. `counted_checks` states the rule, for words that come one in a clock. Here it becomes two counts:
//
//   The first leader that passes and is below `stop` ends the frame, if fewer than CHECKS leaders come before it.
//
//   Otherwise the best word that passes wins, or else the best word. A winner that passes is accepted if fewer than
//   CHECKS words are shown before it. If it leads, those are the earlier leaders. If not, they are all the leaders and
//   the other distinct words that beat it.
//
// The answer takes 3 + 2 ceil(clog2(COUNT) / TIERS_PER_CLOCK) enabled clocks.
module {{ name }}_counted_selector #(
    parameter COUNT           = 16,  // members
    parameter INDEX_BITS      = 4,   // clog2(COUNT), at least 1
    parameter CHECKS          = 8,   // words that may be shown to the CRC
    parameter ROUND           = 8,   // members in a round
    parameter METRIC_BITS     = 8,   // bits of a penalty
    parameter PIPELINED       = 1,   // 0 if the inputs hold still until the answer, which saves registers
    parameter TIERS_PER_CLOCK = 2    // tiers of comparators or adders between registers
) (
    input  wire                         aclk,
    input  wire                         enable,
    input  wire [COUNT*METRIC_BITS-1:0] penalties,
    input  wire [COUNT-1:0]             crcs_hold,  // never in a blank frame
    input  wire [COUNT-1:0]             are_new,    // no earlier member gave the word
{%- if gated %}
    input  wire [METRIC_BITS:0]         gate,       // the penalty of a word that is shown is below this
{%- endif %}
    input  wire [METRIC_BITS:0]         stop,       // the penalty of a word that ends the frame is below this
    output reg  [INDEX_BITS-1:0]        best_index,
    output reg                          best_accepted,
    output reg  [METRIC_BITS-1:0]       best_penalty
);
    {{ idioms::require("COUNT >= 1 && COUNT <= 1 << INDEX_BITS && CHECKS >= 1 && ROUND >= 1") }}

    localparam TIERS       = $clog2(COUNT);
    localparam TREE_CLOCKS = (TIERS + TIERS_PER_CLOCK - 1) / TIERS_PER_CLOCK;
    localparam KEY_BITS    = METRIC_BITS + 1;
    localparam ENTRY_BITS  = INDEX_BITS + KEY_BITS;
    localparam [31:0] ENOUGH = CHECKS < COUNT ? CHECKS : COUNT;  // fewer than COUNT words come before any word

    // ---- Which words pass
{%- if gated %}
    reg [COUNT-1:0] meets_gate;
{%- endif %}
    reg [COUNT-1:0] below_stop;
    integer word;
    always @*
        for (word = 0; word < COUNT; word = word + 1) begin
{%- if gated %}
            meets_gate[word] = {1'b0, penalties[word*METRIC_BITS+:METRIC_BITS]} < gate;
{%- endif %}
            below_stop[word] = {1'b0, penalties[word*METRIC_BITS+:METRIC_BITS]} < stop;
        end

    reg [COUNT-1:0] passes_q;
    reg [COUNT-1:0] below_stop_q;
    always @(posedge aclk) if (enable) {passes_q, below_stop_q} <= {crcs_hold{% if gated %} & meets_gate{% endif %}, below_stop};

    wire [COUNT*METRIC_BITS-1:0] tree_penalties;
    {{ idioms::delay("u_penalties", width="COUNT * METRIC_BITS", clocks="PIPELINED", enable="enable",
                     from="penalties", to="tree_penalties") }}

    // ---- The winner if the frame does not stop, and the words that beat every earlier one
    wire [COUNT*KEY_BITS-1:0] keys;
    genvar key;
    generate
        for (key = 0; key < COUNT; key = key + 1) begin : g_key
            assign keys[key*KEY_BITS+:KEY_BITS] = {!passes_q[key], tree_penalties[key*METRIC_BITS+:METRIC_BITS]};
        end
    endgenerate

    wire [INDEX_BITS-1:0]  winner;
    wire                   winner_fails;
    wire [METRIC_BITS-1:0] winner_penalty;
    {{ name }}_selector_tree #(
        .COUNT          (COUNT),
        .WIDTH          (KEY_BITS),
        .INDEX_BITS     (INDEX_BITS),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) u_winner (
        .aclk     (aclk),
        .enable   (enable),
        .penalties(keys),
        .index    (winner),
        .penalty  ({winner_fails, winner_penalty})
    );

    wire [COUNT-1:0]             is_least;
    wire [COUNT*METRIC_BITS-1:0] late_penalties;
    {{ name }}_leader_tree #(
        .COUNT          (COUNT),
        .WIDTH          (METRIC_BITS),
        .PIPELINED      (PIPELINED),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) u_leaders (
        .aclk          (aclk),
        .enable        (enable),
        .penalties     (tree_penalties),
        .is_least      (is_least),
        .late_penalties(late_penalties)
    );

    wire [COUNT-1:0] may_stop;
    wire [COUNT-1:0] is_new;
    {{ idioms::delay("u_may_stop", width="COUNT", clocks="PIPELINED * TREE_CLOCKS", enable="enable",
                     from="passes_q & below_stop_q", to="may_stop") }}
    {{ idioms::delay("u_is_new", width="COUNT", clocks="PIPELINED * (1 + TREE_CLOCKS)", enable="enable",
                     from="are_new", to="is_new") }}
{%- if gated %}
    wire [COUNT-1:0] may_lead;
    {{ idioms::delay("u_may_lead", width="COUNT", clocks="1 + PIPELINED * TREE_CLOCKS", enable="enable",
                     from="meets_gate", to="may_lead") }}
{%- endif %}

    // ---- The words that are shown before the first leader that may stop the frame, and before the winner
    reg [COUNT-1:0] leaders;
    reg             is_overtaken;  // by a later word of its round
    reg             winner_leads;
    integer member;
    always @* begin
        is_overtaken = 1'b0;
        winner_leads = 1'b0;
        for (member = COUNT - 1; member >= 0; member = member - 1) begin
            leaders[member] = is_least[member] && !is_overtaken{% if gated %} && may_lead[member]{% endif %};
            is_overtaken    = member % ROUND != 0 && (is_overtaken || is_least[member]);
            winner_leads    = winner_leads || (leaders[member] && winner == member[INDEX_BITS-1:0]);
        end
    end

    // Taking one away clears the lowest set bit, and sets those below it.
    wire [COUNT-1:0] stoppers  = leaders & may_stop;
    wire [COUNT-1:0] borrowed  = stoppers - 1'b1;
    wire [COUNT-1:0] from_best = {COUNT{1'b1}} << winner;

    reg [ENTRY_BITS-1:0] stopper_d;  // {there is one, index, penalty}
    reg [(1<<TIERS)-1:0] before_stopper_d;
    reg [(1<<TIERS)-1:0] before_winner_d;
    reg                  beats_winner;
    integer other;
    always @* begin
        stopper_d        = {ENTRY_BITS{1'b0}};
        before_stopper_d = {(1<<TIERS){1'b0}};
        before_winner_d  = {(1<<TIERS){1'b0}};
        for (other = 0; other < COUNT; other = other + 1) begin
            stopper_d = stopper_d | ({1'b1, other[INDEX_BITS-1:0], late_penalties[other*METRIC_BITS+:METRIC_BITS]}
                                     & {ENTRY_BITS{stoppers[other] && !borrowed[other]}});
            beats_winner            = {late_penalties[other*METRIC_BITS+:METRIC_BITS], from_best[other]} < {winner_penalty, 1'b1};
            before_stopper_d[other] = leaders[other] && !stoppers[other] && borrowed[other];
            before_winner_d[other]  = winner_leads ? leaders[other] && !from_best[other]
                                                   : leaders[other] || (is_new[other] && beats_winner);
        end
    end

    reg [ENTRY_BITS-1:0] stopper_q;
    reg [(1<<TIERS)-1:0] before_stopper_q;
    reg [(1<<TIERS)-1:0] before_winner_q;
    always @(posedge aclk)
        if (enable) {stopper_q, before_stopper_q, before_winner_q} <= {stopper_d, before_stopper_d, before_winner_d};

    // ---- The two counts
{%- for whose in ["stopper", "winner"] %}
    wire [TIERS:0] {{ whose }}_place;
    {{ name }}_adder_tree #(
        .LOG_TERMS      (TIERS),
        .WIDTH          (1),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK)
    ) u_{{ whose }}_place (
        .aclk  (aclk),
        .enable(enable),
        .clear (1'b0),
        .terms (before_{{ whose }}_q),
        .total ({{ whose }}_place)
    );
{%- endfor %}

    wire                              has_stopper;
    wire                              winner_passes;
    wire [INDEX_BITS+METRIC_BITS-1:0] late_stopper;
    wire [INDEX_BITS+METRIC_BITS-1:0] late_winner;
    {{ idioms::delay("u_late_stopper", width="ENTRY_BITS", clocks="PIPELINED * TREE_CLOCKS", enable="enable",
                     from="stopper_q", to="{has_stopper, late_stopper}") }}
    {{ idioms::delay("u_late_winner", width="ENTRY_BITS", clocks="PIPELINED * (1 + TREE_CLOCKS)", enable="enable",
                     from="{!winner_fails, winner, winner_penalty}", to="{winner_passes, late_winner}") }}

    wire stops = has_stopper && stopper_place < ENOUGH[TIERS:0];
    always @(posedge aclk)
        if (enable) begin
            {best_index, best_penalty} <= stops ? late_stopper : late_winner;
            best_accepted              <= stops || (winner_passes && winner_place < ENOUGH[TIERS:0]);
        end
endmodule
{% endblock %}
