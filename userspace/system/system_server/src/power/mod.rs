//! The service `power`: wake locks, the power key and the screen's time-out. Android:
//! `PowerManagerService`.
//!
//! Whatever happens changes one field, and `update_power_state` then works out the rest.
//!
//! Differs from Android: the kernel never suspends, and a charger keeps the screen bright.

pub mod policy;
pub mod shutdown;

use crate::am::activity_manager;
use crate::am::internal::for_registered;
use crate::battery::BatteryService;
use crate::battery_stats::BatteryStatsService;
use crate::common::checks::short_text;
use crate::common::unknown_command;
use crate::common::{BootPhase, Listeners, SystemService, local, permission, service_thread, stub};
use crate::display::DisplayManagerService;
use crate::input::InputManagerService;
use crate::power::policy::Screen;
use crate::settings::SettingsProvider;
use crate::wm::window_manager;
use alloc::{format, string::String};
use content::permission::{DEVICE_POWER, REBOOT, WAKE_LOCK};
use core::fmt::Write;
use interfaces::i_power_manager::*;
use interfaces::i_settings_provider::{SCREEN_OFF_TIMEOUT, STAY_ON_WHILE_PLUGGED_IN};
use interfaces::{IClientToken, IPowerManager};
use parcel::{Binder, Error, Interface, Result, Strong};
use sys::looper::MessageId;
use sys::sync::{Arc, Mutex};
use sys::time::{Duration, Instant};
use window::keycode;

const TAG: &str = "PowerManagerService";
const MAX_TAG: usize = 128;

/// The service `power`.
pub struct PowerManagerService {
    state: Mutex<State>,
    wake_locks: Listeners<dyn IClientToken, WakeLock>,
}

struct State {
    screen: Screen,
    last_user_activity: Instant,
    /// The `PLUGGED_*` bits.
    chargers: i32,
    timer: Option<MessageId>,
}

#[derive(Clone)]
struct WakeLock {
    uid: u32,
    tag: String,
    flags: i32,
    level: &'static str,
    holds: Screen,
    since: Instant,
}

impl PowerManagerService {
    /// For the battery service. Plugging in and out wakes the screen.
    pub(crate) fn set_chargers(&self, chargers: i32) {
        let mut state = self.state.lock();
        if core::mem::replace(&mut state.chargers, chargers) != chargers {
            self.wake_up_locked(&mut state, "the charger");
        }
    }

    /// Turns the screen on, or starts its time-out afresh. `reason` is for the log. This calls the
    /// activity and window managers, so hold neither's lock.
    pub fn wake_up_for(&self, reason: &str) {
        self.wake_up_locked(&mut self.state.lock(), reason);
    }

    fn wake_up_locked(&self, state: &mut State, reason: &str) {
        state.last_user_activity = Instant::now();
        if state.screen == Screen::Off {
            log::info!(target: TAG, "Waking up from sleep due to {reason}");
            self.set_screen(state, Screen::Bright);
        }
        self.update_power_state(state);
    }

    fn go_to_sleep_locked(&self, state: &mut State, reason: &str) {
        if state.screen != Screen::Off {
            log::info!(target: TAG, "Going to sleep due to {reason}");
            self.set_screen(state, Screen::Off);
            self.update_power_state(state);
        }
    }

    /// Dims or puts to sleep as the time has come, and sets the timer for the next such step.
    fn update_power_state(&self, state: &mut State) {
        if let Some(timer) = state.timer.take() {
            service_thread::foreground().remove(timer);
        }
        if state.screen == Screen::Off {
            return;
        }
        if window_manager().keeps_screen_on() {
            state.last_user_activity = Instant::now();
        }
        let timeout =
            Duration::from_millis(local::get::<SettingsProvider>().int(SCREEN_OFF_TIMEOUT) as u64);
        match policy::after(
            state.last_user_activity.elapsed(),
            timeout,
            self.held(state),
        ) {
            (Screen::Off, _) => self.go_to_sleep_locked(state, "screen timeout"),
            (screen, wait) => {
                self.set_screen(state, screen);
                state.timer =
                    wait.map(|wait| service_thread::foreground().post_delayed(wait, update));
            }
        }
    }

