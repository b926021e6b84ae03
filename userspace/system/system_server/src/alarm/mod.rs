//! The service `alarm`. Android: `AlarmManagerService`.
//!
//! An alarm is a pending intent and a time. The activity manager sends it as the app that made it,
//! and starts that app's process if it has to.
//!
//! Differs from Android: every alarm is exact. The device never suspends, so what a wake-up alarm
//! wakes is the screen. An RTC alarm does not follow a later change of the wall clock.

mod schedule;

use crate::am::activity_manager;
use crate::am::internal::ActivityObserver;
use crate::common::permission::enforce_calling;
use crate::common::{SystemService, local, service_thread, stub};
use crate::pm::package_manager;
use crate::power::PowerManagerService;
use alloc::{format, string::String};
use content::{permission::WAKE_LOCK, user_handle};
use core::fmt::Write;
use interfaces::i_activity_manager::START_CANCELED;
use interfaces::i_alarm_manager::*;
use interfaces::{IAlarmManager, IIntentSender};
use parcel::{Binder, Error, Interface, Result, Strong};
use schedule::{Alarm, Schedule};
use sys::looper::MessageId;
use sys::sync::{Arc, Mutex};
use sys::time::{Duration, since_epoch, uptime};

const TAG: &str = "AlarmManager";

/// On a repeating alarm's intent: how many of its times have come since it was last sent.
const EXTRA_ALARM_COUNT: &str = "android.intent.extra.ALARM_COUNT";

type Operation = Strong<dyn IIntentSender>;

/// The alarm manager. It calls no other service while it holds its lock.
#[derive(Default)]
pub struct AlarmManagerService {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    schedule: Schedule<Operation>,
    /// The one timer, which is set for the first alarm.
    timer: Option<MessageId>,
}

impl AlarmManagerService {
    /// Changes the schedule, and sets the timer to match.
    fn update<T>(&self, change: impl FnOnce(&mut Schedule<Operation>) -> T) -> T {
        let (mut state, handler) = (self.state.lock(), service_thread::foreground());
        let result = change(&mut state.schedule);
        if let Some(timer) = state.timer {
            handler.remove(timer);
        }
        let ring = || local::get::<Self>().deliver_alarms();
        let next = state.schedule.next();
        let delay = next.map(|due| due.saturating_sub(uptime()));
        state.timer = delay.map(|delay| handler.post_delayed(delay, ring));
        result
    }

    #[inline(never)]
    fn deliver_alarms(&self) {
        for (alarm, count) in self.update(|schedule| schedule.take_due(uptime())) {
            let is_live = activity_manager()
                .uid_of_intent_sender(&alarm.operation)
                .is_some();
            if alarm.wakeup && is_live {
                local::get::<PowerManagerService>().wake_up_for("alarm");
            }
            let fill_in = content::Intent::default().with_extra(EXTRA_ALARM_COUNT, count);
            match alarm.operation.send(0, Some(&fill_in)) {
                Ok(START_CANCELED) => self.update(|schedule| schedule.remove(&alarm.operation)),
                Ok(_) => {}
                Err(Error::IllegalState(_))
                    if self.update(|schedule| schedule.try_again(&alarm, uptime())) => {}
                Err(error) => {
                    log::warn!(target: TAG, "An alarm of uid {} failed: {error}", alarm.uid)
                }
            }
        }
    }

    /// Fails unless the caller made `operation`.
    fn enforce_own(operation: &Operation) -> Result<u32> {
        let uid = binder::calling_uid();
        if activity_manager().uid_of_intent_sender(operation) == Some(uid) {
            return Ok(uid);
        }
        let why = format!("The pending intent has been cancelled, or is not of uid {uid}");
        Err(Error::Security(why))
    }
}

impl ActivityObserver for AlarmManagerService {
    /// A force-stop has cancelled the package's pending intents.
    fn on_force_stop(&self, _package: &str, _user_id: i32) {
        let alarms = self.state.lock().schedule.alarms().to_vec();
        for Alarm { operation, .. } in alarms {
            if activity_manager()
                .uid_of_intent_sender(&operation)
                .is_none()
            {
                self.update(|schedule| schedule.remove(&operation));
            }
        }
    }
}

impl Interface for AlarmManagerService {}

impl SystemService for AlarmManagerService {
    const NAME: &str = "alarm";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IAlarmManager>(self)
    }

    fn on_start(&'static self) {
        activity_manager().add_observer(self);
    }

    fn on_remove_user(&self, user_id: i32) {
        self.update(|schedule| schedule.retain(|alarm| user_handle::user_id(alarm.uid) != user_id));
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let (alarms, now) = (self.state.lock().schedule.alarms().to_vec(), uptime());
        writeln!(out, "Current Alarm Manager state:")?;
        writeln!(
            out,
            "  nowRTC={} nowELAPSED={}",
            since_epoch().as_millis(),
            now.as_millis()
        )?;
        writeln!(out, "  Pending alarms: {}", alarms.len())?;
        for alarm in alarms {
            let Alarm { uid, wakeup, .. } = alarm;
            let packages = package_manager().packages_for_uid(uid).join(",");
            let left = alarm.due.saturating_sub(now).as_millis();
            let every = alarm.interval.as_millis();
            let details = format!("when=+{left}ms repeatInterval={every} wakeup={wakeup}");
            writeln!(out, "    Alarm{{{packages} uid={uid} {details}}}")?;
        }
        Ok(())
    }
}

impl IAlarmManager for AlarmManagerService {
    fn set(&self, kind: i32, trigger_at: i64, interval: i64, operation: &Operation) -> Result<()> {
        let refuse = |why| Err(Error::IllegalArgument(why));
        if interval != 0 && interval < MIN_INTERVAL_MILLIS.into() {
            return refuse(format!(
                "An interval is 0, or at least {MIN_INTERVAL_MILLIS} ms"
            ));
        }
        let Ok(time) = trigger_at.try_into().map(Duration::from_millis) else {
            return refuse(format!("An alarm's time cannot be negative: {trigger_at}"));
        };
        let due = match kind {
            // The wall clock is read first, so that the alarm is never early.
            RTC | RTC_WAKEUP => {
                let now = since_epoch();
                (time + uptime()).saturating_sub(now)
            }
            ELAPSED_REALTIME | ELAPSED_REALTIME_WAKEUP => time,
            _ => return refuse(format!("Unknown kind of alarm: {kind}")),
        };
        let wakeup = matches!(kind, RTC_WAKEUP | ELAPSED_REALTIME_WAKEUP);
        if wakeup {
            enforce_calling(WAKE_LOCK, "setting a wake-up alarm")?;
        }
        let alarm = Alarm {
            uid: Self::enforce_own(operation)?,
            operation: operation.clone(),
            due,
            interval: Duration::from_millis(interval as u64),
            wakeup,
            refusals: 0,
        };
        self.update(|schedule| schedule.set(alarm))
    }

    fn remove(&self, operation: &Operation) -> Result<()> {
        let uid = binder::calling_uid();
        self.update(|schedule| {
            schedule.retain(|alarm| (alarm.uid, &alarm.operation) != (uid, operation))
        });
        Ok(())
    }
}
