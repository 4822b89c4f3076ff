{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
// A RAM with one write port and one read port. For an ASIC, this is the module to replace.
//
// With READ_CLOCKS = 1 the read is registered: block RAM on an FPGA if it is deep, and LUT RAM if not. With 0 it is
// LUT RAM or a register file. A write past the last row is dropped. Nothing may depend on a read past it, or on a read
// of the row that is being written, and the attributes tell the tools so.
//
// Define POLARPERM_MLAB for Quartus. An MLAB's unregistered read may not show a row in the clock after its write
// either, so that row then comes from a register.
module {{ name }}_ram #(
    parameter WIDTH       = 8,              // bits of a row
    parameter ROW_BITS    = 2,              // bits of a row's number
    parameter ROWS        = 1 << ROW_BITS,  // may be fewer if the read is not registered
    parameter READ_CLOCKS = 1               // from read_row to read_data: 0 or 1
) (
    input  wire                aclk,
    input  wire                write,
    input  wire [ROW_BITS-1:0] write_row,
    input  wire [WIDTH-1:0]    write_data,
    input  wire [ROW_BITS-1:0] read_row,
    output wire [WIDTH-1:0]    read_data
);
    {{ idioms::require("WIDTH >= 1 && ROW_BITS >= 1 && ROWS >= 1 && ROWS <= 1 << ROW_BITS\n                    && (READ_CLOCKS == 0 || (READ_CLOCKS == 1 && ROWS == 1 << ROW_BITS))") }}

    localparam USED_BITS = ROWS > 1 ? $clog2(ROWS) : 1;
    localparam [31:0] LIMIT = ROWS;

    wire             writes = write && (ROWS == 1 << ROW_BITS || {1'b0, write_row} < LIMIT[ROW_BITS:0]);
    wire [WIDTH-1:0] stored;

    generate
        if (READ_CLOCKS == 1 && (ROWS > 32 || (ROWS == 32 && WIDTH > 32))) begin : g_block
`ifdef YOSYS
            (* ram_style = "block", no_rw_check *)
`else
            (* ram_style = "block", syn_ramstyle = "block_ram", ramstyle = "no_rw_check" *)
`endif
            reg [WIDTH-1:0] rows_q[0:ROWS-1];
            reg [WIDTH-1:0] data_q;
            always @(posedge aclk) begin
                if (writes) rows_q[write_row] <= write_data;
                data_q <= rows_q[read_row];
            end
            assign stored = data_q;
        end else if (READ_CLOCKS == 1) begin : g_distributed
`ifdef YOSYS
            // Yosys finds LUT RAM by itself, and a style would stop it where a device has none.
            (* no_rw_check *)
`else
            (* ram_style = "distributed", syn_ramstyle = "distributed", ramstyle = "MLAB, no_rw_check" *)
`endif
            reg [WIDTH-1:0] rows_q[0:ROWS-1];
            reg [WIDTH-1:0] data_q;
            always @(posedge aclk) begin
                if (writes) rows_q[write_row] <= write_data;
                data_q <= rows_q[read_row];
            end
            assign stored = data_q;
        end else if (ROWS > 1) begin : g_unregistered
`ifdef YOSYS
            // No style here either.
`elsif POLARPERM_MLAB
            (* ramstyle = "MLAB, no_rw_check" *)
`else
            (* ram_style = "distributed", syn_ramstyle = "distributed", ramstyle = "MLAB" *)
`endif
            reg [WIDTH-1:0] rows_q[0:ROWS-1];
            always @(posedge aclk) if (writes) rows_q[write_row[USED_BITS-1:0]] <= write_data;
`ifdef POLARPERM_MLAB
            reg                wrote_q;
            reg [ROW_BITS-1:0] wrote_row_q;
            reg [WIDTH-1:0]    wrote_data_q;
            always @(posedge aclk) {wrote_q, wrote_row_q, wrote_data_q} <= {writes, write_row, write_data};
            assign stored = wrote_q && wrote_row_q == read_row ? wrote_data_q : rows_q[read_row[USED_BITS-1:0]];
`else
            assign stored = rows_q[read_row[USED_BITS-1:0]];
`endif
        end else begin : g_register
            reg [WIDTH-1:0] row_q;
            always @(posedge aclk) if (writes) row_q <= write_data;
            assign stored = row_q;
        end
    endgenerate

`ifdef POLARPERM_ASSERTIONS
    // The row that is being written reads wrongly, so that the bench fails if anything depends on it.
    wire collides = ROWS > 1 && writes && write_row == read_row;
    reg  collided_q;
    always @(posedge aclk) collided_q <= collides;
    assign read_data = (READ_CLOCKS == 1 ? collided_q : collides) ? ~stored : stored;
`else
    assign read_data = stored;
`endif

    wire unused_high_bits = ^read_row;
endmodule
{% endblock %}
