//! Hands broadcasts to one receiver at a time. Android: `BroadcastQueue`.

use alloc::{boxed::Box, collections::VecDeque, format, string::String};
use content::{ActivityInfo, ApplicationInfo, Intent};
use core::time::Duration;
use interfaces::{Broadcast, BroadcastResult, IIntentReceiver};
use parcel::{Binder, Result, Strong};
use sys::process::Pid;

use super::{BroadcastOptions, plain};
use crate::am::model::limits::parcel_size;
use crate::am::model::processes::Hosting;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG, am};

/// There are two, so that an urgent broadcast does not wait behind the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Queue {
    Foreground,
    Background,
}

impl Queue {
    pub const BOTH: [Self; 2] = [Self::Foreground, Self::Background];

    fn of(intent: &Intent) -> Self {
        if intent.has_flags(Intent::FLAG_RECEIVER_FOREGROUND) {
            Self::Foreground
        } else {
            Self::Background
        }
    }
}

/// How many broadcasts each queue remembers for `dumpsys`, and how many bytes of each.
const MAX_HISTORY: usize = 50;
const MAX_SUMMARY_LENGTH: usize = 256;

/// A broadcast that is over.
pub(crate) struct Summary {
    pub intent: String,
    pub sender_uid: u32,
    pub finished_at: Duration,
}

#[derive(PartialEq)]
pub(crate) enum Receiver {
    Registered(Pid, Strong<dyn IIntentReceiver>),
    Manifest(Box<ActivityInfo>),
}

/// Whose turn it is.
#[derive(PartialEq)]
pub(crate) enum Turn {
    /// The first of the receivers waits for this process to attach.
    Starting(Pid),
    /// This process is to give this token to `finish_receiver`.
    Receiving(Pid, Binder),
}

impl Turn {
    pub fn pid(&self) -> Pid {
        let (Self::Starting(pid) | Self::Receiving(pid, _)) = self;
        *pid
    }
}

pub(crate) struct BroadcastRecord {
    pub sender: Caller,
    pub intent: Intent,
    options: BroadcastOptions,
    /// Those who have not had it yet.
    pub receivers: VecDeque<Receiver>,
    pub turn: Option<Turn>,
}

impl BroadcastRecord {
    pub fn new(
        sender: Caller,
        intent: &Intent,
        options: BroadcastOptions,
        receivers: VecDeque<Receiver>,
    ) -> Self {
        Self {
            sender,
            intent: intent.clone(),
            options,
            receivers,
            turn: None,
        }
    }

    pub fn size(&self) -> usize {
        parcel_size(&self.intent)
            + parcel_size(&self.options.result)
            + parcel_size(&self.options.permission)
    }

    /// Gives up on the receiver whose turn it is.
    fn skip_turn(&mut self) {
        if let Some(Turn::Starting(_)) = self.turn.take() {
            self.receivers.pop_front();
        }
    }
}

impl ActivityManager {
    /// Whether a broadcast waits in either queue, or is with a receiver.
    pub fn has_queued_broadcasts(&self) -> bool {
        self.broadcasts.queues.iter().any(|queue| !queue.is_empty())
    }

    pub(super) fn push_broadcast(&mut self, record: BroadcastRecord) {
        let intent = &record.intent;
        let records = &mut self.broadcasts.queues[Queue::of(intent) as usize];
        let is_outdated = |old: &&mut BroadcastRecord| {
            intent.has_flags(Intent::FLAG_RECEIVER_REPLACE_PENDING)
                && (old.sender.uid, old.sender.user_id)
                    == (record.sender.uid, record.sender.user_id)
                && old.intent.filter_equals(intent)
        };
        match records.iter_mut().skip(1).rfind(is_outdated) {
            Some(old) => {
                let mut old = core::mem::replace(old, record);
                old.options.result = BroadcastResult {
                    code: am::RESULT_CANCELED,
                    ..Default::default()
                };
                self.send_final_result(old);
            }
            None => records.push_back(record),
        }
        self.process_broadcasts();
    }

    fn send_final_result(&self, record: BroadcastRecord) {
        if let Some(last) = &record.options.result_to {
            let broadcast = plain(&record.intent, record.options.result);
            self.perform_receive(record.sender.pid, last, &broadcast);
        }
    }

    pub(super) fn add_broadcast_to_history(&mut self, sender: Caller, intent: &Intent) {
        let text = intent.to_short_string();
        let history = &mut self.broadcasts.history[Queue::of(intent) as usize];
        history.truncate(MAX_HISTORY - 1);
        history.push_front(Summary {
            intent: text[..text.floor_char_boundary(MAX_SUMMARY_LENGTH)].into(),
            sender_uid: sender.uid,
            finished_at: self.system.uptime(),
        });
    }

    /// Moves each queue on until it has to wait for an app.
    pub(crate) fn process_broadcasts(&mut self) {
        for queue in Queue::BOTH {
            while self.is_system_ready() && self.process_next_broadcast(queue) {}
        }
    }

