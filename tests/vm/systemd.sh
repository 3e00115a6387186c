#!/usr/bin/env bash
# The units under a real systemd. guest.sh runs this as the guest's process 1, and then systemd runs its checks.
set -euo pipefail
export PATH=/usr/sbin:/usr/bin
program=$PWD/build/release/rumore

if [[ ${1:-} != check ]]; then
    units=/etc/systemd/system
    rm -rf "$units" && mkdir -p "$units" /etc/rumore /opt
    cp "$program" /opt/rumore
    systemd-sysusers - <systemd/sysusers.conf
    modprobe -d /modules snd-aloop
    chgrp -R audio /dev/snd && chmod -R g+rw /dev/snd # as udev would
    echo '{"rate": 8000, "buffer": 512, "voices": 4}' >/etc/rumore/rumore.json
    sed 's|@program_path@|/opt/rumore|' systemd/rumore.service.in >"$units/rumore.service"
    printf '[Unit]\nWants=systemd-journald.service\n' >"$units/sysinit.target"
    printf '[Unit]\nAfter=systemd-journald.service\n[Service]\nWorkingDirectory=%s\nExecStart=/bin/bash -c "%s check >/dev/ttyS1 2>&1; echo guest status $$? >/dev/ttyS1; sleep 1; systemctl -ff poweroff"\n' \
        "$PWD" "$0" >"$units/check.service"
    printf '[Unit]\nWants=check.service\n' >"$units/check.target"
    # Nothing else is to start: this machine's own services would be.
    for target in sysinit basic sockets timers paths local-fs; do
        for unit in /usr/lib/systemd/system/"$target".target.wants/*; do
            [[ $unit == *journald* ]] || ln -sf /dev/null "$units/$(basename "$unit")"
        done
    done
    exec /usr/lib/systemd/systemd --unit=check.target
fi

trap 'journalctl -u rumore -u desktop --no-pager -o cat' EXIT
await() {
    for _ in $(seq 200); do
        if "$@"; then return; fi
        sleep 0.3
    done
    return 1
}
status_has() { /opt/rumore status --json 2>/dev/null | grep -q "$1"; }
logged() { journalctl -u rumore --no-pager -o cat "${@:2}" | grep -c "$1" >/dev/null; }
restarts() { [[ $(systemctl show -P NRestarts rumore) == "$1" ]] && systemctl -q is-active rumore; }

systemctl start rumore
for fact in '"audio":"alsa"' '"realtime":true' '"locked":true' 'rumore (alsa)'; do await status_has "$fact"; done
echo "ok: in its sandbox it has the card, MIDI, real-time priority and locked memory"
/opt/rumore send /patch/save mine
[[ $(stat -c %U /var/lib/rumore/patches/mine.json) == rumore ]]
/opt/rumore send /nonsense 2>/dev/null || await logged nonsense -p warning
systemctl reload rumore
await logged reloaded
echo "ok: it saves to its state folder, reloads, and logs with priorities"
await test -e /var/lib/rumore/state.json
kill -STOP "$(systemctl show -P MainPID rumore)"
await restarts 1
status_has '"patch":"mine"'
echo "ok: the watchdog restarts it when it hangs, with its state"
systemctl stop rumore
[[ $(systemctl show -P Result rumore) == success ]]

rm -rf /etc/systemd/user && mkdir /etc/systemd/user # or this machine's own sound server would start
sed 's|@program_path@|/opt/rumore|' systemd/user/rumore.service.in >/etc/systemd/user/rumore.service
systemd-run -q -u desktop -p User=rumore -p Delegate=yes -p RuntimeDirectory=desktop -E XDG_RUNTIME_DIR=/run/desktop -E HOME=/run/desktop \
    /usr/lib/systemd/systemd --user --unit=rumore.service
await status_has '"audio":"alsa"'
/opt/rumore send /patch/save mine
[[ -e /run/desktop/.local/share/rumore/patches/mine.json ]]
echo "ok: the user unit starts under a user's own systemd, and saves in the home folder"
