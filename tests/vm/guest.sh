#!/usr/bin/env bash
# guest.sh CACHE COMMAND...: runs a command as root in a throwaway QEMU guest that has real kernel ALSA and no network.
# The guest sees this machine's /usr, /etc and current folder, read-only. With GUEST_INIT=1 the command is its process 1.
# With GUEST_OWN_CLOCK=1 its time is counted in instructions, so that a busy host cannot cause a dropout in it.
# Needs qemu-system-x86, busybox-static, cpio, kmod and xz-utils, on amd64 Debian.
set -euo pipefail
cache=$(realpath -m "$1")
shift

build() (
    mkdir -p "$cache"
    cd "$cache"
    rm -rf kernel root ./*.deb
    apt-get -qq -o APT::Sandbox::User=root download "$(apt-cache depends linux-image-amd64 | awk '/Depends:/ && !seen++ {print $2}')"
    dpkg -x linux-image-*.deb kernel
    version=$(ls kernel/lib/modules)
    depmod -b kernel "$version"
    # An unpacked kernel spares the guest seconds of emulated xz.
    offset=$(LC_ALL=C grep -abo -m1 $'\xfd7zXZ' "kernel/boot/vmlinuz-$version" | awk -F: 'NR == 1 {print $1}')
    xz -dc --single-stream <(tail -c +$((offset + 1)) "kernel/boot/vmlinuz-$version") >vmlinux
    mkdir -p root/bin
    cp /bin/busybox root/bin/
    for module in virtio_pci 9pnet_virtio 9p overlay snd-seq snd-seq-midi snd-hrtimer snd-dummy snd-aloop snd-virmidi; do
        modprobe -C /dev/null -d kernel -S "$version" --show-depends "$module"
    done | awk '$1 == "insmod" {sub(/.*\/kernel\/lib\//, "lib/", $2); print $2}' | sort -u | cpio -pdm --quiet -D kernel "$cache/root"
    cp kernel/lib/modules/"$version"/modules.{order,builtin*} root/lib/modules/"$version"/
    depmod -b root "$version"
    cat >root/init <<'END'
#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin
mkdir -p /proc /sys /dev /new
mount -t proc proc /proc; mount -t sysfs sys /sys; mount -t devtmpfs dev /dev; mount -t tmpfs new /new
modprobe -a virtio_pci 9pnet_virtio 9p overlay snd-seq snd-seq-midi
ip link set lo up
share() { mkdir -p "$2"; mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000,ro,cache=loose "$1" "$2"; }
cd /new
mkdir -p proc sys dev run tmp root var modules/lib layers/etc layers/work etc /dev/shm
for name in bin sbin lib lib64; do ln -s usr/$name $name; done
for name in proc sys dev; do mount -o rbind /$name $name; done
mount -t tmpfs shm dev/shm
cp -r /lib/modules modules/lib/
share job job; share usr usr; share etc layers/host; share cwd "/new$(cat job/cwd)"
mount -t overlay etc -o lowerdir=/new/layers/host,upperdir=/new/layers/etc,workdir=/new/layers/work etc
exec </dev/null >/dev/ttyS1 2>&1
[ ! -e job/init ] || exec switch_root /new /bin/bash /job/command
chroot /new /usr/bin/env -i HOME=/root PATH=/usr/sbin:/usr/bin /bin/bash /job/command
echo "guest status $?"
stty raw </dev/ttyS1
poweroff -f
END
    chmod +x root/init
    (cd root && find . | cpio -o -H newc --quiet) >initrd.new
    mv initrd.new initrd
    rm -rf kernel root ./*.deb
)
[[ -e $cache/initrd ]] || build >&2

job=$(mktemp -d)
trap 'rm -rf "$job"' EXIT
pwd -P >"$job/cwd"
[[ -z ${GUEST_INIT:-} ]] || touch "$job/init"
printf 'cd %q && exec %s\n' "$(pwd -P)" "$(printf '%q ' "$@")" >"$job/command"
shares=()
for share in usr=/usr etc=/etc "cwd=$(pwd -P)" "job=$job"; do
    shares+=(-virtfs "local,mount_tag=${share%%=*},path=${share#*=},security_model=none,multidevs=remap,readonly=on")
done
clock=()
[[ -z ${GUEST_OWN_CLOCK:-} ]] || clock=(-icount "shift=0,sleep=off")
timeout --foreground 600 qemu-system-x86_64 -accel tcg "${clock[@]}" -cpu Nehalem -m 768 -nodefaults -nic none -display none -no-reboot \
    -kernel "$cache/vmlinux" -initrd "$cache/initrd" "${shares[@]}" -serial null -serial stdio \
    -append 'console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests no_timer_check tsc=reliable' </dev/null | tee "$job/output"
grep -q '^guest status 0' "$job/output"
