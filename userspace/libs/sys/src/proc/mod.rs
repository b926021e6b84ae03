//! What `/proc` says of processes, memory and mounts. Linux: `proc(5)`.
//!
//! A process may end between any two reads, so each question about one has an `Option` for its
//! answer. It also chooses its own name, which may hold any bytes.

mod formats;

pub use formats::{MemInfo, Mount, Stat, Status};

use crate::process::Pid;
use crate::{Result, fs};
use alloc::{format, string::String, string::ToString, vec::Vec};

/// The folder of one process, which need not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Process(pub Pid);

/// The folder of one thread, in its process's `task`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Thread {
    process: Process,
    /// Its id. The first thread has that of the process.
    pub tid: Pid,
}

/// Every process that the caller may see.
pub fn processes() -> impl Iterator<Item = Process> {
    numbers_in("/proc").map(Process)
}

impl Process {
    /// The caller's.
    pub fn own() -> Self {
        Self(crate::process::id())
    }

    /// Its threads.
    pub fn threads(self) -> impl Iterator<Item = Thread> {
        let tids = numbers_in(&format!("/proc/{}/task", self.0));
        tids.map(move |tid| Thread { process: self, tid })
    }

    /// Whose folder it is, which is cheaper to learn than the [`status`](Self::status).
    pub fn owner(self) -> Option<u32> {
        Some(fs::metadata(&format!("/proc/{}", self.0)).ok()?.uid)
    }

    /// Its state, with the times of all its threads.
    pub fn stat(self) -> Option<Stat> {
        Stat::parse(&self.read("stat")?)
    }

    /// Whom it runs as.
    pub fn status(self) -> Option<Status> {
        Status::parse(&self.read("status")?)
    }

    /// Its command line. One that has died and awaits its parent has none.
    pub fn arguments(self) -> Vec<String> {
        formats::arguments(&self.read("cmdline").unwrap_or_default())
    }

    /// The first word of that, without its folder. An app has its package's name there.
    pub fn name(self) -> Option<String> {
        let arguments = self.arguments();
        let name = arguments.first()?.rsplit('/').next()?;
        (!name.is_empty()).then(|| name.into())
    }

    /// How soon the kernel would kill it for memory: the highest goes first.
    pub fn oom_score(self) -> Option<i32> {
        self.read("oom_score")?.trim().parse().ok()
    }

    /// What is added to that score, from -1000 to 1000.
    pub fn oom_score_adj(self) -> Option<i32> {
        self.read("oom_score_adj")?.trim().parse().ok()
    }

    /// Changes that.
    pub fn set_oom_score_adj(self, adj: i32) -> Result<()> {
        fs::write(&format!("/proc/{}/oom_score_adj", self.0), adj.to_string())
    }

    fn read(self, file: &str) -> Option<String> {
        let bytes = fs::read(&format!("/proc/{}/{file}", self.0)).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl Thread {
    /// Its state, with its own name and times.
    pub fn stat(self) -> Option<Stat> {
        Stat::parse(&self.read("stat")?)
    }

    /// Where in the kernel it sleeps, if it does.
    pub fn wait_channel(self) -> Option<String> {
        let place = String::from(self.read("wchan")?.trim());
        Some(place).filter(|place| !place.is_empty() && place != "0")
    }

    fn read(self, file: &str) -> Option<String> {
        self.process.read(&format!("task/{}/{file}", self.tid))
    }
}

/// The use of the machine's memory.
pub fn meminfo() -> Result<MemInfo> {
    Ok(MemInfo::parse(&fs::read_to_string("/proc/meminfo")?))
}

/// What is mounted.
pub fn mounts() -> Result<Vec<Mount>> {
    let text = fs::read_to_string("/proc/mounts")?;
    Ok(text.lines().filter_map(Mount::parse).collect())
}

/// The kernel's command line.
pub fn command_line() -> Result<String> {
    fs::read_to_string("/proc/cmdline")
}

fn numbers_in(folder: &str) -> impl Iterator<Item = Pid> + use<> {
    let names = fs::read_dir(folder).unwrap_or_default();
    names.into_iter().filter_map(|name| name.parse().ok())
}
