//! Hears from a process that is dying of a signal, and so cannot be trusted to call binder.
//! Android: `NativeCrashListener`.

use crate::am::{ActivityManagerService, TAG};
use crate::common::local;
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use liblog::crash::NATIVE_CRASH_SOCKET;
use sys::backtrace::remote::listen_to_all;
use sys::net::{Kind, Socket};
use sys::poll::{PollFd, READABLE, poll};
use sys::process::Pid;
use sys::time::Duration;

/// The pause after an error, such as a lack of descriptors.
const RETRY_DELAY: Duration = Duration::from_millis(100);

/// The connections that have not spoken yet. Each is of one of the manager's processes.
type Peers = BTreeMap<Pid, Socket>;

/// Starts the thread that listens.
pub fn listen() {
    let started = listen_to_all(NATIVE_CRASH_SOCKET, Kind::SeqPacket).and_then(|listener| {
        sys::thread::spawn_named("NativeCrashList", move || {
            let mut peers = Peers::new();
            loop {
                if serve(&listener, &mut peers).is_err() {
                    sys::thread::sleep(RETRY_DELAY);
                }
            }
        })
    });
    if let Err(error) = started {
        log::error!(target: TAG, "Cannot listen for native crashes: {error}");
    }
}

/// Waits for all peers at once, so that one that says nothing keeps no other waiting.
fn serve(listener: &Socket, peers: &mut Peers) -> sys::Result<()> {
    let service = local::get::<ActivityManagerService>();
    let sockets = [listener].into_iter().chain(peers.values());
    let mut fds = Vec::from_iter(sockets.map(|socket| PollFd::new(**socket, READABLE)));
    poll(&mut fds, None)?;
    let mut is_ready = fds[1..].iter().map(|fd| fd.ready() != 0);
    peers.retain(|&pid, peer| {
        let has_spoken = is_ready.next() == Some(true);
        let mut cause = [0; 128];
        if has_spoken && let Ok(length @ 1..) = peer.read(&mut cause) {
            let cause = String::from_utf8_lossy(&cause[..length]);
            service.update(|manager| manager.handle_native_crash(pid, &cause));
        }
        !has_spoken
    });
    if fds[0].ready() != 0 {
        // The kernel says who is speaking, so a process can report only its own crash.
        let peer = listener.accept_nonblocking()?;
        let pid = peer.peer_credentials()?.pid;
        if pid != sys::process::id() {
            peers.insert(pid, peer);
            service.read(|manager| peers.retain(|&pid, _| manager.has_process(pid)));
        }
    }
    Ok(())
}
