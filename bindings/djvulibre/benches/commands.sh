#!/usr/bin/env bash
# Times each much-used command beside DjVuLibre's, and prints a table.
#
#     commands.sh PREFIX BOOK...
#
# PREFIX is where install.sh put ours. A time is the best of RUNS (3) runs, summed over the books. Pictures for the
# encoders are drawn from each book's middle page. ONLY is a pattern that picks jobs.
set -euo pipefail
(($# > 1)) || { echo "usage: commands.sh PREFIX BOOK..." >&2 && exit 2; }
ours=$(realpath "$1/bin")
shift
mapfile -t books < <(realpath "$@")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

jobs=(
    'ddjvu -format=ppm -page=1-10 book.djvu /dev/null'
    'ddjvu -format=pbm -page=1-10 book.djvu /dev/null'
    'ddjvu -format=ppm -page=2 -size=800x1200 book.djvu /dev/null'
    'ddjvu -format=tiff -page=1-3 book.djvu out'
    'ddjvu -format=pdf -page=1-3 book.djvu out'
    'djvutxt book.djvu'
    'djvutxt --detail=word book.djvu'
    'djvudump book.djvu'
    'djvused -e n book.djvu'
    'djvused -e output-all book.djvu'
    'djvused -s -f script copy.djvu'
    'djvm -c out book.djvu book.djvu'
    'djvm -i copy.djvu page.djvu'
    'djvmcvt -b book.djvu out'
    'djvutoxml book.djvu'
    'bzz -e script out'
    'cjb2 page.pbm out'
    'cjb2 -lossy page.pbm out'
    'c44 page.ppm out'
)

for index in "${!books[@]}"; do
    mkdir "$work/$index" && cd "$work/$index"
    install -m 644 "${books[index]}" book.djvu
    middle=$((($(/usr/bin/djvused -e n book.djvu) + 1) / 2))
    /usr/bin/djvused -e "output-all; select $middle; save-page-with page.djvu" book.djvu >script
    /usr/bin/ddjvu -format=pbm page.djvu page.pbm
    /usr/bin/ddjvu -format=ppm -scale=150 page.djvu page.ppm
done

# The least microseconds that a job takes with the commands of a folder.
best() {
    local run start time least=
    for ((run = 0; run < ${RUNS:-3}; run++)); do
        rm -f out && cp book.djvu copy.djvu
        start=${EPOCHREALTIME/[.,]/}
        # shellcheck disable=SC2086 # The job is words.
        "$1"/$2 >/dev/null 2>errors || { cat errors >&2 && return 1; }
        time=$((${EPOCHREALTIME/[.,]/} - start))
        least=$((${least:-time} < time ? ${least:-time} : time))
    done
    echo "$least"
}

printf '| Command | DjVuLibre, ms | djvukit, ms | Times as fast |\n|---|--:|--:|--:|\n'
for job in "${jobs[@]}"; do
    [[ $job =~ ${ONLY:-.} ]] || continue
    stock=0 own=0
    for index in "${!books[@]}"; do
        cd "$work/$index"
        time=$(best /usr/bin "$job") && stock=$((stock + time)) || exit
        time=$(best "$ours" "$job") && own=$((own + time)) || exit
    done
    awk -v job="$job" -v stock=$stock -v own=$own \
        'BEGIN { printf "| `%s` | %.0f | %.0f | %.1f |\n", job, stock / 1000, own / 1000, stock / own }'
done
