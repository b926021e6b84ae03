//! How activities end: by finishing, or with their process. Android: `ActivityStack`.

use alloc::string::String;
use content::Intent;
use core::time::Duration;
use interfaces::ResultInfo;
use parcel::{Binder, Result};
use sys::process::Pid;

use super::record::ResultLink;
use super::{ActivityId, State};
use crate::am::model::timeouts::Timeout;
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, TAG, am, limits};

/// An activity is given up if its process dies after this many launches in a row...
const MAX_LAUNCHES: u32 = 3;
/// ...and the last was less than this long ago.
const LAUNCH_MEMORY: Duration = Duration::from_secs(60);

impl ActivityManager {
    /// `Activity.finish`, with what it gave to `setResult`. False if it was finishing already.
    #[inline(never)]
    pub fn finish_activity(
        &mut self,
        caller: Caller,
        token: &Binder,
        (result_code, data): (i32, Option<&Intent>),
        whole_task: bool,
    ) -> Result<bool> {
        let id = self.activity_of(caller, token);
        let Some(id) = id.filter(|&id| !self.stack[id].finishing) else {
            return Ok(false);
        };
        let task = self.stack.task_of(id);
        let empties_task = whole_task || task.running().count() == 1;
        let task = task.id;
        if empties_task && self.locked_task() == Some(task) {
            log::warn!(target: TAG, "Not finishing task in lock task mode");
            return Ok(false);
        }
        data.map_or(Ok(()), |data| self.admit(caller.uid, "result", data))?;
        if let Some(link) = self.stack[id].result_link {
            if let Some((data, receiver)) = data.zip(self.stack.get(link.to))
                && let Some(grant) = self.check_intent_grant(caller, data, receiver.uid())?
            {
                self.add_grant(grant, Owner::Activity(link.to));
            }
            self.stack[id].result_link = None;
            self.send_result(link, result_code, data.cloned());
        }
        self.finish(id, "app-request");
        if whole_task {
            self.finish_task(task, "finish-activity");
        }
        self.resume_top_activity();
        Ok(true)
    }

    /// Marks an activity as finishing, and takes the first step towards its end. One that shows is
    /// destroyed only after the next one is idle. The caller then resumes the top.
    pub(crate) fn finish(&mut self, id: ActivityId, reason: &str) {
        let Some(record) = self.stack.get(id).filter(|record| !record.finishing) else {
            return;
        };
        let (user_id, name) = (record.user_id(), record.short_name());
        let task = self.stack.task_of(id).id;
        event!(self, am_finish_activity, user_id, id, task, name, reason);
        let record = &mut self.stack[id];
        record.finishing = true;
        let link = record.result_link.take();
        match record.state() {
            State::Resumed => self.start_pausing(id, false),
            State::Pausing | State::Paused | State::Destroying => {}
            State::Stopping | State::Stopped => self.destroy_activity(id, "finish-imm"),
            State::Initializing | State::Destroyed => self.remove_activity(id),
        }
        self.cancel_result(link);
    }

    pub(super) fn cancel_result(&mut self, link: Option<ResultLink>) {
        if let Some(link) = link {
            self.send_result(link, am::RESULT_CANCELED, None);
        }
    }

    /// Calls onActivityResult now if the receiver is resumed, and else when it next is.
    fn send_result(&mut self, link: ResultLink, result_code: i32, data: Option<Intent>) {
        if self.stack.get(link.to).is_none_or(|to| to.finishing) {
            return;
        }
        let receiver = &mut self.stack[link.to];
        if receiver.results.len() < limits::MAX_WAITING_INTENTS {
            receiver.results.push(ResultInfo {
                request_code: link.request_code,
                result_code,
                data,
            });
        }
        if receiver.state() == State::Resumed {
            self.send_results(link.to);
        }
    }

    /// The package that will get this activity's result.
    pub fn calling_package(&self, caller: Caller, token: &Binder) -> Option<String> {
        let link = self.stack[self.activity_of(caller, token)?].result_link?;
        Some(self.stack.get(link.to)?.info.name.package.clone())
    }

    pub(super) fn destroy_activity(&mut self, id: ActivityId, reason: &str) {
        self.stack[id].set_state(State::Destroying);
        self.timeouts.cancel(Timeout::Stop(id));
        self.set_timeout(Timeout::Destroy(id));
        let (record, task) = (&self.stack[id], self.stack.task_of(id).id);
        let (user_id, name) = (record.user_id(), record.short_name());
        event!(self, am_destroy_activity, user_id, id, task, name, reason);
        self.schedule_for(record, |app, token| {
            app.schedule_destroy_activity(token, true)
        });
    }

    /// An app has returned from onDestroy.
    pub fn activity_destroyed(&mut self, caller: Caller, token: &Binder) {
        let id = self.activity_of(caller, token);
        if let Some(id) = id.filter(|&id| self.stack[id].state() == State::Destroying) {
            self.remove_activity(id);
        }
    }

    /// Forgets an activity, with the bindings and grants that it held.
    pub(crate) fn remove_activity(&mut self, id: ActivityId) {
        self.cancel_activity_timeouts(id);
        let record = self.stack.remove(id);
        self.cancel_result(record.result_link);
        self.remove_grants_of(Owner::Activity(id));
        self.remove_connections(|connection| connection.activity == Some(id));
    }

    fn cancel_activity_timeouts(&mut self, id: ActivityId) {
        for timeout in [
            Timeout::Pause,
            Timeout::Idle,
            Timeout::Stop,
            Timeout::Destroy,
        ] {
            self.timeouts.cancel(timeout(id));
        }
    }

    /// The instances in a process are gone. The records that can be re-created stay.
    /// Android: `removeHistoryRecordsForAppLocked`.
    pub(crate) fn clean_up_activities(&mut self, pid: Pid) {
        let now = self.system.uptime();
        let lost = self.stack.select(|record| record.pid == Some(pid));
        for &id in &lost {
            self.cancel_activity_timeouts(id);
            let record = &mut self.stack[id];
            record.set_state(State::Destroyed);
            record.pid = None;
            record.drawn = false;
            record.idle = false;
        }
        for id in lost {
            let record = &self.stack[id];
            let why = if !record.have_state && !record.info.state_not_needed {
                "no saved state"
            } else if record.launch_count >= MAX_LAUNCHES
                && now - record.last_launch < LAUNCH_MEMORY
            {
                "too many launches"
            } else if record.finishing {
                "finishing"
            } else {
                continue;
            };
            if !record.finishing {
                let name = self.stack.describe(id);
                log::warn!(target: TAG, "Force removing {name}: app died, {why}");
            }
            self.remove_activity(id);
        }
    }
}
