#!/usr/bin/env bash
# Times one C program, pinned to a core, on DjVuLibre's library and on ours, and prints a table.
#
#     library.sh PREFIX BOOK...
#
# PREFIX is where install.sh put ours. The program draws every page at full size, at a third, and 1200 pixels wide.
# A time is the sum of those three, and memory is their highest peak.
set -euo pipefail
(($# > 1)) || { echo "usage: library.sh PREFIX BOOK..." >&2 && exit 2; }
ours=$(realpath "$1/lib")
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cc -O2 "${DRIVER:-$(dirname "$0")/../../../benches/peers/djvulibre.c}" -ldjvulibre -o "$work/driver"

# Prints seconds and kilobytes.
measure() {
    LD_LIBRARY_PATH=$1 env time -f '%e %M' -o "$work/usage" taskset -c 0 "$work/driver" "$2" "$3" && cat "$work/usage"
}

printf '| Book | DjVuLibre | djvukit | Times as fast |\n|---|--:|--:|--:|\n'
for book; do
    for scale in full third fit; do
        stock=$(measure "" $scale "$book")
        own=$(measure "$ours" $scale "$book")
        echo "$stock $own"
    done | awk -v book="$(basename "$book" .djvu)" '
        { stock += $1; own += $3; if ($2 > peak) peak = $2; if ($4 > own_peak) own_peak = $4 }
        END { printf "| %s | %.2f s, %.0f MB | %.2f s, %.0f MB | %.1f |\n",
            book, stock, peak / 1000, own, own_peak / 1000, stock / own }'
done
