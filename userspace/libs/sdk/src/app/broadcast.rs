//! Announcements to whoever listens. Android: `BroadcastReceiver`, and its `PendingResult`.

use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};
use interfaces::{Broadcast, BroadcastResult, IIntentReceiver};

use super::process::activity_manager;
use crate::os::Mutex;
use crate::{BaseContext, Binder, Context, Intent, IntentFilter, Interface, Result, Strong};

/// A broadcast in the hands of one receiver. The next receiver of an ordered one waits until this
/// is dropped, so moving it to another thread is Android's `goAsync`.
///
/// ```
/// use sdk::prelude::*;
///
/// fn on_order(_: &BaseContext, mut order: Received) {
///     order.result.code += 1;
///     if order.intent.extras.get_bool("secret") == Some(true) {
///         order.abort();
///     }
/// }
///
/// let components = Components::new().receiver(".Orders", on_order);
/// ```
pub struct Received {
    /// What was sent.
    pub intent: Intent,
    /// What the earlier receivers of an ordered broadcast left, and the later ones get.
    pub result: BroadcastResult,
    /// Whether receivers get it one at a time.
    pub is_ordered: bool,
    /// Whether it was sent before this receiver registered.
    pub is_initial_sticky: bool,
    aborted: bool,
    token: Option<Binder>,
}

impl Received {
    pub(super) fn new(broadcast: &Broadcast) -> Self {
        Self {
            intent: broadcast.intent.clone(),
            result: broadcast.result.clone(),
            is_ordered: broadcast.ordered,
            is_initial_sticky: broadcast.initial_sticky,
            aborted: false,
            token: broadcast.token.clone(),
        }
    }

    /// Keeps an ordered broadcast from the later receivers. Any other goes on regardless.
    pub fn abort(&mut self) {
        self.aborted = self.is_ordered;
    }
}

impl Drop for Received {
    fn drop(&mut self) {
        let finish = |token| activity_manager().finish_receiver(token, &self.result, self.aborted);
        if let Some(Err(error)) = self.token.as_ref().map(finish) {
            panic!("cannot finish receiving {}: {error}", self.intent);
        }
    }
}

/// A receiver that listens until this is dropped.
#[must_use = "dropping the registration unregisters the receiver"]
pub struct Registration {
    dispatcher: Strong<dyn IIntentReceiver>,
    is_registered: Arc<AtomicBool>,
}

impl Drop for Registration {
    fn drop(&mut self) {
        self.is_registered.store(false, Ordering::Relaxed);
        let _ = activity_manager().unregister_receiver(&self.dispatcher);
    }
}

impl BaseContext {
    /// Sends a broadcast to all receivers at once.
    pub fn send_broadcast(&self, intent: &Intent) -> Result<()> {
        activity_manager().broadcast_intent(intent, None, &BroadcastResult::default(), None, false)
    }

    /// Like [`send_broadcast`](Self::send_broadcast), only to apps that hold `permission`.
    pub fn send_broadcast_with_permission(&self, intent: &Intent, permission: &str) -> Result<()> {
        let result = BroadcastResult::default();
        activity_manager().broadcast_intent(intent, None, &result, Some(permission), false)
    }

    /// Sends a broadcast that later receivers get too. It needs the permission BROADCAST_STICKY.
    pub fn send_sticky_broadcast(&self, intent: &Intent) -> Result<()> {
        activity_manager().broadcast_sticky_intent(intent)
    }

    /// Has later receivers no longer get it.
    pub fn remove_sticky_broadcast(&self, intent: &Intent) -> Result<()> {
        activity_manager().unbroadcast_intent(intent)
    }

    /// The last sticky broadcast that matches, such as the battery's state.
    pub fn sticky_broadcast(&self, filter: &IntentFilter) -> Result<Option<Intent>> {
        activity_manager().register_receiver(None, filter, None)
    }
}

impl<C: 'static> Context<C> {
    /// Hears the broadcasts that match `filter`.
    pub fn register_receiver(
        &self,
        filter: &IntentFilter,
        on_receive: impl Fn(&mut C, &Self, Received) + Send + Sync + 'static,
    ) -> Result<Registration> {
        self.register_receiver_with_permission(filter, None, on_receive)
    }

    /// Like [`register_receiver`](Self::register_receiver), only from senders with `permission`.
    pub fn register_receiver_with_permission(
        &self,
        filter: &IntentFilter,
        permission: Option<&str>,
        on_receive: impl Fn(&mut C, &Self, Received) + Send + Sync + 'static,
    ) -> Result<Registration> {
        let is_registered = Arc::new(AtomicBool::new(true));
        let still_registered = is_registered.clone();
        let dispatcher = self.dispatcher(move |state, cx, received| {
            if still_registered.load(Ordering::Relaxed) {
                on_receive(state, cx, received);
            }
        });
        activity_manager().register_receiver(Some(&dispatcher), filter, permission)?;
        Ok(Registration {
            dispatcher,
            is_registered,
        })
    }

    /// Sends a broadcast to one receiver after another, by priority, and then to `on_result`.
    pub fn send_ordered_broadcast(
        &self,
        intent: &Intent,
        initial: &BroadcastResult,
        on_result: impl FnOnce(&mut C, &Self, BroadcastResult) + Send + 'static,
    ) -> Result<()> {
        let on_result = Mutex::new(Some(on_result));
        let last = self.dispatcher(move |state, cx, received| {
            if let Some(on_result) = on_result.lock().take() {
                on_result(state, cx, received.result.clone());
            }
        });
        activity_manager().broadcast_intent(intent, Some(&last), initial, None, true)
    }

    fn dispatcher(
        &self,
        on_receive: impl Fn(&mut C, &Self, Received) + Send + Sync + 'static,
    ) -> Strong<dyn IIntentReceiver> {
        let (cx, on_receive) = (self.clone(), Arc::new(on_receive));
        Strong::new(Arc::new(ReceiverDispatcher(move |received| {
            let on_receive = on_receive.clone();
            cx.post(move |state, cx| on_receive(state, cx, received));
        })))
    }
}

struct ReceiverDispatcher<F>(F);

impl<F: Send + Sync> Interface for ReceiverDispatcher<F> {}

impl<F: Fn(Received) + Send + Sync> IIntentReceiver for ReceiverDispatcher<F> {
    fn perform_receive(&self, broadcast: &Broadcast) -> Result<()> {
        (self.0)(Received::new(broadcast));
        Ok(())
    }
}
