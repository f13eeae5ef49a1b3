#!/bin/sh
# Times `reqdesk check` and xmllint on generated documents of growing size.
#
#     tests/benchmark/check.sh REQDESK [OBJECTS...]
#
# Prints the least processor time of three runs, and fails where ours is the greater.
# Needs GNU time, xmllint, and the generator and the schema in ../shared.
set -eu

reqdesk=$1
shift
[ $# -gt 0 ] || set -- 10000 100000
shared=$(dirname "$0")/../../../shared
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

least() {
    rm -f "$work/times"
    for _ in 1 2 3; do
        /usr/bin/time -a -o "$work/times" -f '%U %S' "$@" "$work/in.reqif" >"$work/said" 2>&1 ||
            { cat "$work/said" >&2; exit 2; }
    done
    awk '{ print $1 + $2 }' "$work/times" | sort -n | head -1
}

for objects in "$@"; do
    python3 "$shared/tools/make_large.py" "$objects" "$work/in.reqif"
    ours=$(least "$reqdesk" check)
    theirs=$(least xmllint --stream --nonet --noout --schema "$shared/schema/reqif/reqif.xsd")
    echo "$objects objects: reqdesk $ours s, xmllint $theirs s"
    awk "BEGIN { exit ($ours > $theirs) }"
done
