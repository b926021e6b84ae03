//! `monkey`: random touches, keys and starts. Android: `com.android.commands.monkey`.
//!
//! Differs from Android: it learns of crashes from the event log. When Back or Home has led out of
//! the packages of `-p`, it starts one of them again at once.

mod controller;
mod source;

use super::service::find;
use crate::failure::{Failure, Outcome};
use crate::options::{Options, exactly, number};
use crate::output;
use alloc::{format, string::String, vec::Vec};
use content::{ComponentName, Intent, user_handle::USER_CURRENT};
use controller::Controller;
use interfaces::{IActivityController, IActivityManager, IInputManager, IPackageManager};
use liblog::reader::{Reader, Request};
use liblog::{Buffer, Entry};
use parcel::{Binder, Strong};
use source::{Event, Source};
use sys::sync::{Arc, Mutex};
use sys::time::{self, Duration, Instant};

pub const USAGE: &str = "[-p PACKAGE]... [-c CATEGORY]... [-s SEED] [-v]... [--throttle MS] COUNT
  --randomize-throttle  pause for up to MS, not exactly MS
  --ignore-crashes, --ignore-timeouts, --ignore-security-exceptions
  --kill-process-after-error
  --pct-touch, --pct-motion, --pct-nav, --pct-majornav, --pct-syskeys, --pct-appswitch and
  --pct-anyevent PERCENT  that kind's share of the events";

const FLAGS: &str = "p: c: s: v throttle: randomize-throttle ignore-crashes ignore-timeouts \
    ignore-native-crashes monitor-native-crashes ignore-security-exceptions \
    kill-process-after-error pct-touch: pct-motion: pct-nav: pct-majornav: pct-syskeys: \
    pct-appswitch: pct-anyevent: pct-trackball: pct-flip: pct-pinchzoom: pct-rotation:";

/// Android's kinds of event that have no device here.
const ABSENT: [&str; 4] = ["pct-trackball", "pct-flip", "pct-pinchzoom", "pct-rotation"];

struct Monkey<'a> {
    options: Options<'a>,
    activities: Strong<dyn IActivityManager>,
    input: Strong<dyn IInputManager>,
    apps: Vec<ComponentName>,
    controller: Option<Arc<Controller>>,
    /// Crashes and ANRs that have not been looked at.
    errors: Arc<Mutex<Vec<Entry>>>,
    injected: u64,
}

pub fn monkey(arguments: &[String]) -> Outcome {
    let options = Options::parse(arguments, FLAGS)?;
    let [count] = exactly(&options.operands)?;
    let count: u64 = number(count)?;
    if let Some(flag) = ABSENT
        .iter()
        .find(|flag| options.value(flag).is_some_and(|percent| percent != "0"))
    {
        return Err(Failure::Usage(format!(
            "--{flag} can only be 0: there are no such events"
        )));
    }
    let seed = options
        .number::<i64>("s")?
        .unwrap_or(time::since_epoch().as_millis() as i64);
    let activities = find("activity")?.into_interface::<dyn IActivityManager>();
    let (apps, screen) = (main_apps(&options)?, activities.get_configuration()?);
    let screen = (screen.screen_width, screen.screen_height);
    let mut source = Source::new(seed as u64, screen, apps.len(), |flag| options.number(flag))?;
    // Settings changes nothing while this name is held, so that no touch turns the device off.
    binder::services::add("monkey", &Binder::token())?;
    outln!(":Monkey: seed={seed} count={count}");
    let (input, errors) = (find("input")?.into_interface(), watch_for_errors()?);
    let controller = if options.has("p") {
        Some(control_starts(&*activities, &options)?)
    } else {
        None
    };
    let mut monkey = Monkey {
        options,
        activities,
        input,
        apps,
        controller,
        errors,
        injected: 0,
    };
    let start = Instant::now();
    let outcome = monkey.run_monkey_cycles(&mut source, count);
    outln!("Events injected: {}", monkey.injected);
    outln!("## Elapsed time={}ms", start.elapsed().as_millis());
    if outcome.is_ok() {
        outln!("// Monkey finished");
    } else {
        let at = monkey.injected;
        outln!("** System appears to have crashed at event {at} of {count} using seed {seed}");
    }
    outcome
}

/// The activities that it may start. Android: `getMainApps`.
fn main_apps(options: &Options) -> Outcome<Vec<ComponentName>> {
    let packages = find("package")?.into_interface::<dyn IPackageManager>();
    let mut categories: Vec<_> = options.values("c").collect();
    if categories.is_empty() {
        categories = [Intent::CATEGORY_LAUNCHER, "android.intent.category.MONKEY"].into();
    }
    let mut apps = Vec::new();
    for category in categories {
        let intent = Intent::new(Intent::ACTION_MAIN).with_category(category);
        let found = packages.query_intent_activities(&intent, 0, USER_CURRENT)?;
        apps.extend(
            found
                .iter()
                .filter_map(|found| Some(found.component_info()?.name.clone())),
        );
    }
    apps.retain(|app| is_allowed(options, &app.package));
    apps.sort();
    if apps.is_empty() {
        return Err("** No activities found to run, monkey aborted.".into());
    }
    Ok(apps)
}

