//! Pipes, FIFOs, epoll and the event files.

use crate::calls::*;

cases!(
    fifo_ends_meet,
    small_pipe_writes_are_whole,
    epoll_one_shot_and_fairness,
    epoll_follows_the_file,
    epoll_nesting,
    select,
    semaphore,
    absolute_timer,
    inherited_signalfd,
);

fn epoll() -> usize {
    must!(__NR_epoll_create1, 0)
}

pub fn watch(epoll: usize, operation: u32, fd: usize, events: u32) -> sys::Result<usize> {
    call!(__NR_epoll_ctl, epoll, operation, fd, &[events as usize, fd])
}

/// The descriptor that one event names, if there is one now.
fn next(epoll: usize) -> Option<usize> {
    let mut event = [0_usize; 2];
    (must!(__NR_epoll_pwait, epoll, &mut event, 1, 0, 0, 8) == 1).then_some(event[1])
}

fn fifo_ends_meet() {
    must!(__NR_mknodat, HERE, c"fifo", S_IFIFO | 0o600, 0);
    refused!(ENXIO: __NR_openat, HERE, c"fifo", O_WRONLY | O_NONBLOCK);
    let early = open(c"fifo", O_RDONLY | O_NONBLOCK);
    assert_eq!(poll(early, POLLIN, 0), 0);
    write(open(c"fifo", O_WRONLY), b"lost");
    must!(__NR_close_range, early, u32::MAX, 0);
    let writer = spawn(|| write(open(c"fifo", O_WRONLY), b"met"));
    let reader = open(c"fifo", O_RDONLY);
    reads(reader, b"met");
    reads(reader, b"");
    assert_eq!((poll(reader, POLLIN, 0), join(writer)), (POLLHUP, 0));
}

fn small_pipe_writes_are_whole() {
    let [reader, writer] = pipe(0);
    assert_eq!(must!(__NR_fcntl, writer, F_SETPIPE_SZ, 5000), 8192);
    let writers =
        b"abc".map(|letter| spawn(|| (0..50).for_each(|_| write(writer, &[letter; 3000]))));
    close(writer);
    let all = Fd(reader as i32).read_to_end().unwrap();
    assert_eq!((all.len(), writers.map(join)), (3 * 50 * 3000, [0; 3]));
    assert!(all.chunks(3000).all(|record| record == [record[0]; 3000]));
}

fn epoll_one_shot_and_fairness() {
    let (set, [a, b, once]) = (epoll(), [1; 3].map(|count| must!(__NR_eventfd2, count, 0)));
    assert_eq!(
        watch(set, EPOLL_CTL_ADD, open(c"file", O_CREAT), EPOLLIN),
        Err(Errno::EPERM)
    );
    assert_eq!(watch(set, EPOLL_CTL_MOD, a, EPOLLIN), Err(Errno::ENOENT));
    for (fd, events) in [(once, EPOLLIN | EPOLLONESHOT), (a, EPOLLIN), (b, EPOLLIN)] {
        watch(set, EPOLL_CTL_ADD, fd, events).unwrap();
    }
    refused!(EFAULT: __NR_epoll_pwait, set, 16, 1, 0, 0, 8);
    let mut order = [(); 5].map(|()| next(set).unwrap());
    order.sort_unstable();
    assert_eq!(order, [a, a, b, b, once]);
    [a, b].into_iter().for_each(close);
    write(once, &1_u64.to_ne_bytes());
    assert_eq!(next(set), None);
    watch(set, EPOLL_CTL_MOD, once, EPOLLIN | EPOLLET).unwrap();
    assert_eq!([next(set), next(set)], [Some(once), None]);
    write(once, &1_u64.to_ne_bytes());
    assert_eq!(next(set), Some(once));
}

