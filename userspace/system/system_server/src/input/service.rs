//! The input manager's two threads, its lock and its binder object.

use crate::am::activity_manager;
use crate::common::{SystemService, permission, scaled_timeout, stub, watchdog};
use crate::input::connection::Connection;
use crate::input::dispatcher::{Deliveries, Dispatcher, Focus, Targets, WindowId};
use crate::input::reader::Mapper;
use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::permission::INJECT_EVENTS;
use core::fmt::Write;
use hal::Projection;
use hal::evdev::Device;
use interfaces::IInputManager;
use parcel::{Binder, Error, Interface, Result, Shell};
use sys::poll::{Epoll, EventFd, PollFd, READABLE};
use sys::sync::{Arc, Condvar, Mutex};
use sys::time::{Duration, uptime_millis};
use sys::{fd::OwnedFd, process::Pid};
use window::{InputChannel, InputEvent, Motion, keycode};

const TAG: &str = "InputDispatcher";
/// Android's `DEFAULT_INPUT_DISPATCHING_TIMEOUT`.
const TIMEOUT: Duration = Duration::from_secs(5);
/// The epoll token that is no window's.
const BELL: u64 = u64::MAX;

type Callback = Arc<dyn Fn() + Send + Sync>;

struct State {
    dispatcher: Dispatcher,
    connections: BTreeMap<WindowId, Connection>,
    projection: Projection,
    interactive: bool,
    /// Each one's path and name.
    devices: Vec<(String, String)>,
    key_handlers: BTreeMap<i32, Callback>,
    activity_listeners: Vec<Callback>,
}

/// The service `input`.
pub struct InputManagerService {
    state: Mutex<State>,
    changed: Condvar,
    epoll: Epoll,
    bell: EventFd,
}

impl InputManagerService {
    /// Gives each press of a `KEYCODE_` key to `handler`, and to no window. It runs on the thread
    /// that brings the event, with no lock held. Android: `interceptKeyBeforeQueueing`.
    pub fn intercept_key(&self, key_code: i32, handler: impl Fn() + Send + Sync + 'static) {
        let mut state = self.state.lock();
        state.key_handlers.insert(key_code, Arc::new(handler));
    }

    /// Calls `listener` in the same way for each touch and key while the screen is on.
    pub fn on_user_activity(&self, listener: impl Fn() + Send + Sync + 'static) {
        let mut state = self.state.lock();
        state.activity_listeners.push(Arc::new(listener));
    }

    /// Makes a window's channel, and gives the window's end.
    pub fn register_input_channel(
        &self,
        id: WindowId,
        name: &str,
        pid: Pid,
    ) -> sys::Result<OwnedFd> {
        let (channel, client) = InputChannel::open_pair()?;
        let mut state = self.state.lock();
        self.epoll.add(channel.fd(), READABLE, id)?;
        state
            .connections
            .insert(id, Connection::new(name.into(), pid, channel));
        Ok(client)
    }

    /// Closes a window's channel.
    pub fn unregister_input_channel(&self, id: WindowId) {
        if let Some(connection) = self.state.lock().connections.remove(&id) {
            let _ = self.epoll.remove(connection.channel.fd());
        }
        self.changed.notify_all();
    }

    /// Says where the windows are.
    pub fn set_input_windows(&self, targets: Targets) {
        let mut state = self.state.lock();
        let deliveries = state.dispatcher.set_targets(targets, uptime_millis());
        self.deliver(&mut state, deliveries);
        self.changed.notify_all();
    }

    /// Says how the picture lies on the panel, and whether the screen is on.
    pub fn set_display(&self, projection: Projection, interactive: bool) {
        let mut state = self.state.lock();
        state.projection = projection;
        state.interactive = interactive;
        let deliveries = state.dispatcher.cancel_touch(uptime_millis());
        self.deliver(&mut state, deliveries);
    }

    /// Whether a window has had an ANR, and has not answered since.
    pub fn is_unresponsive(&self, id: WindowId) -> bool {
        let state = self.state.lock();
        let connection = state.connections.get(&id);
        connection.is_some_and(|connection| connection.unresponsive)
    }

