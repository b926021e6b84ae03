//! The kernel's tables and queues: ten times the work should take at most 15 times the
//! instructions.

use harness::Boot;

use crate::kernel::{COUNTING, measure, probe_with};
use crate::report::{Report, Target};

/// Each job of `growth.c`, and what it does at its smaller size.
const JOBS: [(&str, &str); 27] = [
    ("mmap", "`mmap` 400 areas"),
    ("munmap", "`munmap` 400 areas"),
    ("mprotect", "`mprotect` 200 pages of one area"),
    ("realloc", "grow a block to 1 MiB with glibc's `realloc`"),
    ("descriptors", "open 3,000 descriptors, above a gap"),
    ("directory", "make, list and remove 400 files"),
    ("children", "fork, kill and wait for 200 children"),
    ("zombies", "fork 200 zombies, and wait for each by its pid"),
    ("groups", "kill and wait for 200 process groups"),
    ("reused_pids", "reuse 200 pids, among 200 processes"),
    ("proc", "list `/proc`, with 200 processes"),
    ("truncate", "truncate 200 times, among 200 processes"),
    ("signals", "signal 200 readers of signalfds"),
    ("threads", "wake and join 300 threads"),
    ("tasks", "list 300 threads in `/proc`"),
    ("futex", "wake 300 waiters at one futex, one by one"),
    ("workers", "give 300 bytes to 300 readers of one pipe"),
    ("run_queue", "let 300 threads take turns"),
    ("timers", "set and cancel 400 timers"),
    ("epoll", "add, report and close 400 files in an epoll"),
    ("nested_epolls", "add 400 epolls to an epoll"),
    ("connections", "connect and accept 400 sockets"),
    ("automatic_names", "bind 400 sockets to no name"),
    ("messages", "count and read 80 messages"),
    ("passed_sockets", "pass and close 80 sockets"),
    ("handles", "get, watch and drop 400 binder handles"),
    ("buffers", "keep 300 binder buffers, and renew them"),
];

pub fn growth(report: &mut Report) {
    let boot = Boot::new().cpus(1).memory("1G").qemu_args(&COUNTING);
    let [figures] = measure(&probe_with("growth"), "", [boot], 1000.0);
    report.comparison("thousand instructions to", ["ten times", "once"]);
    for (job, description) in JOBS {
        let sizes = [10, 1].map(|times| &figures[&format!("{job}_{times}")]);
        report.compare(description, sizes, Target::Under(15.0));
    }
}
