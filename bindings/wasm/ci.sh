#!/usr/bin/env bash
# Builds the module and the viewer, lints them, and tests them in three browsers. It installs whatever is missing.
set -euo pipefail
DJVUKIT_CORPUS=$(realpath "${DJVUKIT_CORPUS:?set it to a folder of DjVu files, some of them with text}")
export DJVUKIT_CORPUS
cd "$(dirname "$0")"

install_packages() {
    local root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || root=(sudo "${root[@]}")
    "${root[@]}" apt-get update -q
    "${root[@]}" apt-get -o DPkg::Lock::Timeout=600 install -y -q --no-install-recommends "$@"
}

has_wasm_target() {
    [[ -d $(rustc --print target-libdir --target wasm32-unknown-unknown) ]]
}

# Where rustup cannot add the target, conda-forge has a toolchain with it.
use_wasm_toolchain() {
    local cached=${XDG_CACHE_HOME:-$HOME/.cache}/djvukit/rust-wasm
    has_wasm_target && return
    if [[ ! -d $cached/lib/rustlib/wasm32-unknown-unknown ]]; then
        rustup target add wasm32-unknown-unknown && return
        micromamba create -y -q -p "$cached" -c conda-forge rust=1.96 rust-std-wasm32-unknown-unknown=1.96
    fi
    PATH=$cached/bin:$PATH
}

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
{ ((${#missing[@]} == 0)) || install_packages "${missing[@]}"; } &
installing=$!
trap wait EXIT
use_wasm_toolchain
npm ci --no-audit --no-fund

cargo fmt --check -p djvukit-wasm -p djvukit-wasm-pdf -p bridge -p bindgen
npm run build
cargo clippy --locked --release --target wasm32-unknown-unknown --workspace --exclude bindgen --no-deps -- -D warnings
npm run lint
wait $installing
npm test
