#!/usr/bin/env bash
# Installs the drop-in in a fresh prefix, and holds it to the system's DjVuLibre. It needs the packages that .ci/run names.
set -euo pipefail
cd "$(dirname "$0")"
data=$(realpath ../../testdata)
corpus=${DJVUKIT_CORPUS:?set it to a folder of DjVu files}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix

ours() { LD_LIBRARY_PATH=$prefix/lib timeout 600 "$@"; }

# Both libraries must succeed, and print the same.
same() {
    timeout 600 "$@" >"$work/stock.out" || { echo "fails on the stock library: $*" >&2 && return 1; }
    ours "$@" >"$work/ours.out" || { echo "fails on our library: $*" >&2 && return 1; }
    diff -a "$work/stock.out" "$work/ours.out" | head -20 || { echo "differs: $*" >&2 && return 1; }
}

checked() { ours valgrind -q --error-exitcode=1 --leak-check=full --show-leak-kinds=definite,indirect \
    --errors-for-leak-kinds=definite,indirect "$@" >/dev/null; }

build_clients() {
    local flags=(-O1 -g -Wall -Wextra -Werror -pthread)
    local -x PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    # The first knows only DjVuLibre's headers, as a viewer does. The others have ours.
    cc "${flags[@]}" tests/client/*.c -ldjvulibre -o "$work/client"
    read -ra own < <(pkg-config --cflags --libs ddjvuapi)
    cc "${flags[@]}" tests/client/*.c "${own[@]}" -o "$work/own-client"
    c++ "${flags[@]}" tests/variables.cc -ldjvulibre -o "$work/variables"
    c++ "${flags[@]}" tests/variables.cc -I"$prefix/include" "$prefix/lib/libdjvulibre.a" -ldl -lm -o "$work/static"
    ours ldd "$work/client" | grep -cF "$prefix/lib/libdjvulibre.so.21" >/dev/null
}

check_exports() {
    exports() { nm -D --defined-only "$1" | grep -oE ' (ddjvu|miniexp|minivar)_\w+$' | sort; }
    diff <(exports "$(cc -print-file-name=libdjvulibre.so)") <(exports "$prefix/lib/libdjvulibre.so" | grep -v djvukit)
}

check_against_stock() {
    local name file
    for name in client own-client; do
        same "$work/$name" basics
        same "$work/$name" describe "$data/sample.djvu"
    done
    # Not on the stock library: on a busy machine, its threads now and then draw a page wrongly.
    ours "$work/client" lifetimes "$data/sample.djvu" >/dev/null
    for name in book indirect/index rotations bitonal palette photo photo_gray gamma mmr; do
        same "$work/client" describe "$data/$name.djvu"
        same "$work/client" pictures "$data/$name.djvu"
    done
    for file in $(find "$corpus" -maxdepth 1 -name '*.djvu' -size -200k | sort | head -12); do
        same "$work/client" describe "$file"
        same /usr/bin/djvutxt --detail=char --escape "$file"
        same /usr/bin/ddjvu -format=pnm -page=1 -size=500x700 "$file"
    done
}

check_saving_and_damage() {
    ours "$work/client" save "$data/indirect/index.djvu" "$work/all.djvu"
    cmp <(ddjvu -format=ppm "$work/all.djvu") <(ddjvu -format=ppm "$data/indirect/index.djvu")
    ours "$work/client" save "$data/book.djvu" /dev/null -pages=3,1 "--indirect=$work/index.djvu"
    cmp <(ddjvu -format=ppm "$work/index.djvu") <(ddjvu -format=ppm -page=1,3 "$data/book.djvu")
    for failing in "save /dev/full" "print /dev/full" "save /dev/null -pages=x" "print /dev/null -format=eps" "print /dev/null -x"; do
        read -ra words <<<"$failing"
        [[ $(ours "$work/client" "${words[0]}" "$data/book.djvu" "${words[@]:1}" || echo $?) == 3 ]]
    done

    head -c 70000 "$data/sample.djvu" >"$work/cut.djvu"
    diff - <(ours "$work/client" survey "$work/cut.djvu" | uniq) <<<"open drawn drawn drawn+error blank+error blank+error blank+error"
    diff - <(ours "$work/client" survey "$data/README.md" | uniq) <<<"error"
}

check_memory() {
    "$work/static"
    checked "$work/variables"
    checked "$work/client" basics
    checked "$work/client" describe "$data/indirect/index.djvu"
    checked "$work/client" pictures "$data/palette.djvu"
    checked "$work/client" progressive "$data/photo.djvu"
    checked "$work/client" lifetimes "$data/book.djvu"
    checked "$work/client" print "$data/book.djvu" /dev/null
    checked "$work/client" many "$data/book.djvu" 1000
    # glibc would count the freed blocks that each thread keeps at hand as in use.
    GLIBC_TUNABLES=glibc.malloc.tcache_count=0 ours "$work/client" many "$data/book.djvu" 1000
}

cargo clippy --locked --all-targets -- -D warnings
cargo test --locked -- --include-ignored
PROFILE=dev ./install.sh "$prefix"
for step in build_clients check_exports check_against_stock check_saving_and_damage check_memory; do
    printf '[%4ds] %s\n' "$SECONDS" $step
    $step
done
xvfb-run -a -s '-screen 0 800x600x24' bash tests/viewer.sh "$prefix/lib" "$data/sample.djvu" paper
printf '[%4ds] the drop-in passed\n' "$SECONDS"
