//! A component's state, and the way back to it from any thread.

use alloc::sync::Arc;
use app_abi::MainThread;
use core::ops::Deref;
use core::time::Duration;

use super::window::Windows;
use crate::os::{self, Handler, Message};
use crate::{BaseContext, Result};

/// The context of one activity, service or application of type `C`. It can do all that a
/// [`BaseContext`] can. Clones are cheap, and any thread may hold one.
///
/// The component itself stays on the main thread. Work reaches it through [`post`](Self::post), and
/// after any such work its windows are described again. What is posted to a component that has
/// been destroyed is dropped, so a late answer does no harm and leaks nothing.
///
/// ```no_run
/// use sdk::prelude::*;
///
/// struct Memory(String);
///
/// fn load(cx: &Context<Memory>) -> Result<()> {
///     cx.in_background(
///         || sdk::os::fs::read_to_string("/proc/meminfo"),
///         |memory, _, read| memory.0 = read.unwrap_or_default(),
///     )
/// }
/// ```
pub struct Context<C> {
    base: BaseContext,
    pub(super) component: Arc<Component<C>>,
}

pub(super) struct Component<C> {
    pub state: MainThread<C>,
    pub windows: Windows<C>,
}

impl<C> Clone for Context<C> {
    fn clone(&self) -> Self {
        let (base, component) = (self.base.clone(), self.component.clone());
        Self { base, component }
    }
}

impl<C> Deref for Context<C> {
    type Target = BaseContext;

    fn deref(&self) -> &BaseContext {
        &self.base
    }
}

impl<C: 'static> Context<C> {
    pub(super) fn new(base: BaseContext) -> Self {
        let (state, windows) = Default::default();
        let component = Arc::new(Component { state, windows });
        Self { base, component }
    }

    pub(super) fn create(&self, state: C) {
        self.component.state.with(|place| *place = Some(state));
        self.invalidate();
    }

    /// Runs a callback of the component, unless that has been destroyed.
    pub(super) fn call<R>(&self, callback: impl FnOnce(&mut C, &Self) -> R) -> Option<R> {
        let state = &self.component.state;
        let result = state.with(|state| Some(callback(state.as_mut()?, self)));
        self.invalidate();
        result
    }

    pub(super) fn destroy(&self) {
        drop(self.component.state.with(Option::take));
        self.component.windows.remove_all();
    }

    /// Has the main thread run `work` on the component. Android: `runOnUiThread`.
    pub fn post(&self, work: impl FnOnce(&mut C, &Self) + Send + 'static) -> Message {
        self.post_delayed(Duration::ZERO, work)
    }

    /// Like [`post`](Self::post), after `delay`.
    pub fn post_delayed(
        &self,
        delay: Duration,
        work: impl FnOnce(&mut C, &Self) + Send + 'static,
    ) -> Message {
        let cx = self.clone();
        Handler::main().post_delayed(delay, move || _ = cx.call(work))
    }

    /// Runs `work` on a new thread, and posts its result to `then`. Android: `AsyncTask`.
    pub fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut C, &Self, T) + Send + 'static,
    ) -> Result<()> {
        let cx = self.clone();
        os::spawn("AsyncTask", move || {
            let result = work();
            cx.post(move |state, cx| then(state, cx, result));
        })
    }
}
