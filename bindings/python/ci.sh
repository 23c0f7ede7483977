#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment, and checks it. Needs Rust and Python 3.11.
set -euo pipefail
cd "$(dirname "$0")"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/env"
export PATH="$work/env/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
pip install -q maturin mypy pytest ruff numpy pillow 'dask[distributed]'

ruff format --no-cache --check .
ruff check --no-cache .
mypy --cache-dir "$work/mypy"
cargo clippy --locked -- -D warnings

maturin build --profile dev --out "$work/wheels"
pip install -q "$work"/wheels/djvukit-*-abi3-*.whl
(cd "$work" && python -m mypy.stubtest djvukit._native)
pytest -q -p no:cacheprovider
