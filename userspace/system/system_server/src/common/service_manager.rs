//! Starts services, and tells them of boot phases and users. Android: `SystemServiceManager`.

use super::{BootPhase, SystemService, local, publishing};
use alloc::{boxed::Box, vec::Vec};
use core::fmt::Display;
use sys::sync::{Arc, Mutex};
use sys::time::Instant;

const TAG: &str = "SystemServiceManager";

/// What every service hears of.
#[derive(Clone, Copy)]
pub enum Event {
    BootPhase(BootPhase),
    SwitchUser(i32),
    RemoveUser(i32),
}

/// The way to tell each service that has started, in that order.
static SERVICES: Mutex<Vec<fn(Event)>> = Mutex::new(Vec::new());

/// Makes the service `S`, and takes it through its start.
///
/// AOSP: `SystemServiceManager.startService`.
#[inline(never)]
pub fn start_service<S: SystemService>() {
    let owner: &'static Arc<S> = Box::leak(Box::new(Arc::new(S::new())));
    // Binder shares the `Arc`, and all else borrows from it.
    local::add::<Arc<S>>(owner);
    local::add::<S>(owner);
    SERVICES.lock().push(tell::<S>);
    owner.on_start();
    if S::IS_PUBLISHED_AT_START {
        publishing::publish::<S>();
    }
}

fn tell<S: SystemService>(event: Event) {
    let service = local::get::<S>();
    match event {
        Event::BootPhase(phase) => service.on_boot_phase(phase),
        Event::SwitchUser(user_id) => service.on_switch_user(user_id),
        Event::RemoveUser(user_id) => service.on_remove_user(user_id),
    }
}

/// Tells each service, in the order started. They call each other, so the list is not kept locked.
pub fn tell_all(event: Event) {
    let services = SERVICES.lock().clone();
    services.iter().for_each(|tell| tell(event));
}

/// Tells each service that the boot has reached `phase`.
///
/// AOSP: `SystemServiceManager.startBootPhase`.
#[inline(never)]
pub fn start_boot_phase(phase: BootPhase) {
    log::debug!(target: TAG, "Starting phase {}", phase as i32);
    timed(format_args!("StartBootPhase{phase:?}"), || {
        tell_all(Event::BootPhase(phase));
    });
}

/// Runs one step of the boot, and logs what it took. Android: `TimingsTraceLog`.
pub fn timed(step: impl Display, work: impl FnOnce()) {
    let start = Instant::now();
    work();
    let millis = start.elapsed().as_millis();
    log::debug!(target: "SystemServerTiming", "{step} took to complete: {millis}ms");
}
