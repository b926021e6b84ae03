//! Android: `AlarmManager`.

use core::time::Duration;
use interfaces::{IAlarmManager, i_alarm_manager::*};

use crate::{BaseContext, PendingIntent, Result, Strong, os};

/// When an alarm goes off.
#[derive(Clone, Copy, Debug)]
pub enum Trigger {
    /// At this time since 1970, as [`os::current_time`] gives it.
    At(Duration),
    /// This long from now.
    After(Duration),
}

/// Sends pending intents later, even if this app has died by then. An alarm replaces any that has
/// the same pending intent. An app may have 500.
///
/// ```no_run
/// use sdk::{AlarmManager, PendingIntent, Trigger, prelude::*};
///
/// fn start_timer(cx: &BaseContext) -> Result<()> {
///     let ring = PendingIntent::broadcast(0, &cx.intent_for(".TimerReceiver"))?;
///     AlarmManager::new(cx)?.set(Trigger::After(Duration::from_secs(180)), &ring)
/// }
/// ```
pub struct AlarmManager(Strong<dyn IAlarmManager>);

impl AlarmManager {
    /// Reaches the service `alarm`.
    pub fn new(cx: &BaseContext) -> Result<Self> {
        cx.system_service("alarm").map(Self)
    }

    /// Sets an alarm that goes off once.
    pub fn set(&self, trigger: Trigger, operation: &PendingIntent) -> Result<()> {
        self.set_repeating(trigger, Duration::ZERO, false, operation)
    }

    /// Sets one that also turns the screen on. It needs the permission WAKE_LOCK.
    pub fn set_wakeup(&self, trigger: Trigger, operation: &PendingIntent) -> Result<()> {
        self.set_repeating(trigger, Duration::ZERO, true, operation)
    }

    /// Sets one that goes off again after each `interval`, which is at least a second.
    pub fn set_repeating(
        &self,
        first: Trigger,
        interval: Duration,
        wakeup: bool,
        operation: &PendingIntent,
    ) -> Result<()> {
        let (kinds, time) = match first {
            Trigger::At(time) => ([RTC, RTC_WAKEUP], time),
            Trigger::After(delay) => (
                [ELAPSED_REALTIME, ELAPSED_REALTIME_WAKEUP],
                os::uptime().saturating_add(delay),
            ),
        };
        let millis = |time: Duration| time.as_millis().try_into().unwrap_or(i64::MAX);
        self.0.set(
            kinds[usize::from(wakeup)],
            millis(time),
            millis(interval),
            &operation.0,
        )
    }

    /// Cancels the alarm that has this pending intent.
    pub fn cancel(&self, operation: &PendingIntent) -> Result<()> {
        self.0.remove(&operation.0)
    }
}
