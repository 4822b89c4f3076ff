#!/usr/bin/env bash
# Installs this tree as a user would, and has the binary do the main job away from its sources.
#
#     install/with_cargo.sh git|crate dev|release FOLDER [OPTION OF CARGO INSTALL]...
#
# The binary stays in FOLDER/git/bin or FOLDER/crate/bin. FOLDER lies in cargo's target folder.
set -euo pipefail
source=$1 profile=$2 folder=$3
shift 3
unoptimised=()
# shellcheck source=install/common.sh
. "$(dirname "$0")/common.sh"
install=(cargo install --quiet --locked --force --profile "$profile" --root "$folder/$source" "$@" "${quick[@]}")
PATH=$folder/$source/bin:$PATH

if [ "$source" = git ]; then
    snapshot
    "${install[@]}" --git "file://$folder/repository"
else
    rm -rf "$folder/target/package"
    cargo package --quiet --locked --allow-dirty --no-verify
    tar -C "$scratch" -xmf "$folder"/target/package/polarperm-*.crate
    "${install[@]}" --path "$scratch"/polarperm-*
    rm -r "$scratch"/polarperm-*
fi

cd "$scratch"
main_job
