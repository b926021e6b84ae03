//! `top`.

use super::Task;
use super::columns::clock;
use crate::failure::{About, Failure, Outcome};
use crate::options::Options;
use crate::output;
use alloc::collections::BTreeMap;
use alloc::{string::String, vec::Vec};
use sys::process::Pid;
use sys::time::{Duration, Instant};
use sys::{fd::Fd, poll, proc, terminal, users};

pub fn top(words: &[String]) -> Outcome {
    let options = Options::parse(words, "b H d: m: n:")?;
    let delay = Duration::try_from_secs_f64(options.number("d")?.unwrap_or(3.0))?;
    let modes = terminal::Termios::get(Fd::STDIN).ok();
    let modes = modes.filter(|_| !options.has("b") && terminal::is_terminal(Fd::STDOUT));
    let most = options.number("m")?.or(modes.map(|_| 20));
    let rounds = options.number("n")?.unwrap_or(u64::MAX);
    let _ = modes.map(|modes| modes.raw().set(Fd::STDIN));
    // The first round measures from the start of the machine.
    let mut previous = Sample::default();
    let outcome = (1..=rounds).try_for_each(|round| {
        out!("{}", if modes.is_some() { "\x1b[H\x1b[J" } else { "" });
        print_top(Task::all(options.has("H")), &mut previous, most)?;
        output::flush()?;
        let mut key = [0];
        match modes {
            _ if round == rounds => {}
            None => sys::thread::sleep(delay),
            Some(_) if !Fd::STDIN.wait_for(poll::READABLE, Some(delay))? => {}
            Some(_) if Fd::STDIN.read(&mut key)? == 1 && !b"q\x03".contains(&key[0]) => {}
            Some(_) => return Err(Failure::Status(0)),
        }
        Ok(())
    });
    let _ = modes.map(|modes| modes.set(Fd::STDIN));
    outcome
}

/// How long each task had run at some moment.
#[derive(Default)]
struct Sample {
    taken: Instant,
    cpu_times: BTreeMap<Pid, Duration>,
}

fn print_top(mut tasks: Vec<Task>, previous: &mut Sample, most: Option<usize>) -> Outcome {
    let now = Sample {
        cpu_times: BTreeMap::from_iter(tasks.iter().map(|task| (task.tid, task.stat.cpu_time()))),
        taken: Instant::now(),
    };
    let before = core::mem::replace(previous, now);
    let used = |task: &Task| {
        let earlier = before.cpu_times.get(&task.tid).copied().unwrap_or_default();
        task.stat.cpu_time().saturating_sub(earlier)
    };
    tasks.sort_by_key(|task| core::cmp::Reverse(used(task)));
    let memory = proc::meminfo().about("/proc/meminfo")?;
    let (total, free) = (memory.total_kb, memory.free_kb);
    let running = tasks.iter().filter(|task| task.stat.state == 'R').count();
    outln!("Tasks: {} total, {running} running", tasks.len());
    outln!("Mem: {total}k total, {}k used, {free}k free", total - free);
    outln!("  PID USER          NI     RES S  %CPU  %MEM     TIME NAME");
    for task @ Task { tid, stat, .. } in tasks.iter().take(most.unwrap_or(usize::MAX)) {
        let (user, resident) = (users::name(task.status.uid), stat.resident_kb);
        let cpu = 100.0 * used(task).div_duration_f64(before.taken.elapsed());
        let share = resident as f64 * 100.0 / total as f64;
        let name = if *tid == task.pid {
            task.name()
        } else {
            stat.command.clone()
        };
        out!("{tid:5} {user:12} {:3} {resident:6}k ", stat.nice);
        outln!(
            "{} {cpu:5.1} {share:5.1} {} {name}",
            stat.state,
            clock(stat.cpu_time())
        );
    }
    Ok(())
}
