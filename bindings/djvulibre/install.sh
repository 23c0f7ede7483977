#!/usr/bin/env bash
# Builds the stand-in for DjVuLibre's library and commands, and installs it under PREFIX and nowhere else.
# PROFILE names another of cargo's profiles than release.
set -euo pipefail

fail() {
    printf 'install.sh: %s\n' "$*" >&2
    exit 2
}

[[ $# == 1 && -n $1 && $1 != -* ]] || fail "usage: install.sh PREFIX, such as ~/.local/opt/djvukit"
prefix=$(realpath -m -- "$1")
here=$(dirname "$(realpath -- "${BASH_SOURCE[0]}")")
program=djvulibre-tools
commands=(bzz c44 cjb2 cpaldjvu csepdjvu ddjvu djvm djvmcvt djvudump djvuextract djvumake djvups djvused djvutoxml
    djvutxt djvuxmlparser)

# DjVuLibre's own commands need its C++ classes, so our library must not stand in its way.
searched=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -vNX 2>/dev/null | sed -n 's|^\(/[^:]*\):.*|\1|p' || true)
while read -r folder; do
    [[ $(realpath -m "$prefix/lib") != "$(realpath -m "$folder")" ]] ||
        fail "every program searches $prefix/lib for libraries: choose a prefix of its own, such as /opt/djvukit"
done <<<"/lib"$'\n'"/usr/lib${searched:+$'\n'$searched}"
for file in "$prefix/lib/libdjvulibre.so.21" "${commands[@]/#/$prefix/bin/}"; do
    [[ ! -e $file ]] || grep -qa djvukit "$file" || fail "$file is not ours: choose a prefix of its own"
done

artifacts=$(cargo build --locked --manifest-path "$here/Cargo.toml" --profile "${PROFILE:-release}" \
    --message-format json-render-diagnostics)
built=$(sed -n 's|.*"\([^"]*\)/libdjvulibre\.so".*|\1|p' <<<"$artifacts")
[[ -n $built ]] || fail "cargo built no libdjvulibre.so: this script is for Linux"

install -d "$prefix"/{bin,lib/pkgconfig,include/libdjvu}
install -m 755 "$built/libdjvulibre.so" "$prefix/lib/libdjvulibre.so.21"
install -m 644 "$built/libdjvulibre.a" "$prefix/lib"
ln -sf libdjvulibre.so.21 "$prefix/lib/libdjvulibre.so"
install -m 644 "$here"/include/libdjvu/*.h "$prefix/include/libdjvu"
cat >"$prefix/lib/pkgconfig/ddjvuapi.pc" <<END
prefix=${prefix// /\\ }
libdir=\${prefix}/lib
includedir=\${prefix}/include

Name: ddjvuapi
Description: DjVuLibre's decoding interface, on djvukit
Version: 3.5.28
Libs: -L\${libdir} -ldjvulibre
Libs.private: -lpthread -ldl -lm
Cflags: -I\${includedir}
END

install -m 755 "$built/$program" "$prefix/bin"
for command in "${commands[@]}"; do
    ln -sf $program "$prefix/bin/$command"
done
printf 'Installed. To run a program on it:  LD_LIBRARY_PATH=%q PROGRAM\n' "$prefix/lib"
