//! The small services that the activity manager publishes beside its own: `cpuinfo` and
//! `permission`. Android: `CpuBinder` and `PermissionController`.
//!
//! Differs from Android: CPU shares are since the previous dump, or else since the boot.

use crate::common::process_stats::{self, ProcessStats};
use crate::common::{SystemService, permission, stub};
use crate::pm::package_manager;
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::fmt::Write;
use interfaces::{IDumpable, IPermissionController};
use parcel::{Binder, Interface, Result};
use sys::process::Pid;
use sys::sync::{Arc, Mutex};
use sys::time::{Duration, uptime};

/// The time of the previous dump, and each process's user and kernel time at that moment.
#[derive(Default)]
pub struct CpuInfo(Mutex<(Duration, BTreeMap<Pid, [Duration; 2]>)>);

impl IDumpable for CpuInfo {}

impl Interface for CpuInfo {}

impl SystemService for CpuInfo {
    const NAME: &str = "cpuinfo";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IDumpable>(self)
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let (now, processes) = (uptime(), process_stats::all());
        let times = processes
            .iter()
            .map(|process| (process.pid, [process.user_time, process.kernel_time]));
        let (then, before) = core::mem::replace(&mut *self.0.lock(), (now, times.collect()));
        let span = now.saturating_sub(then).as_millis().max(1);
        let shares = |process: &ProcessStats| {
            let [user, kernel] = before.get(&process.pid).copied().unwrap_or_default();
            [(process.user_time, user), (process.kernel_time, kernel)]
                .map(|(new, old)| new.saturating_sub(old).as_millis() as f64 * 100.0 / span as f64)
        };
        let mut rows: Vec<_> = processes
            .iter()
            .map(|process| (shares(process), process))
            .collect();
        rows.sort_by(|a, b| (b.0[0] + b.0[1]).total_cmp(&(a.0[0] + a.0[1])));
        writeln!(out, "CPU usage from {span}ms to 0ms ago:")?;
        let mut total = 0.0;
        for ([user, kernel], ProcessStats { pid, name, .. }) in rows {
            let sum = user + kernel;
            writeln!(
                out,
                "  {sum:.1}% {pid}/{name}: {user:.1}% user + {kernel:.1}% kernel"
            )?;
            total += sum;
        }
        Ok(writeln!(out, "{total:.1}% TOTAL, of one CPU")?)
    }
}

pub struct PermissionController;

impl Interface for PermissionController {}

impl SystemService for PermissionController {
    const NAME: &str = "permission";

    fn new() -> Self {
        Self
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IPermissionController>(self)
    }
}

impl IPermissionController for PermissionController {
    fn check_permission(&self, permission: &str, _pid: i32, uid: i32) -> Result<bool> {
        Ok(permission::check(permission, uid as u32))
    }

    fn get_packages_for_uid(&self, uid: i32) -> Result<Vec<String>> {
        Ok(package_manager().packages_for_uid(uid as u32))
    }
}
