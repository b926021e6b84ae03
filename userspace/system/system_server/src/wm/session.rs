//! What a process may do with its windows. Android: `Session`, and `addWindow` and
//! `relayoutWindow` in `WindowManagerService`.

use crate::common::shared_limits::{INPUT_CHANNELS, SURFACES, SharedLimit, WINDOWS};
use crate::common::{local, permission};
use crate::input::dispatcher::WindowId;
use crate::wm::WindowManagerService;
use crate::wm::model::{self, SurfaceControl, Window};
use crate::wm::service::State;
use crate::wm::tools::Request;
use alloc::format;
use alloc::string::String;
use binder::{calling_pid, calling_uid};
use content::permission::INTERNAL_SYSTEM_WINDOW;
use interfaces::i_window_session::BAD_TOKEN;
use interfaces::{IGraphicBufferProducer, IWindow, IWindowSession, LayoutParams, ViewNode};
use interfaces::{WindowFrame, WindowType};
use parcel::{Error, Interface, ParcelFileDescriptor, Result, Strong};
use sys::time::uptime_millis;

/// How many windows one uid may have.
const MAX_WINDOWS: usize = 256;
/// How many of them may have a surface.
const MAX_SURFACES: usize = 16;
/// A title is cut to this many characters.
const MAX_TITLE: usize = 200;

type Client = Strong<dyn IWindow>;

/// Differs from Android: all processes share one, so asking for more of them costs nothing.
pub struct Session;

fn service() -> &'static WindowManagerService {
    local::get()
}

impl Session {
    fn find<'a>(
        &self,
        state: &'a mut State,
        client: &Client,
    ) -> Result<(WindowId, &'a mut Window)> {
        let is_own = |window: &Window| window.client == *client && window.uid == calling_uid();
        let mut windows = state.model.windows.iter_mut();
        let found = windows.find(|(_, window)| is_own(window));
        let gone = || Error::IllegalState("the window has been removed, or was never added".into());
        found.map(|(id, window)| (*id, window)).ok_or_else(gone)
    }

    fn change(&self, client: &Client, change: impl FnOnce(&mut Window)) -> Result<()> {
        service().update(|state| self.find(state, client).map(|(_, window)| change(window)))
    }

    /// How many of the caller's windows are `wanted`. Fails if `limit` leaves it room for no more.
    fn count(
        &self,
        state: &State,
        limit: &SharedLimit,
        wanted: impl Fn(&Window) -> bool,
    ) -> Result<usize> {
        let (uid, mut own, mut all) = (calling_uid(), 0, 0);
        for window in state.model.windows.values().filter(|window| wanted(window)) {
            own += usize::from(window.uid == uid);
            all += 1;
        }
        // A window takes an IllegalStateException for a harmless race, and would not log it.
        limit
            .check(own, all)
            .map(|()| own)
            .map_err(|refusal| match refusal {
                Error::IllegalState(why) => Error::IllegalArgument(why),
                other => other,
            })
    }

    /// The activity that a new window belongs to, and its title.
    fn identify(
        &self,
        state: &mut State,
        params: &LayoutParams,
    ) -> Result<(Option<parcel::Binder>, String)> {
        let characters = params.title.chars();
        let printable = characters.filter(|character| !character.is_control());
        let title: String = printable.take(MAX_TITLE).collect();
        if !matches!(params.kind, WindowType::Application | WindowType::Dialog) {
            return Ok((None, title));
        }
        let token = params.token.as_ref();
        let activity = token.and_then(|token| state.model.activity(token));
        match activity
            .map(|activity| &activity.token)
            .filter(|app| app.pid == Some(calling_pid()))
        {
            Some(app) if params.kind == WindowType::Dialog && !title.is_empty() => {
                Ok((Some(app.token.clone()), title))
            }
            Some(app) => Ok((Some(app.token.clone()), app.component.flatten_to_string())),
            None => Err(Error::IllegalArgument(BAD_TOKEN.into())),
        }
    }

    /// Makes the input channel of a window that has none, and gives the window's end.
    fn new_channel(
        &self,
        state: &State,
        id: WindowId,
        title: &str,
    ) -> Result<ParcelFileDescriptor> {
        self.count(state, &INPUT_CHANNELS, |window| window.has_channel)?;
        let input = &service().input;
        let channel = input.register_input_channel(id, title, calling_pid());
        let failure = |errno| Error::IllegalArgument(format!("no input channel: {errno}"));
        channel.map(binder::file::wrap).map_err(failure)
    }

    /// The question that a window is answering, unless it has been withdrawn, and the window's
    /// generation. A one-way answer may also be overtaken by the window's removal.
    fn question<'a>(
        &self,
        state: &'a mut State,
        client: &Client,
        number: i32,
    ) -> Option<(&'a mut Request, u64)> {
        let (id, &mut Window { generation, .. }) = self.find(state, client).ok()?;
        let request = state.requests.get_mut(&number)?;
        (request.window == id).then_some((request, generation))
    }
}

impl Interface for Session {}

