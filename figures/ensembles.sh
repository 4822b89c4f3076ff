#!/usr/bin/env bash
# Prints the rows of the tables in docs/ensembles.md. Every figure of a row comes from the same million frames.
set -euo pipefail
polarperm=$1

# bler SPEC SNR DECODER [KEY=VALUE...]
bler() {
    local settings=()
    for setting in "${@:4}"; do settings+=(--set "ensemble.$setting"); done
    "$polarperm" simulate "examples/paper/$1.toml" --snr "$2" --decoders "$3" --errors 1e6 --max-frames 1e6 \
        "${settings[@]}" | awk -v decoder="$3" '$4 == decoder { printf " %s |", $7 }'
}

echo "| 5G code, SNR | SC | SCL-16 | bound 16 | trained 16, layers | trained 16 | trained 8 |"
for row in 256_128:2 512_256:2 512_170:-0.5; do
    spec=${row%:*}_5g-distance5 snr=${row#*:} trained=(method=trained min_distance=)
    line="| $row |$(bler "$spec" "$snr" sc)$(bler "$spec" "$snr" scl16)$(bler "$spec" "$snr" float)"
    for variant in maps=layers size=16 size=8; do line+=$(bler "$spec" "$snr" float "${trained[@]}" "$variant"); done
    echo "$line"
done

echo "| joint code, SNR | SC | SCL-16 | 16 layers | 16 linear | 8 linear |"
for row in 512_170:1 512_256:3; do
    spec=${row%:*}_joint-perm16 snr=${row#*:}
    line="| $row |$(bler "$spec" "$snr" sc)$(bler "$spec" "$snr" scl16)$(bler "$spec" "$snr" float)"
    for size in 16 8; do line+=$(bler "$spec" "$snr" float maps=linear "size=$size"); done
    echo "$line"
done
