//! The service `telephony.registry`: a virtual modem's signal and call, for those who listen.
//! Android: `TelephonyRegistry`, with the emulator's `gsm` commands.
//!
//! Differs from Android: there is no phone process and no Telecom, so the registry itself has a
//! call wake the screen and take the audio focus.

use crate::am::activity_manager;
use crate::audio::AudioService;
use crate::common::checks::{in_range, number};
use crate::common::unknown_command;
use crate::common::{BootPhase, Listeners, SystemService, local, permission, stub};
use crate::input::InputManagerService;
use crate::power::PowerManagerService;
use alloc::{format, string::String};
use content::permission::{MODIFY_PHONE_STATE, READ_PHONE_STATE};
use content::{Intent, user_handle::USER_ALL};
use core::fmt::Write;
use interfaces::i_telephony_registry::ACTION_PHONE_STATE_CHANGED;
use interfaces::phone_state::*;
use interfaces::{IPhoneStateListener, ITelephonyRegistry, PhoneState};
use parcel::{Binder, Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};
use window::keycode;

const TAG: &str = "TelephonyRegistry";
/// The names of the `CALL_STATE_*`, as the broadcast spells them.
const CALL_STATES: [&str; 3] = ["IDLE", "RINGING", "OFFHOOK"];
const MAX_NUMBER: usize = 32;

/// The service `telephony.registry`.
pub struct TelephonyRegistry {
    state: Mutex<PhoneState>,
    /// Each with its uid.
    listeners: Listeners<dyn IPhoneStateListener, u32>,
}

/// Everyone may know that the phone rings, but not who is calling.
fn as_seen_by(uid: u32, state: &PhoneState) -> PhoneState {
    let mut seen = state.clone();
    if !permission::check(READ_PHONE_STATE, uid) && !permission::check(MODIFY_PHONE_STATE, uid) {
        seen.number.clear();
    }
    seen
}

fn check_number(number: &str) -> Result<&str> {
    let is_dialled = |key: char| key.is_ascii_digit() || "+*#-() ".contains(key);
    if number.len() <= MAX_NUMBER && number.chars().all(is_dialled) {
        return Ok(number);
    }
    let why = format!("a phone number has at most {MAX_NUMBER} of 0-9, +, *, #, -, ( and )");
    Err(Error::IllegalArgument(why))
}

impl TelephonyRegistry {
    fn tell_listeners(&self, state: &PhoneState) {
        self.listeners
            .broadcast(|listener, &uid| listener.on_phone_state_changed(&as_seen_by(uid, state)));
    }

    /// Moves the call on to `new`, if it is in one of the states `from`.
    fn change_call(&self, from: &[i32], new: i32, number: &str) -> Result<()> {
        let mut state = self.state.lock();
        let name = CALL_STATES[new as usize];
        if !from.contains(&state.call_state) {
            let now = CALL_STATES[state.call_state as usize];
            return Err(Error::IllegalState(format!(
                "the phone is {now}, so it cannot go {name}"
            )));
        }
        if state.call_state == CALL_STATE_IDLE || new == CALL_STATE_IDLE {
            state.number = check_number(number)?.into();
        }
        state.call_state = new;
        log::info!(target: TAG, "Call state {name}");
        if new == CALL_STATE_RINGING {
            local::get::<PowerManagerService>().wake_up_for("a call");
        }
        local::get::<AudioService>().set_call_state(new);
        self.tell_listeners(&state);
        let intent = Intent::new(ACTION_PHONE_STATE_CHANGED)
            .with_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
            .with_extra("state", name)
            .with_extra("incoming_number", state.number.as_str());
        activity_manager().broadcast(&intent, Some(READ_PHONE_STATE), USER_ALL);
        Ok(())
    }

    fn accept(&self) -> Result<()> {
        self.change_call(&[CALL_STATE_RINGING], CALL_STATE_OFFHOOK, "")
    }

    fn hang_up(&self) -> Result<()> {
        self.change_call(
            &[CALL_STATE_RINGING, CALL_STATE_OFFHOOK],
            CALL_STATE_IDLE,
            "",
        )
    }
}

impl ITelephonyRegistry for TelephonyRegistry {
    fn get_phone_state(&self) -> Result<PhoneState> {
        Ok(as_seen_by(binder::calling_uid(), &self.state.lock()))
    }

    fn listen(&self, listener: &Strong<dyn IPhoneStateListener>) -> Result<()> {
        let (uid, state) = (binder::calling_uid(), self.state.lock());
        self.listeners.register(listener, uid, uid)?;
        listener.on_phone_state_changed(&as_seen_by(uid, &state))
    }

    fn stop_listening(&self, listener: &Strong<dyn IPhoneStateListener>) -> Result<()> {
        self.listeners.unregister(listener.as_binder());
        Ok(())
    }

    fn notify_signal_strength(&self, level: i32) -> Result<()> {
        permission::enforce_calling(MODIFY_PHONE_STATE, "notifySignalStrength()")?;
        in_range("the signal", level, 0..=SIGNAL_STRENGTH_GREAT)?;
        let mut state = self.state.lock();
        if core::mem::replace(&mut state.signal_level, level) != level {
            self.tell_listeners(&state);
        }
        Ok(())
    }

    fn notify_call_state(&self, new: i32, number: &str) -> Result<()> {
        permission::enforce_calling(MODIFY_PHONE_STATE, "notifyCallState()")?;
        match in_range("the call state", new, CALL_STATE_IDLE..=CALL_STATE_OFFHOOK)? {
            CALL_STATE_IDLE => self.hang_up(),
            CALL_STATE_RINGING => self.change_call(&[CALL_STATE_IDLE], new, number),
            _ => self.change_call(&[CALL_STATE_IDLE, CALL_STATE_RINGING], new, number),
        }
    }
}

impl Interface for TelephonyRegistry {}

impl SystemService for TelephonyRegistry {
    const NAME: &str = "telephony.registry";
    const USAGE: &str = "\
Virtual modem (telephony.registry) commands:
  signal 0..4
  call NUMBER    have the phone ring
  accept | hangup";

    fn new() -> Self {
        let state = PhoneState {
            signal_level: SIGNAL_STRENGTH_GREAT,
            ..PhoneState::default()
        };
        Self {
            state: Mutex::new(state),
            listeners: Listeners::new(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ITelephonyRegistry>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }
        // With no call to act on, these keys do nothing.
        let input = local::get::<InputManagerService>();
        input.intercept_key(keycode::CALL, || _ = self.accept());
        input.intercept_key(keycode::ENDCALL, || _ = self.hang_up());
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.state.lock().clone();
        let name = CALL_STATES[state.call_state as usize];
        writeln!(out, "last known state:")?;
        writeln!(out, "  mCallState={} ({name})", state.call_state)?;
        writeln!(out, "  mCallIncomingNumber={}", state.number)?;
        writeln!(out, "  mSignalStrength={}", state.signal_level)?;
        self.listeners.dump(out, "Listeners", |_| String::new())
    }

    fn run_command(&self, words: &[&str], _: &mut String) -> Result<()> {
        match words {
            ["signal", level] => self.notify_signal_strength(number(level)?),
            ["call", from] => self.notify_call_state(CALL_STATE_RINGING, from),
            ["accept"] => self.accept(),
            ["hangup"] => self.hang_up(),
            _ => unknown_command::<Self>(words),
        }
    }
}
