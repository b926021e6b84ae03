//! What the services of this crate share: their start, `dumpsys`, `cmd` and the checks of values.

use crate::common::{Listeners, local, permission};
use alloc::{format, string::String, vec::Vec};
use content::permission::DUMP;
use content::{Intent, user_handle::USER_ALL};
use core::fmt::{self, Display, Write};
use core::{ops::RangeInclusive, str::FromStr};
use parcel::{Error, Result, Shell};
use sys::sync::Arc;

/// A service's own part. [`device_service`] does the rest.
pub trait DeviceService {
    /// The commands of `cmd NAME`.
    const USAGE: &str;

    /// All services have started. This one is published next.
    fn system_ready(&self) {}

    /// A user has come to the front.
    fn user_switched(&self, _user_id: i32) {}

    /// A user is gone.
    fn user_removed(&self, _user_id: i32) {}

    /// What `dumpsys NAME` prints.
    fn describe(&self, out: &mut String) -> fmt::Result;

    /// Runs a command, and prints on `out`.
    fn run(&self, words: &[&str], out: &mut String) -> Result<()>;
}

/// Gives a [`DeviceService`] its `start`, its name, and the slot by which the others reach it.
macro_rules! device_service {
    ($slot:ident: $service:ident as $interface:ident = $name:literal) => {
        pub static $slot: crate::common::local::LocalService<$service> =
            crate::common::local::LocalService::new();

        impl $service {
            /// Makes the service. It takes calls once the activity manager is ready.
            #[inline(never)]
            pub fn start() -> sys::sync::Arc<Self> {
                let service = sys::sync::Arc::<Self>::default();
                $slot.add(service.clone());
                service
            }
        }

        impl crate::common::SystemService for $service {
            fn on_boot_phase(&self, phase: crate::common::BootPhase) {
                if phase == crate::common::BootPhase::ActivityManagerReady {
                    self.system_ready();
                    let object = parcel::Strong::<dyn $interface>::new($slot.share());
                    crate::common::publish($name, object.as_binder());
                }
            }

            fn on_switch_user(&self, user_id: i32) {
                self.user_switched(user_id);
            }

            fn on_remove_user(&self, user_id: i32) {
                self.user_removed(user_id);
            }
        }

        impl parcel::Interface for $service {
            fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
                $crate::common::device_service::dump(self, $name, out, args)
            }

            fn shell_command(&self, shell: &mut parcel::Shell, args: &[String]) -> Result<i32> {
                $crate::common::device_service::shell_command(self, shell, args)
            }
        }
    };
}

/// Words after the name are a command, as in Android's `dumpsys battery unplug`.
pub fn dump<S: DeviceService>(
    service: &S,
    name: &str,
    out: &mut String,
    args: &[String],
) -> Result<()> {
    permission::enforce_calling(DUMP, &format!("dump {name}"))?;
    match args {
        [] => Ok(service.describe(out)?),
        [all] if all == "-a" => Ok(service.describe(out)?),
        _ => run(service, args, out),
    }
}

pub fn shell_command(
    service: &impl DeviceService,
    shell: &mut Shell,
    args: &[String],
) -> Result<i32> {
    let mut out = String::new();
    match run(service, args, &mut out) {
        Ok(()) => shell.out.write_str(&out).map(|()| 0),
        Err(Error::IllegalArgument(why) | Error::IllegalState(why)) => {
            writeln!(shell.err, "Error: {why}").map(|()| 1)
        }
        Err(error) => return Err(error),
    }
    .map_err(Error::from)
}

fn run<S: DeviceService>(service: &S, args: &[String], out: &mut String) -> Result<()> {
    permission::enforce_shell()?;
    match Vec::from_iter(args.iter().map(String::as_str))[..] {
        [] | ["help" | "-h" | "--help"] => Ok(writeln!(out, "{}", S::USAGE)?),
        ref words => service.run(words, out),
    }
}

/// The answer to words that are none of the commands of `S`.
pub fn unknown_command<S: DeviceService>(words: &[&str]) -> Result<()> {
    let why = format!("Unknown command: {}\n{}", words.join(" "), S::USAGE);
    Err(Error::IllegalArgument(why))
}

/// Reads a word of a command as a number.
pub fn number<T: FromStr>(word: &str) -> Result<T> {
    (word.parse()).map_err(|_| Error::IllegalArgument(format!("bad number: {word}")))
}

/// Refuses a value that is out of its range, as NaN is of any.
pub fn in_range<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (low, high) = range.into_inner();
    let why = format!("{what} must be from {low} to {high}, not {value}");
    Err(Error::IllegalArgument(why))
}

/// Refuses a name that would not fit on one line of the log.
pub fn short_text<'a>(what: &str, text: &'a str, most: usize) -> Result<&'a str> {
    if text.len() <= most && !text.contains(char::is_control) {
        return Ok(text);
    }
    let why = format!("{what} must be one line of at most {most} bytes");
    Err(Error::IllegalArgument(why))
}

/// An intent that starts no process, as befits news that comes often.
pub fn for_registered(action: &str) -> Intent {
    Intent::new(action).with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY)
}

/// Sends a broadcast to every user.
pub fn broadcast(intent: &Intent) {
    local::ACTIVITY.get().broadcast(intent, None, USER_ALL);
}

/// Has `action` run for each press of a key.
pub fn on_key(key_code: i32, action: impl Fn() + Send + Sync + 'static) {
    local::INPUT.get().intercept_key(key_code, Arc::new(action));
}

/// Lists listeners for `dumpsys`, each with what `detail` says of its cookie.
pub fn describe_listeners<I: ?Sized + Send + Sync + 'static, T: Clone + Send + 'static>(
    out: &mut String,
    title: &str,
    listeners: &Listeners<I, T>,
    detail: impl Fn(&T) -> String,
) -> fmt::Result {
    let entries = listeners.entries();
    writeln!(out, "{title}: size={}", entries.len())?;
    for (_, uid, cookie) in entries {
        writeln!(
            out,
            "{}",
            format!("  uid={uid} {}", detail(&cookie)).trim_end()
        )?;
    }
    Ok(())
}

#[test]
fn a_refusal_names_the_range_and_nan_is_in_none() {
    let why = "level must be from 0 to 100, not 101";
    assert_eq!(
        in_range("level", 101, 0..=100),
        Err(Error::IllegalArgument(why.into()))
    );
    assert_eq!(in_range("level", 100, 0..=100), Ok(100));
    assert!(in_range("lux", f32::NAN, 0.0..=1.0).is_err());
    assert!(short_text("tag", "two\nlines", 64).is_err());
}
