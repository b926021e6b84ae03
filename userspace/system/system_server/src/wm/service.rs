//! The window manager's lock, and what it tells the compositor and the other services.

use crate::am::activity_manager;
use crate::common::watchdog;
use crate::common::{SystemService, local, permission, scaled_timeout, service_thread, stub};
use crate::input::{InputManagerService, dispatcher::WindowId};
use crate::wm::display::Settings;
use crate::wm::internal::{Alert, AlertContent, AppToken, DisplayInfo, WindowManagerInternal};
use crate::wm::model::{Layer, Model, Placement};
use crate::wm::session::Session;
use crate::wm::snapshots::Snapshots;
use crate::wm::tools::{self, Request};
use crate::wm::{TAG, alert, keys};
use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};
use content::permission::READ_FRAME_BUFFER;
use core::mem;
use interfaces::{Configuration, ISurfaceComposer, ISurfaceComposerClient, IWindowManager};
use interfaces::{IWindowSession, LayerState, TaskSnapshot};
use parcel::{Binder, Interface, Result, Shell, Strong};
use sys::looper::{Handler, MessageId};
use sys::sync::{Arc, Condvar, Mutex, OnceLock};
use sys::time::{Duration, uptime_millis};

/// Android's `APP_TRANSITION_TIMEOUT_MS`.
const TRANSITION_TIMEOUT: Duration = Duration::from_secs(5);

pub(crate) struct State {
    pub model: Model,
    pub settings: Settings,
    /// What the compositor and the dispatcher were last told.
    pub placement: Placement,
    pub snapshots: Snapshots,
    /// The tools' questions to windows, by number.
    pub requests: BTreeMap<i32, Request>,
    pub last_number: u64,
    timer: Option<(u64, MessageId)>,
}

/// The service `window`.
pub struct WindowManagerService {
    pub(crate) state: Mutex<State>,
    /// For the tools: the windows or their views have changed.
    pub(crate) changed: Condvar,
    pub(crate) input: &'static InputManagerService,
    pub(crate) composer: Strong<dyn ISurfaceComposer>,
    pub(crate) client: Strong<dyn ISurfaceComposerClient>,
    handler: Handler,
    session: Strong<dyn IWindowSession>,
    pub(crate) display_listener: OnceLock<fn()>,
}

impl WindowManagerService {
    /// Changes the state, and brings the screen up to date.
    pub(crate) fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state.lock();
        let result = change(&mut state);
        self.perform_surface_placement(&mut state);
        self.changed.notify_all();
        result
    }

    /// Runs `work` on the service's own thread, with no lock held.
    pub(crate) fn post(&self, delay: u64, work: impl FnOnce(&Self) + Send + 'static) -> MessageId {
        let work = move || work(local::get());
        self.handler
            .post_delayed(Duration::from_millis(delay), work)
    }

    /// AOSP: `WindowSurfacePlacer.performSurfacePlacement`,
    /// `WindowManagerService.performLayoutAndPlaceSurfacesLocked` (2.3).
    #[inline(never)]
    fn perform_surface_placement(&self, state: &mut State) {
        let now = uptime_millis();
        let mut placement = state.model.place(now);
        let layers = layer_states(&placement.layers);
        if layers != layer_states(&state.placement.layers)
            && let Err(error) = self.client.set_transaction_state(&layers)
        {
            log::error!(target: TAG, "surfaceflinger refused the layers: {error}");
        }
        if placement.targets != state.placement.targets {
            self.input.set_input_windows(placement.targets.clone());
        }
        for token in mem::take(&mut placement.drawn) {
            self.post(0, move |_| activity_manager().on_windows_drawn(&token));
        }
        if let Some((task_id, surface)) = placement.left.take() {
            state.snapshots.keep(task_id, surface);
            self.post(0, Self::shrink_snapshots);
        }
        // A timer that is due sooner stays, so that a stream of changes cannot put it off.
        if let Some(due) = placement.again_at
            && state.timer.is_none_or(|(set_for, _)| due < set_for)
        {
            let timer = self.post(due - now, |this| this.update(|state| state.timer = None));
            if let Some((_, earlier)) = state.timer.replace((due, timer)) {
                self.handler.remove(earlier);
            }
        }
        // Only now may surfaces that have left the screen be destroyed.
        state.placement = placement;
    }

    pub(crate) fn remove_window(&self, state: &mut State, id: WindowId) {
        state.model.windows.remove(&id);
        self.input.unregister_input_channel(id);
    }
}

fn layer_states(layers: &[Layer]) -> Vec<LayerState> {
    // Counting the bars from the top keeps their numbers still while apps come and go.
    let state = |(at, layer): (usize, &Layer)| LayerState {
        name: layer.name.clone(),
        z: if layer.activity.is_some() || at == 0 {
            at as i32
        } else {
            10_000 - (layers.len() - at) as i32
        },
        frame: layer.frame,
        alpha: layer.alpha.into(),
        surface: layer
            .surface
            .as_ref()
            .map(|surface| surface.producer.clone()),
        color: (layer.color.0 & 0xff_ffff) as i32,
    };
    layers.iter().enumerate().map(state).collect()
}

