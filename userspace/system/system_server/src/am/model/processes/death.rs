//! A process's end, by its own doing or ours. Android: `appDiedLocked` and `forceStopPackage`.

use alloc::{format, string::String, vec::Vec};
use content::user_handle::{self, USER_ALL};
use content::{ApplicationInfo, Intent};
use sys::process::Pid;

use super::{ProcessRecord, adj};
use crate::am::model::activities::ActivityRecord;
use crate::am::model::timeouts::Timeout;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, Notice, TAG};

impl ActivityManager {
    /// Binder reports that a process has died.
    ///
    /// AOSP: `ActivityManagerService.appDiedLocked`.
    #[inline(never)]
    pub fn app_died(&mut self, pid: Pid, start_seq: i64) {
        let process = self.processes.get(pid);
        if let Some(process) = process.filter(|process| process.start_seq == start_seq) {
            let (name, state) = (&process.name, process.state.names().1);
            let score = adj::make_oom_adj_string(process.adj);
            log::info!(target: TAG, "Process {name} (pid {pid}) has died: {score}{state}");
            self.break_loop_of_home_kills(pid);
            self.handle_app_died(pid);
            self.carry_on();
            // This was not our doing, so it may have been lmkd's.
            self.processes.memory.may_worsen = true;
            self.do_low_mem_report_if_needed();
        }
    }

    /// Kills a process and cleans up after it, without waiting to hear of its death.
    pub(crate) fn kill_process(&mut self, pid: Pid, reason: &str) {
        self.kill_processes(|process| process.pid == pid, reason);
    }

    /// All are gone before anything is started again, so that nothing is sent to one of them.
    pub(super) fn kill_processes(&mut self, test: impl Fn(&ProcessRecord) -> bool, reason: &str) {
        // All are killed before any is mourned, or one's death could give another more work.
        let mut killed = Vec::new();
        for process in self.processes.iter() {
            if test(process) && !process.is_system_server() {
                self.send_kill(process, reason);
                killed.push(process.pid);
            }
        }
        for pid in killed {
            self.processes.memory.may_worsen = false;
            self.handle_app_died(pid);
        }
        self.carry_on();
    }

    /// Goes on with whatever was waiting for a process that is now gone.
    fn carry_on(&mut self) {
        self.resume_top_activity();
        self.process_broadcasts();
    }

    /// Takes a process out of every table.
    pub(super) fn handle_app_died(&mut self, pid: Pid) {
        let Some(index) = self
            .processes
            .lru
            .iter()
            .position(|process| process.pid == pid)
        else {
            return;
        };
        let process = self.processes.lru.remove(index);
        let ProcessRecord { name, adj, .. } = &process;
        event!(
            self,
            am_proc_died,
            process.user_id(),
            pid,
            name,
            adj,
            process.state as i32
        );
        let uid = process.uid();
        let is_app = user_handle::app_id(uid) >= user_handle::FIRST_APPLICATION_UID;
        if is_app && self.processes.iter().all(|other| other.uid() != uid) {
            self.system.kill_strays(uid);
        }
        self.system.notify(Notice::ProcessDied(pid, uid));
        self.processes.previous.take_if(|previous| *previous == pid);
        self.timeouts.cancel(Timeout::Attach(pid));
        self.timeouts.cancel(Timeout::PublishProviders(pid));
        self.cancel_service_timeouts(pid);

        self.clean_up_services(&process);
        self.clean_up_receivers(pid);
        let dependents = self.clean_up_providers(&process);
        self.clean_up_activities(pid);
        if process.thread.is_none() {
            // Asking for another process would most likely end the same way.
            let waited = |record: &ActivityRecord| {
                record.visible && record.pid.is_none() && process.hosts(&record.info)
            };
            for id in self.stack.select(waited) {
                self.finish(id, "no-process");
            }
        }
        if process.persistent {
            // It comes back at once, unless it never got going or its package is being changed.
            let must_wait = process.thread.is_none() || process.removed;
            self.set_delay(Timeout::RestartPersistent, must_wait.into());
        }
        for (client, reason) in dependents {
            if let Some(process) = self.processes.get(client) {
                self.send_kill(process, &reason);
                self.handle_app_died(client);
            }
        }
    }

