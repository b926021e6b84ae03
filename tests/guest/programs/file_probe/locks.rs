//! `flock`, and the locks of `fcntl`.

use sys::process;

use crate::calls::*;

cases!(
    whole_file_locks,
    ranges_are_cut_and_joined,
    locks_of_open_files,
    waiting_for_a_lock,
    deadlock,
    a_lock_that_was_given_up_makes_no_deadlock,
);

/// `struct flock`: the kind and whence, the start, the length, and the pid.
type Request = [i64; 4];

pub fn lock(fd: usize, command: u32, kind: u32, start: i64, len: i64) -> sys::Result<Request> {
    let mut request = [kind.into(), start, len, 0];
    call!(__NR_fcntl, fd, command, &mut request).map(|_| request)
}

/// What is in the way of writing to one byte, as another owner sees it.
fn holder(at: i64) -> [i64; 3] {
    // Closing this would end the locks of the process.
    let fd = open(c"file", O_RDWR);
    let [kind, start, len, _] = lock(fd, F_OFD_GETLK, F_WRLCK, at, 1).unwrap();
    [kind, start, len]
}

fn whole_file_locks() {
    let [first, second] = [(); 2].map(|()| open(c"file", O_CREAT | O_RDWR));
    must!(__NR_flock, first, LOCK_SH);
    must!(__NR_flock, second, LOCK_SH);
    refused!(EAGAIN: __NR_flock, second, LOCK_EX | LOCK_NB);
    // To ask for more has cost it what it had.
    must!(__NR_flock, first, LOCK_EX | LOCK_NB);
    lock(second, F_SETLK, F_WRLCK, 0, 0).unwrap();
    let twin = must!(__NR_dup, first);
    close(first);
    refused!(EAGAIN: __NR_flock, second, LOCK_SH | LOCK_NB);
    close(twin);
    must!(__NR_flock, second, LOCK_EX | LOCK_NB);
    refused!(EINVAL: __NR_flock, second, LOCK_SH | LOCK_EX);
    must!(__NR_flock, open(c".", O_RDONLY), LOCK_EX);
}

fn ranges_are_cut_and_joined() {
    let [read, write, none] = [F_RDLCK, F_WRLCK, F_UNLCK].map(i64::from);
    let fd = open(c"file", O_CREAT | O_RDWR);
    lock(fd, F_SETLK, F_WRLCK, 10, 10).unwrap();
    lock(fd, F_SETLK, F_WRLCK, 30, -10).unwrap();
    assert_eq!(holder(12), [write, 10, 20]);
    lock(fd, F_SETLK, F_RDLCK, 14, 2).unwrap();
    let pieces = [[write, 10, 4], [read, 14, 2], [write, 16, 14]];
    assert_eq!([13, 15, 16].map(holder), pieces);
    lock(fd, F_SETLK, F_UNLCK, 12, 6).unwrap();
    lock(fd, F_SETLK, F_RDLCK, 25, 0).unwrap();
    let pieces = [[write, 10, 2], [none, 15, 1], [write, 18, 7], [read, 25, 0]];
    assert_eq!([11, 15, 18, 1 << 50].map(holder), pieces);

    let parent = process::id();
    let child = spawn(|| {
        assert_eq!(
            lock(fd, F_GETLK, F_RDLCK, 11, 1),
            Ok([write, 10, 2, parent.into()])
        );
        assert_eq!(lock(fd, F_SETLK, F_RDLCK, 0, 11), Err(Errno::EAGAIN));
        lock(fd, F_SETLK, F_RDLCK, 30, 1).unwrap();
    });
    assert_eq!(join(child), 0);
    assert_eq!(lock(fd, F_SETLK, F_RDLCK, 5, -6), Err(Errno::EINVAL));
    refused!(EOVERFLOW: __NR_fcntl, fd, F_SETLK, &[read, i64::MAX, 2, 0]);
    let reader = open(c"file", O_RDONLY);
    assert_eq!(lock(reader, F_SETLK, F_WRLCK, 0, 1), Err(Errno::EBADF));
    close(reader);
    assert_eq!([11, 30].map(holder), [[none, 11, 1], [none, 30, 1]]);
}

fn locks_of_open_files() {
    let [first, second] = [(); 2].map(|()| open(c"file", O_CREAT | O_RDWR));
    lock(first, F_OFD_SETLK, F_WRLCK, 0, 4).unwrap();
    close(open(c"file", O_RDONLY));
    assert_eq!(lock(second, F_OFD_SETLK, F_RDLCK, 3, 1), Err(Errno::EAGAIN));
    assert_eq!(lock(first, F_SETLK, F_RDLCK, 3, 1), Err(Errno::EAGAIN));
    assert_eq!(lock(second, F_GETLK, F_RDLCK, 0, 0).unwrap()[3] as i32, -1);
    close(first);
    lock(second, F_OFD_SETLK, F_WRLCK, 0, 0).unwrap();
}

fn waiting_for_a_lock() {
    make("count", "0");
    let count_up = || {
        let fd = open(c"count", O_RDWR);
        for _ in 0..50 {
            must!(__NR_flock, fd, LOCK_EX);
            let count: u32 = fs::read_to_string("count").unwrap().parse().unwrap();
            must!(__NR_sched_yield, 0);
            make("count", &format!("{}", count + 1));
            must!(__NR_flock, fd, LOCK_UN);
        }
    };
    assert_eq!([(); 4].map(|()| spawn(count_up)).map(join), [0; 4]);
    assert_eq!(fs::read_to_string("count").unwrap(), "200");
}

/// Each has a byte and wants the other's. Whoever asks second is refused, and then exits.
fn deadlock() {
    let (fd, gates) = (open(c"file", O_CREAT | O_RDWR), [pipe(0), pipe(0)]);
    let contend = |own: usize| {
        lock(fd, F_SETLK, F_WRLCK, own as i64, 1).unwrap();
        write(gates[own][1], b"held");
        reads(gates[1 - own][0], b"held");
        let outcome = lock(fd, F_SETLKW, F_WRLCK, 1 - own as i64, 1);
        process::exit(outcome.err().map_or(0, |error| error.0));
    };
    let mut codes = [0, 1].map(|own| spawn(|| contend(own))).map(join);
    codes.sort();
    assert_eq!(codes, [0, linux_raw_sys::errno::EDEADLK]);
}

/// The other process has been woken, but may not have run yet.
fn a_lock_that_was_given_up_makes_no_deadlock() {
    let (fd, gate) = (open(c"file", O_CREAT | O_RDWR), pipe(0));
    for _ in 0..20 {
        lock(fd, F_SETLK, F_WRLCK, 1, 1).unwrap();
        let other = spawn(|| {
            lock(fd, F_SETLK, F_WRLCK, 0, 1).unwrap();
            write(gate[1], b"held");
            lock(fd, F_SETLKW, F_WRLCK, 1, 1).unwrap();
        });
        reads(gate[0], b"held");
        let status = || fs::read_to_string(&format!("/proc/{other}/stat")).unwrap();
        while !status().contains(") S ") {
            must!(__NR_sched_yield, 0);
        }
        lock(fd, F_SETLK, F_UNLCK, 1, 1).unwrap();
        lock(fd, F_SETLKW, F_WRLCK, 0, 1).unwrap();
        lock(fd, F_SETLK, F_UNLCK, 0, 1).unwrap();
        assert_eq!(join(other), 0);
    }
}
