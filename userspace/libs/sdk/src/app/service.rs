//! Work without a screen, and objects that other apps call. Android: `Service` and
//! `ServiceConnection`.

use alloc::{format, sync::Arc};
use app_abi::IService;
use core::sync::atomic::{AtomicBool, Ordering};
use interfaces::IServiceConnection;
use interfaces::i_activity_manager::{START_NOT_STICKY, START_REDELIVER_INTENT, START_STICKY};

pub use interfaces::i_activity_manager::BIND_AUTO_CREATE;

use super::process::activity_manager;
use crate::{BaseContext, Binder, ComponentName, Context, Error, Intent, Interface};
use crate::{Result, Strong};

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

    /// It is neither started nor bound any more. It is dropped next.
    fn on_destroy(&mut self, cx: &Context<Self>) {}
}

/// What only a service can do.
impl<S: Service> Context<S> {
    /// Undoes `start_service`. With a `start_id`, it does so only if that was the latest start.
    pub fn stop_self(&self, start_id: Option<i32>) -> Result<bool> {
        activity_manager().stop_service_token(&self.token(), start_id.unwrap_or(-1))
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
    pub fn start_service(&self, intent: &Intent) -> Result<ComponentName> {
        let started = activity_manager().start_service(require_explicit(intent)?)?;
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
        let (cx, on_change) = (self.clone(), Arc::new(on_change));
        let is_bound = Arc::new(AtomicBool::new(true));
        let still_bound = is_bound.clone();
        let dispatcher = Strong::<dyn IServiceConnection>::new(Arc::new(ServiceDispatcher(
            move |name: ComponentName, service| {
                let (on_change, is_bound) = (on_change.clone(), still_bound.clone());
                cx.post(move |state, cx| {
                    if is_bound.load(Ordering::Relaxed) {
                        on_change(state, cx, &name, service);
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

impl<F: Fn(ComponentName, Option<Binder>) + Send + Sync> IServiceConnection
    for ServiceDispatcher<F>
{
    fn connected(&self, name: &ComponentName, service: Option<&Binder>) -> Result<()> {
        (self.0)(name.clone(), service.cloned());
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

    fn on_destroy(&self) -> Result<()> {
        self.call(S::on_destroy)?;
        self.0.destroy();
        Ok(())
    }
}
