#!/usr/bin/env bash
# Runs `cargo test` for another platform, on x86-64 Linux. For macOS, it only checks that everything compiles.
#
#     .ci/platform.sh arm|windows|x86|macos [ARGUMENTS FOR CARGO]
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/platforms INSTA_WORKSPACE_ROOT=$PWD
mkdir -p "$CARGO_TARGET_DIR"

arm() {
    target=aarch64-unknown-linux-gnu
    install_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    run_through /usr/bin/qemu-aarch64 -L /usr/aarch64-linux-gnu
}

x86() {
    target=i686-unknown-linux-gnu
    install_packages gcc-i686-linux-gnu libc6-dev-i386-cross
    export CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_LINKER=i686-linux-gnu-gcc
    run_through /usr/i686-linux-gnu/lib/ld-linux.so.2 --library-path /usr/i686-linux-gnu/lib
}

windows() {
    target=x86_64-pc-windows-gnu
    install_packages gcc-mingw-w64-x86-64 wine wine64
    # Wine takes the encoding of file names from the locale.
    export WINEPREFIX=$CARGO_TARGET_DIR/wine WINEDEBUG=-all LC_ALL=C.UTF-8
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
    # Wine 8 lacks the library that gives Rust its random numbers.
    wineboot --init 2>/dev/null
    x86_64-w64-mingw32-gcc -shared -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" -xc - -ladvapi32 <<'C'
unsigned char SystemFunction036(void *, unsigned long);
int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
C
}

macos() {
    target=aarch64-apple-darwin action=check
}

# The tests start the command themselves, so it needs the runner too.
run_through() {
    local name=${target^^}
    export "CARGO_TARGET_${name//-/_}_RUNNER=$*" DJVUKIT_UNDER_TEST=$CARGO_TARGET_DIR/$target/djvukit
    mkdir -p "$CARGO_TARGET_DIR/$target"
    printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$*" "$CARGO_TARGET_DIR/$target/debug/djvukit" >"$DJVUKIT_UNDER_TEST"
    chmod +x "$DJVUKIT_UNDER_TEST"
}

action="test"
case ${1:-} in
arm | windows | x86 | macos) "$1" ;;
*) echo "usage: $0 arm|windows|x86|macos [ARGUMENTS FOR CARGO]" >&2 && exit 2 ;;
esac
use_target "$target"
cargo "$action" --locked --target "$target" "${@:2}"
