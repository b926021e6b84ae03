//! Listening to the services. Each call arrives on a binder thread, and is posted to the component.

use alloc::{boxed::Box, string::String, sync::Arc};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::time::Duration;
use interfaces::*;

use super::Held;
use crate::{Context, Interface, Result, Strong};

/// A binder object that hands each event of type `E` to a component.
struct Listener<E> {
    post: Box<dyn Fn(E) + Send + Sync>,
    is_wanted: Arc<AtomicBool>,
}

impl<E: Send + 'static> Listener<E> {
    fn new<C: 'static>(cx: &Context<C>, callback: impl Callback<C, E>) -> Arc<Self> {
        let is_wanted = Arc::new(AtomicBool::new(true));
        let (cx, shared) = (cx.clone(), Arc::new((callback, is_wanted.clone())));
        let post = Box::new(move |event| {
            let shared = shared.clone();
            cx.post(move |state, cx| {
                let (callback, is_wanted) = &*shared;
                if is_wanted.load(Relaxed) {
                    callback(state, cx, event);
                }
            });
        });
        Arc::new(Self { post, is_wanted })
    }

    /// Once this is dropped, even the events that are on their way are not delivered.
    fn held(self: Arc<Self>, stop: impl Fn() -> Result<()> + Send + Sync + 'static) -> Held {
        Held::until_dropped(move || {
            self.is_wanted.store(false, Relaxed);
            stop()
        })
    }

    fn hear(&self, event: E) -> Result<()> {
        (self.post)(event);
        Ok(())
    }
}

/// What a component of type `C` does with an event.
pub trait Callback<C, E>: Fn(&mut C, &Context<C>, E) + Send + Sync + 'static {}

impl<C, E, F: Fn(&mut C, &Context<C>, E) + Send + Sync + 'static> Callback<C, E> for F {}

impl<C: 'static> Context<C> {
    /// Hears a sensor's present reading, and then each change. See [`sensor`] for the types.
    pub fn listen_to_sensor(
        &self,
        sensor_type: i32,
        on_event: impl Callback<C, SensorEvent>,
    ) -> Result<Held> {
        let (service, listener) = (self.sensor_manager()?, Listener::new(self, on_event));
        let object = Strong::<dyn ISensorEventListener>::new(listener.clone());
        service.register_listener(&object, sensor_type)?;
        Ok(listener.held(move || service.unregister_listener(&object)))
    }

    /// Hears when the screen turns, changes its size or density, or goes on or off.
    pub fn listen_to_display(&self, on_change: impl Callback<C, DisplayState>) -> Result<Held> {
        let (service, listener) = (self.display_manager()?, Listener::new(self, on_change));
        let object = Strong::<dyn IDisplayManagerCallback>::new(listener.clone());
        service.register_callback(&object)?;
        Ok(listener.held(move || service.unregister_callback(&object)))
    }

    /// Hears each new fix that is at least `min_time` and `min_metres` from the last one heard. It
    /// needs a permission that only the user can give: see [`Context::request_permissions`].
    pub fn request_location_updates(
        &self,
        min_time: Duration,
        min_metres: f32,
        on_fix: impl Callback<C, Location>,
    ) -> Result<Held> {
        let (service, listener) = (self.location_manager()?, Listener::new(self, on_fix));
        let object = Strong::<dyn ILocationListener>::new(listener.clone());
        let millis = min_time.as_millis().try_into().unwrap_or(i64::MAX);
        service.request_location_updates(&object, millis, min_metres)?;
        Ok(listener.held(move || service.remove_updates(&object)))
    }

    /// Asks for the audio focus, with a `STREAM_*` and an `AUDIOFOCUS_GAIN*` of
    /// [`i_audio_service`]. There is none to be had during a phone call.
    pub fn request_audio_focus(
        &self,
        stream: i32,
        gain: i32,
        on_change: impl Callback<C, i32>,
    ) -> Result<Option<Held>> {
        let (service, listener) = (self.audio_manager()?, Listener::new(self, on_change));
        let object = Strong::<dyn IAudioFocusDispatcher>::new(listener.clone());
        let is_granted = service.request_audio_focus(&object, stream, gain)?;
        Ok(is_granted.then(|| listener.held(move || service.abandon_audio_focus(&object))))
    }

    /// For SystemUI: hears when the volume panel should show. It needs STATUS_BAR_SERVICE.
    pub fn control_volume_panel(&self, on_show: impl Callback<C, StreamVolume>) -> Result<Held> {
        let (service, listener) = (self.audio_manager()?, Listener::new(self, on_show));
        let object = Strong::<dyn IVolumeController>::new(listener.clone());
        service.register_volume_controller(&object)?;
        Ok(listener.held(move || service.unregister_volume_controller(&object)))
    }

    /// Hears the modem's present signal and call, and then each change.
    pub fn listen_to_phone(&self, on_change: impl Callback<C, PhoneState>) -> Result<Held> {
        let (service, listener) = (self.telephony_manager()?, Listener::new(self, on_change));
        let object = Strong::<dyn IPhoneStateListener>::new(listener.clone());
        service.listen(&object)?;
        Ok(listener.held(move || service.stop_listening(&object)))
    }

    /// Hears the table and the name of each setting that changes.
    pub fn observe_settings(
        &self,
        on_change: impl Callback<C, (SettingsTable, String)>,
    ) -> Result<Held> {
        let (service, listener) = (self.settings()?, Listener::new(self, on_change));
        let object = Strong::<dyn ISettingsObserver>::new(listener.clone());
        service.register_observer(&object)?;
        Ok(listener.held(move || service.unregister_observer(&object)))
    }
}

impl<E> Interface for Listener<E> {}

impl ISensorEventListener for Listener<SensorEvent> {
    fn on_sensor_changed(&self, event: &SensorEvent) -> Result<()> {
        self.hear(event.clone())
    }
}

impl IDisplayManagerCallback for Listener<DisplayState> {
    fn on_display_changed(&self, state: &DisplayState) -> Result<()> {
        self.hear(*state)
    }
}

impl ILocationListener for Listener<Location> {
    fn on_location_changed(&self, location: &Location) -> Result<()> {
        self.hear(*location)
    }
}

impl IAudioFocusDispatcher for Listener<i32> {
    fn dispatch_audio_focus_change(&self, change: i32) -> Result<()> {
        self.hear(change)
    }
}

impl IVolumeController for Listener<StreamVolume> {
    fn volume_changed(&self, volume: &StreamVolume) -> Result<()> {
        self.hear(*volume)
    }
}

impl IPhoneStateListener for Listener<PhoneState> {
    fn on_phone_state_changed(&self, state: &PhoneState) -> Result<()> {
        self.hear(state.clone())
    }
}

impl ISettingsObserver for Listener<(SettingsTable, String)> {
    fn on_change(&self, table: SettingsTable, name: &str) -> Result<()> {
        self.hear((table, name.into()))
    }
}
