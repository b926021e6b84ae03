//! The tables and queues that are built for large numbers still give the plain answers.

use linux_raw_sys::net::SOCK_STREAM;
use sys::process::{self, Pid};

use crate::calls::*;
use crate::waiting::watch;

cases!(
    one_write_reaches_as_many_readers_as_it_feeds,
    one_read_lets_in_as_many_writers_as_fit,
    the_lowest_free_descriptor_is_found_among_thousands,
    an_epoll_forgets_what_is_removed_while_it_is_ready,
    a_group_is_signalled_and_awaited_apart_from_its_siblings,
);

const CROWD: usize = 8;

/// Children that are each asleep in `work`.
fn start_crowd(work: impl Fn()) -> [Pid; CROWD] {
    let children = [(); CROWD].map(|()| spawn(&work));
    for child in children {
        while !(fs::read_to_string(&format!("/proc/{child}/stat")).unwrap()).contains(") S ") {
            must!(__NR_sched_yield);
        }
    }
    children
}

fn one_write_reaches_as_many_readers_as_it_feeds() {
    let semaphore = must!(__NR_eventfd2, 0, EFD_SEMAPHORE);
    let count = (CROWD as u64).to_ne_bytes();
    for ([reader, writer], food) in [
        (pipe(0), &[0; 8 * CROWD][..]),
        (socket_pair(SOCK_STREAM), &[0; 8 * CROWD]),
        ([semaphore; 2], &count),
    ] {
        let readers = start_crowd(|| assert_eq!(must!(__NR_read, reader, &mut [0_u8; 8], 8), 8));
        write(writer, food);
        assert_eq!(readers.map(join), [0; CROWD]);
    }
}

fn one_read_lets_in_as_many_writers_as_fit() {
    let [reader, writer] = pipe(0);
    let mut bytes = vec![0_u8; must!(__NR_fcntl, writer, F_GETPIPE_SZ)];
    write(writer, &bytes);
    let writers = start_crowd(|| write(writer, b"+"));
    must!(__NR_read, reader, &mut bytes[..], bytes.len());
    assert_eq!(writers.map(join), [0; CROWD]);
}

fn the_lowest_free_descriptor_is_found_among_thousands() {
    process::set_limit(RLIMIT_NOFILE, 4200, 4200).unwrap();
    while call!(__NR_dup, 1).is_ok() {}
    [4199, 63, 4096, 64, 4095, 700].into_iter().for_each(close);
    assert_eq!(must!(__NR_fcntl, 1, F_DUPFD, 701), 4095);
    assert_eq!(
        [(); 5].map(|()| must!(__NR_dup, 1)),
        [63, 64, 700, 4096, 4199]
    );
    refused!(EMFILE: __NR_dup, 1);
}

fn an_epoll_forgets_what_is_removed_while_it_is_ready() {
    let epoll = must!(__NR_epoll_create1, 0);
    let files = [(); 100].map(|()| must!(__NR_eventfd2, 1, 0));
    let ready = || {
        must!(
            __NR_epoll_pwait,
            epoll,
            &mut [[0_u64; 2]; 100],
            100,
            0,
            0,
            8
        )
    };
    for kept in [90, 40, 1, 0] {
        let change = |operation, files: &[usize]| {
            for &file in files {
                watch(epoll, operation, file, EPOLLIN).unwrap();
            }
        };
        change(EPOLL_CTL_ADD, &files);
        change(EPOLL_CTL_DEL, &files[kept..]);
        assert_eq!([ready(), ready()], [kept; 2]);
        change(EPOLL_CTL_DEL, &files[..kept]);
    }
}

fn a_group_is_signalled_and_awaited_apart_from_its_siblings() {
    let zombies = [(); CROWD].map(|()| spawn(|| ()));
    let [reader, _writer] = pipe(0);
    let sleepers = start_crowd(|| reads(reader, b"nothing comes"));
    let (members, group) = (&sleepers[CROWD - 3..], sleepers[CROWD - 3]);
    for &member in members {
        process::set_group(member, group).unwrap();
    }
    assert_eq!(must!(__NR_wait4, -group, 0, WNOHANG, 0), 0);
    must!(__NR_kill, -group, SIGKILL);
    let mut ended = [(); 3].map(|()| process::wait(-group).unwrap().0);
    ended.sort_by_key(|pid| members.iter().position(|member| member == pid));
    assert_eq!(ended, members);
    refused!(ECHILD: __NR_wait4, -group, 0, WNOHANG, 0);
    refused!(ESRCH: __NR_kill, -group, 0);
    assert_eq!(zombies.map(join), [0; CROWD]);
    for &sibling in &sleepers[..CROWD - 3] {
        must!(__NR_kill, sibling, SIGTERM);
        assert_eq!(join(sibling), 128 + SIGTERM);
    }
}
