# What the scripts that try an installation share. They set `profile` and `folder` first.
# shellcheck shell=bash disable=SC2154,SC2034
mkdir -p "$folder/target"
# The scripts share the folder, so they take turns.
exec 9>"$folder/lock"
flock 9

scratch=$(mktemp -d)
trap 'rm -rf "$scratch" "$folder/repository"' EXIT
quick=() job=()

if [ "$profile" = dev ]; then
    # To be quick: the dependencies as they are built already, the rest unoptimised, and a small design.
    [ -d "$folder/target/debug" ] || tar -C "$folder/.." -c --format=posix --exclude='*polarperm*' \
        debug/{.fingerprint,build,deps} | tar -C "$folder/target" -x
    for package in polarperm "${unoptimised[@]}"; do quick+=(--config "profile.dev.package.$package.opt-level=0"); done
    quick+=(--config profile.dev.incremental=false)
    job=(--set code.n=32 --set code.k=16 --set ensemble.size=2 --simulator icarus --frames 50 --snr '0,2' --errors 50)
fi
export CARGO_TARGET_DIR=$folder/target

# Makes a repository of the tree as it stands, so that what is not yet committed is tried too.
snapshot() {
    git init --quiet "$folder/repository"
    local git=(git --git-dir "$folder/repository/.git" --work-tree . -c user.name=check -c user.email= -c commit.gpgsign=false)
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-verify --message 'Try the installation'
}

main_job() {
    polarperm init
    polarperm run polarperm.toml "${job[@]}" -o out
    ls out/rtl/polar_decoder.v out/design.lock.toml out/report.html
}