    /// The least that the chargers and the wake locks let the screen be.
    fn held(&self, state: &State) -> Screen {
        if state.chargers & local::get::<SettingsProvider>().int(STAY_ON_WHILE_PLUGGED_IN) != 0 {
            return Screen::Bright;
        }
        let locks = self.wake_locks.entries().into_iter();
        let most = locks.map(|lock| lock.cookie.holds).max();
        most.unwrap_or(Screen::Off)
    }

    fn set_screen(&self, state: &mut State, screen: Screen) {
        let before = core::mem::replace(&mut state.screen, screen);
        if before == screen {
            return;
        }
        local::get::<DisplayManagerService>().request_power_state(screen);
        let is_off = screen == Screen::Off;
        if is_off || before == Screen::Off {
            activity_manager().set_sleeping(is_off);
            let action = if is_off {
                ACTION_SCREEN_OFF
            } else {
                ACTION_SCREEN_ON
            };
            activity_manager().broadcast_to_all(&for_registered(action));
        }
    }

    /// A touch or a key. The timer that is running will find the new time for itself.
    fn user_activity(&self) {
        let mut state = self.state.lock();
        state.last_user_activity = Instant::now();
        if state.screen == Screen::Dim {
            self.update_power_state(&mut state);
        }
    }

    fn on_power_key(&self) {
        let state = &mut *self.state.lock();
        match state.screen {
            Screen::Off => self.wake_up_locked(state, "power button"),
            _ => self.go_to_sleep_locked(state, "power button"),
        }
    }

    fn on_released(&self, state: &mut State, lock: &WakeLock) {
        local::get::<BatteryStatsService>().note_stop_wake_lock(lock.uid);
        if lock.flags & ON_AFTER_RELEASE != 0 && lock.holds != Screen::Off {
            state.last_user_activity = Instant::now();
        }
        self.update_power_state(state);
    }
}

fn update() {
    let power = local::get::<PowerManagerService>();
    power.update_power_state(&mut power.state.lock());
}

fn on_holder_died(lock: WakeLock) {
    log::info!(target: TAG, "Releasing '{}' of uid {}, whose holder died", lock.tag, lock.uid);
    let power = local::get::<PowerManagerService>();
    power.on_released(&mut power.state.lock(), &lock);
}

impl IPowerManager for PowerManagerService {
    fn acquire_wake_lock(
        &self,
        token: &Strong<dyn IClientToken>,
        flags: i32,
        tag: &str,
    ) -> Result<()> {
        permission::enforce_calling(WAKE_LOCK, "acquireWakeLock()")?;
        let bad_flags = || Error::IllegalArgument(format!("{flags:#x} is no kind of wake lock"));
        let (level, holds) = policy::level(flags).ok_or_else(bad_flags)?;
        let (uid, since) = (binder::calling_uid(), Instant::now());
        let tag = String::from(short_text("the tag", tag, MAX_TAG)?);
        let lock = WakeLock {
            uid,
            tag,
            flags,
            level,
            holds,
            since,
        };

        let state = &mut *self.state.lock();
        if let Some(replaced) = self.wake_locks.unregister(token.as_binder()) {
            local::get::<BatteryStatsService>().note_stop_wake_lock(replaced.uid);
        }
        self.wake_locks
            .register_with(token, uid, lock.clone(), on_holder_died)?;
        local::get::<BatteryStatsService>().note_start_wake_lock(uid);
        if flags & ACQUIRE_CAUSES_WAKEUP != 0 && holds != Screen::Off {
            self.wake_up_locked(state, &format!("the wake lock '{}'", lock.tag));
        } else {
            self.update_power_state(state);
        }
        Ok(())
    }

    fn release_wake_lock(&self, token: &Strong<dyn IClientToken>) -> Result<()> {
        let state = &mut *self.state.lock();
        if let Some(lock) = self.wake_locks.unregister(token.as_binder()) {
            self.on_released(state, &lock);
        }
        Ok(())
    }

    fn is_interactive(&self) -> Result<bool> {
        Ok(self.state.lock().screen != Screen::Off)
    }

    fn wake_up(&self) -> Result<()> {
        permission::enforce_calling(DEVICE_POWER, "wakeUp()")?;
        self.wake_up_for("a request");
        Ok(())
    }

