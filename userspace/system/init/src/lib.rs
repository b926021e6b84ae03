//! Process 1: runs `init.rc`, keeps the properties and supervises the daemons.
//! Android: `system/core/init`.
//!
//! ```text
//! *.rc ─ rc ─▶ actions ─ ActionQueue ─▶ one command ─ builtins ─▶ files, properties, services
//!                            ▲                                                          │
//!                            └──── a property is set ◀── event loop ◀── a child ends ◀──┘
//! ```
//!
//! init has one thread and waits in one place, so nothing that it supervises can hold it up.
//!
//! Differs from Android: no SELinux, and no ueventd (the kernel fills `/dev`).

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod action_queue;
mod builtins;
mod event_loop;
mod first_stage;
mod fs_mgr;
mod keychords;
mod logger;
mod property;
pub mod rc;
mod service;
mod shutdown;
mod supervisor;

use action_queue::ActionQueue;
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use event_loop::Hold;
use service::Service;

/// All that init knows.
struct Init {
    properties: property::Store,
    actions: ActionQueue,
    services: Vec<Service>,
    /// What `export` has given to all services.
    environment: BTreeMap<String, String>,
    /// What `mount_all` has mounted from a disk.
    disks: Vec<fs_mgr::Entry>,
    /// What the next command waits for.
    hold: Option<Hold>,
    shutdown: Option<shutdown::Shutdown>,
}

/// Boots the system, and looks after it until it is turned off.
///
/// AOSP: `init.main`, `SecondStageMain` (10).
#[inline(never)]
pub fn main() -> sys::Result<()> {
    logger::install();
    let mounts = first_stage::mount_file_systems();
    let properties = property_init()?;
    log::info!("init started: pid 1, the ancestor of every other process");
    mounts.iter().for_each(|failure| log::error!("{failure}"));
    let mut init = Init {
        properties,
        actions: ActionQueue::new(Vec::new()),
        services: Vec::new(),
        environment: BTreeMap::new(),
        disks: Vec::new(),
        hold: None,
        shutdown: None,
    };
    init.load_boot_defaults();
    // Android waits for `post-fs`. Here `/system` is in the initrd, and rc files count on it.
    init.load_system_props();

    let script = load_boot_scripts();
    init.actions = ActionQueue::new(script.actions);
    init.services = script.services.into_iter().map(Service::new).collect();
    let is_charging = properties::get("ro.bootmode").is_some_and(|mode| mode == "charger");
    init.actions.queue_boot(is_charging);
    init.run()
}

/// Makes the property area, with what the kernel's command line says.
///
/// Step 5. AOSP: `init.property_init`, `PropertyInit` (11).
#[inline(never)]
fn property_init() -> sys::Result<property::Store> {
    let mut properties = property::Store::create()?;
    let mut line = sys::proc::command_line().unwrap_or_default();
    // On a phone, a cable starts adbd. Here its port does, unless the command line says otherwise.
    if sys::fs::exists("/dev/vport0p1") {
        line.insert_str(0, "androidboot.adb=1 ");
    }
    properties.load_command_line(&line);
    // Only now is it known whether steps are wanted.
    logger::step("init.property_init");
    Ok(properties)
}

/// Step 6. AOSP: `init.LoadBootScripts`, `init_parse_config_file` (2.3).
#[inline(never)]
fn load_boot_scripts() -> rc::Script {
    logger::step("init.LoadBootScripts");
    let script = rc::read_boot_scripts(&rc::System);
    for problem in &script.problems {
        log::log!(problem.level, "{problem}");
    }
    let (actions, services) = (script.actions.len(), script.services.len());
    log::info!("Parsed /init.rc and /system/etc/init: {actions} actions, {services} services");
    script
}
