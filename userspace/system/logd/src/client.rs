//! One connection to logd: a reader, or a command. Android: `LogReader` and `CommandListener`.
//!
//! logd waits for no client. One that does not read is simply not written to.

use crate::buffer::LogBuffer;
use crate::control;
use alloc::{format, vec::Vec};
use liblog::{Entry, reader::Request};
use sys::net::{Credentials, Socket};
use sys::poll::{PollFd, READABLE, WRITABLE};
use sys::{Errno, users};

const LONGEST_REQUEST: usize = 256;

/// Which socket a client came by.
#[derive(Clone, Copy)]
pub enum Port {
    Read,
    Control,
}

pub struct Client {
    socket: Socket,
    uid: u32,
    /// Whether it may see the lines of other uids.
    is_privileged: bool,
    state: State,
}

enum State {
    /// Its request is not whole yet.
    Asking(Port, Vec<u8>),
    Reading {
        request: Request,
        /// The numbers of the entries that it has yet to get.
        unread: core::ops::Range<u64>,
        is_full: bool,
    },
}

impl Client {
    pub fn new(socket: Socket, port: Port) -> sys::Result<Self> {
        let peer = socket.peer_credentials()?;
        Ok(Self {
            socket,
            uid: peer.uid,
            is_privileged: has_log_credentials(peer),
            state: State::Asking(port, Vec::new()),
        })
    }

    pub fn uid(&self) -> u32 {
        self.uid
    }

    /// Whether it is a `logcat` that follows the log on the console, in logd's place.
    pub fn takes_console(&self) -> bool {
        matches!(&self.state, State::Reading { request, .. }
            if self.is_privileged && request.takes_console && request.follow)
    }

    pub fn interest(&self) -> PollFd {
        let is_full = matches!(self.state, State::Reading { is_full: true, .. });
        PollFd::new(*self.socket, READABLE | if is_full { WRITABLE } else { 0 })
    }

    /// Does all that can be done without waiting. False if the connection is finished.
    pub fn serve(&mut self, has_input: bool, log: &mut LogBuffer) -> bool {
        (!has_input || self.take_request(log).is_some()) && self.send_entries(log)
    }

    fn take_request(&mut self, log: &mut LogBuffer) -> Option<()> {
        // A reader has no more to say, so it has hung up.
        let State::Asking(port, text) = &mut self.state else {
            return None;
        };
        let mut bytes = [0; LONGEST_REQUEST];
        let length = self.socket.read(&mut bytes).ok();
        let length = length.filter(|&length| length > 0)?;
        text.extend(&bytes[..length]);
        let only = (!self.is_privileged).then_some(self.uid);
        match (port, text.strip_suffix(b"\0")) {
            (Port::Read, _) => {
                let request = Request::parse(str::from_utf8(text).ok()?)?;
                self.state = State::Reading {
                    unread: first_to_send(&request, only, log)..end_of(&request, log),
                    request,
                    is_full: false,
                };
                Some(())
            }
            (Port::Control, Some(command)) => {
                let answer = control::run(str::from_utf8(command).ok()?, only, log);
                let _ = self.socket.send(format!("{answer}\0").as_bytes());
                None
            }
            (Port::Control, None) => (text.len() < LONGEST_REQUEST).then_some(()),
        }
    }

    fn send_entries(&mut self, log: &mut LogBuffer) -> bool {
        let only = (!self.is_privileged).then_some(self.uid);
        let State::Reading {
            request,
            unread,
            is_full,
        } = &mut self.state
        else {
            return true;
        };
        if let Some(start) = request.start.filter(|_| request.waits_for_wrap) {
            let mut buffers = request.buffers.iter();
            if !buffers.any(|&buffer| log.ring(buffer).is_about_to_lose(start)) {
                return true;
            }
            (request.waits_for_wrap, unread.end) = (false, log.end());
        }
        *is_full = false;
        let (entries, end) = (log.read(&request.buffers, unread.start), unread.end);
        for (number, entry) in entries.take_while(|entry| entry.0 < end) {
            if is_wanted(entry, request, only) {
                match self.socket.send(&entry.to_packet()) {
                    Ok(_) => {}
                    Err(error) => {
                        *is_full = true;
                        return error == Errno::EAGAIN;
                    }
                }
            }
            unread.start = number + 1;
        }
        request.follow
    }
}

fn is_wanted(entry: &Entry, request: &Request, only: Option<u32>) -> bool {
    only.is_none_or(|uid| uid == entry.uid)
        && request.pid.is_none_or(|pid| pid == entry.pid)
        && request.start.is_none_or(|start| entry.time >= start)
}

fn first_to_send(request: &Request, only: Option<u32>, log: &LogBuffer) -> u64 {
    let Some(tail) = request.tail else { return 0 };
    let all = || log.read(&request.buffers, 0);
    let wanted = || all().filter(|(_, entry)| is_wanted(entry, request, only));
    let first = wanted().nth(wanted().count().saturating_sub(tail));
    first.map_or(log.end(), |entry| entry.0)
}

fn end_of(request: &Request, log: &LogBuffer) -> u64 {
    if request.follow { u64::MAX } else { log.end() }
}

/// Android: `clientHasLogCredentials`.
fn has_log_credentials(peer: Credentials) -> bool {
    if [users::ROOT, users::SYSTEM, users::SHELL].contains(&peer.uid) || peer.gid == users::LOG {
        return true;
    }
    sys::proc::Process(peer.pid).status().is_some_and(|status| {
        // The pid may have passed to another process by now.
        let uids = [status.uid, status.effective_uid, status.saved_uid];
        uids.contains(&peer.uid) && status.groups.contains(&users::LOG)
    })
}