    /// Removes every component of the apps that pass `test`, and kills their processes.
    pub(crate) fn remove_components(
        &mut self,
        test: &dyn Fn(&ApplicationInfo) -> bool,
        reason: &str,
    ) {
        self.finish_disabled_package_activities(test);
        self.dismiss_crash_dialogs(test);
        self.remove_services(test);
        self.remove_queued_receivers(test);
        let runs_one = |process: &ProcessRecord| process.apps.iter().any(test);
        let uids: Vec<_> = self
            .processes
            .iter()
            .filter(|process| runs_one(process))
            .map(ProcessRecord::uid)
            .collect();
        self.supervisor
            .held_starts
            .retain(|start| !uids.contains(&start.caller.uid));
        for process in &mut self.processes.lru {
            process.removed |= runs_one(process);
        }
        self.kill_processes(runs_one, reason);
    }

    /// Ends all that a package has running, as for an update.
    pub fn kill_package(&mut self, package: &str, user_id: i32, reason: &str) {
        let is_it =
            |app: &ApplicationInfo| app.package_name == package && is_of_user(app.uid, user_id);
        log::info!(target: TAG, "Force stopping {package} user={user_id}: {reason}");
        // What crashed may be mended now.
        let is_other = |(name, uid): &(String, u32)| {
            name.split(':').next() != Some(package) || !is_of_user(*uid, user_id)
        };
        self.processes.bad.retain(is_other);
        self.processes.last_crash.retain(|key, _| is_other(key));
        self.remove_components(&is_it, &format!("stop {package}"));
    }

    /// Also takes away every way in which the package could start again by itself.
    pub fn force_stop_package(&mut self, package: &str, user_id: i32, reason: &str) {
        let users = match user_id {
            USER_ALL => self.users.started.iter().copied().collect(),
            _ => Vec::from([user_id]),
        };
        for &user_id in &users {
            self.system
                .packages()
                .set_package_stopped(package, user_id, true);
        }
        self.pending_intents
            .retain(|record| record.package != package || !is_of_user(record.uid, user_id));
        self.remove_grants_of_package(package, user_id);
        self.kill_package(package, user_id, reason);
        for user_id in users {
            self.system
                .notify(Notice::ForceStopped(package.into(), user_id));
            let restarted = Intent::new(Intent::ACTION_PACKAGE_RESTARTED)
                .with_data(format!("package:{package}"))
                .with_extra(Intent::EXTRA_USER_HANDLE, user_id);
            self.enqueue_broadcast(Caller::system(user_id), &restarted, Default::default());
        }
    }

    /// Kills those of a package's processes that the user would not miss. Their activities and
    /// services come back as after any death.
    pub fn kill_background_processes(&mut self, package: &str, user_id: i32) {
        let is_doomed = |process: &ProcessRecord| {
            process.adj >= adj::SERVICE
                && is_of_user(process.uid(), user_id)
                && process.has_package(package)
        };
        self.kill_processes(is_doomed, "kill background");
    }

    /// Kills a package's processes, and leaves its tasks. Android: `killUid`.
    pub fn kill_processes_of(&mut self, package: &str, user_id: i32, reason: &str) {
        let is_doomed = |process: &ProcessRecord| {
            is_of_user(process.uid(), user_id) && process.has_package(package)
        };
        self.kill_processes(is_doomed, reason);
    }

    /// Kills every cached process.
    pub fn kill_all_background_processes(&mut self) {
        let is_cached = |process: &ProcessRecord| process.adj >= adj::CACHED_MIN;
        self.kill_processes(is_cached, "kill all background");
        self.processes.memory.may_worsen = true;
        self.do_low_mem_report_if_needed();
    }
}
