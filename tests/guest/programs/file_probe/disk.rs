//! Files on the disk: pages that are not in memory, and more of them than would fit.

use binder_uapi::{BC_ENTER_LOOPER, BC_INCREFS, BINDER_WRITE_READ, WriteRead};
use linux_raw_sys::net::{SOCK_DGRAM, SOCK_STREAM};

use crate::calls::*;

cases!(
    copies_from_absent_pages,
    copies_to_absent_pages,
    binder_reads_absent_pages,
    a_file_is_written_from_its_own_mapping,
    mapped_writes_reach_the_disk,
    a_futex_outlives_its_page,
    old_bytes_never_come_back,
    names_come_back_from_the_disk,
    a_removed_file_keeps_its_blocks_while_open,
    nothing_but_a_user_keeps_what_is_removed,
);

/// No page that is read ahead lies this far from the one that was asked for.
const STRIDE: usize = 64 * PAGE;

/// Leaves only on the disk whatever is not mapped or open.
fn drop_caches() {
    must!(__NR_sync, 0);
    make("/proc/sys/vm/drop_caches", "3");
}

fn map_file(fd: usize, len: usize, flags: u32) -> usize {
    must!(__NR_mmap, 0, len, PROT_READ | PROT_WRITE, flags, fd, 0)
}

/// Makes a file, and maps it with none of its pages in memory.
fn absent(bytes: &[u8], flags: u32) -> usize {
    _ = fs::remove_file("absent");
    let fd = open(c"absent", O_CREAT | O_RDWR);
    write(fd, bytes);
    drop_caches();
    map_file(fd, bytes.len(), flags)
}

/// The address of a copy of `bytes` that begins on one absent page and ends on another.
fn straddling(bytes: &[u8]) -> usize {
    let start = STRIDE - bytes.len() / 2;
    absent(&[&vec![0; start], bytes].concat(), MAP_PRIVATE) + start
}

fn pread(fd: usize, offset: usize, len: usize) -> Vec<u8> {
    let mut bytes = vec![0_u8; len];
    let len = must!(__NR_pread64, fd, &mut bytes[..], len, offset);
    bytes[..len].into()
}

/// Each kind of thing that bytes go through, as the end to read and the end to write.
fn channels() -> [[usize; 2]; 5] {
    let file = |path| {
        [
            open(path, O_CREAT | O_RDONLY),
            open(path, O_WRONLY | O_APPEND),
        ]
    };
    let [in_memory, on_disk] = [c"/dev/probe", c"file"].map(file);
    fs::remove_file("/dev/probe").unwrap();
    [
        pipe(0),
        socket_pair(SOCK_STREAM),
        socket_pair(SOCK_DGRAM),
        in_memory,
        on_disk,
    ]
}

fn copies_from_absent_pages() {
    for [reader, writer] in channels() {
        assert_eq!(must!(__NR_write, writer, straddling(b"two halves"), 10), 10);
        reads(reader, b"two halves");
    }
    let counter = must!(__NR_eventfd2, 0, 0);
    must!(__NR_write, counter, straddling(b"12345678"), 8);
    reads(counter, b"12345678");
    must!(__NR_mkdirat, HERE, straddling(b"a folder\0"), 0o700);
    assert!(stat("a folder").is_dir());
    let word = absent(&[1; 4], MAP_PRIVATE);
    refused!(EAGAIN: __NR_futex, word, FUTEX_WAIT, 0, 0);
}

fn copies_to_absent_pages() {
    let text = Vec::from_iter((0..3 * PAGE).map(|index| (index % 251) as u8));
    let counter = must!(__NR_eventfd2, 0, 0);
    let long = channels().map(|ends| (ends, &text[..]));
    for ([reader, writer], text) in long.into_iter().chain([([counter; 2], &text[..8])]) {
        write(writer, text);
        let start = STRIDE - text.len() / 2;
        let to = absent(&vec![0xff; 2 * STRIDE], MAP_SHARED) + start;
        assert_eq!(must!(__NR_read, reader, to, text.len()), text.len());
        drop_caches();
        assert!(pread(open(c"absent", O_RDONLY), start, text.len()) == text);
    }
}

fn binder_reads_absent_pages() {
    let commands = [BC_ENTER_LOOPER, BC_INCREFS, 0, BC_ENTER_LOOPER].map(u32::to_ne_bytes);
    let mut request = WriteRead {
        write_size: 16,
        write_buffer: straddling(commands.as_flattened()) as u64,
        ..WriteRead::default()
    };
    must!(
        __NR_ioctl,
        open(c"/dev/binder", O_RDWR),
        BINDER_WRITE_READ,
        &mut request
    );
    assert_eq!(request.write_consumed, 16);
}

