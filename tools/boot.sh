#!/bin/sh
# Boots a release of Morula, with this terminal as the serial console. It needs only QEMU.
#
# Usage: [SMP=2] [MEM=256M] [APPEND=WORDS] [DATA=FILE] [GUI=1] [ADB_PORT=6555] \
#            ./boot.sh [QEMU_ARGUMENTS...]
# DATA keeps /data between runs, and is made if it is missing.
# GUI=1 opens a window, and ADB_PORT=0 turns adb off. `poweroff` or Ctrl-A X ends it.
set -eu
image=$(dirname "$0")/image

if ! command -v qemu-system-aarch64 >/dev/null 2>&1; then
    echo "boot.sh: QEMU is missing. Debian calls it qemu-system-arm, and Homebrew qemu." >&2
    exit 1
fi

# QEMU hides the pointer over a guest with a tablet, and GTK would shrink the phone.
display=none
if [ "${GUI:-0}" = 1 ]; then
    display=default,show-cursor=on
    front_ends=$(qemu-system-aarch64 -display help 2>/dev/null)
    if echo "$front_ends" | grep -qx cocoa; then
        # On a Retina screen a fixed window has half the size. QEMU 8.2 can make it resizable.
        qemu-system-aarch64 --version | grep -qE 'version ([67]|8\.[01])\.' ||
            display=cocoa,show-cursor=on,zoom-to-fit=on
    elif echo "$front_ends" | grep -qx gtk; then
        display=gtk,show-cursor=on,zoom-to-fit=off
    fi
fi
set -- -display "$display" "$@"
port=${ADB_PORT:-6555}
if [ "$port" != 0 ]; then
    echo "adb connect 127.0.0.1:$port" >&2
    set -- -chardev "socket,id=adb,host=127.0.0.1,port=$port,server=on,wait=off,nodelay=on" \
        -device virtio-serial-device -device virtserialport,chardev=adb,nr=1,name=adb "$@"
fi

# QEMU keeps a snapshot in a temporary file, and removes it when it ends.
disk=driver=null-co,size=512M,read-zeroes=on,snapshot=on
if [ -d "${DATA:-}" ]; then
    echo "boot.sh: $DATA is a folder, but the disk is one file, such as $DATA/data.img" >&2
    exit 1
elif [ -n "${DATA:-}" ]; then
    [ -s "$DATA" ] || dd if=/dev/null of="$DATA" bs=1048576 seek=512 status=none
    disk=driver=file,locking=on,filename=$(printf %s "$DATA" | sed 's/,/,,/g')
fi

exec qemu-system-aarch64 -M virt -cpu cortex-a72 -nic none -serial mon:stdio \
    -smp "${SMP:-2}" -m "${MEM:-256M}" -append "video=480x800 ${APPEND:-}" \
    -kernel "$image/Image" -initrd "$image/rootfs.cpio" \
    -drive "if=none,id=data,$disk" -device virtio-blk-device,drive=data \
    -global virtio-mmio.force-legacy=false -device virtio-gpu-device,xres=480,yres=800 \
    -device virtio-tablet-device -device virtio-keyboard-device "$@"
