//! Zygote's life, and the first steps of each child. Android: `ZygoteInit`.

use alloc::{boxed::Box, format, string::String, vec};
use java_runtime::{RuntimeOptions, Thread};
use sys::abi::{CAP_BLOCK_SUSPEND, CAP_KILL, CAP_SYS_NICE, CAP_SYS_PTRACE};
use sys::abi::{CAP_SYS_RESOURCE, CAP_SYS_TIME};
use sys::process::Fork;
use sys::time::uptime_millis;
use zygote_protocol::{ACTIVITY_THREAD, Arguments, SYSTEM_SERVER};

use crate::fork::fork_and_specialize;
use crate::zygote_server::ZygoteServer;

/// Set to 0 with `androidboot.zygote.preload=0`, to measure what preloading saves.
const PRELOAD_PROPERTY: &str = "ro.boot.zygote.preload";

const PRELOADED_CLASSES: &str = "/system/etc/preloaded-classes";

const SYSTEM_UID: u32 = 1000;

/// Android 9's, from `radio` (1001), `graphics`, `input` and `log` to `wakelock` (3010).
const SYSTEM_SERVER_GROUPS: &[u32] = &[
    1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1018, 1021, 1023, 1024, 1032, 1065,
    3001, 3002, 3003, 3006, 3007, 3009, 3010,
];

const SYSTEM_SERVER_CAPABILITIES: u64 = 1 << CAP_KILL
    | 1 << CAP_SYS_NICE
    | 1 << CAP_SYS_PTRACE
    | 1 << CAP_SYS_RESOURCE
    | 1 << CAP_SYS_TIME
    | 1 << CAP_BLOCK_SUSPEND;

/// Returns in zygote only if it cannot go on, and in a child with the status to exit with.
///
/// Step 9. AOSP: `ZygoteInit.main`.
///
/// Only in AOSP: `MethodAndArgsCaller.run`. A child must leave zygote's frames before it enters its
/// `main`, for which Java has used an exception, and then a `Runnable`. Here each function just
/// returns.
#[inline(never)]
pub fn main(
    options: &RuntimeOptions,
    socket_name: &str,
    start_system_server: bool,
) -> Result<i32, String> {
    let mut java = start_java(options);
    liblog::step!("ZygoteInit.main");
    // For system_server and all apps, which inherit it.
    binder::set_method_names(interfaces::method_name);
    liblog::event!(boot_progress_start, uptime_millis());
    let mut server = ZygoteServer::register_server_socket(socket_name)
        .map_err(|error| format!("Cannot take the socket {socket_name} from init: {error}"))?;
    preload(java.as_deref_mut());
    let system_server = start_system_server.then(|| fork_system_server(&mut server));
    let child = match system_server.transpose()?.flatten() {
        Some(child) => child,
        None => server
            .run_select_loop()
            .map_err(|error| format!("Cannot serve: {error}"))?,
    };
    // Only children come here, and this closes every descriptor that they had from zygote.
    drop(server);
    zygote_init(&child, java.as_deref_mut())
}

/// Native apps need no virtual machine, so zygote goes on if it cannot have one.
fn start_java(options: &RuntimeOptions) -> Option<Box<Thread>> {
    if !options.has_boot_class_path() {
        log::info!("Starting no virtual machine, as this system was built without Java");
        return None;
    }
    let start = uptime_millis();
    let started = java_runtime::start(options);
    let thread = started
        .inspect_err(|why| log::error!("Going on without Java: {why}"))
        .ok()?;
    log::info!(
        "Started the virtual machine in {}ms",
        uptime_millis() - start
    );
    Some(thread)
}

