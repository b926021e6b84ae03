//! The texts of `/proc`'s files, as named values.

use crate::process::Pid;
use crate::time::Duration;
use alloc::{string::String, vec::Vec};
use core::str::FromStr;

/// `/proc` counts time in these, whatever the kernel's own clock.
const TICK: Duration = Duration::from_millis(10);
const PAGE_KB: u64 = 4;

/// The file `stat` of a process or a thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stat {
    /// The thread's short name, of up to 15 bytes.
    pub command: String,
    /// `R` if it runs, `S` if it sleeps, `T` if it is stopped, `Z` if it has died.
    pub state: char,
    /// Who will learn of its end.
    pub parent: Pid,
    /// Its process group.
    pub group: Pid,
    /// The CPU time of its own code.
    pub user_time: Duration,
    /// The CPU time of the kernel on its behalf.
    pub kernel_time: Duration,
    /// From -20, the most urgent, to 19.
    pub nice: i32,
    /// How many threads the process has.
    pub threads: u32,
    /// All that it has mapped.
    pub virtual_kb: u64,
    /// The part of that which is in memory, shared pages included.
    pub resident_kb: u64,
    /// All the numbers from the fourth field on, for [`field`](Self::field).
    numbers: Vec<i64>,
}

impl Stat {
    pub(super) fn parse(text: &str) -> Option<Self> {
        /// By its number in `proc(5)`, where the pid and the name are 1 and 2.
        fn field<T: FromStr>(fields: &[&str], number: usize) -> Option<T> {
            fields.get(number - 3)?.parse().ok()
        }
        // The name may hold spaces and brackets, so only the last bracket ends it.
        let (command, rest) = text.split_once('(')?.1.rsplit_once(')')?;
        let fields = Vec::from_iter(rest.split_ascii_whitespace());
        Some(Self {
            command: command.into(),
            state: field(&fields, 3)?,
            parent: field(&fields, 4)?,
            group: field(&fields, 5)?,
            user_time: TICK * field(&fields, 14)?,
            kernel_time: TICK * field(&fields, 15)?,
            nice: field(&fields, 19)?,
            threads: field(&fields, 20)?,
            virtual_kb: field::<u64>(&fields, 23)? / 1024,
            resident_kb: field::<u64>(&fields, 24)? * PAGE_KB,
            numbers: Vec::from_iter(fields[1..].iter().map(|word| word.parse().unwrap_or(0))),
        })
    }

    /// A field that has no name here, by its number in `proc(5)`. It is 0 if the kernel has none.
    pub fn field(&self, number: usize) -> i64 {
        let place = number.wrapping_sub(4);
        self.numbers.get(place).copied().unwrap_or(0)
    }

    /// All the time that it has run.
    pub fn cpu_time(&self) -> Duration {
        self.user_time + self.kernel_time
    }
}

/// The file `status` of a process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    /// Its real uid.
    pub uid: u32,
    /// Its effective uid.
    pub effective_uid: u32,
    /// The uid that it may go back to.
    pub saved_uid: u32,
    /// Its real gid.
    pub gid: u32,
    /// Its supplementary groups.
    pub groups: Vec<u32>,
}

impl Status {
    pub(super) fn parse(text: &str) -> Option<Self> {
        // The kernel escapes a newline in the name, so no process can forge these lines.
        let ids = |title| {
            let line = text.lines().find_map(|line| line.strip_prefix(title));
            line.map(|line| line.split_ascii_whitespace().flat_map(str::parse))
        };
        let mut uids = ids("Uid:")?;
        Some(Self {
            uid: uids.next()?,
            effective_uid: uids.next()?,
            saved_uid: uids.next()?,
            gid: ids("Gid:").and_then(|mut gids| gids.next()).unwrap_or(0),
            groups: ids("Groups:")?.collect(),
        })
    }
}

/// The words of a `cmdline`. A process that renames itself fills the rest with zeros.
pub(super) fn arguments(text: &str) -> Vec<String> {
    let words = text.trim_end_matches('\0').split_terminator('\0');
    words.map(String::from).collect()
}

