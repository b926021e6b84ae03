//! What `ps -o` can show of a task. Android: the table of fields in toybox's `ps.c`.

use super::{Task, printable};
use alloc::{format, string::String, string::ToString};
use sys::proc::{self, Process};
use sys::time::{self, DateTime, Duration};
use sys::{fs, users};

// The numbers of the fields of `/proc/PID/stat` that only `ps` reads.
pub const SESSION: usize = 6;
pub const TERMINAL: usize = 7;
const FOREGROUND_GROUP: usize = 8;
const FLAGS: usize = 9;
const MINOR_FAULTS: usize = 10;
const MAJOR_FAULTS: usize = 12;
const PRIORITY: usize = 18;
const START_TIME: usize = 22;
/// Linux gives it only while a core is dumped, and 0 otherwise.
const INSTRUCTION_POINTER: usize = 30;
const CPU: usize = 39;
const REAL_TIME_PRIORITY: usize = 40;
const POLICY: usize = 41;

/// A title, a width that is negative for text that stands to the left, and the value.
pub type Column = (&'static str, isize, fn(&Task) -> String);

#[rustfmt::skip]
const COLUMNS: &[Column] = &[
    ("PID", 5, |task| task.pid.to_string()),
    ("PPID", 5, |task| task.stat.parent.to_string()),
    ("PGID", 5, |task| task.stat.group.to_string()),
    ("TID", 5, |task| task.tid.to_string()),
    ("TCNT", 4, |task| task.stat.threads.to_string()),
    ("UID", 5, |task| task.status.effective_uid.to_string()),
    ("USER", -12, |task| users::name(task.status.effective_uid)),
    ("RUID", 4, |task| task.status.uid.to_string()),
    ("RUSER", -8, |task| users::name(task.status.uid)),
    ("GID", 8, |task| task.status.gid.to_string()),
    ("GROUP", -8, |task| users::name(task.status.gid)),
    ("RGID", 4, |task| task.status.gid.to_string()),
    ("RGROUP", -8, |task| users::name(task.status.gid)),
    ("S", -1, |task| task.stat.state.into()),
    ("STAT", -5, state_and_marks),
    ("F", 1, |task| format!("{:o}", task.stat.field(FLAGS) >> 6 & 5)),
    ("WCHAN", -6, wait_channel),
    ("ADDR", 12, |task| format!("{:x}", task.stat.field(INSTRUCTION_POINTER))),
    ("NI", 3, |task| task.stat.nice.to_string()),
    ("PR", 2, |task| task.stat.field(PRIORITY).to_string()),
    ("PRI", 3, |task| (39 - task.stat.field(PRIORITY)).to_string()),
    ("RTPRIO", 6, |task| or_dash(task.stat.field(REAL_TIME_PRIORITY))),
    ("SCH", 3, |task| task.stat.field(POLICY).to_string()),
    ("CPU", 3, |task| task.stat.field(CPU).to_string()),
    ("PSR", 3, |task| task.stat.field(CPU).to_string()),
    ("VSZ", 7, |task| task.stat.virtual_kb.to_string()),
    ("SZ", 5, |task| (task.stat.virtual_kb / 4).to_string()),
    ("RSS", 6, |task| task.stat.resident_kb.to_string()),
    ("VIRT", 4, |task| short_size(task.stat.virtual_kb)),
    ("RES", 4, |task| short_size(task.stat.resident_kb)),
    ("%VSZ", 5, |task| share_of_memory(task.stat.virtual_kb)),
    ("%MEM", 5, |task| share_of_memory(task.stat.resident_kb)),
    ("MINFL", 6, |task| task.stat.field(MINOR_FAULTS).to_string()),
    ("MAJFL", 6, |task| task.stat.field(MAJOR_FAULTS).to_string()),
    ("OOM", 5, |task| Process(task.pid).oom_score_adj().map_or("-".into(), |it| it.to_string())),
    ("TIME", 8, |task| clock(task.stat.cpu_time())),
    ("TIME+", 9, |task| fine_clock(task.stat.cpu_time())),
    ("ELAPSED", 11, elapsed),
    ("STIME", 5, start_time),
    ("%CPU", 4, |task| format!("{:.1}", share_of_cpu(task))),
    ("C", 1, |task| format!("{:.0}", share_of_cpu(task))),
    ("TTY", -8, terminal),
    // The kernel runs no other programs, and has neither SELinux nor control groups.
    ("BIT", 3, |_| "64".into()),
    ("LABEL", -30, |_| "-".into()),
    ("PCY", 3, |_| "-".into()),
    ("CMD", -15, |task| task.stat.command.clone()),
    ("COMM", -27, |task| crate::commands::files::last_part(&program(task)).into()),
    ("COMMAND", -27, program),
    ("NAME", -27, Task::name),
    ("ARGS", -27, name_and_arguments),
    ("CMDLINE", -27, |task| task.arguments.join(" ")),
];

#[rustfmt::skip]
const ALIASES: [(&str, &str); 9] = [
    ("NICE", "NI"), ("SCHED", "SCH"), ("ETIME", "ELAPSED"), ("PCPU", "%CPU"), ("VSIZE", "VSZ"),
    ("UNAME", "USER"), ("PMEM", "%MEM"), ("STATE", "S"), ("PGRP", "PGID"),
];

/// The column of this name, in either case.
pub fn find(name: &str) -> Option<Column> {
    let name = name.to_ascii_uppercase();
    let alias = ALIASES.iter().find(|alias| alias.0 == name);
    let title = alias.map_or(&*name, |alias| alias.1);
    COLUMNS.iter().find(|column| column.0 == title).copied()
}

fn or_dash(number: i64) -> String {
    if number == 0 {
        "-".into()
    } else {
        number.to_string()
    }
}

fn name_and_arguments(task: &Task) -> String {
    let arguments = task.arguments.iter().skip(1);
    arguments.fold(task.name(), |text, word| text + " " + word)
}

/// The file that it runs. Only its owner and root may know.
fn program(task: &Task) -> String {
    let link = fs::read_link(&format!("/proc/{}/exe", task.pid));
    link.map_or_else(
        |_| format!("[{}]", task.stat.command),
        |path| printable(&path),
    )
}

/// Where in the kernel it sleeps, or 0. It is always one word, since scripts count columns.
fn wait_channel(task: &Task) -> String {
    let place = fs::read_to_string(&format!("/proc/{}/task/{}/wchan", task.pid, task.tid));
    match place.unwrap_or_default().trim() {
        "" => "0".into(),
        place => place.replace(' ', "_"),
    }
}

fn state_and_marks(task: &Task) -> String {
    let (stat, pid) = (&task.stat, i64::from(task.pid));
    let marks = [
        (true, stat.state),
        (stat.nice < 0, '<'),
        (stat.nice > 0, 'N'),
        (stat.field(SESSION) == pid, 's'),
        (stat.field(FOREGROUND_GROUP) == pid, '+'),
    ];
    marks
        .iter()
        .filter(|mark| mark.0)
        .map(|mark| mark.1)
        .collect()
}

pub fn terminal(task: &Task) -> String {
    let device = task.stat.field(TERMINAL);
    match (device >> 8 & 0xfff, device & 0xff) {
        (0, _) => "?".into(),
        (5, 1) => "console".into(),
        (136, number) => format!("pts/{number}"),
        (204, number @ 64..) => format!("ttyAMA{}", number - 64),
        (major, minor) => format!("{major}:{minor}"),
    }
}

fn age(task: &Task) -> Duration {
    let started = Duration::from_millis(10 * task.stat.field(START_TIME) as u64);
    time::uptime().saturating_sub(started)
}

fn start_time(task: &Task) -> String {
    let start = DateTime::from_epoch(time::since_epoch().saturating_sub(age(task)).as_secs());
    format!("{:02}:{:02}", start.hour, start.minute)
}

pub fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

/// Without the hours, while there are none.
fn elapsed(task: &Task) -> String {
    let text = clock(age(task));
    text.strip_prefix("00:").unwrap_or(&text).into()
}

fn fine_clock(time: Duration) -> String {
    let seconds = time.as_secs();
    format!(
        "{}:{:02}.{:02}",
        seconds / 60,
        seconds % 60,
        time.subsec_millis() / 10
    )
}

/// In percent, over all its life.
fn share_of_cpu(task: &Task) -> f64 {
    let life = age(task).max(Duration::from_millis(10));
    100.0 * task.stat.cpu_time().div_duration_f64(life)
}

fn share_of_memory(kb: u64) -> String {
    let total = proc::meminfo().map_or(u64::MAX, |memory| memory.total_kb);
    format!("{:.1}", 100.0 * kb as f64 / total as f64)
}

fn short_size(kb: u64) -> String {
    match kb {
        ..1000 => format!("{kb}K"),
        1000..10_000 => format!("{:.1}M", kb as f64 / 1024.0),
        10_000..1_000_000 => format!("{}M", kb >> 10),
        _ => format!("{:.1}G", kb as f64 / 1_048_576.0),
    }
}
