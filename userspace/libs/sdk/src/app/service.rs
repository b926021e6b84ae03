//! Work without a screen, and objects that other apps call. Android: `Service` and
//! `ServiceConnection`.

use alloc::{format, string::String, sync::Arc};
use app_abi::IService;
use core::sync::atomic::{AtomicBool, Ordering};
use interfaces::IServiceConnection;
use interfaces::i_activity_manager::{START_NOT_STICKY, START_REDELIVER_INTENT, START_STICKY};
use interfaces::i_activity_manager::{STOP_FOREGROUND_DETACH, STOP_FOREGROUND_REMOVE};

pub use interfaces::i_activity_manager::{
    BIND_ABOVE_CLIENT, BIND_ADJUST_WITH_ACTIVITY, BIND_ALLOW_OOM_MANAGEMENT, BIND_AUTO_CREATE,
    BIND_EXTERNAL_SERVICE, BIND_IMPORTANT, BIND_NOT_FOREGROUND, BIND_WAIVE_PRIORITY,
};

use super::process::activity_manager;
use crate::{BaseContext, Binder, ComponentName, Context, Error, Intent, Interface};
use crate::{Notification, Result, Strong};

/// What becomes of a started service whose process is killed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Restart {
    /// It is created again, and started with no intent.
    Sticky = START_STICKY,
    /// It stays stopped.
    NotSticky = START_NOT_STICKY,
    /// It is created again, and given each intent that `stop_self` has not named.
    RedeliverIntent = START_REDELIVER_INTENT,
}

/// What becomes of the notification of a service that leaves the foreground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum StopForeground {
    /// It stays until the service ends, and the user can dismiss it.
    Keep = 0,
    /// It goes at once.
    Remove = STOP_FOREGROUND_REMOVE,
    /// It stays even after the service has ended.
    Detach = STOP_FOREGROUND_DETACH,
}

/// What happens to a binding. Android: the methods of `ServiceConnection`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ServiceEvent {
    /// This is the service's object.
    Connected(Binder),
    /// Its process has died, or it has ended.
    Disconnected,
    /// Its `on_bind` gave no object.
    NullBinding,
    /// It will not be connected again: drop the [`Connection`], and bind anew.
    BindingDied,
}

/// A component that lives while it is started or bound. Its callbacks run on the main thread; calls
/// to the object that [`on_bind`](Self::on_bind) returns run on binder threads.
///
/// To serve an interface of your own, put its `.aidl` file in the crate's `aidl` folder and call
/// [`include_aidl!`](crate::include_aidl). This one serves an interface of the system's:
///
/// ```
/// use sdk::interfaces::ITaskStackListener;
/// use sdk::prelude::*;
///
/// struct Listener;
///
/// impl Interface for Listener {}
///
/// impl ITaskStackListener for Listener {
///     fn on_task_stack_changed(&self) -> Result<()> {
///         log::info!("Called by uid {}", sdk::os::calling_uid());
///         Ok(())
///     }
/// }
///
/// struct Host(Strong<dyn ITaskStackListener>);
///
/// impl Service for Host {
///     fn on_create(_: &Context<Self>) -> Self {
///         Self(Strong::new(Arc::new(Listener)))
///     }
///
///     fn on_bind(&mut self, _: &Context<Self>, _: &Intent) -> Option<Binder> {
///         Some(self.0.as_binder().clone())
///     }
/// }
/// ```
#[allow(unused_variables)]
pub trait Service: Sized + 'static {
    /// Makes the service.
    fn on_create(cx: &Context<Self>) -> Self;

    /// Somebody has called `start_service`. There is no intent after a [`Restart::Sticky`].
    fn on_start_command(
        &mut self,
        cx: &Context<Self>,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Restart {
        Restart::Sticky
    }

    /// The object that clients get. The system asks once for each distinct intent.
    fn on_bind(&mut self, cx: &Context<Self>, intent: &Intent) -> Option<Binder> {
        None
    }

    /// The last client of this intent has gone. True asks for `on_rebind` when the next comes.
    fn on_unbind(&mut self, cx: &Context<Self>, intent: &Intent) -> bool {
        false
    }

    /// A client has come after `on_unbind`.
    fn on_rebind(&mut self, cx: &Context<Self>, intent: &Intent) {}

    /// The user has removed a task of this app, which began with `root_intent`, while the service
    /// was started. Unless it is in the foreground, its process is killed next.
    fn on_task_removed(&mut self, cx: &Context<Self>, root_intent: &Intent) {}

    /// The screen has turned.
    fn on_configuration_changed(&mut self, cx: &Context<Self>) {}

    /// It should free what it can. `level` is one of the [`TRIM_MEMORY_*`](crate::memory) values.
    fn on_trim_memory(&mut self, cx: &Context<Self>, level: i32) {}

    /// No cached process is left to kill, so it should free all that it can.
    fn on_low_memory(&mut self, cx: &Context<Self>) {}

    /// What `dumpsys activity service NAME ARGUMENTS` prints.
    fn on_dump(&mut self, cx: &Context<Self>, arguments: &[String]) -> String {
        String::new()
    }

    /// It is neither started nor bound any more. It is dropped next.
    fn on_destroy(&mut self, cx: &Context<Self>) {}
}