    fn go_to_sleep(&self) -> Result<()> {
        permission::enforce_calling(DEVICE_POWER, "goToSleep()")?;
        self.go_to_sleep_locked(&mut self.state.lock(), "a request");
        Ok(())
    }

    fn reboot(&self, reason: &str) -> Result<()> {
        permission::enforce_calling(REBOOT, "reboot()")?;
        shutdown::begin("reboot", reason)
    }

    fn shutdown(&self, reason: &str) -> Result<()> {
        permission::enforce_calling(REBOOT, "shutdown()")?;
        shutdown::begin("shutdown", reason)
    }
}

impl Interface for PowerManagerService {}

impl SystemService for PowerManagerService {
    const NAME: &str = "power";
    const USAGE: &str = "\
Power manager (power) commands:
  sleep | wakeup
  stayon true|false    whether a charger keeps the screen on
  reboot [REASON]      warn the apps, and restart
  shutdown [REASON]    warn the apps, and turn off";

    fn new() -> Self {
        Self {
            state: Mutex::new(State {
                screen: Screen::Bright,
                last_user_activity: Instant::now(),
                chargers: 0,
                timer: None,
            }),
            wake_locks: Listeners::of("wake locks"),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IPowerManager>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }
        let input = local::get::<InputManagerService>();
        input.on_user_activity(|| self.user_activity());
        input.intercept_key(keycode::POWER, || self.on_power_key());
        input.intercept_key(keycode::WAKEUP, || self.wake_up_for("wake key"));
        input.intercept_key(keycode::SLEEP, || {
            self.go_to_sleep_locked(&mut self.state.lock(), "sleep key");
        });
        local::get::<SettingsProvider>().observe(update);
        self.set_chargers(local::get::<BatteryService>().chargers());
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.state.lock();
        let wakefulness = if state.screen == Screen::Off {
            "Asleep"
        } else {
            "Awake"
        };
        let idle = state.last_user_activity.elapsed().as_millis();
        writeln!(out, "POWER MANAGER (dumpsys power)")?;
        writeln!(out, "  mWakefulness={wakefulness}")?;
        writeln!(out, "  mIsPowered={}", state.chargers != 0)?;
        writeln!(out, "  mLastUserActivityTime={idle} ms ago")?;
        writeln!(
            out,
            "  mScreenOffTimeoutSetting={}",
            local::get::<SettingsProvider>().int(SCREEN_OFF_TIMEOUT)
        )?;
        let (is_on, held) = (state.screen != Screen::Off, self.held(&state));
        let stays_on = local::get::<SettingsProvider>().int(STAY_ON_WHILE_PLUGGED_IN);
        writeln!(out, "  mStayOnWhilePluggedInSetting={stays_on}")?;
        writeln!(out, "  mStayOn={}", stays_on & state.chargers != 0)?;
        // On a phone, these two are what keeps the kernel from suspending.
        let has_locks = self.wake_locks.len() > 0;
        writeln!(out, "  mHoldingWakeLockSuspendBlocker={has_locks}")?;
        writeln!(out, "  mHoldingDisplaySuspendBlocker={is_on}")?;
        writeln!(out, "  policy={:?}, held={held:?}", state.screen)?;
        writeln!(
            out,
            "Display Power: state={}",
            if is_on { "ON" } else { "OFF" }
        )?;
        self.wake_locks.dump(out, "Wake Locks", |lock| {
            format!(
                "{} '{}' ACQ=-{}ms",
                lock.level,
                lock.tag,
                lock.since.elapsed().as_millis()
            )
        })
    }

    fn run_command(&self, words: &[&str], _: &mut String) -> Result<()> {
        match words {
            ["sleep"] => self.go_to_sleep(),
            ["wakeup"] => self.wake_up(),
            ["stayon", "true"] => {
                local::get::<SettingsProvider>().set_int(STAY_ON_WHILE_PLUGGED_IN, 7)
            }
            ["stayon", "false"] => {
                local::get::<SettingsProvider>().set_int(STAY_ON_WHILE_PLUGGED_IN, 0)
            }
            [command @ ("reboot" | "shutdown")] => shutdown::begin(command, "shell"),
            [command @ ("reboot" | "shutdown"), reason] => shutdown::begin(command, reason),
            _ => unknown_command::<Self>(words),
        }
    }
}