fn a_file_is_written_from_its_own_mapping() {
    let text = Vec::from_iter((0..3 * STRIDE).map(|index| (index / 1000) as u8));
    let from = absent(&text, MAP_SHARED);
    let fd = open(c"absent", O_RDWR);
    assert_eq!(
        must!(__NR_pwrite64, fd, from, text.len(), text.len() + 5),
        text.len()
    );
    drop_caches();
    assert!(fs::read("absent").unwrap() == [&text[..], &[0; 5], &text].concat());
}

fn mapped_writes_reach_the_disk() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    must!(__NR_ftruncate, fd, 3 * PAGE);
    let [shared, private] = [MAP_SHARED, MAP_PRIVATE].map(|flags| map_file(fd, 3 * PAGE, flags));
    poke(shared, 1);
    poke(private + PAGE, 9);
    must!(__NR_msync, shared, PAGE, MS_SYNC);
    assert_eq!(
        stat("file").blocks,
        8,
        "only what was written to has a block"
    );
    // The page has been written back, and these writes must be noticed all the same.
    poke(shared + 1, 2);
    assert_eq!(join(spawn(|| poke(shared + 2, 3))), 0);
    must!(__NR_munmap, shared, 3 * PAGE);
    drop_caches();
    assert_eq!(
        [pread(fd, 0, 4), pread(fd, PAGE, 4)],
        [[1, 2, 3, 0], [0; 4]]
    );
    assert_eq!([peek(private + 2), peek(private + PAGE)], [3, 9]);
}

fn a_futex_outlives_its_page() {
    let word = absent(&[0; 4], MAP_SHARED);
    let waiter = spawn(|| _ = must!(__NR_futex, word, FUTEX_WAIT, 0, 0));
    let is_waiting = || {
        fs::read_to_string(&format!("/proc/{waiter}/wchan"))
            .unwrap()
            .contains("futex")
    };
    while !is_waiting() {
        must!(__NR_sched_yield, 0);
    }
    drop_caches();
    // Something else gets the frame that the page had.
    make("other", "text");
    assert_eq!(must!(__NR_futex, word, FUTEX_WAKE, 1), 1);
    assert_eq!(join(waiter), 0);
}

fn old_bytes_never_come_back() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    write(fd, &[7; 3 * PAGE]);
    must!(__NR_ftruncate, fd, 2);
    drop_caches();
    must!(__NR_pwrite64, fd, b"x", 1, 2 * PAGE + 1);
    poke(map_file(fd, 3 * PAGE, MAP_SHARED) + 2 * PAGE + 9, 7);
    must!(__NR_fsync, fd);
    must!(__NR_ftruncate, fd, 3 * PAGE);
    drop_caches();
    let mut expected = vec![0; 3 * PAGE];
    expected[..2].fill(7);
    expected[2 * PAGE + 1] = b'x';
    assert!(fs::read("file").unwrap() == expected);
}

fn names_come_back_from_the_disk() {
    mkdir("a/b");
    make("a/file", "text");
    fs::hard_link("a/file", "twin").unwrap();
    fs::symlink(&"x".repeat(300), "link").unwrap();
    must!(__NR_mknodat, HERE, c"fifo", S_IFIFO | 0o640, 0);
    must!(__NR_mknodat, HERE, c"null", S_IFCHR | 0o600, 0x103);
    fs::chown("twin", 1_010_001, 70_000).unwrap();
    fs::rename("a/b", "b").unwrap();
    let address = [&1_u16.to_ne_bytes()[..], b"socket\0"].concat();
    let [server, client] = [(); 2].map(|()| must!(__NR_socket, 1, SOCK_DGRAM, 0));
    must!(__NR_bind, server, &address[..], address.len());
    let describe = |path| {
        let found = stat(path);
        let numbers = [found.ino, found.size, found.blocks];
        (
            numbers,
            found.mode,
            found.nlink,
            found.uid,
            found.gid,
            found.modified(),
        )
    };
    let paths = [
        ".", "a", "b", "a/file", "twin", "link", "fifo", "null", "socket",
    ];
    let before = paths.map(describe);
    drop_caches();
    assert_eq!(paths.map(describe), before);
    assert_eq!(fs::read_link("link").unwrap().len(), 300);
    make("twin", "other");
    reads(open(c"a/file", O_RDONLY), b"other");
    must!(__NR_connect, client, &address[..], address.len());
}

