#!/usr/bin/env bash
# viewer.sh LIBRARY_FOLDER DOCUMENT WORD, under xvfb-run: zathura must show the same screens on our library as on the
# system's, when it opens the document, turns a page, zooms, searches for the word and shows the outline.
set -euo pipefail
library=$(realpath "$1") document=$2 word=$3
steps=("" "key J" "key plus" "key slash" "type $word" "key Return" "key Tab")

work=$(mktemp -d)
viewer=
trap '[[ -z $viewer ]] || kill $viewer; rm -rf "$work"' EXIT

screen() { xwd -root -silent | xwdtopnm -quiet | md5sum; }

# Waits for a screen that stays and is new, and adds it to the list.
record_screen() {
    local now last='' same=0
    for _ in {1..300}; do
        now=$(screen)
        [[ $now == "$last" ]] && ((++same)) || same=0
        if ((same >= 12)) && [[ ${screens[*]} != *"$now"* ]]; then
            screens+=("$now")
            return
        fi
        last=$now
        sleep 0.2
    done
    echo "zathura's screen did not change" >&2
    return 1
}

# Waits for the screen that the system's library gave at this step.
expect_screen() {
    for _ in {1..300}; do
        [[ $(screen) != "${screens[$1 + 1]}" ]] || return 0
        sleep 0.2
    done
    echo "zathura shows another screen on our library after '${steps[$1]}'" >&2
    return 1
}

drive() {
    local name=$1 index step
    mkdir -p "$work/$name/.config/gtk-3.0"
    printf '[Settings]\ngtk-cursor-blink=false\n' >"$work/$name/.config/gtk-3.0/settings.ini"
    env -u XDG_CONFIG_HOME -u XDG_DATA_HOME HOME="$work/$name" LD_LIBRARY_PATH="$2" NO_AT_BRIDGE=1 \
        DBUS_SESSION_BUS_ADDRESS=disabled: zathura "$document" &
    viewer=$!
    timeout 60 xdotool search --sync --onlyvisible --pid $viewer windowfocus >/dev/null 2>&1
    for index in "${!steps[@]}"; do
        step=${steps[index]}
        [[ -z $step ]] || xdotool "${step%% *}" "${step#* }"
        "$3" "$index"
    done
    grep -o '/.*libdjvulibre.*' "/proc/$viewer/maps" | sort -u >"$work/$name.library"
    kill $viewer
    wait $viewer || true
    viewer=
}

screens=("$(screen)")
drive stock "" record_screen
drive ours "$library" expect_screen
[[ $(<"$work/ours.library") == "$library/libdjvulibre.so.21" && $(<"$work/stock.library") != "$library"/* ]]
