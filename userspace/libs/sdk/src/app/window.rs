//! A component's windows. Android: `Window`, `Dialog` and `WindowManager.addView`.

use alloc::{boxed::Box, collections::BTreeMap, rc::Rc, sync::Arc, vec::Vec};
use app_abi::view::Event;
use app_abi::{IPhoneWindow, IWindowCallback, MainThread};
use core::cell::RefCell;
use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use interfaces::{LayoutParams, WindowType};

use super::process;
use crate::os::Handler;
use crate::view::{View, ViewTree};
use crate::{Context, Interface, KEYCODE_BACK, Result, Strong};

type Describe<C> = Box<dyn Fn(&C, &Context<C>) -> View<C>>;
type OnKey<C> = Box<dyn Fn(&mut C, &Context<C>, i32)>;
type OnCancel<C> = Box<dyn Fn(&mut C, &Context<C>)>;

/// A window that is not an activity's own. It shows until this is dropped.
///
/// ```no_run
/// use sdk::interfaces::WindowType;
/// use sdk::{Window, prelude::*};
///
/// struct Editor {
///     warning: Option<Window>,
/// }
///
/// fn warn(editor: &mut Editor, cx: &Context<Editor>) {
///     let view = |_: &Editor, _: &_| card().padding(24).child(text("Not saved"));
///     let dialog = Window::builder(WindowType::Dialog, "Warning", view);
///     editor.warning = dialog.on_cancel(|editor, _| editor.warning = None).show(cx).ok();
/// }
/// ```
#[must_use = "dropping the window removes it"]
pub struct Window {
    phone: Strong<dyn IPhoneWindow>,
    forget: Box<dyn Fn()>,
}

/// A window that is yet to be shown.
#[must_use]
pub struct WindowBuilder<C> {
    params: LayoutParams,
    describe: Describe<C>,
    on_key: Option<OnKey<C>>,
    on_cancel: Option<OnCancel<C>>,
}

impl Window {
    /// Begins a window whose content `view` describes. `title` is its name in `dumpsys window`.
    pub fn builder<C>(
        kind: WindowType,
        title: &str,
        view: impl Fn(&C, &Context<C>) -> View<C> + 'static,
    ) -> WindowBuilder<C> {
        WindowBuilder {
            params: LayoutParams {
                kind,
                title: title.into(),
                ..LayoutParams::default()
            },
            describe: Box::new(view),
            on_key: None,
            on_cancel: None,
        }
    }

    /// The most room that it can have, in dp: width, then height.
    pub fn limits(&self) -> (i32, i32) {
        limits(&self.phone)
    }

    /// Replaces its [`layout_params`](interfaces::layout_params) flags.
    pub fn set_flags(&self, flags: i32) -> Result<()> {
        self.phone.set_flags(flags)
    }
}

pub(super) fn limits(phone: &Strong<dyn IPhoneWindow>) -> (i32, i32) {
    match phone.get_limits().as_deref() {
        Ok(&[width, height, ..]) => (width, height),
        _ => (0, 0),
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        (self.forget)();
        let _ = self.phone.remove();
    }
}

impl<C: 'static> WindowBuilder<C> {
    /// Sets its [`layout_params`](interfaces::layout_params) flags.
    pub fn flags(mut self, flags: i32) -> Self {
        self.params.flags = flags;
        self
    }

    /// Hears the keys that no view has used, by Android's key codes.
    pub fn on_key_down(mut self, listener: impl Fn(&mut C, &Context<C>, i32) + 'static) -> Self {
        self.on_key = Some(Box::new(listener));
        self
    }

    /// Hears Back, and a touch beside a window that wraps its content.
    pub fn on_cancel(mut self, listener: impl Fn(&mut C, &Context<C>) + 'static) -> Self {
        self.on_cancel = Some(Box::new(listener));
        self
    }

    /// Adds it to the screen. A dialog needs the context of an activity.
    pub fn show(mut self, cx: &Context<C>) -> Result<Window> {
        if matches!(
            self.params.kind,
            WindowType::Application | WindowType::Dialog
        ) {
            self.params.token = cx.activity_token();
        }
        let (id, callback) = cx.new_callback();
        let phone = process::get().runtime.add_window(&self.params, &callback)?;
        cx.insert_window(id, self, &phone);
        let component = Arc::downgrade(&cx.component);
        let forget = move || {
            drop(
                component
                    .upgrade()
                    .map(|component| component.windows.with(|all| all.remove(&id))),
            )
        };
        Ok(Window {
            phone,
            forget: Box::new(forget),
        })
    }

    /// Fills the window that the runtime has made for an activity.
    pub(super) fn attach(
        self,
        cx: &Context<C>,
        phone: &Strong<dyn IPhoneWindow>,
    ) -> Strong<dyn IWindowCallback> {
        let (id, callback) = cx.new_callback();
        cx.insert_window(id, self, phone);
        callback
    }
}

