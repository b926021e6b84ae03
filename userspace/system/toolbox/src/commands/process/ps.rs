//! `ps` and `top`.

use super::Task;
use crate::failure::{About, Failure, Outcome, succeed_if};
use crate::options::{Options, number};
use crate::output;
use alloc::collections::BTreeMap;
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::proc::{self, Process};
use sys::process::Pid;
use sys::time::{Duration, Instant};
use sys::{fd::Fd, poll, terminal, users};

pub const USAGE: &str = "[-ATf] [-p PID,...] [-u USER,...] [-o COLUMN[=TITLE],...]
columns: PID PPID PGID TID UID USER S NI VSZ RSS TCNT TIME OOM CMD NAME ARGS";

/// A title, a width that is negative for text that stands to the left, and the value.
type Column = (&'static str, isize, fn(&Task) -> String);

#[rustfmt::skip]
const COLUMNS: &[Column] = &[
    ("PID", 5, |task| task.pid.to_string()),
    ("PPID", 5, |task| task.stat.parent.to_string()),
    ("PGID", 5, |task| task.stat.group.to_string()),
    ("TID", 5, |task| task.tid.to_string()),
    ("UID", 5, |task| task.uid.to_string()),
    ("USER", -12, |task| users::name(task.uid)),
    ("S", 1, |task| task.stat.state.into()),
    ("NI", 3, |task| task.stat.nice.to_string()),
    ("VSZ", 7, |task| task.stat.virtual_kb.to_string()),
    ("RSS", 6, |task| task.stat.resident_kb.to_string()),
    ("TCNT", 4, |task| task.stat.threads.to_string()),
    ("TIME", 8, clock),
    ("OOM", 5, oom_score_adj),
    ("CMD", -15, |task| task.stat.command.clone()),
    ("COMM", -15, |task| task.stat.command.clone()),
    ("NAME", -27, Task::name),
    ("ARGS", -27, name_and_arguments),
    ("CMDLINE", -27, |task| task.arguments.join(" ")),
];

fn name_and_arguments(task: &Task) -> String {
    let arguments = task.arguments.iter().skip(1);
    arguments.fold(task.name(), |text, word| text + " " + word)
}

fn clock(task: &Task) -> String {
    let seconds = task.stat.cpu_time().as_secs();
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

fn oom_score_adj(task: &Task) -> String {
    let score = Process(task.pid).oom_score_adj();
    score.map_or_else(String::new, |score| score.to_string())
}

fn row(cells: impl Iterator<Item = (isize, String)>) -> String {
    let pad = |(width, text): (isize, String)| match width {
        0.. => format!("{text:>0$} ", width as usize),
        _ => format!("{text:<0$} ", -width as usize),
    };
    String::from_iter(cells.map(pad)).trim_end().into()
}

/// Differs from Android, whose `ps` shows only the caller's session unless it is given `-A`.
pub fn ps(words: &[String]) -> Outcome {
    let options = Options::parse(words, "A e a w f T o: p: u:")?;
    let list = |flag| Vec::from_iter(options.values(flag).flat_map(|list| list.split([',', ' '])));
    let mut names = list("o");
    if names.is_empty() {
        let default = match (options.has("T"), options.has("f")) {
            (true, _) => "USER,PID,TID,PPID,VSZ,RSS,S,CMD",
            (_, true) => "USER,PID,PPID,TIME,ARGS",
            _ => "USER,PID,PPID,VSZ,RSS,S,NAME",
        };
        names.extend(default.split(','));
    }
    let mut columns = Vec::new();
    for name in names {
        let (key, title) = name.split_once('=').unzip();
        let key = key.unwrap_or(name);
        let column = COLUMNS
            .iter()
            .find(|(own, ..)| own.eq_ignore_ascii_case(key));
        let &(own_title, width, value) =
            column.ok_or(Failure::usage(format_args!("unknown column '{name}'")))?;
        columns.push((title.unwrap_or(own_title), width, value));
    }
    let pids = [list("p"), options.operands.clone()].concat();
    let pids = Outcome::<Vec<i32>>::from_iter(pids.into_iter().map(number))?;
    let uids = Vec::from_iter(list("u").into_iter().map(users::id));
    let mut tasks = Task::all(options.has("T"));
    if !pids.is_empty() || !uids.is_empty() {
        tasks.retain(|task| pids.contains(&task.pid) || uids.contains(&Some(task.uid)));
    }
    if columns.iter().any(|(title, ..)| !title.is_empty()) {
        let titles = columns
            .iter()
            .map(|&(title, width, _)| (width, title.into()));
        outln!("{}", row(titles));
    }
    for task in &tasks {
        let cells = columns
            .iter()
            .map(|&(_, width, value)| (width, value(task)));
        outln!("{}", row(cells));
    }
    succeed_if(!tasks.is_empty())
}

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
        let (user, resident) = (users::name(task.uid), stat.resident_kb);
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
            clock(task)
        );
    }
    Ok(())
}
