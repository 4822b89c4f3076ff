{#- Picks best_word from the array `choices` by best_core. This is no mux_tree, whose one port for all the words could
    pass the 65,536 bits that every tool must take. -#}
{{ "" }}    // A tree of multiplexers picks the best core's word, with one bit of its number in each tier.
    genvar tier;
    genvar node;
    generate
        for (tier = 0; tier <= $clog2(CORES); tier = tier + 1) begin : g_mux
            for (node = 0; (node << tier) < CORES; node = node + 1) begin : g_node
                wire [N-1:0] word;
                if (tier == 0) begin : g_core
                    assign word = {{ choices }}[node];
                end else if (((2 * node + 1) << tier) < 2 * CORES) begin : g_pair
                    assign word = best_core[tier-1] ? g_mux[tier-1].g_node[2*node+1].word : g_mux[tier-1].g_node[2*node].word;
                end else begin : g_single
                    assign word = g_mux[tier-1].g_node[2*node].word;
                end
            end
        end
    endgenerate
    assign best_word = g_mux[$clog2(CORES)].g_node[0].word;
    wire unused_best_core = ^best_core;  // with one core