/// What only a service can do.
impl<S: Service> Context<S> {
    /// Undoes `start_service`. With a `start_id`, it does so only if that was the latest start.
    pub fn stop_self(&self, start_id: Option<i32>) -> Result<bool> {
        activity_manager().stop_service_token(&self.token(), start_id.unwrap_or(-1))
    }

    /// Shows a notification, and in return the service is not stopped and hardly ever killed.
    /// `id` must not be 0. It needs the permission FOREGROUND_SERVICE.
    pub fn start_foreground(&self, id: i32, notification: &Notification) -> Result<()> {
        if id == 0 {
            let why = "the id of a foreground service's notification must not be 0";
            return Err(Error::IllegalArgument(why.into()));
        }
        activity_manager().set_service_foreground(&self.token(), id, Some(&notification.0), 0)
    }

    /// Undoes [`start_foreground`](Self::start_foreground). The service runs on.
    pub fn stop_foreground(&self, notification: StopForeground) -> Result<()> {
        activity_manager().set_service_foreground(&self.token(), 0, None, notification as i32)
    }
}

fn no_service(intent: &Intent) -> Error {
    Error::IllegalArgument(format!("No service found to handle {intent}"))
}

fn require_explicit(intent: &Intent) -> Result<&Intent> {
    let is_explicit = intent.component.is_some() || intent.package.is_some();
    let refusal = || Error::IllegalArgument(format!("Service Intent must be explicit: {intent}"));
    is_explicit.then_some(intent).ok_or_else(refusal)
}

impl BaseContext {
    /// Starts a service, and names it. The intent must name a component or a package.
    ///
    /// If the service's app is in the background, and under the limits, the error is an
    /// [`Error::IllegalState`].
    pub fn start_service(&self, intent: &Intent) -> Result<ComponentName> {
        let started = activity_manager().start_service(require_explicit(intent)?)?;
        started.ok_or_else(|| no_service(intent))
    }

    /// Like [`start_service`](Self::start_service), but allowed from the background. The service
    /// must call `start_foreground` within 10 seconds, or its app is ended.
    pub fn start_foreground_service(&self, intent: &Intent) -> Result<ComponentName> {
        let started = activity_manager().start_foreground_service(require_explicit(intent)?)?;
        started.ok_or_else(|| no_service(intent))
    }

    /// Undoes every [`start_service`](Self::start_service). False if it was not running.
    pub fn stop_service(&self, intent: &Intent) -> Result<bool> {
        activity_manager().stop_service(require_explicit(intent)?)
    }
}

/// A binding to a service, which lasts until this is dropped.
#[must_use = "dropping the connection unbinds the service"]
pub struct Connection {
    dispatcher: Strong<dyn IServiceConnection>,
    is_bound: Arc<AtomicBool>,
}

