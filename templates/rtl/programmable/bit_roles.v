    // An index of u is frozen, free or a parity check. FREE_n may start a rate-1 leaf of up to n bits: the less reliable
    // a bit, the smaller its leaf, since members branch only once in a leaf.
    localparam [2:0] FROZEN = 3'd0, FREE_1 = 3'd1, FREE_4 = 3'd2, FREE_8 = 3'd3, PARITY = 3'd4;
    wire unused_roles = ^{FROZEN, FREE_1, FREE_4, FREE_8, PARITY};
