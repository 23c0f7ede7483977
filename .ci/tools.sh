# shellcheck shell=bash
# What the test scripts share. They need Debian, and install whatever else is missing.

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/djvukit

install_packages() {
    local package missing=()
    for package in "$@"; do
        [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    local root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || root=(sudo "${root[@]}")
    "${root[@]}" apt-get update -q
    "${root[@]}" apt-get -o DPkg::Lock::Timeout=600 install -y -q --no-install-recommends "${missing[@]}"
}

has_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]]
}

# Makes `cargo --target $1` work in this shell. Where rustup cannot add the target, conda-forge's toolchain serves. It
# comes with two more standard libraries, and builds any other from source.
use_target() {
    has_target "$1" && return
    if [[ ! -d $CACHE/rust ]]; then
        rustup target add "$1" && return
        micromamba create -y -q -p "$CACHE/rust" -c conda-forge \
            rust{,-src,-std-wasm32-unknown-unknown,-std-aarch64-apple-darwin}=1.96
    fi
    PATH=$CACHE/rust/bin:$PATH
    has_target "$1" || export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
}
