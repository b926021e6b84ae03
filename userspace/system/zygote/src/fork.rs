//! Forks, and makes the child who it is to be. Android: `com_android_internal_os_Zygote.cpp`.

use sys::process::{self, Fork};
use zygote_protocol::Arguments;

/// The child comes back with its new name and ids, and with no capability but those of the mask.
///
/// AOSP: `Zygote.forkAndSpecialize`, `Zygote.nativeForkAndSpecialize`,
/// `Zygote.nativeForkSystemServer`, `ForkAndSpecializeCommon`. system_server and the apps take the
/// same way here.
#[inline(never)]
pub fn fork_and_specialize(arguments: &Arguments, capabilities: u64) -> sys::Result<Fork> {
    let fork = process::fork()?;
    if let Fork::Child = fork {
        // logd tells who wrote a line by who holds the connection.
        liblog::close();
        if let Err(error) = specialize(arguments, capabilities) {
            log::error!("Cannot become uid {}: {error}", arguments.uid);
            process::exit(1);
        }
    }
    Ok(fork)
}

/// The order matters: once the uid has changed, the process may change nothing else.
fn specialize(arguments: &Arguments, capabilities: u64) -> sys::Result<()> {
    if let Some(name) = &arguments.nice_name {
        process::set_name(name);
    }
    sys::signal::unblock_all()?;
    // As on Android, writing to a pipe that another process has closed is only an error.
    sys::signal::block(&[sys::signal::Signal::PIPE])?;
    process::set_priority(0, 0)?;
    process::keep_capabilities(capabilities != 0)?;
    process::bound_capabilities(0)?;
    process::set_groups(&arguments.gids)?;
    process::set_gid(arguments.gid)?;
    process::set_uid(arguments.uid)?;
    process::set_capabilities(capabilities)?;
    process::keep_capabilities(false)
}
