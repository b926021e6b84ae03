//! Hears from a process that is dying of a signal, and so cannot be trusted to call binder.
//! Android: `NativeCrashListener`.

use crate::am::{ActivityManagerService, TAG};
use crate::common::local;
use alloc::string::String;
use liblog::crash::NATIVE_CRASH_SOCKET;
use sys::net::{Kind, Socket};
use sys::{poll::READABLE, time::Duration};

/// Starts the thread that listens.
pub fn listen() {
    let started = Socket::bind(NATIVE_CRASH_SOCKET, Kind::SeqPacket).and_then(|listener| {
        listener.listen(16)?;
        sys::thread::spawn_named("NativeCrashList", move || {
            while let Ok(peer) = listener.accept() {
                let _ = consume_native_crash(&peer);
            }
        })
    });
    if let Err(error) = started {
        log::error!(target: TAG, "Cannot listen for native crashes: {error}");
    }
}

/// The kernel says who is speaking, so a process can report only its own crash.
fn consume_native_crash(peer: &Socket) -> sys::Result<()> {
    let (pid, mut cause) = (peer.peer_credentials()?.pid, [0; 128]);
    if pid != sys::process::id() && peer.wait_for(READABLE, Some(Duration::from_secs(1)))? {
        let length = peer.read(&mut cause)?;
        let cause = String::from_utf8_lossy(&cause[..length]);
        let service = local::get::<ActivityManagerService>();
        service.update(|manager| manager.handle_native_crash(pid, &cause));
    }
    Ok(())
}