    /// Takes an event, from a device or from a tool.
    #[inline(never)]
    pub fn inject(&self, event: InputEvent) {
        let mut state = self.state.lock();
        let handler = match event {
            InputEvent::Key { code, .. } => state.key_handlers.get(&code).cloned(),
            InputEvent::Motion { .. } => None,
        };
        let mut callbacks = Vec::new();
        if state.interactive {
            callbacks = state.activity_listeners.clone();
            if handler.is_none() {
                let was_busy = state.oldest_unanswered().is_some();
                let deliveries = state.dispatcher.dispatch(event, uptime_millis());
                if !was_busy && deliveries.is_empty() && state.oldest_unanswered().is_some() {
                    self.bell.notify();
                }
                self.deliver(&mut state, deliveries);
            }
        }
        drop(state);
        let _as_system = binder::clear_calling_identity();
        for callback in callbacks.iter().chain(&handler) {
            callback();
        }
    }

    /// Waits until all input has been handled, and until the screen has come to rest if `still`.
    /// It gives up on an app after as long as an ANR takes, and at once if its caller dies.
    pub fn wait_for_idle(&self, still: bool) {
        let is_busy = |state: &mut State| {
            let owes = |connection: &Connection| {
                !connection.unresponsive && !connection.wait_queue.is_empty()
            };
            state.connections.values().any(owes)
                || state.dispatcher.keys_waiting_since().is_some()
                || still && state.dispatcher.targets.in_flux
        };
        let timeout = scaled_timeout(TIMEOUT);
        drop(binder::caller::wait_while(
            &self.changed,
            self.state.lock(),
            Some(timeout),
            is_busy,
        ));
    }

    fn deliver(&self, state: &mut State, deliveries: Deliveries) {
        let was_idle = state.oldest_unanswered().is_none();
        for (id, event) in deliveries {
            if let Some(connection) = state.connections.get_mut(&id) {
                connection.enqueue(event, uptime_millis());
            }
        }
        // The dispatcher's thread sleeps with no time-out while nothing is owed.
        if was_idle && state.oldest_unanswered().is_some() {
            self.bell.notify();
        }
    }

    fn read_forever(&self, devices: &[Device]) {
        let mapper = |device: &Device| Mapper::new([0, 1].map(|axis| device.axis_range(axis)));
        let mut mappers: Vec<_> = devices.iter().map(mapper).collect();
        let readable = |device: &Device| PollFd::new(device.fd(), READABLE);
        let mut polled: Vec<_> = devices.iter().map(readable).collect();
        loop {
            let _ = sys::poll::poll(&mut polled, None);
            let projection = self.state.lock().projection;
            for (device, mapper) in devices.iter().zip(&mut mappers) {
                let raw = device.read().into_iter();
                raw.filter_map(|raw| mapper.process(raw, projection))
                    .for_each(|event| self.inject(event));
            }
        }
    }

    /// Reads the windows' answers, and notices when one is overdue.
    fn dispatch_forever(&self) {
        loop {
            let timeout = scaled_timeout(TIMEOUT).as_millis() as u64;
            let oldest = self.state.lock().oldest_unanswered();
            let due = oldest.map(|since| since + timeout);
            let wait = due.map(|due| Duration::from_millis(due.saturating_sub(uptime_millis())));
            for event in self.epoll.wait(wait).unwrap_or_default() {
                self.handle_receive_callback(event.token);
            }
            let timeout = scaled_timeout(TIMEOUT).as_millis() as u64;
            let overdue = self.state.lock().take_overdue(uptime_millis(), timeout);
            for Anr { pid, reason } in overdue {
                log::info!(target: TAG, "Application is not responding: {reason}");
                activity_manager().input_dispatching_timed_out(pid, &reason);
            }
            self.changed.notify_all();
        }
    }

    fn handle_receive_callback(&self, token: u64) {
        if token == BELL {
            self.bell.take();
            return;
        }
        let mut state = self.state.lock();
        let connection = state.connections.get_mut(&token);
        if connection.is_some_and(|connection| connection.receive(uptime_millis()).is_err()) {
            drop(state);
            self.unregister_input_channel(token);
        }
    }
}

/// A process that is not responding.
struct Anr {
    pid: Pid,
    reason: String,
}

impl State {
    fn oldest_unanswered(&self) -> Option<u64> {
        let connections = self.connections.values();
        let windows = connections.filter_map(Connection::silent_since);
        windows.chain(self.dispatcher.keys_waiting_since()).min()
    }

    fn take_overdue(&mut self, now: u64, timeout: u64) -> Vec<Anr> {
        let is_overdue = |since: Option<u64>| since.is_some_and(|since| since + timeout <= now);
        let mut overdue = Vec::new();
        let connections = self.connections.values_mut();
        for connection in connections.filter(|connection| is_overdue(connection.silent_since())) {
            connection.reported = true;
            connection.unresponsive = true;
            let (name, length) = (&connection.name, connection.wait_queue.len());
            let reason = format!("{name} has not finished its input. Wait queue length: {length}.");
            let pid = connection.pid;
            overdue.push(Anr { pid, reason });
        }
        if is_overdue(self.dispatcher.keys_waiting_since()) {
            self.dispatcher.drop_waiting_keys();
            if let Focus::Awaited(Some(pid)) = self.dispatcher.targets.focus {
                let reason = "The focused application has no window.".into();
                overdue.push(Anr { pid, reason });
            }
        }
        overdue
    }
}

