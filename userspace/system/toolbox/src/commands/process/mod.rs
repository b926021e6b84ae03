//! The commands that show, signal and start processes, and what they read from `/proc`.

pub mod kill;
pub mod launch;
pub mod ps;

use alloc::{format, string::String, vec::Vec};
use sys::fs;
use sys::process::Pid;

/// A process, or one of its threads.
#[derive(Clone)]
pub struct Task {
    pub pid: Pid,
    pub tid: Pid,
    pub uid: u32,
    /// The thread's own short name.
    pub command: String,
    /// The process's arguments. A zombie has none.
    pub arguments: Vec<String>,
    /// The fields of `stat` that follow the name.
    stat: Vec<String>,
}

impl Task {
    /// All processes, or all `threads` of all, by number.
    pub fn all(threads: bool) -> Vec<Self> {
        let mut tasks = Vec::new();
        for pid in numbered("/proc") {
            match threads {
                true => {
                    let tids = numbered(&format!("/proc/{pid}/task")).into_iter();
                    tasks.extend(tids.filter_map(|tid| Self::read(pid, Some(tid))));
                }
                false => tasks.extend(Self::read(pid, None)),
            }
        }
        tasks
    }

    /// `None` if it has ended meanwhile.
    fn read(pid: Pid, tid: Option<Pid>) -> Option<Self> {
        let read = |name: &str| {
            let bytes = fs::read(&format!("/proc/{pid}/{name}")).ok()?;
            Some(String::from_utf8_lossy(&bytes).into_owned())
        };
        let stat = read(&tid.map_or("stat".into(), |tid| format!("task/{tid}/stat")))?;
        let (command, fields) = stat.split_once('(')?.1.rsplit_once(')')?;
        let status = read("status")?;
        let uids = status.lines().find_map(|line| line.strip_prefix("Uid:"))?;
        let arguments = read("cmdline").unwrap_or_default();
        let arguments = arguments.trim_end_matches('\0').split_terminator('\0');
        let printable = |text: &str| text.replace(char::is_control, "?");
        Some(Self {
            pid,
            tid: tid.unwrap_or(pid),
            uid: uids.split_whitespace().next()?.parse().ok()?,
            command: printable(command),
            arguments: arguments.map(printable).collect(),
            stat: fields.split_whitespace().map(String::from).collect(),
        })
    }

    /// The field with this number in the `proc(5)` manual page.
    pub fn field(&self, number: usize) -> &str {
        self.stat.get(number - 3).map_or("0", String::as_str)
    }

    pub fn number(&self, field: usize) -> u64 {
        self.field(field).parse().unwrap_or(0)
    }

    /// The time that it has run, in hundredths of a second.
    pub fn ticks(&self) -> u64 {
        self.number(14) + self.number(15)
    }

    /// The first argument, without its directory.
    pub fn name(&self) -> String {
        match self.arguments.first() {
            Some(path) => super::files::last_part(path).into(),
            None => format!("[{}]", self.command),
        }
    }
}

fn numbered(folder: &str) -> Vec<Pid> {
    let names = fs::read_dir(folder).unwrap_or_default();
    let mut numbers = Vec::from_iter(names.iter().filter_map(|name| name.parse().ok()));
    numbers.sort_unstable();
    numbers
}