    /// Takes one step, if one can be taken.
    #[inline(never)]
    fn process_next_broadcast(&mut self, queue: Queue) -> bool {
        let Some(mut record) = self.broadcasts.queues[queue as usize].pop_front() else {
            return false;
        };
        let must_wait = match record.turn {
            Some(Turn::Starting(pid)) => !self.processes.is_attached(pid),
            Some(Turn::Receiving(..)) => true,
            None => false,
        };
        if !must_wait {
            self.timeouts.cancel(Timeout::Broadcast(queue));
            let Some(receiver) = record.receivers.pop_front() else {
                self.add_broadcast_to_history(record.sender, &record.intent);
                self.send_final_result(record);
                return true;
            };
            record.turn = self.deliver(&mut record, receiver);
            if let Some(Turn::Receiving(..)) = record.turn {
                self.set_timeout(Timeout::Broadcast(queue));
            }
        }
        self.broadcasts.queues[queue as usize].push_front(record);
        !must_wait
    }

    /// Gives a receiver its turn, unless it is gone.
    fn deliver(&mut self, record: &mut BroadcastRecord, receiver: Receiver) -> Option<Turn> {
        let token = Binder::token();
        let mut broadcast = Broadcast {
            ordered: record.options.ordered,
            token: Some(token.clone()),
            ..plain(&record.intent, record.options.result.clone())
        };
        let (pid, sent) = match receiver {
            Receiver::Registered(pid, receiver) => {
                let mut registered = self.broadcasts.registered.iter();
                registered.find(|known| known.pid == pid && known.receiver == receiver)?;
                (pid, self.perform_receive(pid, &receiver, &broadcast))
            }
            Receiver::Manifest(info) => {
                let pid = self.process_for(&info, Hosting::Broadcast);
                let refused =
                    |error: &_| log::warn!(target: TAG, "Skipping {}: {error}", info.name);
                let pid = pid.inspect_err(refused).ok()?;
                if !self.processes.is_attached(pid) {
                    record.receivers.push_front(Receiver::Manifest(info));
                    return Some(Turn::Starting(pid));
                }
                self.update_lru_process(pid, false, None);
                broadcast.intent.component = Some(info.name.clone());
                let sent = self.schedule(pid, |app| app.schedule_receiver(&info, &broadcast));
                (pid, sent)
            }
        };
        sent.then_some(Turn::Receiving(pid, token))
    }

    /// A receiver has returned from onReceive.
    pub fn finish_receiver(
        &mut self,
        caller: Caller,
        token: &Binder,
        result: &BroadcastResult,
        abort: bool,
    ) -> Result<()> {
        let fits = self.admit(caller.uid, "result", result);
        let turn = Some(Turn::Receiving(caller.pid, token.clone()));
        let Some(record) = self.active_broadcasts().find(|record| record.turn == turn) else {
            return Ok(());
        };
        record.turn = None;
        if record.options.ordered && fits.is_ok() {
            record.options.result = result.clone();
            if abort && !record.intent.has_flags(Intent::FLAG_RECEIVER_NO_ABORT) {
                record.receivers.clear();
            }
        }
        self.process_broadcasts();
        fits
    }

    pub(crate) fn broadcast_timeout(&mut self, queue: Queue) {
        let Some(record) = self.broadcasts.queues[queue as usize].front_mut() else {
            return;
        };
        let reason = format!("Broadcast of {}", record.intent);
        if let Some(turn) = record.turn.take() {
            self.app_not_responding(turn.pid(), &reason);
        }
        self.process_broadcasts();
    }

    pub(crate) fn clean_up_receivers(&mut self, pid: Pid) {
        self.broadcasts.registered.retain(|known| known.pid != pid);
        for record in self.active_broadcasts() {
            if record.turn.as_ref().is_some_and(|turn| turn.pid() == pid) {
                record.skip_turn();
            }
        }
    }

    pub(crate) fn remove_queued_receivers(&mut self, test: &dyn Fn(&ApplicationInfo) -> bool) {
        let is_removed = |receiver: &Receiver| match receiver {
            Receiver::Manifest(info) => test(&info.application),
            Receiver::Registered(..) => false,
        };
        for record in self.broadcasts.queues.iter_mut().flatten() {
            if matches!(record.turn, Some(Turn::Starting(_))) && is_removed(&record.receivers[0]) {
                record.skip_turn();
            }
            record.receivers.retain(|receiver| !is_removed(receiver));
        }
    }

    /// The more urgent of the queues that wait for this process.
    pub(crate) fn receiving_queue(&self, pid: Pid) -> Option<Queue> {
        Queue::BOTH.into_iter().find(|&queue| {
            let record = self.broadcasts.queues[queue as usize].front();
            record.is_some_and(|record| record.turn.as_ref().is_some_and(|it| it.pid() == pid))
        })
    }

    fn active_broadcasts(&mut self) -> impl Iterator<Item = &mut BroadcastRecord> {
        self.broadcasts
            .queues
            .iter_mut()
            .filter_map(VecDeque::front_mut)
    }
}