impl IInputManager for InputManagerService {
    fn press_key(&self, code: i32) -> Result<()> {
        permission::enforce_calling(INJECT_EVENTS, "pressKey()")?;
        self.inject(InputEvent::Key {
            code,
            character: keycode::character(code),
        });
        Ok(())
    }

    fn inject_touch(&self, action: i32, x: i32, y: i32) -> Result<()> {
        permission::enforce_calling(INJECT_EVENTS, "injectTouch()")?;
        let actions = [Motion::Down, Motion::Up, Motion::Move];
        let wrong = || Error::IllegalArgument(format!("{action} is not DOWN, UP or MOVE"));
        self.touch(*actions.get(action as usize).ok_or_else(wrong)?, (x, y));
        Ok(())
    }

    fn wait_for_delivery(&self) -> Result<()> {
        permission::enforce_calling(INJECT_EVENTS, "waitForDelivery()")?;
        self.wait_for_idle(false);
        Ok(())
    }
}

impl Interface for InputManagerService {}

impl SystemService for InputManagerService {
    const NAME: &str = "input";

    fn new() -> Self {
        Self {
            state: Mutex::new(State {
                dispatcher: Dispatcher::default(),
                connections: BTreeMap::new(),
                projection: Projection::identity((1, 1)),
                interactive: true,
                devices: Vec::new(),
                key_handlers: BTreeMap::new(),
                activity_listeners: Vec::new(),
            }),
            changed: Condvar::new(),
            epoll: Epoll::new().expect("the dispatcher needs an epoll"),
            bell: EventFd::new().expect("the dispatcher needs an eventfd"),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IInputManager>(self)
    }

    fn on_start(&'static self) {
        let devices = Device::open_all();
        self.state.lock().devices = devices
            .iter()
            .map(|it| (it.path.clone(), it.name()))
            .collect();
        self.epoll
            .add(*self.bell, READABLE, BELL)
            .expect("the epoll is new");
        sys::thread::spawn_named(TAG, || self.dispatch_forever()).expect("a thread");
        if !devices.is_empty() {
            let read = move || self.read_forever(&devices);
            sys::thread::spawn_named("InputReader", read).expect("a thread");
        }
        watchdog::add_monitor("input", || drop(self.state.lock()));
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.state.lock();
        let name = |id| {
            let connection = state.connections.get(&id);
            connection.map_or("<closed>", |connection| &connection.name)
        };
        writeln!(out, "INPUT MANAGER (dumpsys input)\n\nEvent Hub State:")?;
        writeln!(out, "  Devices:")?;
        for ((path, name), number) in state.devices.iter().zip(1..) {
            writeln!(out, "    {number}: {name}\n      Path: {path}")?;
        }
        let Projection {
            logical: (width, height),
            rotation,
            ..
        } = state.projection;
        writeln!(out, "\nInput Reader State:\n  SurfaceWidth: {width}px")?;
        writeln!(
            out,
            "  SurfaceHeight: {height}px\n  SurfaceOrientation: {rotation}"
        )?;
        writeln!(
            out,
            "\nInput Dispatcher State:\n  DispatchEnabled: {}",
            u8::from(state.interactive)
        )?;
        match state.dispatcher.targets.focus {
            Focus::Window(id) => writeln!(out, "  FocusedWindow: name='{}'", name(id))?,
            _ => writeln!(out, "  FocusedWindow: name='<null>'")?,
        }
        writeln!(out, "  Windows:")?;
        for window in &state.dispatcher.targets.windows {
            let (name, frame, region) = (name(window.id), window.frame, window.region);
            writeln!(
                out,
                "    name='{name}', frame={frame}, touchableRegion={region}"
            )?;
        }
        writeln!(out, "  Connections:")?;
        for connection in state.connections.values() {
            let (outbound, waiting) = (connection.outbound.len(), connection.wait_queue.len());
            write!(
                out,
                "    name='{}', pid={}",
                connection.name, connection.pid
            )?;
            writeln!(out, ", outbound={outbound}, waiting={waiting}")?;
        }
        Ok(())
    }

    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        crate::input::shell::run(self, shell, args)
    }
}
