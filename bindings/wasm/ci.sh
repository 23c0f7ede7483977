#!/usr/bin/env bash
# Builds the module and the viewer, lints them, and tests them in three browsers. It installs whatever is missing.
set -euo pipefail
DJVUKIT_CORPUS=$(realpath "${DJVUKIT_CORPUS:?set it to a folder of DjVu files, some of them with text}")
export DJVUKIT_CORPUS
cd "$(dirname "$0")"
source ../../.ci/tools.sh

# The tests hold the browser's pixels against this program's.
if [[ -z ${DJVUKIT:-} ]]; then
    (cd ../.. && cargo build --locked)
    DJVUKIT=$(cd ../.. && realpath "${CARGO_TARGET_DIR:-target}/debug/djvukit")
fi
export DJVUKIT
unset CARGO_TARGET_DIR

declare -A packages=(
    ["${CHROMIUM:-chromium}"]=chromium ["${FIREFOX:-firefox-esr}"]=firefox-esr
    ["${WEBKIT_DRIVER:-WebKitWebDriver}"]=webkit2gtk-driver ["${XVFB:-Xvfb}"]=xvfb
    [djvused]=djvulibre-bin [pdftoppm]=poppler-utils [python3]=python3
)
missing=()
for program in "${!packages[@]}"; do
    command -v "$program" >/dev/null || missing+=("${packages[$program]}")
done
# Only the tests need them, so they are installed during the build.
install_packages "${missing[@]}" &
installing=$!
trap wait EXIT
use_target wasm32-unknown-unknown
npm ci --no-audit --no-fund

cargo fmt --check -p djvukit-wasm -p djvukit-wasm-pdf -p bridge -p bindgen
npm run build
cargo clippy --locked --release --target wasm32-unknown-unknown --workspace --exclude bindgen --no-deps -- -D warnings
npm run lint
wait $installing
npm test
