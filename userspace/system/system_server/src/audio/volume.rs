//! The streams and their volumes. Android: `AudioService.VolumeStreamState`.
//!
//! A volume is kept as a setting, which also gives its range. Only muting is kept here.

use crate::am::activity_manager;
use crate::am::internal::for_registered;
use crate::common::checks::in_range;
use crate::common::local;
use crate::settings::{SettingsProvider, known};
use alloc::{format, string::String};
use core::fmt::{self, Write};
use interfaces::StreamVolume;
use interfaces::i_audio_service::*;
use parcel::{Error, Result};
use sys::sync::Mutex;

/// Each stream that has a volume of its own, its name and its setting.
const STREAMS: [(i32, &str, &str); 4] = [
    (STREAM_VOICE_CALL, "STREAM_VOICE_CALL", known::VOLUME_VOICE),
    (STREAM_RING, "STREAM_RING", known::VOLUME_RING),
    (STREAM_MUSIC, "STREAM_MUSIC", known::VOLUME_MUSIC),
    (STREAM_ALARM, "STREAM_ALARM", known::VOLUME_ALARM),
];

/// The place in [`STREAMS`] of the volume that a stream plays at. Android: `mStreamVolumeAlias`.
pub fn slot_of(stream: i32) -> Result<usize> {
    let follows_ring = matches!(stream, STREAM_SYSTEM | STREAM_NOTIFICATION);
    let alias = if follows_ring { STREAM_RING } else { stream };
    let slot = STREAMS.iter().position(|&(own, ..)| own == alias);
    slot.ok_or_else(|| Error::IllegalArgument(format!("Bad stream type {stream}")))
}

#[derive(Default)]
pub struct Volumes {
    /// Held from reading a volume to writing it, so that no key press is lost.
    adjusting: Mutex<()>,
    muted: Mutex<[bool; 4]>,
    /// What the last broadcast said of each.
    announced: Mutex<[Option<i32>; 4]>,
}

impl Volumes {
    pub fn get(&self, slot: usize) -> StreamVolume {
        let (stream, _, setting) = STREAMS[slot];
        let (min_index, max_index) = known::named(setting).range.clone().into_inner();
        let index = if self.muted.lock()[slot] {
            0
        } else {
            local::get::<SettingsProvider>().int(setting)
        };
        StreamVolume {
            stream,
            index,
            min_index,
            max_index,
        }
    }

    pub fn set(&self, slot: usize, index: i32) -> Result<()> {
        let volume = self.get(slot);
        in_range("the volume", index, volume.min_index..=volume.max_index)?;
        local::get::<SettingsProvider>().set_int(STREAMS[slot].2, index)?;
        self.set_muted(slot, false);
        Ok(())
    }

    pub fn adjust(&self, slot: usize, direction: i32) -> Result<()> {
        let _adjusting = self.adjusting.lock();
        let volume = self.get(slot);
        let is_muted = self.muted.lock()[slot];
        match direction {
            ADJUST_SAME => {}
            // A call and an alarm can be made quiet, but not silent.
            ADJUST_TOGGLE_MUTE => self.set_muted(slot, !is_muted && volume.min_index == 0),
            ADJUST_LOWER if is_muted => {}
            ADJUST_LOWER | ADJUST_RAISE => {
                let index = local::get::<SettingsProvider>().int(STREAMS[slot].2) + direction;
                self.set(slot, index.clamp(volume.min_index, volume.max_index))?;
            }
            _ => return Err(Error::IllegalArgument(format!("Bad direction {direction}"))),
        }
        Ok(())
    }

    fn set_muted(&self, slot: usize, muted: bool) {
        self.muted.lock()[slot] = muted;
        self.announce_changes();
    }

    /// Sends a broadcast for each volume that is not what it was.
    pub fn announce_changes(&self) {
        for (slot, announced) in self.announced.lock().iter_mut().enumerate() {
            let StreamVolume { stream, index, .. } = self.get(slot);
            if announced
                .replace(index)
                .is_some_and(|before| before != index)
            {
                let intent = for_registered(VOLUME_CHANGED_ACTION)
                    .with_extra(EXTRA_VOLUME_STREAM_TYPE, stream)
                    .with_extra(EXTRA_VOLUME_STREAM_VALUE, index);
                activity_manager().broadcast_to_all(&intent);
            }
        }
    }

    pub fn describe(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Stream volumes:")?;
        for (slot, (_, name, _)) in STREAMS.iter().enumerate() {
            let volume = self.get(slot);
            let (index, min, max) = (volume.index, volume.min_index, volume.max_index);
            let is_muted = self.muted.lock()[slot];
            let muted = if is_muted { " muted" } else { "" };
            writeln!(out, "  {name}: {index} in [{min}..{max}]{muted}")?;
        }
        Ok(())
    }
}
