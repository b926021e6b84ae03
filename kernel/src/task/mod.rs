//! Processes and threads. Linux: `task_struct`, `kernel/fork.c`, `exit.c` and `sched/`.
//!
//! ```text
//!           fork ─▶ ready ◀──▶ running ─▶ exit ─▶ zombie ─▶ wait
//!                     ▲          │  ▲
//!                     └─ asleep ◀┘  └─ exec
//! ```
//!
//! A [`Process`] owns memory, files and signal handlers. A [`Thread`] is what the scheduler runs.

mod cpus;
mod credentials;
mod elf;
mod exec;
mod exit;
mod family;
mod fork;
pub mod futex;
mod load;
mod mutex;
mod process;
mod run_queue;
mod scheduler;
mod table;
mod thread;
mod thread_group;
mod usage;
mod wait_queue;

pub use cpus::{count_runnable, idle_switches, idle_time, load_averages, started_cpus};
pub use credentials::{ALL_CAPABILITIES, Credentials, Ids};
pub use exec::{MAX_STRINGS, Program, execute};
pub use exit::{exit_process, exit_thread};
pub use family::{ChildEvent, Children, report_to_parent, wait_for_child};
pub use fork::{CloneRequest, clone, spawn_first, spawn_kernel_thread};
pub use load::ONE as LOAD_OF_ONE;
pub use mutex::{Mutex, MutexGuard};
pub use process::{Process, ProcessState};
pub use scheduler::{checkpoint, end_turn, first_run, run_this_cpu, yield_now};
pub use table::{
    MAX_THREADS, count_births, count_threads, find_process, find_thread, last_pid,
    members_of_group, most_threads_of, processes, processes_from, usage_of_all, without_births,
};
pub use thread::Thread;
pub use usage::{Counter, Usage};
pub use wait_queue::{WaitQueue, block, sleep_through_signals, with_timeout};

/// The number of a process, a thread, a process group or a session. A process has its first
/// thread's.
pub type Pid = i32;

/// The thread that runs this code.
#[inline(always)]
pub fn current() -> machine::Current<Thread> {
    machine::current()
}