impl WindowManagerInternal for WindowManagerService {
    #[inline(never)]
    fn set_app_tokens(&self, tokens: &[AppToken]) {
        self.update(|state| {
            for orphan in state.model.set_app_tokens(tokens) {
                self.remove_window(state, orphan);
            }
            // The tasks that have snapshots are the latest, so the search begins at the top.
            let is_listed = |task_id| tokens.iter().rev().any(|token| token.task_id == task_id);
            state.snapshots.retain(is_listed);
            let mut activities = state.model.activities.iter();
            if activities.any(|activity| activity.starting && activity.starting_label.is_none()) {
                self.post(0, Self::label_starting_window);
            }
        });
    }

    /// AOSP: `WindowManagerService.enableScreenAfterBoot`,
    /// `WindowManagerService.performEnableScreen`.
    #[inline(never)]
    fn enable_screen(&self) {
        self.post(0, |this| {
            if let Err(error) = this.composer.boot_finished() {
                log::error!(target: TAG, "Cannot end the boot animation: {error}");
            }
        });
    }

    fn configuration(&self) -> Configuration {
        self.state.lock().settings.configuration()
    }

    fn show_alert(&self, content: AlertContent, on_choice: Box<dyn FnOnce(usize) + Send>) -> Alert {
        alert::show(content, on_choice)
    }

    fn display_info(&self) -> DisplayInfo {
        self.state.lock().model.display
    }

    fn set_rotation(&self, rotation: i32) {
        self.update(|state| {
            state.settings.rotation = rotation & 3;
            self.apply_settings(state);
        });
    }

    fn physical_density(&self) -> i32 {
        self.state.lock().settings.physical_density()
    }

    fn set_forced_density(&self, density: Option<i32>) -> Result<(), String> {
        let density = density.map_or("reset".into(), |density| alloc::format!("{density}"));
        tools::wm::run(self, &["density", &density]).map(drop)
    }

    fn on_display_changed(&self, listener: fn()) {
        self.display_listener.get_or_init(|| listener);
    }

    fn set_brightness(&self, brightness: u8) {
        let mut state = self.state.lock();
        state.settings.brightness = brightness;
        self.apply_backlight(&state);
    }

    fn set_screen_on(&self, on: bool) {
        self.update(|state| {
            state.model.screen_on = on;
            self.apply_settings(state);
        });
    }

    fn keeps_screen_on(&self) -> bool {
        self.state.lock().placement.keep_screen_on
    }
}

impl IWindowManager for WindowManagerService {
    fn open_session(&self) -> Result<Strong<dyn IWindowSession>> {
        Ok(self.session.clone())
    }

    fn get_task_snapshot(&self, task_id: i32) -> Result<Option<TaskSnapshot>> {
        permission::enforce_calling(READ_FRAME_BUFFER, "getTaskSnapshot()")?;
        Ok(self.task_snapshot(task_id))
    }
}

impl Interface for WindowManagerService {}

impl SystemService for WindowManagerService {
    const NAME: &str = "window";

    /// Waits for the compositor. If that dies meanwhile, this panics, and init starts the framework
    /// again.
    #[inline(never)]
    fn new() -> Self {
        let composer = binder::services::wait_for::<dyn ISurfaceComposer>("SurfaceFlinger");
        let client = composer
            .create_connection()
            .expect("surfaceflinger has died");
        let panel = composer
            .get_display_mode()
            .expect("surfaceflinger has died");
        let settings = tools::wm::with_saved_overrides(Settings::new((panel.width, panel.height)));
        let patience = scaled_timeout(TRANSITION_TIMEOUT).as_millis() as u64;
        Self {
            state: Mutex::new(State {
                model: Model::new(settings.display_info(), patience),
                settings,
                placement: Placement::default(),
                snapshots: Snapshots::default(),
                requests: BTreeMap::new(),
                last_number: 0,
                timer: None,
            }),
            changed: Condvar::new(),
            input: local::get(),
            composer,
            client,
            handler: service_thread::spawn("android.display"),
            session: Strong::new(Arc::new(Session)),
            display_listener: OnceLock::new(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IWindowManager>(self)
    }

    fn on_start(&'static self) {
        self.update(|state| self.apply_settings(state));
        keys::intercept(self);
        watchdog::add_monitor("window", || drop(self.state.lock()));
    }

    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        tools::dump(&self.state.lock(), out, args)
    }

    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        let _as_system = binder::clear_calling_identity();
        tools::run(self, shell, args)
    }
}