impl<C: 'static> Context<C> {
    /// Binds to a service, usually with [`BIND_AUTO_CREATE`]. `on_change` gets its object when it
    /// is connected, `None` when its process has died, and its new object when it is back.
    pub fn bind_service(
        &self,
        intent: &Intent,
        flags: i32,
        on_change: impl Fn(&mut C, &Self, &ComponentName, Option<Binder>) + Send + Sync + 'static,
    ) -> Result<Connection> {
        self.bind_service_for_events(intent, flags, move |state, cx, name, event| match event {
            ServiceEvent::Connected(service) => on_change(state, cx, name, Some(service)),
            ServiceEvent::Disconnected => on_change(state, cx, name, None),
            ServiceEvent::NullBinding | ServiceEvent::BindingDied => {}
        })
    }

    /// Like [`bind_service`](Self::bind_service), with all that can happen to a binding.
    pub fn bind_service_for_events(
        &self,
        intent: &Intent,
        flags: i32,
        on_change: impl Fn(&mut C, &Self, &ComponentName, ServiceEvent) + Send + Sync + 'static,
    ) -> Result<Connection> {
        let (cx, on_change) = (self.clone(), Arc::new(on_change));
        let is_bound = Arc::new(AtomicBool::new(true));
        let still_bound = is_bound.clone();
        let dispatcher = Strong::<dyn IServiceConnection>::new(Arc::new(ServiceDispatcher(
            move |name: ComponentName, event| {
                let (on_change, is_bound) = (on_change.clone(), still_bound.clone());
                cx.post(move |state, cx| {
                    if is_bound.load(Ordering::Relaxed) {
                        on_change(state, cx, &name, event);
                    }
                });
            },
        )));
        let (activity, intent) = (self.activity_token(), require_explicit(intent)?);
        if !activity_manager().bind_service(activity.as_ref(), intent, &dispatcher, flags)? {
            return Err(no_service(intent));
        }
        Ok(Connection {
            dispatcher,
            is_bound,
        })
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.is_bound.store(false, Ordering::Relaxed);
        let _ = activity_manager().unbind_service(&self.dispatcher);
    }
}

struct ServiceDispatcher<F>(F);

impl<F: Send + Sync> Interface for ServiceDispatcher<F> {}

impl<F: Fn(ComponentName, ServiceEvent) + Send + Sync> IServiceConnection for ServiceDispatcher<F> {
    fn connected(&self, name: &ComponentName, service: Option<&Binder>) -> Result<()> {
        let event = service.cloned().map(ServiceEvent::Connected);
        (self.0)(name.clone(), event.unwrap_or(ServiceEvent::Disconnected));
        Ok(())
    }

    fn null_binding(&self, name: &ComponentName) -> Result<()> {
        (self.0)(name.clone(), ServiceEvent::NullBinding);
        Ok(())
    }

    fn binding_died(&self, name: &ComponentName) -> Result<()> {
        (self.0)(name.clone(), ServiceEvent::BindingDied);
        Ok(())
    }
}

pub(super) fn instantiate<S: Service>(name: &ComponentName) -> Strong<dyn IService> {
    Strong::new(Arc::new(Callbacks::<S>(Context::new(BaseContext::new(
        name,
    )))))
}

/// Turns the runtime's calls into those of the trait.
struct Callbacks<S>(Context<S>);

impl<S: Service> Callbacks<S> {
    fn call<R>(&self, callback: impl FnOnce(&mut S, &Context<S>) -> R) -> Result<R> {
        self.0.call(callback).ok_or(Error::DeadObject)
    }
}

impl<S> Interface for Callbacks<S> {}

impl<S: Service> IService for Callbacks<S> {
    fn on_create(&self, token: &Binder) -> Result<()> {
        let base: &BaseContext = &self.0;
        *base.0.token.lock() = Some(token.clone());
        self.0.create(S::on_create(&self.0));
        Ok(())
    }

    fn on_start_command(&self, intent: Option<&Intent>, flags: i32, start_id: i32) -> Result<i32> {
        self.call(|service, cx| service.on_start_command(cx, intent, flags, start_id) as i32)
    }

    fn on_bind(&self, intent: &Intent) -> Result<Option<Binder>> {
        self.call(|service, cx| service.on_bind(cx, intent))
    }

    fn on_unbind(&self, intent: &Intent) -> Result<bool> {
        self.call(|service, cx| service.on_unbind(cx, intent))
    }

    fn on_rebind(&self, intent: &Intent) -> Result<()> {
        self.call(|service, cx| service.on_rebind(cx, intent))
    }

    fn on_task_removed(&self, root_intent: &Intent) -> Result<()> {
        self.call(|service, cx| service.on_task_removed(cx, root_intent))
    }

    fn on_trim_memory(&self, level: i32) -> Result<()> {
        self.call(|service, cx| service.on_trim_memory(cx, level))
    }

    fn on_low_memory(&self) -> Result<()> {
        self.call(S::on_low_memory)
    }

    fn on_configuration_changed(&self) -> Result<()> {
        self.call(S::on_configuration_changed)
    }

    fn on_dump(&self, arguments: &[String]) -> Result<String> {
        self.call(|service, cx| service.on_dump(cx, arguments))
    }

    fn on_destroy(&self) -> Result<()> {
        self.call(S::on_destroy)?;
        self.0.destroy();
        Ok(())
    }
}
