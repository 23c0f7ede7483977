#!/usr/bin/env bash
# Runs the tests and the examples of a released commit, as they were, against today's source.
#
#     .ci/released-tests.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

# Today's tests have the successors of these.
SUPERSEDED=(
    # They list every flag and field, and there are more now. kept-lines.py sees that none is lost.
    surface::flags surface::json_fields
    # It expects the PDF operator Tj, where words are now placed with TJ.
    a_book_keeps_its_text_navigation_and_metadata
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