struct Shown<C> {
    builder: WindowBuilder<C>,
    phone: Strong<dyn IPhoneWindow>,
    tree: RefCell<ViewTree<C>>,
}

/// The windows of one component.
pub(super) struct Windows<C> {
    shown: MainThread<BTreeMap<u32, Rc<Shown<C>>>>,
    last_id: AtomicU32,
    /// Their descriptions may be out of date, and a message to renew them is on its way.
    is_stale: AtomicBool,
    /// A stopped activity describes nothing.
    pub is_hidden: AtomicBool,
}

impl<C> Default for Windows<C> {
    fn default() -> Self {
        let (shown, last_id, is_stale, is_hidden) = Default::default();
        Self {
            shown,
            last_id,
            is_stale,
            is_hidden,
        }
    }
}

impl<C> Windows<C> {
    fn with<R>(&self, use_them: impl FnOnce(&mut BTreeMap<u32, Rc<Shown<C>>>) -> R) -> R {
        self.shown
            .with(|shown| use_them(shown.get_or_insert_default()))
    }

    pub fn remove_all(&self) {
        for window in self.with(core::mem::take).values() {
            let _ = window.phone.remove();
        }
    }
}

impl<C: 'static> Context<C> {
    fn new_callback(&self) -> (u32, Strong<dyn IWindowCallback>) {
        let id = self.component.windows.last_id.fetch_add(1, Relaxed);
        (
            id,
            Strong::new(Arc::new(Callback {
                cx: self.clone(),
                id,
            })),
        )
    }

    fn insert_window(&self, id: u32, builder: WindowBuilder<C>, phone: &Strong<dyn IPhoneWindow>) {
        let shown = Shown {
            builder,
            phone: phone.clone(),
            tree: RefCell::default(),
        };
        self.component
            .windows
            .with(|all| all.insert(id, Rc::new(shown)));
        self.invalidate();
    }

    /// Has the component's windows described again. Every callback and listener ends with this, so
    /// it is needed only for what changes elsewhere, such as in a static.
    pub fn invalidate(&self) {
        let windows = &self.component.windows;
        if windows.last_id.load(Relaxed) > 0 && !windows.is_stale.swap(true, Relaxed) {
            let cx = self.clone();
            Handler::main().post(move || cx.describe_windows());
        }
    }

    fn describe_windows(&self) {
        let windows = &self.component.windows;
        if !windows.is_stale.swap(false, Relaxed) || windows.is_hidden.load(Relaxed) {
            return;
        }
        for window in windows.with(|all| Vec::from_iter(all.values().cloned())) {
            let node = self.component.state.with(|state| {
                let state = state.as_ref()?;
                let view = (window.builder.describe)(state, self);
                Some(window.tree.borrow_mut().update(state, view))
            });
            if let Some(Err(error)) = node.map(|node| window.phone.set_content(&node.to_bytes())) {
                panic!(
                    "cannot show the views of {}: {error}",
                    window.builder.params.title
                );
            }
        }
    }
}

struct Callback<C> {
    cx: Context<C>,
    id: u32,
}

impl<C: 'static> Callback<C> {
    /// The windows are described at once, so that the next key or touch finds what this one did.
    fn dispatch(&self, listener: impl FnOnce(&Shown<C>, &mut C, &Context<C>)) -> Result<()> {
        if let Some(window) = self
            .cx
            .component
            .windows
            .with(|all| all.get(&self.id).cloned())
        {
            self.cx.call(|state, cx| listener(&window, state, cx));
            self.cx.describe_windows();
        }
        Ok(())
    }
}

impl<C> Interface for Callback<C> {}

impl<C: 'static> IWindowCallback for Callback<C> {
    fn on_view_event(&self, event: &[u8]) -> Result<()> {
        match Event::from_bytes(event) {
            Ok(event) => self
                .dispatch(|window, state, cx| window.tree.borrow_mut().dispatch(state, cx, &event)),
            // It is of a kind that a later system has added.
            Err(_) => Ok(()),
        }
    }

    fn on_key_down(&self, key_code: i32) -> Result<()> {
        self.dispatch(|window, state, cx| {
            match (&window.builder.on_cancel, &window.builder.on_key) {
                (Some(on_cancel), _) if key_code == KEYCODE_BACK => on_cancel(state, cx),
                (_, Some(on_key)) => on_key(state, cx, key_code),
                _ => {}
            }
        })
    }

    fn on_touch_outside(&self) -> Result<()> {
        self.dispatch(|window, state, cx| {
            if let Some(on_cancel) = &window.builder.on_cancel {
                on_cancel(state, cx);
            }
        })
    }

    fn on_resized(&self) -> Result<()> {
        self.cx.invalidate();
        Ok(())
    }
}
