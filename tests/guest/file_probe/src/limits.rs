//! The limits on one user, as `docs/limits.md` states them. Each is reached, and then given back.

use linux_raw_sys::errno::{EDQUOT, ENFILE, ENOBUFS, ENOSPC, ETOOMANYREFS};
use linux_raw_sys::net::{MSG_DONTWAIT, SOCK_DGRAM};

use crate::calls::*;

cases!(
    open_files,
    names,
    file_space,
    socket_buffers,
    passed_files,
    watches,
    terminals
);

/// Repeats `take` as an app until it fails with `error`, and returns how often it succeeded.
#[track_caller]
fn exhaust<T>(error: u32, mut take: impl FnMut(usize) -> sys::Result<T>) -> usize {
    sys::process::set_limit(RLIMIT_NOFILE, 32_768, 32_768).unwrap();
    become_app();
    let (count, refusal) = (0..)
        .find_map(|count| Some((count, take(count).err()?)))
        .unwrap();
    assert_eq!(refusal, Errno(error as i32));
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

fn terminals() {
    assert_eq!(
        exhaust(ENOSPC, |_| call!(__NR_openat, HERE, c"/dev/ptmx", O_RDWR)),
        64
    );
}
