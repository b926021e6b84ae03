//! The service `audio`: volumes, the volume keys and the audio focus. Android: `AudioService`.
//!
//! Differs from Android: there is no sound, and changing a volume needs MODIFY_AUDIO_SETTINGS.

mod focus;
mod volume;

use crate::common::checks::{in_range, number};
use crate::common::unknown_command;
use crate::common::{BootPhase, Listeners, SystemService, local, permission, stub};
use crate::input::InputManagerService;
use crate::settings::SettingsProvider;
use alloc::string::String;
use content::permission::{MODIFY_AUDIO_SETTINGS, STATUS_BAR_SERVICE};
use core::fmt::Write;
use focus::{Changes, FocusStack};
use interfaces::i_audio_service::*;
use interfaces::phone_state::{CALL_STATE_IDLE, CALL_STATE_OFFHOOK, CALL_STATE_RINGING};
use interfaces::{IAudioFocusDispatcher, IAudioService, IVolumeController, StreamVolume};
use parcel::{Binder, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};
use volume::{Volumes, slot_of};
use window::keycode;

const TAG: &str = "AudioService";

type Client = Strong<dyn IAudioFocusDispatcher>;

/// The service `audio`.
pub struct AudioService {
    volumes: Volumes,
    controllers: Listeners<dyn IVolumeController>,
    focus: Mutex<Focus>,
    /// Those on the stack, to count them and to hear of their death.
    clients: Listeners<dyn IAudioFocusDispatcher, Client>,
}

#[derive(Default)]
struct Focus {
    stack: FocusStack<Client>,
    call_state: i32,
}

impl AudioService {
    /// For the telephony registry: a call has the focus from its first ring to its end.
    pub(crate) fn set_call_state(&self, call_state: i32) {
        let mut focus = self.focus.lock();
        focus.call_state = call_state;
        self.dispatch(focus.stack.set_in_call(call_state != CALL_STATE_IDLE));
    }

    fn dispatch(&self, changes: Changes<Client>) {
        for (client, change) in changes {
            if change == AUDIOFOCUS_LOSS {
                self.clients.unregister(client.as_binder());
            }
            let _ = client.dispatch_audio_focus_change(change);
        }
    }

    fn abandon(&self, client: &Client) {
        let mut focus = self.focus.lock();
        self.clients.unregister(client.as_binder());
        self.dispatch(focus.stack.abandon(client));
    }

    /// The stream that the volume keys work on. Android: `getActiveStreamType`.
    fn active_stream(&self) -> i32 {
        let focus = self.focus.lock();
        let top = focus.stack.requesters.last();
        match focus.call_state {
            CALL_STATE_RINGING => STREAM_RING,
            CALL_STATE_OFFHOOK => STREAM_VOICE_CALL,
            _ => top.map_or(STREAM_MUSIC, |top| top.stream),
        }
    }

    fn on_volume_key(&self, direction: i32) {
        let stream = self.active_stream();
        if let Err(error) = self.adjust_stream_volume(stream, direction, FLAG_SHOW_UI) {
            log::error!(target: TAG, "Cannot change the volume: {error}");
        }
    }

    fn show_panel(&self, slot: usize, flags: i32) {
        if flags & FLAG_SHOW_UI != 0 {
            let volume = self.volumes.get(slot);
            self.controllers
                .broadcast(|panel, ()| panel.volume_changed(&volume));
        }
    }
}

impl IAudioService for AudioService {
    fn get_stream_volume(&self, stream: i32) -> Result<StreamVolume> {
        Ok(StreamVolume {
            stream,
            ..self.volumes.get(slot_of(stream)?)
        })
    }

    fn set_stream_volume(&self, stream: i32, index: i32, flags: i32) -> Result<()> {
        permission::enforce_calling(MODIFY_AUDIO_SETTINGS, "setStreamVolume()")?;
        let slot = slot_of(stream)?;
        self.volumes
            .set(slot, index)
            .map(|()| self.show_panel(slot, flags))
    }

    fn adjust_stream_volume(&self, stream: i32, direction: i32, flags: i32) -> Result<()> {
        permission::enforce_calling(MODIFY_AUDIO_SETTINGS, "adjustStreamVolume()")?;
        let slot = slot_of(stream)?;
        self.volumes
            .adjust(slot, direction)
            .map(|()| self.show_panel(slot, flags))
    }

    fn request_audio_focus(&self, client: &Client, stream: i32, gain: i32) -> Result<bool> {
        slot_of(stream)?;
        in_range(
            "the gain",
            gain,
            AUDIOFOCUS_GAIN..=AUDIOFOCUS_GAIN_TRANSIENT_MAY_DUCK,
        )?;
        let mut focus = self.focus.lock();
        if focus.stack.is_in_call {
            return Ok(false);
        }
        let on_death = |client| local::get::<Self>().abandon(&client);
        self.clients
            .register_with(client, binder::calling_uid(), client.clone(), on_death)?;
        self.dispatch(focus.stack.request(client.clone(), stream, gain));
        Ok(true)
    }

    fn abandon_audio_focus(&self, client: &Client) -> Result<()> {
        self.abandon(client);
        Ok(())
    }

    fn register_volume_controller(&self, controller: &Strong<dyn IVolumeController>) -> Result<()> {
        permission::enforce_calling(STATUS_BAR_SERVICE, "registerVolumeController()")?;
        self.controllers
            .register(controller, binder::calling_uid(), ())
    }

    fn unregister_volume_controller(&self, panel: &Strong<dyn IVolumeController>) -> Result<()> {
        self.controllers.unregister(panel.as_binder());
        Ok(())
    }
}

impl Interface for AudioService {}

impl SystemService for AudioService {
    const NAME: &str = "audio";
    const USAGE: &str = "\
Audio (audio) commands:
  get-volume STREAM
  set-volume STREAM INDEX
STREAM is 0 for calls, 2 for the ringtone, 3 for media and 4 for alarms.";

    fn new() -> Self {
        Self {
            volumes: Volumes::default(),
            controllers: Listeners::new(),
            focus: Mutex::default(),
            clients: Listeners::of("requests for audio focus"),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IAudioService>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }
        let input = local::get::<InputManagerService>();
        for (key, direction) in [
            (keycode::VOLUME_UP, ADJUST_RAISE),
            (keycode::VOLUME_DOWN, ADJUST_LOWER),
            (keycode::VOLUME_MUTE, ADJUST_TOGGLE_MUTE),
        ] {
            input.intercept_key(key, move || self.on_volume_key(direction));
        }
        local::get::<SettingsProvider>().observe(|| self.volumes.announce_changes());
        self.volumes.announce_changes();
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        self.volumes.describe(out)?;
        let (focus, clients) = (self.focus.lock(), self.clients.entries());
        let requesters = &focus.stack.requesters;
        writeln!(
            out,
            "Audio Focus stack (last is top): size={}",
            requesters.len()
        )?;
        for requester in requesters {
            let mut entries = clients.iter();
            if let Some(entry) = entries.find(|entry| entry.listener == requester.client) {
                let (uid, stream, state) = (entry.uid, requester.stream, requester.state);
                writeln!(out, "  uid={uid} stream={stream} state={state}")?;
            }
        }
        writeln!(out, "In ring or call: {}", focus.stack.is_in_call)?;
        Ok(())
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        match words {
            ["get-volume", stream] => Ok(writeln!(
                out,
                "{}",
                self.get_stream_volume(number(stream)?)?.index
            )?),
            ["set-volume", stream, index] => {
                self.set_stream_volume(number(stream)?, number(index)?, 0)
            }
            _ => unknown_command::<Self>(words),
        }
    }
}
