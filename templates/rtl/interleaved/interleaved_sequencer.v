{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// Turns programs, which are SC schedules, into the commands that an `interleaved_core` takes: one in each clock, for its
// members in rotation. Each member's place in its program goes round a ring of INTERLEAVE registers, with the ROM in it.
module {{ name }}_interleaved_sequencer #(
    parameter INTERLEAVE   = 4,  // members that take turns
    parameter LOG_N        = 8,  // the level of the root
    parameter LOG_LANES    = 4,  // log2 of the LLRs in a word
    parameter ADDRESS_BITS = 7,  // bits of a step's address
    parameter TAG_BITS     = 1   // bits of a tag, which is only passed on
) (
    input  wire                    aclk,
    input  wire                    aresetn,

    input  wire                    start,      // the slot of this clock must be free
    input  wire [ADDRESS_BITS-1:0] entry,
    input  wire [TAG_BITS-1:0]     start_tag,

    output wire [ADDRESS_BITS-1:0] address,
    input  wire [13:0]             step,       // a clock later: {last, operation, leaf, level, last level}

    output wire [14:0]             command,    // {first, last, operation, leaf, level, last level}
    output wire [LOG_N-1:0]        index,
    output wire [TAG_BITS-1:0]     tag
);
    {{ idioms::require("INTERLEAVE >= 2 && LOG_LANES < LOG_N && ADDRESS_BITS >= 1 && TAG_BITS >= 1") }}

{% include "rtl/members/step_encoding.v" %}

    localparam ROM_CLOCKS = INTERLEAVE >= 3 ? 1 : 0;  // block RAM is slow to give its data
    localparam STATE_BITS = ADDRESS_BITS + LOG_N + TAG_BITS;
    localparam [LOG_N-1:0] IN_WORD = ~({LOG_N{1'b1}} << LOG_LANES);

    wire                    running;
    wire                    first;
    wire                    last_step;
    wire [ADDRESS_BITS-1:0] step_address;
    wire [LOG_N-1:0]        step_index;
    wire [TAG_BITS-1:0]     step_tag;
    wire [1:0]              operation;
    wire [2:0]              leaf;
    wire [3:0]              level;
    wire [3:0]              last_level;

    // In a step's last word, every bit of the index from the word's up to the level is set.
    wire last_word = &(step_index | IN_WORD | ({LOG_N{1'b1}} << level));
    wire ends      = last_step && last_word;

    wire [ADDRESS_BITS-1:0] next_address = last_word ? step_address + 1'b1 : step_address;
    wire [LOG_N-1:0]        next_index   = last_word ? {LOG_N{1'b0}} : (step_index | IN_WORD) + 1'b1;

    localparam SPARE_CLOCKS = INTERLEAVE - 2 - ROM_CLOCKS;
    wire [STATE_BITS-1:0] returning;
    wire                  continues;
    {{ idioms::delay("u_ring", width="STATE_BITS", clocks="SPARE_CLOCKS",
                     from="{next_address, next_index & ~IN_WORD, step_tag}", to="returning") }}
    {{ idioms::flag_delay("u_continues", clocks="SPARE_CLOCKS", from="running && !ends", to="continues") }}

    reg [STATE_BITS-1:0] state_q;
    reg                  first_q;
    always @(posedge aclk) begin
        state_q <= start ? {entry, {LOG_N{1'b0}}, start_tag} : returning;
        first_q <= start;
    end
    assign address = state_q[STATE_BITS-1-:ADDRESS_BITS];

    {{ idioms::flag_delay("u_running", clocks="2 + ROM_CLOCKS", from="start || continues", to="running") }}
    {{ idioms::delay("u_state", width="1 + STATE_BITS", clocks="1 + ROM_CLOCKS",
                     from="{first_q, state_q}", to="{first, step_address, step_index, step_tag}") }}
    {{ idioms::delay("u_step", width="14", clocks="ROM_CLOCKS",
                     from="step", to="{last_step, operation, leaf, level, last_level}") }}

    reg [14:0]         command_q;
    reg [LOG_N-1:0]    index_q;
    reg [TAG_BITS-1:0] tag_q;
    always @(posedge aclk) begin
        command_q <= {first, running && ends && aresetn, running ? {operation, leaf} : {WAIT, NONE}, level, last_level};
        index_q   <= step_index;
        tag_q     <= step_tag;
    end
    assign command = command_q;
    assign index   = index_q;
    assign tag     = tag_q;

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!start || !continues", "a member started in a slot that was not free") }}
    end
`endif
endmodule
{% endblock %}
