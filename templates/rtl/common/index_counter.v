{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// After a start, counts once from 0 to 2^LOG_END in steps of 2^LOG_STEP, one step in a clock.
module {{ name }}_index_counter #(
    parameter LOG_END  = 8,  // log2 of the indices
    parameter LOG_STEP = 1   // log2 of the indices in a clock
) (
    input  wire               aclk,
    input  wire               aresetn,
    input  wire               start,
    output wire               valid,
    output wire               last,
    output wire [LOG_END-1:0] index
);
    {{ idioms::require("LOG_END >= 1 && LOG_STEP >= 0 && LOG_STEP <= LOG_END") }}

    localparam [31:0]        STEP_ONES = (1 << LOG_STEP) - 1;
    localparam [LOG_END-1:0] IN_STEP   = STEP_ONES[LOG_END-1:0];

    reg               valid_q;
    reg [LOG_END-1:0] index_q;

    assign valid = valid_q;
    assign index = index_q & ~IN_STEP;
    assign last  = valid_q && &(index_q | IN_STEP);

    // With the bits within a step set, adding one carries into the next step.
    always @(posedge aclk) begin
        valid_q <= aresetn && (start || (valid_q && !last));
        index_q <= valid_q ? (index_q | IN_STEP) + 1'b1 : {LOG_END{1'b0}};
    end

`ifdef POLARPERM_ASSERTIONS
    always @(posedge aclk) if (aresetn) begin
        {{ idioms::rule("!start || !valid || last", "a start came during a count") }}
    end
`endif
endmodule
{% endblock %}
