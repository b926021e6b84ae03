//! Regular files' bytes, their mappings and their seals.

use crate::calls::*;

cases!(
    sparse_file,
    allocation,
    vectors,
    truncation_reaches_mappings,
    seals,
    appends_do_not_overlap,
    descriptors
);

fn map(fd: usize, protection: u32) -> *mut u8 {
    must!(__NR_mmap, 0, 2 * PAGE, protection, MAP_SHARED, fd, 0) as *mut u8
}

fn sparse_file() {
    let (fd, far) = (open(c"file", O_CREAT | O_RDWR), 1_usize << 40);
    must!(__NR_pwrite64, fd, b"end", 3, far);
    must!(__NR_fsync, fd);
    // On the disk, three tables lead to a page that is so far out.
    let mut volume = [0_u32; 30];
    must!(__NR_fstatfs, fd, &mut volume);
    let pages = if volume[0] == EXT4_SUPER_MAGIC { 4 } else { 1 };
    assert_eq!(
        (stat("file").size, stat("file").blocks),
        (far as u64 + 3, 8 * pages)
    );
    assert_eq!(must!(__NR_lseek, fd, 0, SEEK_DATA), far);
    assert_eq!(must!(__NR_lseek, fd, 5, SEEK_HOLE), 5);
    assert_eq!(must!(__NR_lseek, fd, far, SEEK_HOLE), far + 3);
    refused!(ENXIO: __NR_lseek, fd, far + 3, SEEK_DATA);
    refused!(EINVAL: __NR_lseek, fd, -1, SEEK_SET);
    must!(__NR_ftruncate, fd, far + 1);
    must!(__NR_ftruncate, fd, far + 3);
    must!(__NR_lseek, fd, -5, SEEK_END);
    reads(fd, b"\0\0e\0\0");
    assert!(call!(__NR_pwrite64, fd, b"x", 1, i64::MAX).is_err());
}

fn allocation() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    must!(__NR_pwrite64, fd, b"kept", 4, 3 * PAGE);
    must!(__NR_fallocate, fd, FALLOC_FL_KEEP_SIZE, 0, 2 * PAGE);
    assert_eq!(
        (stat("file").size, stat("file").blocks),
        (3 * PAGE as u64 + 4, 24)
    );
    must!(__NR_fallocate, fd, 0, 3 * PAGE, PAGE + 1);
    assert_eq!(
        (stat("file").size, stat("file").blocks),
        (4 * PAGE as u64 + 1, 32)
    );
    assert!(fs::read("file").unwrap()[3 * PAGE..].starts_with(b"kept\0"));
}

fn vectors() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    let pieces = [b"ab".register(), 2, 0, 0, b"cde".register(), 3];
    assert_eq!(must!(__NR_writev, fd, &pieces, 3), 5);
    let (mut first, mut second) = ([0_u8; 1], [0_u8; 8]);
    let pieces = [(&mut first).register(), 1, (&mut second).register(), 8];
    assert_eq!(must!(__NR_preadv, fd, &pieces, 2, 1, 0), 4);
    assert_eq!((&first, &second[..3]), (b"b", &b"cde"[..]));
    refused!(EINVAL: __NR_readv, fd, &pieces, 1025);
    refused!(ESPIPE: __NR_pread64, pipe(0)[0], &mut first, 1, 0);
}

fn truncation_reaches_mappings() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    must!(__NR_ftruncate, fd, 2 * PAGE);
    let second_page = map(fd, PROT_READ | PROT_WRITE).wrapping_add(PAGE);
    // SAFETY: it is mapped, and only this case uses it.
    let swap = |byte| unsafe {
        (
            second_page.read_volatile(),
            second_page.write_volatile(byte),
        )
            .0
    };
    swap(7);
    must!(__NR_ftruncate, fd, PAGE);
    let touch = || {
        sys::signal::set_action(sys::signal::Signal::BUS, sys::signal::Action::Default).unwrap();
        swap(8);
    };
    assert_eq!(join(spawn(touch)), 128 + SIGBUS);
    must!(__NR_ftruncate, fd, 2 * PAGE);
    assert_eq!(swap(9), 0);
    let read_only = open(c"file", O_RDONLY);
    refused!(EACCES: __NR_mmap, 0, PAGE, PROT_WRITE, MAP_SHARED, read_only, 0);
    refused!(EACCES: __NR_mprotect, map(read_only, PROT_READ) as usize, PAGE, PROT_WRITE);
}

fn seals() {
    refused!(EPERM: __NR_fcntl, must!(__NR_memfd_create, c"plain", 0), F_ADD_SEALS, F_SEAL_GROW);
    let fd = must!(__NR_memfd_create, c"buffer", MFD_ALLOW_SEALING);
    must!(__NR_ftruncate, fd, 2 * PAGE);
    must!(__NR_fcntl, fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW);
    refused!(EPERM: __NR_ftruncate, fd, PAGE);
    refused!(EPERM: __NR_pwrite64, fd, b"x", 1, 2 * PAGE);
    assert_eq!(
        fs::write(&format!("/proc/self/fd/{fd}"), ""),
        Err(Errno::EPERM)
    );
    let mapping = map(fd, PROT_READ | PROT_WRITE);
    refused!(EBUSY: __NR_fcntl, fd, F_ADD_SEALS, F_SEAL_WRITE);
    must!(__NR_munmap, mapping as usize, 2 * PAGE);
    must!(__NR_fcntl, fd, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_SEAL);
    refused!(EPERM: __NR_write, fd, b"x", 1);
    refused!(EPERM: __NR_mmap, 0, PAGE, PROT_WRITE, MAP_SHARED, fd, 0);
    assert_eq!(must!(__NR_fcntl, fd, F_GET_SEALS), 15);
}

fn appends_do_not_overlap() {
    let append = |letter| {
        let fd = open(c"log", O_CREAT | O_WRONLY | O_APPEND);
        (0..200).for_each(|_| write(fd, &[letter; 100]));
    };
    let writers = b"abcd".map(|letter| spawn(|| append(letter)));
    assert_eq!(writers.map(join), [0; 4]);
    let log = fs::read("log").unwrap();
    assert_eq!(log.len(), 4 * 200 * 100);
    assert!(log.chunks(100).all(|record| record == [record[0]; 100]));
}

fn descriptors() {
    let fd = open(c"file", O_CREAT | O_RDWR | O_CLOEXEC);
    assert_eq!(must!(__NR_fcntl, fd, F_DUPFD, 40), 40);
    assert_eq!(must!(__NR_fcntl, 40, F_GETFD), 0);
    must!(__NR_fcntl, 40, F_SETFL, O_APPEND | O_WRONLY);
    assert_eq!(
        must!(__NR_fcntl, fd, F_GETFL) as u32,
        O_RDWR | O_APPEND | O_LARGEFILE
    );
    refused!(EINVAL: __NR_dup3, fd, fd, 0);
    refused!(EBADF: __NR_dup3, fd, -1, 0);
    must!(__NR_close_range, 30, u32::MAX, 0);
    refused!(EBADF: __NR_close, 40);
    sys::process::set_limit(RLIMIT_NOFILE, 20, 20).unwrap();
    while call!(__NR_dup, fd).is_ok() {}
    refused!(EMFILE: __NR_dup, fd);
    close(19);
    refused!(EMFILE: __NR_pipe2, &mut [0_u32; 2], 0);
    assert_eq!(must!(__NR_dup, fd), 19);
}
