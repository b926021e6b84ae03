//! `rogue calls|binder|parcels UID SEED COUNT FAIL`: does random things as an app, in several
//! processes, while one in `FAIL` of the kernel's allocations fails (none for 0).
//!
//! Most arguments are good, so that calls get past their checks. It prints how often each thing was
//! tried and how often it succeeded. This process stays root, and replaces workers that end or
//! stall.

#![no_std]
#![no_main]

extern crate alloc;

mod arguments;
mod calls;
mod commands;
mod parcels;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use dice::Dice;
use sys::fd::Fd;
use sys::fs::{self, File};
use sys::mem::{Mapping, PAGE_SIZE, Protection};
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Signal};
use sys::time::Duration;
use sys::{Errno, Result, env, println, thread};

const WORKERS: usize = 4;
const HOME: &str = "/data/rogue";
const FAILURES: &str = "/sys/kernel/debug/fail_page_alloc/interval";
const LOOK: Duration = Duration::from_millis(20);

/// One kind of abuse.
trait Abuse {
    /// What can be tried. [`Tally::note`] takes a place in this list.
    fn names(&self) -> Vec<String>;

    /// Runs in a worker, for as long as that likes.
    fn work(&'static self, dice: Dice, tally: Tally);

    /// For how many looks a worker may do nothing.
    fn patience(&self) -> u32;
}

/// Counters that all processes share: each worker's steps, then tries and successes for each name.
#[derive(Clone, Copy)]
struct Tally {
    counters: &'static [AtomicU32],
    worker: usize,
}

impl Tally {
    fn note(self, name: usize, succeeded: bool) {
        self.counters[self.worker].fetch_add(1, Relaxed);
        self.counters[WORKERS + 2 * name].fetch_add(1, Relaxed);
        self.counters[WORKERS + 2 * name + 1].fetch_add(succeeded.into(), Relaxed);
    }

    /// Takes back a success that was noted beforehand, for a call that returns only if it fails.
    fn retract(self, name: usize) {
        self.counters[WORKERS + 2 * name + 1].fetch_sub(1, Relaxed);
    }
}

sys::main!(main);

fn main() -> Result<()> {
    let [_, mode, uid, seed, count, fail] = &env::args()[..] else {
        return Err(Errno::EINVAL);
    };
    let number = |text: &str| text.parse::<u64>().map_err(|_| Errno::EINVAL);
    let (uid, mut dice, count) = (
        number(uid)? as u32,
        Dice(number(seed)?),
        number(count)? as u32,
    );
    let abuse: &'static dyn Abuse = match &**mode {
        "calls" => Box::leak(Box::new(calls::Calls::new())),
        "binder" => &commands::Commands,
        "parcels" => Box::leak(Box::new(parcels::Parcels::new()?)),
        _ => return Err(Errno::EINVAL),
    };
    let memory = File::in_memory("tally")?;
    memory.set_len(4 * PAGE_SIZE as u64)?;
    let counters = Box::leak(Box::new(Mapping::shared(
        *memory,
        4 * PAGE_SIZE,
        Protection::READ_WRITE,
    )?));
    let counters = counters.as_atomics();
    drop(memory);
    fs::create_dir_all(HOME, 0o755)?;
    fs::mount("tmpfs", HOME, "tmpfs", 0, "size=4m")?;

    fs::write(FAILURES, fail)?;

    // Each worker's pid, its steps at the last look, and for how many looks those have not changed.
    let mut workers = [(None, 0, 0); WORKERS];
    while counters[..WORKERS]
        .iter()
        .map(|steps| steps.load(Relaxed))
        .sum::<u32>()
        < count
    {
        for (worker, (pid, seen, idle)) in workers.iter_mut().enumerate() {
            let steps = counters[worker].load(Relaxed);
            *idle = if steps == *seen { *idle + 1 } else { 0 };
            *seen = steps;
            if let Some(pid) = *pid
                && *idle > abuse.patience()
            {
                _ = signal::kill(pid, Signal::KILL);
            }
            if pid.is_none_or(|pid| process::try_wait(pid) != Ok(None)) {
                let (dice, tally) = (Dice(dice.any()), Tally { counters, worker });
                *pid = spawn(uid, || abuse.work(dice, tally)).ok();
                *idle = 0;
            }
        }
        thread::sleep(LOOK);
    }
    fs::write(FAILURES, "0")?;
    // The workers' own children must go too.
    spawn(uid, || _ = signal::kill(-1, Signal::KILL)).and_then(process::wait)?;
    for pid in workers.iter().filter_map(|worker| worker.0) {
        signal::kill(pid, Signal::KILL).and_then(|()| process::wait(pid))?;
    }
    while fs::unmount(HOME) == Err(Errno::EBUSY) {
        thread::sleep(LOOK);
    }
    for (name, counts) in abuse.names().iter().zip(counters[WORKERS..].chunks(2)) {
        println!(
            "{name} {} {}",
            counts[0].load(Relaxed),
            counts[1].load(Relaxed)
        );
    }
    Ok(())
}

/// Runs `work` as `uid`, in a session of its own and away from the console.
fn spawn(uid: u32, work: impl FnOnce()) -> Result<Pid> {
    if let Fork::Parent(pid) = process::fork()? {
        return Ok(pid);
    }
    let prepare = || {
        let null = File::open_read_write("/dev/null")?;
        (0..3).try_for_each(|fd| null.duplicate_to(Fd(fd)))?;
        process::new_session().and(fs::set_current_dir(HOME))?;
        fs::write("/proc/self/oom_score_adj", "1000")?;
        process::set_groups(&[])
            .and(process::set_gid(uid))
            .and(process::set_uid(uid))
    };
    if prepare().is_ok() {
        work();
    }
    process::exit(0)
}

/// Runs `work` here and in a second thread, so that the two race for what a process's threads
/// share.
fn on_two_threads(mut dice: Dice, work: impl Fn(Dice) + Clone + Send + 'static) {
    let (other, same) = (Dice(dice.any()), work.clone());
    _ = thread::spawn_named("rival", move || same(other));
    work(dice);
}
