#!/usr/bin/env bash
# Builds the library's tests for aarch64 in FOLDER, and runs those of the vector code under QEMU.
#
#     tests/arm.sh FOLDER
#
# With micromamba, it takes the oldest Rust that polarperm supports from conda-forge, and so tries that too.
set -euo pipefail
folder=$1 target=aarch64-unknown-linux-gnu
oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml).0

if command -v micromamba >/dev/null; then
    [ -x "$folder/rust/bin/cargo" ] ||
        micromamba create --yes --quiet --prefix "$folder/rust" --channel conda-forge --no-deps \
            "rust=$oldest" "rust-std-$target=$oldest" "rust-std-$(rustc --print host-tuple)=$oldest" libzlib libgcc libstdcxx
    PATH=$folder/rust/bin:$PATH
else
    rustup target add $target
fi

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
rustc --version
cargo test --locked --target $target --target-dir "$folder/target" --no-default-features --lib -- \
    --skip moments_and_tails channel:: decode:: design::batch:: montecarlo::experiment::
