    // A leaf: all frozen, all free, free in its last bit alone, or one parity-check bit.
    localparam [1:0] LEAF_RATE0 = 2'd0, LEAF_RATE1 = 2'd1, LEAF_REP = 2'd2, LEAF_PARITY = 2'd3;
    wire unused_kinds = ^{LEAF_RATE0, LEAF_RATE1, LEAF_REP, LEAF_PARITY};
