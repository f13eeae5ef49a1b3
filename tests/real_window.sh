#!/usr/bin/env bash
# Starts the real program on $DISPLAY, fills in a cell by keyboard, saves, quits, and reads the file back.
set -euo pipefail
program=$(realpath "$1")
work=$(mktemp -d)
cp "$(dirname "$0")/../fixtures/every-concept.reqif" "$work/test.reqif"

REQDESK_HOME=$work/home "$program" "$work/test.reqif" &
pid=$!
trap 'kill "$pid" 2>/dev/null || true; rm -rf "$work"' EXIT

# Waits until the window has this title.
titled() {
    timeout 120 xdotool search --sync --onlyvisible --name "$1" | head -1
}

xdotool windowfocus --sync "$(titled '^test.reqif')"
sleep 2
xdotool key --delay 300 Down Right
xdotool type --delay 50 ', then more'
xdotool key Return
titled '. test.reqif' >/dev/null
xdotool key ctrl+s
titled '^test.reqif' >/dev/null
xdotool key ctrl+q
timeout 60 tail --pid "$pid" -f /dev/null
wait "$pid"

grep -q 'THE-VALUE="first, then more"' "$work/test.reqif"
echo "The window opened, edited and saved."
