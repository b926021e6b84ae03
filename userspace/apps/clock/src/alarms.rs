//! Daily alarms and a timer. The `alarm` service holds both, so they ring after the app has died.

use alloc::collections::BTreeMap;
use sdk::content::pm;
use sdk::{AlarmManager, Notification, NotificationManager, PendingIntent, Trigger};
use sdk::{os, prelude::*};

use crate::time::{SECONDS_A_DAY, hours_and_minutes};

const PREFERENCES: &str = "alarms";
const MINUTES_A_DAY: i32 = 24 * 60;
/// The timer's request code and notification id. An alarm's are its minute of the day.
const TIMER: i32 = -1;

/// Whether each alarm is on, by its minute of the day.
pub struct Alarms(pub BTreeMap<i32, bool>);

impl Alarms {
    pub fn load(cx: &BaseContext) -> Self {
        let saved = cx.preferences(PREFERENCES);
        let alarm = |(key, _): (&str, _)| Some((key.parse().ok()?, saved.get_bool(key)?));
        Self(saved.iter().filter_map(alarm).collect())
    }

    /// Turns an alarm on or off, or with `None` deletes it.
    pub fn set(&mut self, cx: &BaseContext, minute: i32, state: Option<bool>) -> Result<()> {
        let mut changed = self.0.clone();
        changed.remove(&minute);
        changed.extend(state.map(|on| (minute, on)));
        let put = |saved: Bundle, (minute, on): (&i32, &bool)| saved.with(&minute.to_string(), *on);
        // The save comes first: if `/data` is full, nothing has changed.
        cx.save_preferences(PREFERENCES, &changed.iter().fold(Bundle::new(), put))?;
        self.0 = changed;
        match state {
            Some(true) => schedule(cx, minute)?,
            _ => AlarmManager::new(cx)?.cancel(&operation(cx, minute)?)?,
        }

        // With no alarm on, a boot need not start this app.
        let state = if self.0.values().any(|on| *on) {
            pm::COMPONENT_ENABLED_STATE_ENABLED
        } else {
            pm::COMPONENT_ENABLED_STATE_DEFAULT
        };
        let (manager, name) = (
            cx.package_manager()?,
            ComponentName::new(cx.package_name(), ".Boot"),
        );
        manager.set_component_enabled_setting(&name, state, pm::DONT_KILL_APP, cx.user_id())
    }

    /// The service forgets alarms when the framework restarts, or the app is force-stopped.
    pub fn schedule_all(&self, cx: &BaseContext) {
        let mut on = self.0.iter().filter(|alarm| *alarm.1);
        report(on.try_for_each(|(minute, _)| schedule(cx, *minute)));
    }
}

pub fn label(minute: i32) -> String {
    hours_and_minutes(minute as u64 * 60)
}

pub fn start_timer(cx: &BaseContext, seconds: u64) -> Result<()> {
    let trigger = Trigger::After(Duration::from_secs(seconds));
    AlarmManager::new(cx)?.set_wakeup(trigger, &operation(cx, TIMER)?)
}

fn operation(cx: &BaseContext, id: i32) -> Result<PendingIntent> {
    PendingIntent::broadcast(id, &cx.intent_for(".Ring").with_extra("id", id))
}

fn schedule(cx: &BaseContext, minute: i32) -> Result<()> {
    // With a second added, one that has just rung is not set for the same moment again.
    let at = Duration::from_secs(next_time(os::current_time().as_secs() + 1, minute));
    AlarmManager::new(cx)?.set_wakeup(Trigger::At(at), &operation(cx, minute)?)
}

/// The first start of that minute of the day that is later than `now`.
fn next_time(now: u64, minute: i32) -> u64 {
    let today = now - now % SECONDS_A_DAY + minute.rem_euclid(MINUTES_A_DAY) as u64 * 60;
    if today > now {
        today
    } else {
        today + SECONDS_A_DAY
    }
}

pub fn on_boot(cx: &BaseContext, _: Received) {
    Alarms::load(cx).schedule_all(cx);
}

pub fn on_ring(cx: &BaseContext, received: Received) {
    report(ring(
        cx,
        received.intent.extras.get_int("id").unwrap_or(TIMER),
    ));
}

fn ring(cx: &BaseContext, id: i32) -> Result<()> {
    let (title, words) = match id {
        TIMER => ("Timer", "Time is up".into()),
        _ => ("Alarm", format!("It is {}", label(id))),
    };
    log::info!("{title}: {words}");
    let open = cx
        .intent_for(".Clock")
        .with_flags(Intent::FLAG_ACTIVITY_NEW_TASK);
    let notification = Notification::new(icons::ALARM, title, &words);
    NotificationManager::new(cx)?.notify(
        id,
        &notification.on_tap(&PendingIntent::activity(0, &open)?),
    )?;
    if id == TIMER {
        Ok(())
    } else {
        schedule(cx, id)
    }
}

fn report(result: Result<()>) {
    _ = result.inspect_err(|error| log::error!("Cannot set or ring an alarm: {error}"));
}

#[test]
fn an_alarm_whose_minute_has_begun_is_tomorrows() {
    let seven = 3 * SECONDS_A_DAY + 7 * 3600;
    assert_eq!(next_time(seven - 1, 7 * 60), seven);
    assert_eq!(next_time(seven, 7 * 60), seven + SECONDS_A_DAY);
}
