#!/usr/bin/env bash
# Builds the sdist, builds the wheel from that, installs it in a fresh environment, and checks it there.
# Needs Rust, Python 3.11, git, and Tesseract with English.
set -euo pipefail
cd "$(dirname "$0")"

# Programs written against the package of this commit must still work.
API_BASELINE=${API_BASELINE:-ca2b752c00f532b55c93c3285182767d85e86670}

root=$(cd ../.. && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/env"
export PATH="$work/env/bin:$PATH" PYTHONPYCACHEPREFIX="$work/bytecode" CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
pip install -q --no-compile maturin mypy pytest ruff griffe numpy pillow 'dask[distributed,dataframe]'

ruff format --no-cache --check .
ruff check --no-cache .
mypy --cache-dir "$work/mypy"
cargo clippy --locked -- -D warnings

mkdir "$work/released"
git -C "$root" archive "$API_BASELINE" bindings/python testdata | tar -x -C "$work/released"
python tests/check_api.py "$work/released/bindings/python/python" python

# This is what `pip install` does with an sdist. The tests' pages are small, so the core is quickest unoptimised.
maturin sdist --out "$work/dist"
# With the old dates that an sdist gives its files, cargo would take an earlier build in the target folder for theirs.
tar -xmf "$work"/dist/djvukit-*.tar.gz -C "$work"
MATURIN_PEP517_ARGS="--profile dev --config profile.dev.package.djvukit.opt-level=0" \
    pip wheel -q --no-deps --no-build-isolation --no-cache-dir --wheel-dir "$work/dist" "$work"/djvukit-*/
pip install -q "$work"/dist/djvukit-*-abi3-*.whl

(cd "$work" && python -m mypy.stubtest djvukit._native)
pytest -q -p no:cacheprovider
(cd "$work/released/bindings/python" && pytest -q -p no:cacheprovider)
