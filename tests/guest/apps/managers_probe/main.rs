//! Uses a service when told to by `am broadcast -n PACKAGE/.Do --es do 'WORDS'`. The answer, or the
//! error, is the broadcast's result.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use sdk::interfaces::{INotificationManager, i_power_manager::PARTIAL_WAKE_LOCK};
use sdk::{AlarmManager, BatteryStatsManager, Notification, NotificationManager, PendingIntent};
use sdk::{Trigger, UsageStatsManager, UserManager, os, prelude::*};

sdk::main!(components);

fn components() -> Components {
    Components::new()
        .receiver(".Do", obey)
        .receiver(".Ring", |_, received| {
            let name = received.intent.action.as_deref().unwrap_or_default();
            log::info!("Rang {name} as uid {}", os::my_uid());
        })
}

fn obey(cx: &BaseContext, mut received: Received) {
    let words = received.intent.extras.get_string("do").unwrap_or_default();
    let answer = run(cx, &Vec::from_iter(words.split(' ')));
    received.result.data = Some(answer.unwrap_or_else(|error| format!("{error:?}")));
}

fn run(cx: &BaseContext, words: &[&str]) -> Result<String> {
    let ring = |name: &str| PendingIntent::broadcast(0, &cx.intent_for(".Ring").with_action(name));
    let millis = |word: &str| Duration::from_millis(word.parse().unwrap());
    let (alarms, notifications) = (AlarmManager::new(cx)?, NotificationManager::new(cx)?);
    let users = UserManager::new(cx)?;
    match *words {
        ["alarm", name, delay] => alarms.set(
            Trigger::At(os::current_time() + millis(delay)),
            &ring(name)?,
        )?,
        ["wakeup", name, delay] => {
            alarms.set_wakeup(Trigger::After(millis(delay)), &ring(name)?)?
        }
        ["repeat", name, interval] => {
            alarms.set_repeating(
                Trigger::After(Duration::ZERO),
                millis(interval),
                false,
                &ring(name)?,
            )?;
        }
        ["cancel-alarm", name] => alarms.cancel(&ring(name)?)?,
        ["notify", id, title] => {
            let notification = Notification::new(icons::ALARM, title, "A tap rings");
            notifications.notify(id.parse().unwrap(), &notification.on_tap(&ring(title)?))?;
        }
        ["ongoing", id, title] => {
            let notification = Notification::new(icons::STORAGE, title, "It stays").ongoing();
            notifications.notify(id.parse().unwrap(), &notification)?;
        }
        ["cancel", id] => notifications.cancel(id.parse().unwrap())?,
        ["active"] => return Ok(format!("{:?}", notifications.active_ids()?)),
        ["flood"] => {
            let plain = Notification::new(icons::BELL, "", "");
            (100..).try_for_each(|id| notifications.notify(id, &plain))?;
        }
        ["cancel-for", package] => service(cx)?.cancel_all_notifications(package)?,
        ["spy"] => drop(service(cx)?.get_visible_notifications()?),
        ["usage"] => {
            let all = UsageStatsManager::new(cx)?.query_usage_stats()?;
            let rows = all
                .iter()
                .map(|usage| format!("{}={}", usage.package_name, usage.launch_count));
            return Ok(Vec::from_iter(rows).join(" "));
        }
        ["spend"] => {
            core::mem::forget(cx.acquire_wake_lock(PARTIAL_WAKE_LOCK, "spend")?);
            while own_times(cx)?.0 == 0 {}
        }
        ["spent"] => return Ok(format!("{:?}", own_times(cx)?)),
        ["create-user", name] => return Ok(users.create_user(name)?.id.to_string()),
        ["whoami"] => return Ok(format!("{} {}", users.own_user()?.name, cx.data_dir())),
        _ => panic!("no such command: {words:?}"),
    }
    Ok("done".into())
}

fn service(cx: &BaseContext) -> Result<Strong<dyn INotificationManager>> {
    cx.system_service("notification")
}

/// Its CPU time and its wake-lock time.
fn own_times(cx: &BaseContext) -> Result<(i64, i64)> {
    let all = BatteryStatsManager::new(cx)?.statistics()?;
    let own = all.iter().find(|stats| stats.uid as u32 == os::my_uid());
    Ok(own.map_or((0, 0), |stats| {
        (
            stats.user_time_millis + stats.system_time_millis,
            stats.wake_lock_millis,
        )
    }))
}
