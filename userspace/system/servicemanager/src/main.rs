//! The directory of services. Android: `frameworks/native/cmds/servicemanager`.
//!
//! A process can only call an object that it was sent, so someone has to be known beforehand. That
//! is this daemon: the driver's *context manager*, which every process reaches as handle 0.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod service_manager;

use parcel::Strong;
use parcel::service_manager::IServiceManager;
use parcel::service_manager::i_service_manager::DUMP_FLAG_PRIORITY_DEFAULT;
use service_manager::ServiceManager;

sys::main!(main);

fn main() -> ! {
    liblog::init("servicemanager");
    // No method waits for anybody, so one thread is enough. A dump gets a thread of its own.
    binder::set_max_threads(0);

    let manager = Strong::<dyn IServiceManager>::new(ServiceManager::new());
    let added = manager.add_service(
        "manager",
        manager.as_binder(),
        false,
        DUMP_FLAG_PRIORITY_DEFAULT,
    );
    added.expect("the name is free");
    binder::become_context_manager(manager.as_binder()).expect("cannot become the context manager");
    log::info!("Became binder's context manager: handle 0");

    if let Err(error) = properties::set("servicemanager.ready", "true") {
        log::error!("Cannot set servicemanager.ready: {error}");
    }
    binder::join_thread_pool()
}
