//! `fail_nth UID`: makes the first allocation of a job fail, then the second, and so on, until the
//! job has no more. Each attempt is a new process of that uid.
//!
//! For each job it prints how many allocations it has, and how many of the failures reached the
//! program. The kernel makes up for the others, by trying again or by doing without.

#![no_std]
#![no_main]

extern crate alloc;

mod memory;
mod transaction;

use alloc::string::ToString;

use sys::fs::{self, File};
use sys::process::{self, ExitStatus, Fork};
use sys::{Errno, Result, env, println};

const FAIL_NTH: &str = "/proc/thread-self/fail-nth";

// How an attempt ends.
const NO_FAILURE_LEFT: i32 = 20;
const MADE_UP_FOR: i32 = 21;
const REFUSED: i32 = 22;

/// Prepares, calls `arm`, and does its work. It panics at any wrong result, except that it may
/// return `ENOMEM`.
type Job = fn(arm: &dyn Fn()) -> Result<()>;

const JOBS: [(&str, Job); 6] = [
    ("fork", memory::fork),
    ("exec", memory::exec),
    ("mmap", memory::map),
    ("mremap", memory::remap),
    ("binder_call", transaction::call),
    ("binder_reply", transaction::reply),
];

sys::main!(main);

fn main() -> Result<()> {
    let uid = match &env::args()[..] {
        [_, uid] => uid.parse().map_err(|_| Errno::EINVAL)?,
        [_, arguments @ ..] => finish(memory::check_arguments(arguments)),
        [] => return Err(Errno::EINVAL),
    };
    for (name, job) in JOBS {
        let mut refused = 0;
        for nth in 1.. {
            match in_child(|| attempt(uid, job, nth))? {
                ExitStatus::Exited(NO_FAILURE_LEFT) => {
                    println!("{name} {} {refused}", nth - 1);
                    break;
                }
                ExitStatus::Exited(MADE_UP_FOR) => {}
                ExitStatus::Exited(REFUSED) => refused += 1,
                other => panic!("{name} ended as {other:?} when allocation {nth} failed"),
            }
        }
    }
    Ok(())
}

fn in_child(work: impl FnOnce()) -> Result<ExitStatus> {
    match process::fork()? {
        Fork::Parent(child) => Ok(process::wait(child)?.1),
        Fork::Child => {
            work();
            process::exit(0)
        }
    }
}

fn attempt(uid: u32, job: Job, nth: u32) {
    let control = File::open_read_write(FAIL_NTH).expect("the kernel can inject failures");
    process::set_uid(uid).expect("this is root");
    let nth = nth.to_string();
    finish(job(&|| {
        control.write_all(nth.as_bytes()).expect("it is open")
    }))
}

fn finish(result: Result<()>) -> ! {
    let has_failed = fs::read_to_string(FAIL_NTH).expect("it is ours").trim() == "0";
    process::exit(match result {
        Ok(()) if has_failed => MADE_UP_FOR,
        Ok(()) => NO_FAILURE_LEFT,
        Err(Errno::ENOMEM) if has_failed => REFUSED,
        Err(error) => panic!("{error}"),
    })
}
