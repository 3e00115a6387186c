#!/usr/bin/env bash
# run.sh BUILD_FOLDER SECONDS [TARGET...]: fuzzes each parser, from a few right inputs.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$1 seconds=$2
shift 2
(($#)) || set -- packet framing pattern midi_bytes midi_file score scala patch kit scene sound config devices typed http archive

seed() {
    case $1 in
    packet) printf '#bundle\0\0\0\0\0\0\0\0\1\0\0\0\040/a\0\0,ifsbm\0\0\0\0\0\1\0\0\0\0x\0\0\0\0\0\0\0\0\220\1\1' ;;
    framing) printf '\300/a\0\0\333\334\300' ;;
    pattern) printf '/cloud/level\n/{cloud,wind}/[a-m]*?' ;;
    midi_bytes) printf '\220<d\260e\0d\6\6\4c\1b\1\6\5(\1\372\370\340\0\0\300\0\360\177\0\10\2\0\1EE\0\0\367' ;;
    midi_file) printf 'MThd\0\0\0\6\0\1\0\1\0\140MTrk\0\0\0\023\0\377Q\3\7\241 \0\220<d\140\200<\0\0\377/\0' ;;
    score) printf '0 /note/play 60 100 1\n0 /norm/part/2/env/*/attack 0.5 # c\n1 /patch/json "{}"\n1 /dump /macro\n2 /midi/learn /macro/1 relative 0 1\n2 /scene/save a\n3 /scene/load a\n4 /zone/add wind/flute\n4 /zone/1/keys 1 2\n4 /zone/*/patch/env/1/decay 1\n4 /zone/1/remove\n4 /undo\n4 /setlist a b\n4 /midi/learn "/scene/next"\n4 /midi 144 36 1\n5 /undo\n5 /redo\n6 /scene/rename a c\n6 /scene/delete c\n6 /scene/restore c\n7 /patch/json "{}"\n7 /patch/tags x\n7 /patch/save p\n7 /patch/info p\n' ;;
    scala) printf '! a\nb\n2\n3/2\n1200.0\n|2\n0\n127\n60\n60\n440\n2\n0\nx\n' ;;
    patch) cat "$root/patches/cloud/first-light.json" ;;
    kit) printf '{"zone":[{"name":"a","keys":[36,38],"velocities":64,"patch":"b","key":48,"level":2},{"patch":{"wind":{"level":1}},"choke":1,"pan":0.3,"one_shot":true}]}|{"atomic":{"sound":"c"}}' ;;
    scene) cat "$root/tests/system/released/scene-1.json" ;;
    sound) printf 'RIFF\111\0\0\0WAVEfmt \20\0\0\0\1\0\1\0D\254\0\0\210X\1\0\2\0\20\0clm \5\0\0\0<!>8 data\40\0\0\0%032d' 12345 ;;
    config) cat "$root/tests/system/released/config-1.json" ;;
    devices) printf '{"device": {"system": "alsa", "name": "a"}, "buffer": {"frames": 64}, "midi_inputs": {"b": true}}' ;;
    typed) printf 'a-1,5 kHz' ;;
    http) printf 'PUT\n/files/patches/a%%20b/c.json?existing=replace&password=+\nbytes=1-20\n{"name": "/export/import"}' ;;
    archive) python3 -c 'import sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w") as archive:
    archive.writestr("patches/a.json", "{}")
    archive.writestr("b/tunings/c.scl", "c\n1\n2/1\n", zipfile.ZIP_DEFLATED)' ;;
    esac
}

for target in "$@"; do
    corpus=$build/corpus/$target
    mkdir -p "$corpus"
    seed "$target" >"$corpus/seed"
    if ! RUMORE_FUZZ=$target "$build/fuzz" "$corpus" -seed=1 -max_total_time="$seconds" -timeout=30 -artifact_prefix="$build/" 2>"$build/fuzz-$target.log"; then
        tail -n 40 "$build/fuzz-$target.log"
        exit 1
    fi
    echo "fuzz $target: $(tail -n 1 "$build/fuzz-$target.log")"
done
