#!/usr/bin/env bash
# viewer.sh LIBRARY_FOLDER DOCUMENT WORD, under xvfb-run: zathura must show the same screens on our library as on the
# system's, when it opens the document, turns a page, zooms, searches for the word and shows the outline.
set -euo pipefail
library=$(realpath "$1") document=$2 word=$3
steps=("" "key J" "key plus" "key slash" "type $word"$'\n' "key Tab")

work=$(mktemp -d)
viewer=
trap '[[ -z $viewer ]] || kill $viewer; rm -rf "$work"' EXIT

screen() { xwd -root -silent | xwdtopnm -quiet | md5sum; }

# Waits for a screen that stays, and is none of those in the file.
next_screen() {
    local now last='' same=0
    for _ in {1..300}; do
        now=$(screen)
        [[ $now == "$last" ]] && ((++same)) || same=0
        if ((same >= 8)) && ! grep -qxF "$now" "$1"; then
            echo "$now" >>"$1"
            return
        fi
        last=$now
        sleep 0.2
    done
    echo "zathura's screen did not change" >&2
    return 1
}

drive() {
    local name=$1 step
    screen >"$work/$name.screens"
    mkdir -p "$work/$name/.config/gtk-3.0"
    printf '[Settings]\ngtk-cursor-blink=false\n' >"$work/$name/.config/gtk-3.0/settings.ini"
    env -u XDG_CONFIG_HOME -u XDG_DATA_HOME HOME="$work/$name" LD_LIBRARY_PATH="$2" NO_AT_BRIDGE=1 \
        DBUS_SESSION_BUS_ADDRESS=disabled: zathura "$document" &
    viewer=$!
    timeout 60 xdotool search --sync --onlyvisible --pid $viewer windowfocus
    for step in "${steps[@]}"; do
        [[ -z $step ]] || xdotool "${step%% *}" "${step#* }"
        next_screen "$work/$name.screens"
    done
    grep -o '/.*libdjvulibre.*' "/proc/$viewer/maps" | sort -u >"$work/$name.library"
    kill $viewer
    wait $viewer || true
    viewer=
}

drive stock ""
drive ours "$library"
[[ $(<"$work/ours.library") == "$library/libdjvulibre.so.21" && $(<"$work/stock.library") != "$library"/* ]]
diff "$work/stock.screens" "$work/ours.screens"
