//! The panel that the volume keys bring up. Android: `VolumeDialogImpl`.

use sdk::Window;
use sdk::interfaces::i_audio_service::{
    FLAG_SHOW_UI, STREAM_ALARM, STREAM_MUSIC, STREAM_VOICE_CALL,
};
use sdk::interfaces::{StreamVolume, WindowType};
use sdk::os::Message;
use sdk::prelude::*;

use crate::application::{SystemUi, report};

const SHOWS_FOR: Duration = Duration::from_secs(3);

#[derive(Default)]
pub struct VolumePanel {
    volume: StreamVolume,
    window: Option<Window>,
    time_out: Option<Message>,
}

impl VolumePanel {
    pub fn start(this: &mut SystemUi, cx: &Context<SystemUi>) -> Result<()> {
        let on_show = |this: &mut SystemUi, cx: &_, volume| this.volume.show(cx, volume);
        this.listeners.push(cx.control_volume_panel(on_show)?);
        Ok(())
    }

    fn show(&mut self, cx: &Context<SystemUi>, volume: StreamVolume) {
        self.volume = volume;
        if self.window.is_none() {
            self.window =
                report(Window::builder(WindowType::VolumeOverlay, "VolumeDialog", view).show(cx));
        }
        // A slow machine stretches this as it does the system's other time-outs.
        let factor = sdk::os::get_property("ro.boot.hw_timeout_multiplier");
        let factor = factor.and_then(|factor| factor.parse().ok()).unwrap_or(1);
        let time_out = cx.post_delayed(SHOWS_FOR * factor, |this, _| this.volume.window = None);
        self.time_out.replace(time_out).map(Message::cancel);
    }
}

fn view(this: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let StreamVolume {
        stream,
        index,
        min_index,
        max_index,
    } = this.volume.volume;
    let (symbol, name) = match stream {
        STREAM_VOICE_CALL => (icons::PHONE, "Call volume"),
        STREAM_MUSIC => (icons::VOLUME, "Media volume"),
        STREAM_ALARM => (icons::ALARM, "Alarm volume"),
        _ => (icons::BELL, "Ring volume"),
    };
    let slider = slider(index - min_index, max_index - min_index).on_value(move |_, cx, value| {
        let (audio, index) = (cx.audio_manager(), min_index + value);
        report(audio.and_then(|audio| audio.set_stream_volume(stream, index, FLAG_SHOW_UI)));
    });
    let title = text(name).text_size(theme::LABEL).medium().weight(1);
    let head = row()
        .fill_width()
        .padding((10, 0))
        .child(title)
        .child(caption(index.to_string()));
    let panel = row()
        .width(260)
        .padding(12)
        .gap(4)
        .radius(24)
        .background(theme::SURFACE)
        .outline(theme::OUTLINE);
    panel
        .child(badge(symbol))
        .child(column().weight(1).child(head).child(slider))
}
