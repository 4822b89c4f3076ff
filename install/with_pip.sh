#!/usr/bin/env bash
# Installs the Python package as a user would, in an empty environment, and uses it away from its sources.
#
#     install/with_pip.sh git|sdist dev|release FOLDER
#
# The wheel that it builds on the way stays in FOLDER/wheels. FOLDER lies in cargo's target folder.
set -euo pipefail
source=$1 profile=$2 folder=$3
unoptimised=(polarperm-python pyo3 numpy ndarray)
# shellcheck source=install/common.sh
. "$(dirname "$0")/common.sh"

python3 -m venv "$scratch/venv"
pip=("$scratch/venv/bin/pip" --quiet --disable-pip-version-check)
if [ "$source" = git ]; then
    snapshot
    package=git+file://$folder/repository
else
    .venv/bin/maturin sdist --out "$scratch"
    package=$(echo "$scratch"/polarperm-*.tar.gz)
fi
rm -rf "$folder/wheels"
MATURIN_PEP517_ARGS="--profile $profile ${quick[*]}" "${pip[@]}" wheel --no-deps --wheel-dir "$folder/wheels" "$package"
"${pip[@]}" install "$folder"/wheels/polarperm-*.whl

cd "$scratch"
PATH=$scratch/venv/bin:$PATH
python -c 'import doctest, polarperm; result = doctest.testmod(polarperm); assert result.attempted and not result.failed'
main_job
