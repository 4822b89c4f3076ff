    initial begin
        if ($test$plusargs("wave")) begin
            $dumpfile("wave.vcd");
            $dumpvars(0, {{ name }}_tb);
        end
        {mismatches, complaints} = 0;
        last_wrong = -1;

        open_files;
        read(HEADER, 8);
        if (word[31:0] != VERSION) bad_file(HEADER, "is of another format version");
        read(HEADER, 8);
        if (word[31:0] != DESIGN) bad_file(HEADER, "was made for another design");
        read(HEADER, 8);
        frames = word[31:0];
        read(HEADER, 8);
        trace_lines = word[31:0];
        if (frames < 1) bad_file(HEADER, "counts no frames");
{%- if has_roms %}
        check_revision;
{%- endif %}

`ifdef POLARPERM_COVERAGE
        // Every bit starts at 0, so a constant 1 would count as a change. But some lines are counted only at the start.
        repeat (32) reset;
        $c("Verilated::threadContextp()->coveragep()->write(\"start.dat\");");
        $c("Verilated::threadContextp()->coveragep()->zero();");
`endif
        reset;
        send_frames;
        reset;
        replay_trace;
{%- if has_roms %}
        check_roms;
{%- endif %}

        if (mismatches != 0) begin
            $display("FAIL: %0d mismatches", mismatches);
            stop;
        end
        close_files;
`ifdef POLARPERM_COVERAGE
        $c("Verilated::threadContextp()->coveragep()->write(\"coverage.dat\");");
`endif
        $display("PASS: %0d frames and a trace of %0d clocks, 0 mismatches", frames, clocks);
        $finish;
    end
