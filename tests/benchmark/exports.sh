#!/bin/sh
# Times each export, and the import of each sheet, on generated documents of growing size.
#
#     tests/benchmark/exports.sh REQDESK [OBJECTS...]
#
# Prints a line per run, and fails if a run on up to 10,000 objects takes over 10 s or 1 GB.
# Needs GNU time, and the generator in ../shared/tools.
set -eu

reqdesk=$1
shift
[ $# -gt 0 ] || set -- 2500 10000 40000
generator=$(dirname "$0")/../../../shared/tools/make_large.py
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
status=0

measure() {
    name=$1
    shift
    /usr/bin/time -o "$work/time" -f '%e %U %S %M' "$reqdesk" "$@" 2>"$work/said" || { cat "$work/said"; exit 2; }
    awk -v name="$name" -v objects="$objects" '{
        printf "%-14s %7d objects %7.2f s %7.2f s CPU %6.0f MB\n", name, objects, $1, $2 + $3, $4 / 1024
        exit (objects <= 10000 && ($1 > 10 || $4 > 1024 * 1024))
    }' "$work/time" || status=1
}

for objects in "$@"; do
    python3 "$generator" "$objects" "$work/in.reqif"
    for format in html docx pdf; do
        for layout in document table; do
            measure "$format $layout" export "$work/in.reqif" --layout $layout -o "$work/out.$format"
        done
    done
    for format in xlsx csv; do
        measure $format export "$work/in.reqif" -o "$work/out.$format"
        measure "import $format" import "$work/in.reqif" "$work/out.$format" -o "$work/back.reqif"
        cmp "$work/in.reqif" "$work/back.reqif"
    done
done
exit $status