fn is_allowed(options: &Options, package: &str) -> bool {
    !options.has("p") || options.values("p").any(|allowed| allowed == package)
}

/// The activity manager forgets the controller when this process ends.
fn control_starts(
    activities: &dyn IActivityManager,
    options: &Options,
) -> Outcome<Arc<Controller>> {
    let allowed = options.values("p").map(String::from).collect();
    let controller = Arc::new(Controller::new(allowed));
    let object = Strong::<dyn IActivityController>::new(controller.clone());
    binder::set_method_names(interfaces::method_name);
    binder::start_thread_pool();
    activities.set_activity_controller(Some(&object))?;
    Ok(controller)
}

fn watch_for_errors() -> Outcome<Arc<Mutex<Vec<Entry>>>> {
    let (since, buffers) = (time::since_epoch(), [Buffer::Events].into());
    let reader = Reader::open(&Request {
        follow: true,
        buffers,
        tail: Some(1),
        ..Request::default()
    })?;
    let errors = Arc::new(Mutex::new(Vec::new()));
    let found = errors.clone();
    sys::thread::spawn(move || {
        while let Ok(Some(entry)) = reader.read() {
            if entry.time >= since && matches!(&*entry.text().0, "am_crash" | "am_anr") {
                found.lock().push(entry);
            }
        }
    });
    Ok(errors)
}

impl Monkey<'_> {
    fn run_monkey_cycles(&mut self, source: &mut Source, count: u64) -> Outcome {
        let throttle = self.options.number("throttle")?.unwrap_or(0);
        let mut events = alloc::vec![source.app()];
        while self.injected < count {
            for event in events.iter().take((count - self.injected) as usize) {
                self.inject(event)?;
                self.injected += 1;
            }
            self.input.wait_for_delivery()?;
            let controller = self.controller.as_deref();
            for verdict in controller.into_iter().flat_map(Controller::take_verdicts) {
                if self.options.has("v") {
                    outln!("{verdict}");
                }
            }
            self.check_for_errors()?;
            output::flush()?;
            if throttle > 0 {
                let is_random = self.options.has("randomize-throttle");
                let pause = if is_random {
                    source.below(throttle + 1)
                } else {
                    throttle
                };
                sys::thread::sleep(Duration::from_millis(pause));
            }
            self.keep_to_allowed_apps()?;
            events = source.next();
        }
        // The count may have run out with a finger down.
        Ok(self.input.inject_touch(source::UP, -1, -1)?)
    }

    fn inject(&self, event: &Event) -> Outcome {
        let verbosity = self.options.values("v").count();
        match *event {
            Event::Touch(action, x, y) => {
                if verbosity > usize::from(action == source::MOVE) {
                    let name = ["DOWN", "UP", "MOVE"][action as usize];
                    outln!(":Sending Touch (ACTION_{name}): 0:({x}.0,{y}.0)");
                }
                Ok(self.input.inject_touch(action, x, y)?)
            }
            Event::Key(code) => {
                if verbosity > 0 {
                    outln!(":Sending Key (ACTION_DOWN): {code}");
                }
                Ok(self.input.press_key(code)?)
            }
            Event::Start(app) => self.start(&self.apps[app]),
        }
    }

    fn start(&self, app: &ComponentName) -> Outcome {
        if self.options.has("v") {
            outln!(
                ":Switch: #Intent;action={};component={app};end",
                Intent::ACTION_MAIN
            );
        }
        let flags = Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED;
        let intent = Intent::make_main_activity(app.clone()).with_flags(flags);
        match self.activities.start_activity(&intent, None, -1) {
            Err(parcel::Error::Security(_)) if self.options.has("ignore-security-exceptions") => {
                Ok(())
            }
            started => Ok(started.map(drop)?),
        }
    }

    fn keep_to_allowed_apps(&self) -> Outcome {
        if !self.options.has("p") {
            return Ok(());
        }
        let tasks = self.activities.get_tasks(1)?;
        let top = tasks.first().and_then(|task| task.activities.last());
        if top.is_some_and(|top| is_allowed(&self.options, &top.package)) {
            Ok(())
        } else {
            self.start(&self.apps[self.injected as usize % self.apps.len()])
        }
    }

    fn check_for_errors(&self) -> Outcome {
        let errors = core::mem::take(&mut *self.errors.lock());
        for entry in errors {
            // Both events begin `[user,pid,process,flags,`.
            let (tag, fields) = entry.text();
            let fields: Vec<_> = fields.trim_matches(['[', ']']).splitn(5, ',').collect();
            let [_, pid, process, _, why] = fields[..] else {
                continue;
            };
            let package = process.split(':').next().unwrap_or(process);
            let (what, excuse) = match &*tag {
                "am_crash" => ("CRASH", "ignore-crashes"),
                _ => ("NOT RESPONDING", "ignore-timeouts"),
            };
            outln!("// {what}: {process} (pid {pid})\n// Long Msg: {why}");
            if self.options.has("kill-process-after-error") {
                self.activities.force_stop_package(package)?;
            }
            if !self.options.has(excuse) && is_allowed(&self.options, package) {
                return Err("** Monkey aborted due to error.".into());
            }
        }
        Ok(())
    }
}
