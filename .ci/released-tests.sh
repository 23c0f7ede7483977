#!/usr/bin/env bash
# Runs the tests and the examples of a released commit, as they were, against today's source.
#
#     .ci/released-tests.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

# Each of these pins a result that has since been corrected or extended. Its successor is in today's tests.
SUPERSEDED=(
)

work=$(mktemp -d)
# The copy keeps its dates, so cargo reuses the library. Today's tests are then marked as newer than these builds.
trap 'rm -rf "$work"; git ls-files -z "tests/*.rs" examples | xargs -0 touch' EXIT
git ls-files -z Cargo.* README.md benches bindings/{djvulibre,python} docs src | xargs -0 cp -Pp --parents -t "$work"
git archive "$1" examples fuzz testdata tests | tar -xm -C "$work"
cargo test --manifest-path "$work/Cargo.toml" --locked --no-fail-fast --test '*' --examples -- --exact "${SUPERSEDED[@]/#/--skip=}"
for example in "$work"/examples/*.rs; do
    "$CARGO_TARGET_DIR/debug/examples/$(basename "$example" .rs)"
done
