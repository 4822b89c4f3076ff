    // The selector takes the least key, so a word that is not accepted loses to any that is.
    wire [CORES*KEY_BITS-1:0] keys;
    genvar keyed;
    generate
        for (keyed = 0; keyed < CORES; keyed = keyed + 1) begin : g_key
            assign keys[keyed*KEY_BITS+:KEY_BITS] = {!accepted[keyed], {{ judged }}[keyed*METRIC_BITS+:METRIC_BITS]};
        end
    endgenerate
