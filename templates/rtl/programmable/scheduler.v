{% extends "rtl/module.v" %}
{% block module %}
// Takes a block through the cores. While one turn runs, the turn before it is checked, and the next begins when
// both are over. Once the selector is done and the output is free, the winner's payload is read out.
module {{ name }}_scheduler #(
    parameter CORE_CLOCKS   = 20,  // from a turn's last word until it has left the cores
    parameter SELECT_CLOCKS = 11   // from a turn's last bit until the selector has taken it
) (
    input  wire       aclk,
    input  wire       aresetn,

    input  wire       offered,
    output wire       idle,         // an offered block is taken
    input  wire       valid,        // of the block that was taken
    output wire       new_block,
    input  wire       more,         // some members have yet to start
    input  wire       selected,
    input  wire [1:0] winner_page,

    output wire       run,
    output wire [1:0] run_page,
    input  wire       run_done,
    input  wire       hopeless,     // no member of the turn can win
    output wire       read,
    output wire       skims,        // so their words need no check
    output wire       extracts,
    output wire [1:0] read_page,
    input  wire       read_done,

    input  wire       output_free,
    output wire       commit
);
    wire ran;
    wire has_read;
    {{ name }}_flag_delay #(.CLOCKS(CORE_CLOCKS)) u_ran (
        .aclk   (aclk),
        .aresetn(aresetn && !selected),
        .in     (run_done),
        .out    (ran)
    );
    {{ name }}_flag_delay #(.CLOCKS(SELECT_CLOCKS)) u_has_read (
        .aclk   (aclk),
        .aresetn(aresetn && !selected),
        .in     (read_done),
        .out    (has_read)
    );

    reg       idle_q;
    reg       new_block_q;
    reg       ran_q;
    reg       reading_q;
    reg       waiting_q;
    reg       extracts_q;
    reg       run_q;
    reg       read_q;
    reg       skims_q;
    reg       commit_q;
    reg [1:0] run_page_q;
    reg [1:0] read_page_q;
    reg       has_winner_q;

    wire turns   = ran_q && !reading_q;
    wire emits   = waiting_q && output_free;
    // The pages are 1, 2 and 3, so the XOR of two is the third.
    wire [1:0] free_page = has_winner_q ? run_page_q ^ winner_page : 2'd2;
    always @(posedge aclk) begin
        idle_q      <= !aresetn || commit_q || (idle_q && !offered);
        new_block_q <= aresetn && idle_q && offered;
        run_q       <= aresetn && ((new_block_q && valid) || (turns && more));
        ran_q       <= aresetn && !selected && (ran || (ran_q && !turns));
        read_q      <= aresetn && (turns || (emits && valid));
        reading_q   <= aresetn && !selected && (turns || (reading_q && !has_read));
        waiting_q   <= aresetn && (selected || (new_block_q && !valid) || (waiting_q && !emits));
        extracts_q  <= aresetn && !commit_q && (extracts_q || emits);
        commit_q    <= aresetn && ((emits && !valid) || (extracts_q && has_read));

        if (new_block_q) {has_winner_q, run_page_q} <= {1'b0, 2'd1};
        else if (turns) {has_winner_q, run_page_q} <= {1'b1, free_page};
        if (turns) {skims_q, read_page_q} <= {hopeless, run_page_q};
        else if (waiting_q) {skims_q, read_page_q} <= {1'b0, winner_page};
    end
    assign {idle, new_block, run, run_page}           = {idle_q, new_block_q, run_q, run_page_q};
    assign {read, skims, extracts, read_page, commit} = {read_q, skims_q, extracts_q, read_page_q, commit_q};
endmodule
{% endblock %}
