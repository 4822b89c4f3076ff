    // Inputs change at the falling edge, and outputs are checked just before the rising edge.
    task fall;
        begin
            aclk = 1'b0;
            #5;
        end
    endtask

    task rise;
        begin
            aclk = 1'b1;
            #5;
        end
    endtask

    task reset;
        begin
            {aresetn, s_axis_tvalid, s_axis_tlast, m_axis_tready} = 4'b0000;
            fall;
            rise;
            aresetn = 1'b1;
        end
    endtask

    // A frame counts as one mismatch, however many of its checks fail. Only the first few are shown.
    integer frames;
    integer trace_lines;
    integer mismatches;
    integer last_wrong;
    integer complaints;
    task mismatch(input integer frame, input [8*24-1:0] what);
        begin
            if (complaints < 10) $display("MISMATCH at %0d ns, in result %0d: %0s", $time, frame, what);
            complaints = complaints + 1;
            if (frame > last_wrong) begin
                mismatches = mismatches + 1;
                last_wrong = frame;
            end
        end
    endtask

    task check_result(input integer frame, input [OUT_BITS-1:0] data, input last, input [USER_BITS-1:0] user);
        begin
            if (m_axis_tdata !== data) mismatch(frame, "m_axis_tdata");
            if (m_axis_tlast !== last) mismatch(frame, "m_axis_tlast");
            if (m_axis_tuser !== user) mismatch(frame, "m_axis_tuser");
            if (m_axis_tuser !== user && complaints <= 10) $display("    is %h, should be %h", m_axis_tuser, user);
        end
    endtask