impl IWindowSession for Session {
    /// Step 29. AOSP: `WindowManagerService.addWindow`, `Session.addToDisplay`.
    #[inline(never)]
    fn add_to_display(
        &self,
        client: &Client,
        params: &LayoutParams,
    ) -> Result<ParcelFileDescriptor> {
        liblog::step!("WindowManagerService.addWindow");
        use WindowType::{Application, Dialog, Toast};
        if !matches!(params.kind, Application | Dialog | Toast) {
            permission::enforce_calling(INTERNAL_SYSTEM_WINDOW, "adding a system window")?;
        }
        let service = service();
        let state = &mut *service.state.lock();
        if self.find(state, client).is_ok() {
            return Err(Error::IllegalArgument(
                "the window has already been added".into(),
            ));
        }
        if self.count(state, &WINDOWS, |_| true)? >= MAX_WINDOWS {
            let why = format!(
                "uid {} has {MAX_WINDOWS} windows, which is the most",
                calling_uid()
            );
            return Err(Error::IllegalArgument(why));
        }
        let (token, title) = self.identify(state, params)?;
        state.last_number += 1;
        let id = state.last_number;
        let died = move || service.update(|state| service.remove_window(state, id));
        let death = client.as_binder().link_to_death(died)?;
        let channel = self.new_channel(state, id, &title)?;
        let window = Window {
            client: client.clone(),
            pid: calling_pid(),
            uid: calling_uid(),
            kind: params.kind,
            title,
            token,
            flags: params.flags,
            drawn: None,
            pending: None,
            has_channel: true,
            generation: 0,
            _death: Some(death),
        };
        state.model.windows.insert(id, window);
        Ok(channel)
    }

    fn get_window_limits(&self, client: &Client) -> Result<WindowFrame> {
        let service = service();
        let state = &mut *service.state.lock();
        let kind = self.find(state, client)?.1.kind;
        Ok(model::limits(state.model.display, kind))
    }

    /// AOSP: `WindowManagerService.relayoutWindow`.
    #[inline(never)]
    fn relayout(
        &self,
        client: &Client,
        width: i32,
        height: i32,
    ) -> Result<Strong<dyn IGraphicBufferProducer>> {
        let service = service();
        let state = &mut *service.state.lock();
        let has_surface = |window: &Window| window.drawn.is_some() || window.pending.is_some();
        let is_other = |window: &Window| has_surface(window) && window.client != *client;
        if self.count(state, &SURFACES, is_other)? >= MAX_SURFACES {
            let why = format!(
                "uid {} shows {MAX_SURFACES} windows, which is the most",
                calling_uid()
            );
            return Err(Error::IllegalArgument(why));
        }
        let display = state.model.display;
        let (_, window) = self.find(state, client)?;
        let limits = model::limits(display, window.kind);
        if width > limits.width || height > limits.height {
            // An honest app gets here when the display has just changed, and `resized` follows.
            let room = format!("{}x{}", limits.width, limits.height);
            return Err(Error::IllegalState(format!(
                "{width}x{height} does not fit in {room}"
            )));
        }
        let surface = SurfaceControl::new(&service.client, (width, height))?;
        Ok(window.pending.insert(surface).producer.clone())
    }

    /// Step 29. AOSP: `WindowManagerService.finishDrawingWindow`.
    #[inline(never)]
    fn finish_drawing(&self, client: &Client) -> Result<()> {
        liblog::step!("WindowManagerService.finishDrawingWindow");
        self.change(client, |window| {
            let since = window
                .drawn
                .as_ref()
                .map_or_else(uptime_millis, |drawn| drawn.1);
            if let Some(surface) = window.pending.take() {
                window.drawn = Some((surface, since));
            }
        })
    }

    fn hide(&self, client: &Client) -> Result<()> {
        self.change(client, |window| {
            window.drawn = None;
            window.pending = None;
        })
    }

    fn set_flags(&self, client: &Client, flags: i32) -> Result<()> {
        self.change(client, |window| window.flags = flags)
    }

    fn remove(&self, client: &Client) -> Result<()> {
        service().update(|state| {
            let (id, _) = self.find(state, client)?;
            service().remove_window(state, id);
            Ok(())
        })
    }

    fn report_views(&self, client: &Client, request: i32, views: &[ViewNode]) -> Result<()> {
        let service = service();
        let state = &mut *service.state.lock();
        let Some((request, generation)) = self.question(state, client, request) else {
            return Ok(());
        };
        service.changed.notify_all();
        request.finish(views, generation)
    }

    fn views_changed(&self, client: &Client) -> Result<()> {
        let service = service();
        if let Ok((_, window)) = self.find(&mut service.state.lock(), client) {
            window.generation += 1;
            service.changed.notify_all();
        }
        Ok(())
    }

    fn report_some_views(&self, client: &Client, request: i32, views: &[ViewNode]) -> Result<()> {
        let service = service();
        let state = &mut *service.state.lock();
        let question = self.question(state, client, request);
        question.map_or(Ok(()), |(request, _)| request.add(views))
    }

    fn close_input_channel(&self, client: &Client) -> Result<()> {
        let service = service();
        let state = &mut *service.state.lock();
        let (id, window) = self.find(state, client)?;
        window.has_channel = false;
        service.input.unregister_input_channel(id);
        Ok(())
    }

    fn open_input_channel(&self, client: &Client) -> Result<ParcelFileDescriptor> {
        let service = service();
        let state = &mut *service.state.lock();
        let (id, window) = self.find(state, client)?;
        if core::mem::take(&mut window.has_channel) {
            service.input.unregister_input_channel(id);
        }
        let title = window.title.clone();
        let channel = self.new_channel(state, id, &title)?;
        self.find(state, client)?.1.has_channel = true;
        Ok(channel)
    }
}
