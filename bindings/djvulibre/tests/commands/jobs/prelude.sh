# shellcheck shell=bash
# What the jobs share.

# The chunks of a file, without their lengths.
layout() { djvudump "$@" | sed -E 's/ \[[0-9]+\] +/ /'; }

# What a reader finds in a file.
facts() {
    layout "$1"
    djvused -e 'output-all; print-outline' "$1"
    ddjvu -format=ppm -subsample=3 "$1" | cksum
}

# edit NAME SCRIPT: runs a script, with printf's escapes, on a copy of a test document, and tells what comes of it.
edit() {
    cp "$D/$1.djvu" o.djvu
    printf '%b' "$2" >script
    "$T/djvused" -s -f script o.djvu
    echo "status $?"
    facts o.djvu
}

# each COMMAND ARGUMENTS...: runs the command once with the words of each argument.
each() {
    local command=$1 words
    shift
    for words in "$@"; do
        echo "-- $words"
        eval "$command $words"
        echo "status $?"
    done
}

# no_worse TOOL ORIGINAL ARGUMENT...: whether the tool makes, of the arguments and an output, a file that is no larger
# than the stock tool's, and no further from the original, but for four bytes and a twentieth of a decibel.
no_worse() {
    local tool=$1 original=$2 who
    shift 2
    "$T/$tool" "$@" ours.djvu && "$tool" "$@" stock.djvu || return
    for who in ours stock; do
        ddjvu -format=ppm $who.djvu | pnmpsnr -machine -max=99 <(ppmtoppm <"$original") - | cut -d' ' -f1
        wc -c <$who.djvu
    done | xargs | awk '{ print ($1 >= $3 - 0.05 && $2 <= $4 + 4) ? "no worse" : "decibels and bytes: " $0 }'
}
