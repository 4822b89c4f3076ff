{% extends "rtl/module.v" %}
{% import "rtl/idioms.v" as idioms %}
{% block module %}
{%- let has_limits = !scaling.allowances.is_empty() %}
{%- let pipeline = scaling.pipeline %}
{%- let streams = pipeline.streams %}
// Measures each frame's LLRs, and gives what depends on their scale:
{%- if scaling.thresholds > 0 %}
//   thresholds  the margins at which groups of branching members split
{%- endif %}
{%- for (limit, _) in scaling.allowances %}
//   {{ limit }}_limit  the least penalty that fails the {{ limit }}
{%- endfor %}
{%- if streams %}
// It works as the frame loads, whether or not the cores are still busy with the frame before.
module {{ name }}_frame_scaling (
    input  wire aclk,
    input  wire aresetn,
    input  wire beat_valid,
    input  wire beat_last,
{%- else %}
// It takes a whole frame in every enabled clock, and gives these {{ scaling.clocks() }} enabled clocks later.
module {{ name }}_frame_scaling (
    input  wire aclk,
    input  wire enable,
{%- endif %}
{%- if scaling.thresholds > 0 %}
{%- if streams %}
    output wire thresholds_valid,  // for one clock
{%- endif %}
    output wire [{{ scaling.threshold_bits() - 1 }}:0] thresholds,
{%- endif %}
{%- if streams && has_limits %}
    output wire statistics_valid,  // for one clock; the limits follow two clocks later
{%- endif %}
{%- for (limit, _) in scaling.allowances %}
    output wire [{{ scaling.metric_bits - 1 }}:0] {{ limit }}_limit,
{%- endfor %}
    input  wire [{{ (1_usize << scaling.log_beat) * (scaling.magnitude_bits + 1) - 1 }}:0] llrs  // each is {sign, magnitude}
);
    localparam LOG_N           = {{ scaling.log_n }};  // log2 of the LLRs in a frame
    localparam LOG_BEAT        = {{ scaling.log_beat }};  // log2 of the LLRs in a clock
    localparam BITS            = {{ scaling.magnitude_bits }};  // of a magnitude
    localparam SCALE_BITS      = {{ scale_bits }};  // bits of the largest scale
    localparam INPUT_CLOCKS    = {{ pipeline.input_clocks }};  // registers before the first adder tree
    localparam TIERS_PER_CLOCK = {{ pipeline.tiers_per_clock }};  // tiers of adders between registers
    localparam TOTAL_CLOCKS    = {% if streams %}1{% else %}0{% endif %};  // of a running total
    localparam PRODUCT_CLOCKS  = {{ pipeline.product_clocks }};  // of each multiplication
{%- if streams || has_limits %}
    localparam SUM_CLOCKS      = (LOG_BEAT + TIERS_PER_CLOCK - 1) / TIERS_PER_CLOCK + TOTAL_CLOCKS;
{%- endif %}
    localparam BEAT            = 1 << LOG_BEAT;

    reg [BEAT*BITS-1:0] magnitudes;
    {{ idioms::counter("j") }}
    always @*
        {{ idioms::each("j", "0", "BEAT") }} magnitudes[j*BITS+:BITS] = llrs[j*(BITS+1)+:BITS];
    wire unused_signs = ^llrs;
{% if streams %}
    wire enable = 1'b1;
    wire scale_valid;
    reg  beat_first_q;
    always @(posedge aclk) beat_first_q <= !aresetn || (beat_valid ? beat_last : beat_first_q);
    {{ idioms::flag_delay("u_scale_valid", clocks="INPUT_CLOCKS + SUM_CLOCKS + PRODUCT_CLOCKS", from="beat_valid && beat_last", to="scale_valid") }}
{%- else %}
    // The read of the channel buffer has a clock to itself.
    reg [BEAT*BITS-1:0] magnitudes_q;
    always @(posedge aclk) if (enable) magnitudes_q <= magnitudes;
{%- endif %}

    wire [SCALE_BITS-1:0] scale;
    {{ name }}_scale_estimate #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       (LOG_BEAT),
        .BITS           (BITS),
        .MULTIPLIER     ({{ scaling.estimator.multiplier }}),
        .SHIFT          ({{ scaling.estimator.shift }}),
        .SCALE_BITS     (SCALE_BITS),
        .INPUT_CLOCKS   (INPUT_CLOCKS),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK),
        .TOTAL_CLOCKS   (TOTAL_CLOCKS),
        .PRODUCT_CLOCKS (PRODUCT_CLOCKS)
    ) u_scale_estimate (
        .aclk      (aclk),
        .enable    (enable),
        .valid     ({% if streams %}beat_valid{% else %}1'b1{% endif %}),
        .first     ({% if streams %}beat_first_q{% else %}1'b1{% endif %}),
        .magnitudes(magnitudes{% if !streams %}_q{% endif %}),
        .scale     (scale)
    );
{%- if scaling.thresholds > 0 %}
{% if !streams && has_limits %}
    wire [{{ scaling.threshold_bits() - 1 }}:0] early_thresholds;
{%- endif %}
    {{ name }}_branch_thresholds #(
        .THRESHOLDS    ({{ scaling.thresholds }}),
        .STEP          ({{ scaling.step }}),
        .SCALE_BITS    (SCALE_BITS),
        .BITS          ({{ scaling.internal_bits - 1 }}),
        .PRODUCT_CLOCKS(PRODUCT_CLOCKS)
    ) u_branch_thresholds (
        .aclk      (aclk),
        .enable    (enable),
        .scale     (scale),
        .thresholds({% if !streams && has_limits %}early_{% endif %}thresholds)
    );
{%- if streams %}
    {{ idioms::flag_delay("u_thresholds_valid", clocks="2 * PRODUCT_CLOCKS", from="scale_valid", to="thresholds_valid") }}
{%- else if has_limits %}
    {{ idioms::delay("u_thresholds", width=scaling.threshold_bits(), clocks=(scaling.clocks() - scaling.threshold_clocks()), enable="enable",
                     from="early_thresholds", to="thresholds") }}
{%- endif %}
{%- endif %}
{%- if has_limits %}

    // The limits need the deficit. That needs the weak threshold, and so a second pass over the magnitudes.
    localparam WEAK_CLOCKS = {{ pipeline.weak_clocks }};  // from the scale to the weak threshold

    wire [BITS-1:0] weak_threshold;
    {{ name }}_weak_threshold #(
        .SCALE_BITS    (SCALE_BITS),
        .BITS          (BITS),
        .QUARTERS      ({{ crate::decode::scaling::llr_statistics::WEAK_QUARTERS }}),
        .PRODUCT_CLOCKS(PRODUCT_CLOCKS),
        .OUTPUT_CLOCKS (WEAK_CLOCKS - PRODUCT_CLOCKS)
    ) u_weak_threshold (
        .aclk          (aclk),
        .enable        (enable),
        .scale         (scale),
        .weak_threshold(weak_threshold)
    );

    wire [BEAT*BITS-1:0] replay_magnitudes;
{%- if streams %}
    wire [BITS-1:0]      replay_weak_threshold;
    wire                 replay_start;
    wire                 replay_valid;
    wire                 replay_first;
    wire                 replay_last;
    reg  [BITS-1:0]      weak_threshold_q;
    always @(posedge aclk) if (replay_start) weak_threshold_q <= weak_threshold;

    localparam READ_CLOCKS = {{ pipeline.read_clocks }};  // of the copy's RAM
    {{ idioms::flag_delay("u_replay_start", clocks="WEAK_CLOCKS", from="scale_valid", to="replay_start") }}
    {{ name }}_frame_replay #(
        .WIDTH      (BEAT * BITS),
        .LOG_BEATS  (LOG_N - LOG_BEAT),
        .PAGE_BITS  ({{ page_bits }}),
        .READ_CLOCKS(READ_CLOCKS)
    ) u_replay (
        .aclk      (aclk),
        .aresetn   (aresetn),
        .write     (beat_valid),
        .write_beat(magnitudes),
        .start     (replay_start),
        .valid     (replay_valid),
        .first     (replay_first),
        .last      (replay_last),
        .beat      (replay_magnitudes)
    );
    {{ idioms::delay("u_replay_weak", width="BITS", clocks="READ_CLOCKS", from="weak_threshold_q", to="replay_weak_threshold") }}
    {{ idioms::flag_delay("u_statistics_valid", clocks="1 + SUM_CLOCKS", from="replay_last", to="statistics_valid") }}
{%- else %}
    {{ idioms::delay("u_replay", width="BEAT * BITS", clocks="SUM_CLOCKS + PRODUCT_CLOCKS + WEAK_CLOCKS", enable="enable",
                     from="magnitudes_q", to="replay_magnitudes") }}
{%- endif %}

    wire [BITS+LOG_N-1:0] deficit;
    {{ name }}_llr_statistics #(
        .LOG_N          (LOG_N),
        .LOG_BEAT       (LOG_BEAT),
        .BITS           (BITS),
        .TIERS_PER_CLOCK(TIERS_PER_CLOCK),
        .TOTAL_CLOCKS   (TOTAL_CLOCKS)
    ) u_llr_statistics (
        .aclk          (aclk),
        .enable        (enable),
        .valid         ({% if streams %}replay_valid{% else %}1'b1{% endif %}),
        .first         ({% if streams %}replay_first{% else %}1'b1{% endif %}),
        .magnitudes    (replay_magnitudes),
        .weak_threshold({% if streams %}replay_{% endif %}weak_threshold),
        .deficit       (deficit)
    );

    wire [BITS-1:0] limit_weak_threshold;
{%- if streams %}
    {{ idioms::delay("u_limit_weak", width="BITS", clocks="READ_CLOCKS + 1 + SUM_CLOCKS - PRODUCT_CLOCKS",
                     from="weak_threshold_q", to="limit_weak_threshold") }}
{%- else %}
    {{ idioms::delay("u_limit_weak", width="BITS", clocks="1 + SUM_CLOCKS - PRODUCT_CLOCKS", enable="enable",
                     from="weak_threshold", to="limit_weak_threshold") }}
{%- endif %}
{%- for (limit, allowance) in scaling.allowances %}
    {{ name }}_gate_limit #(
        .BITS          (BITS),
        .DEFICIT_BITS  (BITS + LOG_N),
        .METRIC_BITS   ({{ scaling.metric_bits }}),
        .ALLOWANCE     ({{ allowance }}),
        .PRODUCT_CLOCKS(PRODUCT_CLOCKS)
    ) u_{{ limit }}_limit (
        .aclk          (aclk),
        .enable        (enable),
        .weak_threshold(limit_weak_threshold),
        .allowance     (14'd0),
        .deficit       (deficit),
        .limit         ({{ limit }}_limit)
    );
{%- endfor %}
{%- endif %}
endmodule
{% endblock %}