/// Step 10. AOSP: `ZygoteInit.preload`.
///
/// Only in AOSP: `ZygoteInit.preloadResources`, `ZygoteInit.preloadOpenGL`,
/// `ZygoteInit.preloadSharedLibraries`. The framework has no drawables to load, the CPU draws, and
/// all libraries are linked in. Our fonts take their place.
#[inline(never)]
fn preload(mut java: Option<&mut Thread>) {
    liblog::step!("ZygoteInit.preload");
    liblog::event!(boot_progress_preload_start, uptime_millis());
    if properties::get_bool(PRELOAD_PROPERTY) == Some(false) {
        log::info!("Not preloading, as {PRELOAD_PROPERTY} says");
    } else {
        if let Some(thread) = &mut java {
            preload_classes(thread);
        }
        let start = uptime_millis();
        let glyphs = app_runtime::preload();
        let took = uptime_millis() - start;
        log::info!("Preloaded the fonts and {glyphs} glyphs in {took}ms");
    }
    liblog::event!(boot_progress_preload_end, uptime_millis());
    // No Java runs in zygote from here on, so once is enough for all forks.
    if let Some(thread) = java {
        gc_and_finalize(thread);
    }
}

/// Step 10. AOSP: `ZygoteInit.gcAndFinalize`.
#[inline(never)]
fn gc_and_finalize(thread: &mut Thread) {
    liblog::step!("ZygoteInit.gcAndFinalize");
    thread.pre_zygote_fork();
}

/// Step 10. AOSP: `ZygoteInit.preloadClasses`.
#[inline(never)]
fn preload_classes(thread: &mut Thread) {
    liblog::step!("ZygoteInit.preloadClasses");
    let start = uptime_millis();
    match sys::fs::read(PRELOADED_CLASSES) {
        Ok(list) => {
            let count = java_runtime::preload_classes(thread, &sys::io::decode_text(&list));
            log::info!("Preloaded {count} classes in {}ms", uptime_millis() - start);
        }
        Err(error) => log::error!("Cannot read {PRELOADED_CLASSES}: {error}"),
    }
}

/// In the child, gives what it is to become.
///
/// Step 11. AOSP: `ZygoteInit.forkSystemServer`, `ZygoteInit.startSystemServer` (2.3).
#[inline(never)]
fn fork_system_server(server: &mut ZygoteServer) -> Result<Option<Arguments>, String> {
    liblog::step!("ZygoteInit.forkSystemServer");
    let arguments = Arguments {
        uid: SYSTEM_UID,
        gid: SYSTEM_UID,
        gids: SYSTEM_SERVER_GROUPS.into(),
        nice_name: Some("system_server".into()),
        app_data_dir: None,
        remaining: vec![SYSTEM_SERVER.into()],
    };
    match fork_and_specialize(&arguments, SYSTEM_SERVER_CAPABILITIES) {
        Ok(Fork::Child) => Ok(Some(arguments)),
        Ok(Fork::Parent(pid)) => {
            log::info!("System server process {pid} has been created");
            server.system_server = Some(pid);
            Ok(None)
        }
        Err(error) => Err(format!("Cannot fork system_server: {error}")),
    }
}

/// Enters the class that the request named.
///
/// AOSP: `ZygoteInit.handleSystemServerProcess`, `ZygoteConnection.handleChildProc`,
/// `ZygoteInit.zygoteInit`, `RuntimeInit.commonInit`, `RuntimeInit.applicationInit`,
/// `RuntimeInit.findStaticMain`, `RuntimeInit.zygoteInit` (2.3),
/// `RuntimeInit.invokeStaticMain` (2.3). system_server and the apps take the same way here.
#[inline(never)]
fn zygote_init(child: &Arguments, java: Option<&mut Thread>) -> Result<i32, String> {
    let class = child.remaining.split_first();
    let (class, arguments) = class.ok_or("Missing classname argument to RuntimeInit!")?;
    match (class.as_str(), java) {
        // These two are Rust. They inherit the machine, and leave it asleep.
        (SYSTEM_SERVER, _) => system_server::main(),
        (ACTIVITY_THREAD, _) => app_runtime::main(arguments),
        (_, Some(thread)) => java_runtime::run_main(
            java_runtime::Launcher::RuntimeInit,
            thread,
            class,
            arguments,
        ),
        (_, None) => Err(format!("Missing class when invoking static main {class}")),
    }
}