fn a_removed_file_keeps_its_blocks_while_open() {
    let free_blocks = || {
        let mut status = [0_usize; 15];
        must!(__NR_sync, 0);
        must!(__NR_statfs, c".", &mut status);
        status[3]
    };
    let (fd, before) = (open(c"file", O_CREAT | O_RDWR), free_blocks());
    write(fd, &[1; 10 * PAGE]);
    fs::remove_file("file").unwrap();
    drop_caches();
    assert_eq!(
        (pread(fd, 9 * PAGE, 2), free_blocks()),
        (vec![1; 2], before - 10)
    );
    close(fd);
    assert_eq!(free_blocks(), before);
}

fn nothing_but_a_user_keeps_what_is_removed() {
    let free_inodes = || {
        let mut status = [0_usize; 15];
        must!(__NR_statfs, c".", &mut status);
        status[6]
    };
    let before = free_inodes();
    let fd = open(c"scratch", O_CREAT | O_RDWR);
    fs::remove_file("scratch").unwrap();
    must!(__NR_ftruncate, fd, PAGE);
    let mapping = map_file(fd, PAGE, MAP_SHARED);
    poke(mapping, 1);
    must!(__NR_munmap, mapping, PAGE);
    close(fd);
    assert_eq!(free_inodes(), before, "a file that was written by mapping");

    make("twin", "text");
    mkdir("folder");
    fs::hard_link("twin", "folder/file").unwrap();
    fs::remove_file("folder/file").unwrap();
    fs::remove_dir("folder").unwrap();
    assert_eq!(
        free_inodes(),
        before - 1,
        "the folder of a file's other name"
    );
}

/// `file-probe squeeze PATH`: takes memory a page at a time until it is killed. Meanwhile it needs
/// pages of that file that are not in memory, for instructions and for system calls.
pub fn squeeze(path: &str) -> ! {
    const ROOM: usize = 1 << 30;
    let file = fs::File::open_with(path, O_RDWR, 0).unwrap();
    let len = stat(path).size as usize;
    let mapping = map_file(file.0 as usize, len, MAP_SHARED);
    let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    let room = must!(__NR_mmap, 0, ROOM, PROT_READ | PROT_WRITE, flags, -1, 0);
    let uptime = open(c"/proc/uptime", O_RDONLY);
    for (step, page) in (room..room + ROOM).step_by(PAGE).enumerate() {
        poke(page, 1);
        // Backwards, so that the newest pages are the first that a search from the start finds.
        let absent = mapping + len - STRIDE - step / 8 * STRIDE % len;
        match step % 16 {
            0 => _ = peek(absent),
            8 => _ = must!(__NR_pread64, uptime, absent, 1, 0),
            _ => {}
        }
    }
    panic!("there was memory for all");
}

/// `file-probe large PATH MIB`: writes a file, reads it, changes it through a mapping, and reads
/// that back through another. Each page begins with its number, and ends with how often it changed.
pub fn large(path: &str, mebibytes: usize) {
    const PIECE: usize = 1 << 20;
    let file = fs::File::open_with(path, O_CREAT | O_RDWR | O_TRUNC, 0o600).unwrap();
    let (fd, len, mut piece) = (file.0 as usize, mebibytes * PIECE, vec![0_u8; PIECE]);
    let marks = |start: usize| (start..).step_by(PAGE).map(usize::to_ne_bytes);
    for start in (0..len).step_by(PIECE) {
        let pages = piece.chunks_mut(PAGE).zip(marks(start));
        pages.for_each(|(page, mark)| page[..8].copy_from_slice(&mark));
        write(fd, &piece);
    }
    for start in (0..len).step_by(PIECE) {
        assert_eq!(must!(__NR_pread64, fd, &mut piece[..], PIECE, start), PIECE);
        assert!((piece.chunks(PAGE).zip(marks(start))).all(|(page, mark)| page[..8] == mark));
    }
    for (flags, changes) in [(MAP_SHARED, 0), (MAP_PRIVATE, 1)] {
        let mapping = map_file(fd, len, flags);
        for (page, mark) in (mapping..mapping + len).step_by(PAGE).zip(marks(0)) {
            assert_eq!([1, 2, 3].map(|at| peek(page + at)), mark[1..4]);
            assert_eq!(peek(page + PAGE - 1), changes);
            if flags == MAP_SHARED {
                poke(page + PAGE - 1, 1);
            }
        }
    }
}