fn epoll_follows_the_file() {
    let (set, fd) = (epoll(), must!(__NR_eventfd2, 1, 0));
    watch(set, EPOLL_CTL_ADD, fd, EPOLLIN).unwrap();
    let twin = must!(__NR_dup, fd);
    close(fd);
    assert_eq!(next(set), Some(fd));
    close(twin);
    assert_eq!(next(set), None);
}

fn epoll_nesting() {
    let (sets, [reader, writer]) = ([(); 6].map(|()| epoll()), pipe(0));
    let nest = |outer: usize, inner: usize| watch(sets[outer], EPOLL_CTL_ADD, sets[inner], EPOLLIN);
    assert_eq!(nest(0, 0), Err(Errno::EINVAL));
    (0..4).for_each(|inner| _ = nest(inner + 1, inner).unwrap());
    assert_eq!(
        (nest(0, 2), nest(5, 4)),
        (Err(Errno::ELOOP), Err(Errno::ELOOP))
    );
    watch(sets[0], EPOLL_CTL_ADD, reader, EPOLLIN).unwrap();
    assert_eq!(next(sets[4]), None);
    let child = spawn(|| write(writer, b"x"));
    assert_eq!((poll(sets[4], POLLIN, 60), join(child)), (POLLIN, 0));
    reads(reader, b"x");
    assert_eq!(poll(sets[4], POLLIN, 0), 0);
}

fn select() {
    let [reader, writer] = pipe(0);
    let (mut readable, mut writable) = (1_u64 << reader, 1_u64 << writer);
    assert_eq!(
        must!(__NR_pselect6, 64, &mut readable, &mut writable, 0, 0, 0),
        1
    );
    assert_eq!((readable, writable), (0, 1 << writer));
    let mut time = [0_i64, 1_000_000];
    assert_eq!(
        must!(
            __NR_pselect6,
            64,
            &mut (1_u64 << reader),
            0,
            0,
            &mut time,
            0
        ),
        0
    );
    assert_eq!(time, [0, 0]);
    refused!(EBADF: __NR_pselect6, 64, &mut (1_u64 << 50), 0, 0, 0, 0);
}

fn semaphore() {
    let fd = must!(__NR_eventfd2, 2, EFD_SEMAPHORE | EFD_NONBLOCK);
    reads(fd, &1_u64.to_ne_bytes());
    refused!(EINVAL: __NR_write, fd, &u64::MAX, 8);
    write(fd, &(u64::MAX - 2).to_ne_bytes());
    refused!(EAGAIN: __NR_write, fd, &1_u64, 8);
    assert_eq!(poll(fd, POLLIN | POLLOUT, 0), POLLIN);
}

fn absolute_timer() {
    let (fd, mut setting) = (must!(__NR_timerfd_create, CLOCK_REALTIME, 0), [0_i64; 4]);
    must!(
        __NR_timerfd_settime,
        fd,
        TFD_TIMER_ABSTIME,
        &[0_i64, 0, 1, 0],
        0
    );
    reads(fd, &1_u64.to_ne_bytes());
    must!(__NR_timerfd_settime, fd, 0, &[7, 0, i64::MAX, 0], 0);
    must!(__NR_timerfd_gettime, fd, &mut setting);
    assert!(setting[0] == 7 && setting[2] > 1 << 30 && poll(fd, POLLIN, 0) == 0);
    refused!(EINVAL: __NR_timerfd_settime, fd, 0, &[0_i64, 0, 0, -1], 0);
}

fn inherited_signalfd() {
    let mask = 1_u64 << (SIGUSR1 - 1);
    must!(__NR_rt_sigprocmask, SIG_BLOCK, &mask, 0, 8);
    let fd = must!(__NR_signalfd4, -1, &mask, 8, 0);
    let child = spawn(|| assert_eq!(poll(fd, POLLIN, 60), POLLIN));
    must!(__NR_kill, child, SIGUSR1);
    assert_eq!((join(child), poll(fd, POLLIN, 0)), (0, 0));
}
