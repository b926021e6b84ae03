//! Zygote's life, and the first steps of each child. Android: `ZygoteInit`.

use alloc::{format, string::String, vec};
use sys::abi::{CAP_BLOCK_SUSPEND, CAP_KILL, CAP_SYS_NICE, CAP_SYS_RESOURCE, CAP_SYS_TIME};
use sys::process::Fork;
use sys::time::uptime_millis;
use zygote_protocol::{ACTIVITY_THREAD, Arguments, SYSTEM_SERVER};

use crate::fork::fork_and_specialize;
use crate::zygote_server::ZygoteServer;

/// Set to 0 with `androidboot.zygote.preload=0`, to measure what preloading saves.
const PRELOAD_PROPERTY: &str = "ro.boot.zygote.preload";

const SYSTEM_UID: u32 = 1000;

/// Android 9's, from `radio` (1001), `graphics`, `input` and `log` to `wakelock` (3010).
const SYSTEM_SERVER_GROUPS: &[u32] = &[
    1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1018, 1021, 1023, 1024, 1032, 1065,
    3001, 3002, 3003, 3006, 3007, 3009, 3010,
];

const SYSTEM_SERVER_CAPABILITIES: u64 = 1 << CAP_KILL
    | 1 << CAP_SYS_NICE
    | 1 << CAP_SYS_RESOURCE
    | 1 << CAP_SYS_TIME
    | 1 << CAP_BLOCK_SUSPEND;

/// Returns only if zygote cannot go on.
#[inline(never)]
pub fn main(socket_name: &str, start_system_server: bool) -> Result<(), String> {
    liblog::step!("ZygoteInit.main");
    // For system_server and all apps, which inherit it.
    binder::set_method_names(interfaces::method_name);
    liblog::event!(boot_progress_start, uptime_millis());
    let mut server = ZygoteServer::register_server_socket(socket_name)
        .map_err(|error| format!("Cannot take the socket {socket_name} from init: {error}"))?;
    preload();
    let system_server = start_system_server.then(|| fork_system_server(&mut server));
    let child = match system_server.transpose()?.flatten() {
        Some(child) => child,
        None => server
            .run_select_loop()
            .map_err(|error| format!("Cannot serve: {error}"))?,
    };
    // Only children come here, and this closes every descriptor that they had from zygote.
    drop(server);
    zygote_init(&child)
}

#[inline(never)]
fn preload() {
    liblog::step!("ZygoteInit.preload");
    let start = uptime_millis();
    liblog::event!(boot_progress_preload_start, start);
    if properties::get_bool(PRELOAD_PROPERTY) == Some(false) {
        log::info!("Not preloading, as {PRELOAD_PROPERTY} says");
    } else {
        let glyphs = app_runtime::preload();
        let took = uptime_millis() - start;
        log::info!("Preloaded the app runtime, its fonts and {glyphs} glyphs in {took}ms");
    }
    liblog::event!(boot_progress_preload_end, uptime_millis());
}

/// In the child, gives what it is to become.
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

/// Enters the class that the request named. Android: `RuntimeInit.findStaticMain`.
#[inline(never)]
fn zygote_init(child: &Arguments) -> Result<(), String> {
    match child.remaining.split_first() {
        Some((class, _)) if class == SYSTEM_SERVER => system_server::main(),
        Some((class, arguments)) if class == ACTIVITY_THREAD => app_runtime::main(arguments),
        Some((class, _)) => Err(format!("Missing class when invoking static main {class}")),
        None => Err("Missing classname argument to RuntimeInit!".into()),
    }
}
