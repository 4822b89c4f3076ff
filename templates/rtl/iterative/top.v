{% extends "rtl/module.v" %}
{% block module %}
{% include "rtl/top_header.v" %}
    localparam LOG_N        = {{ m }};
    localparam N            = 1 << LOG_N;
    localparam K            = {{ ports.k }};
    localparam CORES        = {{ plan.cores }};
    localparam CORE_BITS    = {{ core_bits }};
    localparam TURNS        = {{ plan.turns }};
    localparam TURN_BITS    = {{ turn_bits }};
    localparam LOG_LANES    = {{ plan.log_lanes }};
    localparam TOP_LEVEL    = {{ plan.top_level }};
    localparam LOG_SPAN     = {{ plan.log_span }};
    localparam CHANNEL_BITS = {{ format.channel_bits }};
    localparam WIDTH        = {{ format.internal_bits }};
    localparam METRIC_BITS  = {{ format.metric_bits }};

    wire frame_valid;
    wire frame_misframed;
    wire frame_done;
    wire start;
    wire [(2*CHANNEL_BITS<<LOG_SPAN)-1:0] frame_llrs;
    wire [TURN_BITS-1:0] turn;
    wire [TURN_BITS-1:0] next_turn;
    wire [{{ clusters.len() - 1 }}:0] busy;

    // Between each cluster and its program
{%- for cluster in clusters %}
    wire [{{ cluster.address_bits - 1 }}:0] address{{ loop.index0 }};
    wire [LOG_N+9:0] step{{ loop.index0 }};
    wire [LOG_N-1:0] index{{ loop.index0 }};
{%- endfor %}

    // In and out of each core
{%- for core in 0..plan.channels() %}
    wire [(2*CHANNEL_BITS<<LOG_LANES)-1:0] channel{{ core }};
{%- endfor %}
    wire [N-1:0] words[0:CORES-1];
    wire [N-1:0] restored_words[0:CORES-1];
    wire [CORES*METRIC_BITS-1:0] penalties;
{%- if per_frame.checks.is_some() %}
    wire [CORES-1:0] are_new{% if per_frame.rank_bits.is_none() %} = 1'b1{% endif %};
{%- endif %}

    wire result_valid;
    wire result_ready;
    wire result_misframed;
    wire result_accepted;
    wire [N-1:0] result_word;
    wire [K-1:0] result_message;
    wire [7:0] result_winner;
    wire [METRIC_BITS-1:0] result_penalty;
{{ "" }}
{%- let frame_index = "index0" %}
{% include "rtl/input/instance.v" %}
{%- if let Some(staging) = plan.staging %}

    localparam LOG_STAGING_SPAN = {{ plan.log_word() }};
    localparam STAGING_ROW_BITS = {% if word_bits == 0 %}1{% else %}{{ word_bits }}{% endif %};

    wire staged;
    wire [TURN_BITS-1:0] copy_turn;
    wire [N-1:0] copy_plane;
    wire [CHANNEL_BITS-1:0] copy_write;
    wire [STAGING_ROW_BITS-1:0] copy_row;
{%- for core in 0..plan.cores %}
    wire [(2<<LOG_STAGING_SPAN)-1:0] copy_bits{{ core }};
{%- endfor %}

    {{ name }}_staging_copier #(
        .N        (N),
        .WIDTH    (CHANNEL_BITS),
        .ROWS     (1 << {{ staging.log_rows }}),
        .ROW_BITS (STAGING_ROW_BITS),
        .TURNS    (TURNS),
        .TURN_BITS(TURN_BITS),
        .HOLD     ({{ staging.hold }})
    ) u_copier (
        .aclk       (aclk),
        .aresetn    (aresetn),
        .frame_valid(frame_valid),
        .frame_llrs (frame_llrs),
        .frame_done (frame_done),
        .ready      (staged),
        .start      (start),
        .turn_q     (copy_turn),
        .plane_q    (copy_plane),
        .write_q    (copy_write),
        .row_q      (copy_row)
    );

    {{ name }}_permutation u_permutation (
        .llrs(copy_plane),
        .turn(copy_turn),
{%- for core in 0..plan.cores %}
        .word{{ core }}(copy_row),
        .channel{{ core }}(copy_bits{{ core }}){% if !loop.last %},{% endif %}
{%- endfor %}
    );
{%- for cluster in plan.cluster_of %}

    {{ name }}_staging_buffer #(
        .LOG_N    (LOG_N),
        .LOG_SPAN (LOG_STAGING_SPAN),
        .ROW_BITS (STAGING_ROW_BITS),
        .LOG_LANES(LOG_LANES),
        .WIDTH    (CHANNEL_BITS)
    ) u_staging{{ loop.index0 }} (
        .aclk      (aclk),
        .write     (copy_write),
        .write_row (copy_row),
        .write_bits(copy_bits{{ loop.index0 }}),
        .index     (index{{ cluster }}),
        .channel   (channel{{ loop.index0 }})
    );
{%- endfor %}
{%- else %}

    {{ name }}_permutation u_permutation (
        .llrs(frame_llrs),
        .turn({% if !plan.is_permuted %}1'b0{% else %}turn{% endif %}),
{%- for cluster in plan.cluster_of.iter().take(plan.channels()) %}
        .word{{ loop.index0 }}({% if word_bits == 0 %}1'b0{% else %}index{{ cluster }}[LOG_LANES+:{{ word_bits }}]{% endif %}),
        .channel{{ loop.index0 }}(channel{{ loop.index0 }}){% if !loop.last %},{% endif %}
{%- endfor %}
    );
{%- endif %}
{{ "" }}
{%- if let Some(rank_bits) = per_frame.rank_bits %}
    localparam RANK_BITS = {{ rank_bits }};
    wire [CORES*RANK_BITS-1:0] first_ranks;
    {{ name }}_first_ranks u_ranks (
        .turn (turn),
        .ranks(first_ranks)
    );
{{ "" }}
{%- endif %}
    {{ name }}_program u_program (
        .turn(next_turn),
{%- for cluster in clusters %}
        .address{{ loop.index0 }}(address{{ loop.index0 }}),
        .step{{ loop.index0 }}(step{{ loop.index0 }}){% if !loop.last %},{% endif %}
{%- endfor %}
    );
{%- for cluster in clusters %}
{%- let c = loop.index0 %}

    {{ name }}_cluster #(
        .CORES           ({{ cluster.cores.len() }}),
        .LOG_FROZEN_LANES({{ cluster.log_frozen_lanes }}),
        .MERGED_LANES    ({{ cluster.merged_lanes }}),
        .FROZEN_G        ({% if cluster.frozen_g %}1{% else %}0{% endif %}),
        .ADDRESS_BITS    ({{ cluster.address_bits }}),
        .LOG_N           (LOG_N),
        .LOG_LANES       (LOG_LANES),
        .TOP_LEVEL       (TOP_LEVEL),
{%- if per_frame.rank_bits.is_some() %}
        .MEMBERS         ({{ plan.design.members.len() }}),
        .RANK_BITS       (RANK_BITS),
{%- endif %}
        .CHANNEL_BITS    (CHANNEL_BITS),
        .WIDTH           (WIDTH),
        .METRIC_BITS     (METRIC_BITS)
    ) u_cluster{{ c }} (
        .aclk     (aclk),
        .aresetn  (aresetn),
        .start    (start),
        .busy     (busy[{{ c }}]),
        .address  (address{{ c }}),
        .step     (step{{ c }}),
        .index    (index{{ c }}),
{%- if per_frame.rank_bits.is_some() %}
        .first_ranks(first_ranks[{{ cluster.cores[0] }}*RANK_BITS+:{{ cluster.cores.len() }}*RANK_BITS]),
        .thresholds(frame_thresholds),
{%- if per_frame.checks.is_some() %}
        .are_new  (are_new[{{ cluster.cores[0] }}+:{{ cluster.cores.len() }}]),
{%- endif %}
{%- endif %}
        .channels ({ {%- for core in cluster.cores.iter().rev() %}channel{{ core % plan.channels() }}{% if !loop.last %},
                    {% endif %}{% endfor %}}),
        .words    ({ {%- for core in cluster.cores.iter().rev() %}words[{{ core }}]{% if !loop.last %},
                    {% endif %}{% endfor %}}),
        .penalties({ {%- for core in cluster.cores.iter().rev() %}penalties[{{ core }}*METRIC_BITS+:METRIC_BITS]{% if !loop.last %},
                    {% endif %}{% endfor %}})
    );
    wire unused_index{{ c }} = ^index{{ c }};
{%- endfor %}
{{ "" }}
{%- if !plan.is_permuted %}
    // No member permutes its word.
    genvar own;
    generate
        for (own = 0; own < CORES; own = own + 1) begin : g_restored
            assign restored_words[own] = words[own];
        end
    endgenerate
    wire unused_turn = ^turn;
{%- else %}
    {{ name }}_inverse_permutation u_inverse_permutation (
        .turn(turn),
{%- for core in 0..plan.cores %}
        .x{{ core }}(words[{{ core }}]),
        .restored{{ core }}(restored_words[{{ core }}]){% if !loop.last %},{% endif %}
{%- endfor %}
    );
{%- endif %}

    wire [CORE_BITS-1:0] best_core;
    wire [N-1:0] best_word;
{%- let choices = "restored_words" %}
{% include "rtl/selection/best_word_mux.v" %}

    wire [CORES-1:0] agrees;
    genvar core;
    generate
        for (core = 0; core < CORES; core = core + 1) begin : g_vote
            assign agrees[core] = restored_words[core] == result_word;
        end
    endgenerate
{%- if ports.checked %}

    wire [CORES-1:0] crcs_hold;
    generate
        for (core = 0; core < CORES; core = core + 1) begin : g_crc
            {{ name }}_crc u_crc (
                .word (restored_words[core]),
                .holds(crcs_hold[core])
            );
        end
    endgenerate
    wire stops;
{%- endif %}

    wire selecting;
    wire best_accepted;
    wire [METRIC_BITS-1:0] best_penalty;
{%- if let Some(checks) = per_frame.checks %}
    wire improves;
{%- if plan.turns == 1 %}
    assign {stops, improves} = 2'b11;  // all members run in one turn
    {{ name }}_counted_selector #(
        .COUNT          (CORES),
        .INDEX_BITS     (CORE_BITS),
        .CHECKS         ({{ checks.most }}),
        .ROUND          ({{ checks.round }}),
        .METRIC_BITS    (METRIC_BITS),
        .PIPELINED      (0),
        .TIERS_PER_CLOCK({{ Selector::TIERS_PER_CLOCK }})
    ) u_selector (
        .aclk         (aclk),
        .enable       (selecting),
{%- else %}
    {{ name }}_turn_scan #(
        .MEMBERS    ({{ plan.design.members.len() }}),
        .CORES      (CORES),
        .CORE_BITS  (CORE_BITS),
        .CHECKS     ({{ checks.most }}),
        .ROUND      ({{ checks.round }}),
        .METRIC_BITS(METRIC_BITS)
    ) u_selector (
        .aclk         (aclk),
        .aresetn      (aresetn),
        .selecting    (selecting),
        .first_turn   (~|turn),
        .stops        (stops),
        .improves     (improves),
{%- endif %}
        .penalties    (penalties),
        .crcs_hold    (crcs_hold & {CORES{!frame_blank}}),
        .are_new      (are_new),
{%- if per_frame.gated %}
        .gate         (frame_gate),
{%- endif %}
        .stop         (frame_stop),
{%- else %}
    {{ name }}_parallel_selector #(
        .COUNT          (CORES),
        .INDEX_BITS     (CORE_BITS),
        .METRIC_BITS    (METRIC_BITS),
{%- if ports.checked %}
        .PIPELINED      (0),
{%- endif %}
        .TIERS_PER_CLOCK({{ Selector::TIERS_PER_CLOCK }})
    ) u_selector (
        .aclk         (aclk),
        .enable       (selecting),
        .penalties    (penalties),
{%- if ports.checked %}
        .crcs_hold    (crcs_hold),
{%- if per_frame.gated %}
        .gate         (frame_gate),
{%- endif %}
        .stop         (frame_stop),
        .stops        (stops),
{%- endif %}
{%- endif %}
        .best_index   (best_core),
        .best_accepted(best_accepted),
        .best_penalty (best_penalty)
    );

    {{ name }}_turn_controller #(
        .N          (N),
        .CORES      (CORES),
        .CORE_BITS  (CORE_BITS),
        .TURNS      (TURNS),
        .TURN_BITS  (TURN_BITS),
        .STOP_AFTER ({{ plan.stop_after.unwrap_or(0) }}),
        .SELECTING  ({{ plan.selecting_clocks() }}),
{%- if per_frame.checks.is_some() %}
        .COUNTING   ({{ plan.counting_clocks() }}),
{%- endif %}
        .METRIC_BITS(METRIC_BITS)
    ) u_turns (
        .aclk            (aclk),
        .aresetn         (aresetn),
        .frame_valid     ({% if plan.staging.is_some() %}staged{% else %}frame_valid{% endif %}),
        .frame_misframed (frame_misframed),
        .frame_done      (frame_done),
        .start           (start),
        .busy            (|busy),
        .turn_q          (turn),
        .next_turn       (next_turn),
        .selecting       (selecting),
        .stops           ({% if ports.checked %}stops{% else %}1'b0{% endif %}),
{%- if per_frame.checks.is_some() %}
        .improves        (improves),
{%- endif %}
        .best_core       (best_core),
        .best_accepted   (best_accepted),
        .best_penalty    (best_penalty),
        .best_word       (best_word),
        .agrees          (agrees),
        .result_valid_q  (result_valid),
        .result_ready    (result_ready),
        .result_word     (result_word),
        .result_winner   (result_winner),
        .result_accepted (result_accepted),
        .result_penalty  (result_penalty),
        .result_misframed(result_misframed)
    );

    {{ name }}_message u_message (
        .word   (result_word),
        .message(result_message)
    );

{% include "rtl/output/instance.v" %}
endmodule
{% endblock %}
