//! The limits on one user, as `docs/limits.md` states them. Each is reached, and then given back.

use linux_raw_sys::errno::{EAGAIN, EDQUOT, ENFILE, ENOBUFS, ENOLCK, ENOMEM, ENOSPC, ETOOMANYREFS};
use linux_raw_sys::net::{MSG_DONTWAIT, SOCK_DGRAM};
use sys::process::{self, Fork};

use crate::calls::*;

cases!(
    open_files,
    names,
    file_space,
    files_of_any_size_fill_a_volume,
    socket_buffers,
    passed_files,
    watches,
    locks,
    terminals,
    threads_of_a_user,
    threads_of_the_system,
    mappings,
    arguments,
);

/// Repeats `take` as an app until it fails with `error`, and returns how often it succeeded.
#[track_caller]
fn exhaust<T>(error: u32, mut take: impl FnMut(usize) -> sys::Result<T>) -> usize {
    process::set_limit(RLIMIT_NOFILE, 32_768, 32_768).unwrap();
    become_app();
    let (count, refusal) = (0..)
        .find_map(|count| Some((count, take(count).err()?)))
        .unwrap();
    assert_eq!(refusal, Errno(error as i32));
    assert!(!format!("{refusal}").contains("Unknown"));
    count
}

fn open_files() {
    assert_eq!(exhaust(ENFILE, |_| call!(__NR_eventfd2, 0, 0)), 4096);
    close(100);
    must!(__NR_eventfd2, 0, 0);
}

fn names() {
    assert_eq!(
        exhaust(EDQUOT, |number| fs::write(&format!("{number}"), "")),
        8192
    );
    assert_eq!(fs::hard_link("0", "twin"), Err(Errno(EDQUOT as i32)));
    fs::rename("0", "1").unwrap();
    make("again", "");
}

fn file_space() {
    let block = vec![1; 1 << 20];
    let files = exhaust(EDQUOT, |number| fs::write(&format!("{number}"), &block));
    let meminfo = fs::read_to_string("/proc/meminfo").unwrap();
    let total: usize = meminfo.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert_eq!(files, total / 4 / 1024);
    fs::remove_file("0")
        .and(fs::write("again", &block))
        .unwrap();
}

fn files_of_any_size_fill_a_volume() {
    const SIZE: usize = 1 << 20;
    type Make = fn(&str) -> sys::Result<()>;
    // Each kind, and the least that it takes of memory.
    let kinds: [(Make, usize); 5] = [
        (|name| fs::write(name, ""), 512),
        (|name| fs::write(name, "x"), PAGE + 512),
        (|name| fs::create_dir(name, 0o755), 512),
        (|name| fs::symlink(&"x".repeat(2000), name), PAGE),
        (|name| fs::hard_link("small/first", name), 64),
    ];
    mkdir("small");
    for (make_one, least) in kinds {
        fs::mount("tmpfs", "small", "tmpfs", 0, "size=1m").unwrap();
        make("small/first", "");
        let fill = || {
            let refusal = |count| Some((count, make_one(&format!("small/{count}")).err()?));
            (0..).find_map(refusal).unwrap()
        };
        let (count, error) = fill();
        assert!(error == Errno(ENOSPC as i32) && (100..SIZE / least).contains(&count));
        for name in (0..=count).map(|number| format!("small/{number}")) {
            _ = fs::remove_file(&name).or_else(|_| fs::remove_dir(&name));
        }
        assert_eq!(fill(), (count, error), "all of the room comes back");
        fs::unmount("small").unwrap();
    }
}

fn socket_buffers() {
    let block = vec![0_u8; (128 << 10) - PAGE];
    let send = |_| {
        call!(
            __NR_sendto,
            socket_pair(SOCK_DGRAM)[0],
            &block[..],
            block.len(),
            MSG_DONTWAIT,
            0,
            0
        )
    };
    assert_eq!(exhaust(ENOBUFS, send), (8 << 20) / (block.len() + 256));
    must!(__NR_close_range, 3, u32::MAX, 0);
    send(0).unwrap();
}

fn passed_files() {
    assert_eq!(
        exhaust(ETOOMANYREFS, |_| crate::sockets::pass(
            socket_pair(SOCK_DGRAM)[0],
            1
        )),
        1024
    );
}

fn watches() {
    let files = [(); 128].map(|()| must!(__NR_eventfd2, 0, 0));
    let sets = [(); 64].map(|()| must!(__NR_epoll_create1, 0));
    let add =
        |at: usize| crate::waiting::watch(sets[at / 128], EPOLL_CTL_ADD, files[at % 128], EPOLLIN);
    assert_eq!(exhaust(ENOSPC, add), 4096);
    close(sets[0]);
    add(4096).unwrap();
}

fn locks() {
    let fd = open(c"file", O_CREAT | O_RDWR);
    let lock = |count: usize| crate::locks::lock(fd, F_SETLK, F_WRLCK, 2 * count as i64, 1);
    become_app();
    let refusal = (0..).find_map(|count| Some((count, lock(count).err()?)));
    assert_eq!(refusal, Some((1024, Errno(ENOLCK as i32))));
    crate::locks::lock(fd, F_SETLK, F_UNLCK, 0, 1).unwrap();
    lock(1024).unwrap();
}

fn terminals() {
    assert_eq!(
        exhaust(ENOSPC, |_| call!(__NR_openat, HERE, c"/dev/ptmx", O_RDWR)),
        64
    );
}

/// A child that nobody waits for keeps its place.
fn make_zombie(_: usize) -> sys::Result<()> {
    if process::fork()? == Fork::Child {
        process::exit(0);
    }
    Ok(())
}

fn threads_of_a_user() {
    assert_eq!(exhaust(EAGAIN, make_zombie), 256);
    assert!(sys::thread::spawn_named("one more", || ()).is_err());
    process::wait(-1).unwrap();
    make_zombie(0).unwrap();
    while process::wait(-1).is_ok() {}
}

fn threads_of_the_system() {
    let refusal = (0..).find_map(|count| make_zombie(count).err());
    assert_eq!(refusal, Some(Errno::EAGAIN));
    let tasks = |pid| fs::read_dir(&format!("/proc/{pid}/task")).map_or(0, |tids| tids.len());
    let pids = fs::read_dir("/proc").unwrap().into_iter();
    let pids = pids.filter(|name| name.parse::<u32>().is_ok());
    let threads: usize = pids.map(tasks).sum();
    assert_eq!(threads, 4096);
    while process::wait(-1).is_ok() {}
}

fn mappings() {
    let before = fs::read_to_string("/proc/self/maps")
        .unwrap()
        .lines()
        .count();
    // Neighbours with the same rights would be joined.
    let map = |count: usize| {
        let rights = [PROT_NONE, PROT_READ][count % 2];
        call!(
            __NR_mmap,
            0,
            PAGE,
            rights,
            MAP_PRIVATE | MAP_ANONYMOUS,
            -1,
            0
        )
    };
    let all = before + exhaust(ENOMEM, map);
    assert!((4090..=4100).contains(&all), "{all}");
}

fn arguments() {
    let run = |size: usize| {
        let words = ["true", &"a".repeat(size / 2), &"b".repeat(size / 2)];
        process::exec("/system/bin/true", &words, &["A=b"])
    };
    assert_eq!(run(129 << 10), Errno::E2BIG);
    // If this succeeds, `true` ends the case.
    panic!("{}", run(127 << 10));
}
