#!/bin/sh
# `disk.sh NAME` checks what earlier runs have left in the working directory, changes it, adds its
# own, and syncs. It then ends as a power cut would: with the disk mounted, and a removed file open.
set -e

describe() {
    find tree | sort | xargs stat -c '%N %f %u %g %h %s %y %t:%T'
    find tree -type f | sort | xargs md5sum
}

if [ -e description ]; then
    describe | cmp - description
    echo "ok $1 reads what was written"
    rm -r tree/*/doomed
    for file in tree/*/large; do
        truncate -s 3000000 "$file"
        echo "$1 was here" >>"$file"
    done
fi

own=tree/$1
mkdir -p "$own/doomed/below" "$own/many"
seq 700000 >"$own/large"
echo far | dd of="$own/sparse" bs=4096 seek=1100 2>/dev/null
for number in $(seq 300); do echo "$number" >"$own/many/a-name-of-some-length-$number"; done
ln "$own/large" "$own/doomed/below/twin"
ln -s short "$own/short"
ln -s "$(seq -s / 100)" "$own/long"
mkfifo "$own/fifo"
mknod "$own/device" c 300 70000
chown 1010001:70000 "$own/sparse"
chmod 4711 "$own/sparse"
touch -d '2040-02-03 04:05:06' "$own/fifo"

# Linux must revoke the blocks of these folders, which are in its journal and then hold data.
for round in 1 2 3; do
    seq 20 | sed "s|^|$own/gone-|" | xargs mkdir
    sync "$own"
    rmdir "$own"/gone-*
    sync "$own"
    seq "${round}0000" >"$own/reused-$round"
done
mv "$own/reused-1" "$own/many/a-name-of-some-length-7"

exec 3>orphan
seq 20000 >&3
rm orphan
describe >description
sync
echo "ok $1 has written"
poweroff -f -n
