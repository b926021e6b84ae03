//! What a stream can lead to. Android: `daemon/services.cpp`.

mod shell;
mod sync;

use alloc::format;
use alloc::string::String;

use adbd::request::Request;
use sys::{Errno, Result, process, thread, users};

use crate::ROOT_PROPERTY;
use crate::stream::Client;

/// How adbd ends, once the client has had its answer and been dropped.
pub enum Farewell {
    /// It exits, and init starts it again.
    Restart,
    Reboot(String),
}

/// Starts a service at the far end of a stream. Dropping `client` ends the stream.
pub fn start(request: Request, client: Client) -> Result<Option<Farewell>> {
    match request {
        Request::Shell(shell) => drop(thread::spawn_named("shell svc", move || {
            shell::serve(&shell, &client)
        })?),
        Request::Sync => drop(thread::spawn_named("sync svc", move || {
            sync::serve(&client)
        })?),
        Request::Root(wanted) => {
            let (answer, restarts) = change_user(wanted);
            client.send(answer.as_bytes())?;
            return Ok(restarts.then_some(Farewell::Restart));
        }
        Request::Reboot(target) => return Ok(Some(Farewell::Reboot(target))),
    }
    Ok(None)
}

/// The answer to `adb root` or `unroot`, and whether adbd must restart for it.
fn change_user(wants_root: bool) -> (&'static str, bool) {
    let is_debuggable = properties::get_bool("ro.debuggable") == Some(true);
    match (wants_root, process::uid() == users::ROOT) {
        (true, true) => ("adbd is already running as root\n", false),
        (false, false) => ("adbd not running as root\n", false),
        (true, _) if !is_debuggable => ("adbd cannot run as root in production builds\n", false),
        _ if properties::set(ROOT_PROPERTY, if wants_root { "1" } else { "0" }).is_err() => {
            ("adbd cannot set service.adb.root\n", false)
        }
        (true, _) => ("restarting adbd as root\n", true),
        (false, _) => ("restarting adbd as non root\n", true),
    }
}

impl Farewell {
    pub fn carry_out(self) -> Result<()> {
        let Self::Reboot(target) = self else {
            return Ok(());
        };
        let reason = if target.is_empty() { "adb" } else { &target };
        properties::set("sys.powerctl", &format!("reboot,{reason}")).map_err(|_| Errno::EPERM)?;
        // No client may find this adbd again while init shuts down.
        properties::wait_until(|| false);
        Ok(())
    }
}
