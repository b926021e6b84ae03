//! `dumpsys activity processes`, `lru` and `oom`.
//! Android: `dumpProcessesLocked` and `dumpOomLocked`.

use alloc::{format, string::String, vec::Vec};
use core::fmt::{Result, Write};

use super::{DumpOptions, Span};
use crate::am::model::ActivityManager;
use crate::am::model::processes::{MemoryLevel, ProcessRecord, SchedGroup, adj, format_uid};

fn is_shown(process: &ProcessRecord, options: &DumpOptions) -> bool {
    let mut packages = process.apps.iter().map(|app| &app.package_name);
    packages.any(|name| options.shows(name) && options.names.first().is_none_or(|it| it == name))
}

impl ActivityManager {
    pub(super) fn dump_processes(&self, out: &mut String, options: &DumpOptions) -> Result {
        let shown = Vec::from_iter(self.processes.iter().filter(|it| is_shown(it, options)));
        if shown.is_empty() {
            return Ok(());
        }
        writeln!(out, "  All known processes:")?;
        for process in &shown {
            self.dump_process(out, process)?;
        }
        writeln!(out, "\n  UID states:")?;
        for &uid in self.processes.uids.keys() {
            if shown.iter().any(|process| process.uid() == uid) {
                let (name, record) = (format_uid(uid), self.describe_uid(uid));
                writeln!(out, "    UID {name}: {record}")?;
            }
        }
        writeln!(out)?;
        self.dump_lru(out, options)?;
        writeln!(out, "\n  PID mappings:")?;
        for process in &shown {
            let record = self.process_name(Some(process.pid));
            writeln!(out, "    PID #{}: {record}", process.pid)?;
        }
        self.dump_special_processes(out)
    }

    fn dump_process(&self, out: &mut String, process: &ProcessRecord) -> Result {
        let ProcessRecord { pid, adj, .. } = process;
        let kind = if process.persistent {
            "*PERS*"
        } else {
            "*APP*"
        };
        let (uid, user) = (process.uid(), process.user_id());
        writeln!(out, "  {kind} UID {uid} {}", self.process_name(Some(*pid)))?;
        writeln!(out, "    user #{user} uid={}", process.apps[0].uid)?;
        let packages = Vec::from_iter(process.apps.iter().map(|app| &*app.package_name));
        writeln!(out, "    packageList={{{}}}", packages.join(", "))?;
        writeln!(out, "    pid={pid} starting={}", process.thread.is_none())?;
        let used = Span::between(self.system.uptime(), process.last_activity_time);
        writeln!(out, "    lastActivityTime={used}")?;
        writeln!(out, "    oom: cur={adj} set={adj}")?;
        let (group, trim) = (process.sched_group, process.trim_memory_level);
        writeln!(
            out,
            "    curSchedGroup={} trimMemoryLevel={trim}",
            group as i32
        )?;
        writeln!(
            out,
            "    curProcState={0} setProcState={0}",
            process.state as i32
        )?;
        let (ui, services) = (process.has_shown_ui, process.foreground_services);
        writeln!(out, "    hasShownUi={ui} foregroundServices={services}")
    }

    pub(super) fn dump_lru(&self, out: &mut String, options: &DumpOptions) -> Result {
        let counts = self.lru_counts();
        writeln!(out, "  Process LRU list (sorted by oom_adj, {counts}):")?;
        self.dump_process_oom_list(out, options, false)
    }

    pub(super) fn dump_oom(&self, out: &mut String, options: &DumpOptions) -> Result {
        writeln!(out, "  OOM levels:")?;
        let classes = adj::CLASSES.iter().map(|&(adj, name, _)| (adj, name));
        for (adj, name) in classes.chain([(adj::CACHED_MAX, "CACHED_APP_MAX_ADJ")]) {
            writeln!(out, "    {adj:4}: {name}")?;
        }
        writeln!(out, "\n  Process OOM control ({}):", self.lru_counts())?;
        self.dump_process_oom_list(out, options, true)?;
        self.dump_special_processes(out)
    }

    fn lru_counts(&self) -> String {
        let total = self.processes.iter().count();
        let upper = total - self.processes.activity_start();
        format!("{total} total, non-act at {upper}, non-svc at {upper}")
    }

    /// Two lines such as `Proc # 0: fore  T/A/TOP  trm: 0 231:org.example/u0a5 (top-activity)`, and
    /// the client that is the reason. The number is the process's place in the order of use.
    fn dump_process_oom_list(&self, out: &mut String, options: &DumpOptions, full: bool) -> Result {
        let mut sorted = Vec::from_iter(self.processes.iter().enumerate());
        sorted.retain(|(_, process)| is_shown(process, options));
        sorted.sort_by_key(|(_, process)| (process.adj, process.state));
        for (place, process) in sorted {
            let kind = if process.persistent { "PERS" } else { "Proc" };
            let group = match process.sched_group {
                SchedGroup::Background => 'B',
                SchedGroup::Default => 'F',
                SchedGroup::TopApp => 'T',
            };
            let foreground = match (process.foreground_activities, process.foreground_services) {
                (true, _) => 'A',
                (_, true) => 'S',
                _ => ' ',
            };
            let (score, state) = (
                adj::make_oom_adj_string(process.adj),
                process.state.names().1,
            );
            write!(
                out,
                "    {kind} #{place:2}: {score} {group}/{foreground}/{state}"
            )?;
            let (trim, why) = (process.trim_memory_level, process.adj_type);
            writeln!(out, " trm:{trim:2} {process} ({why})")?;
            if let Some(client) = process.adj_source.and_then(|pid| self.processes.get(pid)) {
                writeln!(out, "        {}<=Proc{{{client}}}", process.name)?;
            }
            if full {
                writeln!(out, "        oom: cur={0} set={0}", process.adj)?;
                writeln!(out, "        state: cur={state} set={state}")?;
            }
        }
        Ok(())
    }

    fn dump_special_processes(&self, out: &mut String) -> Result {
        let list = &self.processes;
        writeln!(out, "\n  mHomeProcess: {}", self.process_name(list.home))?;
        writeln!(
            out,
            "  mPreviousProcess: {}",
            self.process_name(list.previous)
        )?;
        writeln!(out, "  mLastMemoryLevel={}", list.memory.level as i32)
    }

    /// How short the manager takes memory to be, in the word of `dumpsys meminfo`.
    pub fn memory_status(&self) -> &'static str {
        match self.processes.memory.level {
            MemoryLevel::Normal => "normal",
            MemoryLevel::Moderate => "moderate",
            MemoryLevel::Low => "low",
            MemoryLevel::Critical => "critical",
        }
    }

    /// How many activities have an instance in a process.
    pub fn activity_count(&self, pid: i32) -> usize {
        self.stack.all().filter(|it| it.pid == Some(pid)).count()
    }
}
