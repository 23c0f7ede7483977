#!/usr/bin/env bash
# Builds the module and the viewer, lints them, and tests them in Chromium. It installs whatever is missing.
set -euo pipefail
cd "$(dirname "$0")"

install_packages() {
    local root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || root=(sudo "${root[@]}")
    "${root[@]}" apt-get update -q
    "${root[@]}" apt-get install -y -q --no-install-recommends "$@"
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
unset CARGO_TARGET_DIR CARGO_PROFILE_DEV_OPT_LEVEL

command -v "${CHROMIUM:-chromium}" >/dev/null && command -v djvused >/dev/null || install_packages chromium djvulibre-bin
use_wasm_toolchain
npm ci --no-audit --no-fund

cargo fmt --check -p djvukit-wasm -p bindgen -p unicode-normalization
npm run build
cargo clippy --release --target wasm32-unknown-unknown --no-deps -- -D warnings
npm run lint
npm test
