    // Operations. G0 is g after a rate-0 left child, whose penalty it takes from f in the same clock.
    localparam [1:0] F  = 2'd0;
    localparam [1:0] G  = 2'd1;
    localparam [1:0] G0 = 2'd2;
    // What becomes of the result: it is stored, it is a leaf of one of four kinds, or it is dropped.
    localparam [2:0] STORE = 3'd0;
    localparam [2:0] RATE0 = 3'd1;
    localparam [2:0] RATE1 = 3'd2;
    localparam [2:0] REP   = 3'd3;
    localparam [2:0] SPC   = 3'd4;
    localparam [2:0] WAIT  = 3'd5;
