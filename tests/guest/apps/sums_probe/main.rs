//! `am broadcast -n PACKAGE/.Ask -a WHAT [--es of TEXT]` asks for something large, and its result
//! says how much came. The activity `.Views` shows a long page.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicI32, Ordering};
use sdk::content::pm::{GET_ACTIVITIES, GET_PROVIDERS};
use sdk::interfaces::i_alarm_manager::MAX_ALARMS_PER_UID;
use sdk::interfaces::{IWindow, IWindowManager, LayoutParams, WindowFrame, WindowType};
use sdk::{AlarmManager, PendingIntent, Trigger, prelude::*};

sdk::main!(components);

fn components() -> Components {
    Components::new()
        .activity::<Views>(".Views")
        .receiver(".Ask", on_ask)
        .provider::<Rows>(".Rows")
}

fn on_ask(cx: &BaseContext, mut received: Received) {
    let subject = received.intent.extras.get_string("of").unwrap_or_default();
    let answer = match received.intent.action.as_deref() {
        Some("rows") => count_rows(cx, subject),
        Some("components") => count_components(cx, subject),
        Some("alarms") => set_alarms(cx),
        Some("ring") => Ok(ring()),
        Some("odd-name") => make_odd_name(cx),
        _ => add_windows(cx),
    };
    received.result.data = Some(answer.unwrap_or_else(|error| error.to_string()));
}

fn count_rows(cx: &BaseContext, count: &str) -> Result<String> {
    let arguments = Bundle::new().with("count", count.parse().unwrap_or(0));
    let rows = cx
        .content_resolver()
        .query(&Uri::parse("content://sums"), &arguments)?;
    let right = (0..)
        .zip(rows)
        .filter(|(number, row)| *row == numbered_row(*number));
    Ok(format!("{} rows", right.count()))
}

fn count_components(cx: &BaseContext, package: &str) -> Result<String> {
    let (manager, user) = (cx.package_manager()?, cx.user_id());
    let info = manager.get_package_info(package, GET_ACTIVITIES | GET_PROVIDERS, user)?;
    let declared = info.map_or(0, |info| info.activities.len() + info.providers.len());
    let intent = Intent::launcher().with_package(package);
    let found = manager.query_intent_activities(&intent, 0, user)?.len();
    Ok(format!("{declared} declared, {found} found"))
}

/// As many as an app may have. All are due before this thread is free to take the first.
fn set_alarms(cx: &BaseContext) -> Result<String> {
    let (manager, mut ring) = (AlarmManager::new(cx)?, cx.intent_for(".Ask"));
    ring.action = Some("ring".into());
    for code in 0..MAX_ALARMS_PER_UID {
        manager.set(
            Trigger::After(Duration::ZERO),
            &PendingIntent::broadcast(code, &ring)?,
        )?;
    }
    Ok("set".into())
}

fn ring() -> String {
    static RINGS: AtomicI32 = AtomicI32::new(1);
    if RINGS.fetch_add(1, Ordering::Relaxed) == MAX_ALARMS_PER_UID {
        log::info!("Every alarm has rung");
    }
    String::new()
}

/// Makes a folder whose name is Latin-1, as C code might.
fn make_odd_name(cx: &BaseContext) -> Result<String> {
    let made = sys::fs::set_current_dir(cx.data_dir())
        .and_then(|()| sys::fs::Place::of(c"caf\xe9").create_dir(0o700));
    made.map_err(|errno| Error::Status(-errno.0))?;
    Ok("made".into())
}

/// Adds windows until one is refused, and keeps their input channels.
fn add_windows(cx: &BaseContext) -> Result<String> {
    let session = cx
        .system_service::<dyn IWindowManager>("window")?
        .open_session()?;
    let params = LayoutParams {
        kind: WindowType::Toast,
        ..LayoutParams::default()
    };
    let mut count = 0;
    loop {
        match session.add_to_display(&Strong::new(Arc::new(Blank)), &params) {
            Ok(channel) => core::mem::forget(channel),
            Err(refusal) => return Ok(format!("{count} windows, then {refusal}")),
        }
        count += 1;
    }
}

/// A window that never draws.
struct Blank;

impl Interface for Blank {}

impl IWindow for Blank {
    fn resized(&self, _: &WindowFrame) -> Result<()> {
        Ok(())
    }

    fn find_views(&self, _: i32, _: Option<&str>) -> Result<()> {
        Ok(())
    }
}

/// About 2 KB in a parcel.
fn numbered_row(number: i32) -> Bundle {
    Bundle::new().with("text", format!("{number:1000}"))
}

struct Rows;

impl ContentProvider for Rows {
    fn on_create(_: &BaseContext) -> Self {
        Self
    }

    fn query(&self, _: &Uri, arguments: &Bundle) -> Result<Vec<Bundle>> {
        let count = arguments.get_int("count").unwrap_or(0);
        Ok((0..count).map(numbered_row).collect())
    }
}

struct Views;

impl Activity for Views {
    fn on_create(_: &Context<Self>, _: Option<&Bundle>) -> Self {
        Self
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        scroll(column().children((1..=5000).map(|number| text(format!("Line {number}")))))
    }
}