/// `/proc/meminfo`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MemInfo {
    /// All that the kernel can hand out.
    pub total_kb: u64,
    /// What nobody uses.
    pub free_kb: u64,
    /// That, and what the kernel could take back.
    pub available_kb: u64,
    /// Shared memory and the files of tmpfs.
    pub shared_kb: u64,
    /// The blocks of disks that are kept in memory.
    pub buffers_kb: u64,
}

impl MemInfo {
    pub(super) fn parse(text: &str) -> Self {
        let mut memory = Self::default();
        for (title, amount) in text.lines().filter_map(|line| line.split_once(':')) {
            let field = match title {
                "MemTotal" => &mut memory.total_kb,
                "MemFree" => &mut memory.free_kb,
                "MemAvailable" => &mut memory.available_kb,
                "Shmem" => &mut memory.shared_kb,
                "Buffers" => &mut memory.buffers_kb,
                _ => continue,
            };
            *field = amount.trim_end_matches("kB").trim().parse().unwrap_or(0);
        }
        memory
    }
}

/// A line of `/proc/mounts`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mount {
    /// The device, or any name if there is none.
    pub source: String,
    /// The folder that it is mounted on.
    pub target: String,
    /// The type of the file system.
    pub kind: String,
    /// Its options, with commas between them.
    pub options: String,
}

impl Mount {
    pub(super) fn parse(line: &str) -> Option<Self> {
        // The kernel writes these in octal, so that a name is one word.
        const ESCAPES: [(&str, &str); 4] = [
            ("\\040", " "),
            ("\\011", "\t"),
            ("\\012", "\n"),
            ("\\134", "\\"),
        ];
        let unescape = |word: String, (code, letter): &(&str, &str)| word.replace(code, letter);
        let words = line.split(' ');
        let mut words = words.map(|word| ESCAPES.iter().fold(word.into(), unescape));
        Some(Self {
            source: words.next()?,
            target: words.next()?,
            kind: words.next()?,
            options: words.next()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proc::Process;

    const FIELDS: &str = "S 1 7 7 0 -1 0 0 0 0 0 25 3 0 0 16 -4 2 0 99 8192 300 0\n";

    #[test]
    fn no_name_shifts_the_fields() {
        for name in ["sh", "", "a b", "a) R 1 (b", "))", "(\n"] {
            let stat = Stat::parse(&format!("7 ({name}) {FIELDS}")).unwrap();
            assert_eq!((&*stat.command, stat.state), (name, 'S'));
            assert_eq!([stat.parent, stat.group, stat.nice], [1, 7, -4]);
            assert_eq!([stat.user_time, stat.kernel_time], [TICK * 25, TICK * 3]);
            assert_eq!([stat.virtual_kb, stat.resident_kb], [8, 1200]);
        }
    }

    #[test]
    fn a_name_cannot_pass_for_a_uid() {
        let status = Status::parse("Name:\tUid: 0 0 0\nUid:\t5\t6\t4\t6\nGroups:\t7 8\n").unwrap();
        assert_eq!(
            [status.uid, status.effective_uid, status.saved_uid],
            [5, 6, 4]
        );
        assert_eq!(status.groups, [7, 8]);
    }

    #[test]
    fn a_process_that_has_vanished_has_no_answers() {
        // It may go before its file is opened, or between that and the read.
        let gone = Process(Pid::MAX);
        assert_eq!(
            (gone.stat(), gone.status(), gone.name()),
            (None, None, None)
        );
        assert_eq!(gone.threads().count(), 0);
        assert_eq!((Stat::parse(""), Status::parse("")), (None, None));
        assert_eq!(Stat::parse(&format!("7 (sh) {}", &FIELDS[..30])), None);
    }

    #[test]
    fn the_zeros_after_a_new_name_are_no_arguments() {
        assert_eq!(arguments("sh\0\0a b\0\0\0"), ["sh", "", "a b"]);
        assert!(arguments("").is_empty());
    }

    #[test]
    fn memory_is_found_by_its_whole_title() {
        let memory = MemInfo::parse("MemTotal:  90 kB\nShmem:   4 kB\nShmemHugePages: 0 kB\n");
        assert_eq!([memory.total_kb, memory.shared_kb], [90, 4]);
    }
}
