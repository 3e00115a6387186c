#!/bin/sh
# Usage: arpeggio.sh [PORT]
set -e
port=${1:-9030}
rumore send --port "$port" /patch/load wind/flute
for key in 62 66 69 74; do
    rumore send --port "$port" /note/play "$key" 100 0.3
    sleep 0.25
done
rumore send --port "$port" /patch/name
