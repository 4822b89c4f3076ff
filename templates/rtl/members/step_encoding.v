    // What a step does: f, g, hand out a row of the codeword, or nothing.
    localparam [1:0] F = 2'd0, G = 2'd1, EMIT = 2'd2, WAIT = 2'd3;
    // The leaf that it decides. The LLRs of an f or a g with no leaf are stored.
    localparam [2:0] NONE = 3'd0, RATE0 = 3'd1, RATE1 = 3'd2, REP = 3'd3, SPC = 3'd4;
    wire unused_encodings = ^{F, G, EMIT, WAIT, NONE, RATE0, RATE1, REP, SPC};
