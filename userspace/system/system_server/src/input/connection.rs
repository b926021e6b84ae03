//! The dispatcher's end of one window's channel. Android: `InputDispatcher::Connection`.

use alloc::{collections::VecDeque, string::String, string::ToString};
use liblog::trace::{self, Peer};
use sys::process::Pid;
use window::{InputChannel, InputEvent, Motion};

/// The most events in a channel at once. With so few, a send never finds the socket full.
const MAX_IN_FLIGHT: usize = 32;
/// The most that queue behind those. Later ones are dropped.
const MAX_OUTBOUND: usize = 1024;

pub struct Connection {
    pub name: String,
    pub pid: Pid,
    pub channel: InputChannel,
    /// Events that have not been sent yet.
    pub outbound: VecDeque<InputEvent>,
    /// When each event that is not finished was sent.
    pub wait_queue: VecDeque<u64>,
    /// Its ANR has been reported, and it has neither answered nor been sent anything since.
    pub reported: bool,
    /// It has had an ANR, and has not answered since.
    pub unresponsive: bool,
    /// When the time for its next ANR began to run, if that is after the oldest event was sent.
    grace_from: u64,
}

fn is_move(event: &InputEvent) -> bool {
    matches!(
        event,
        InputEvent::Motion {
            action: Motion::Move,
            ..
        }
    )
}

impl Connection {
    pub fn new(name: String, pid: Pid, channel: InputChannel) -> Self {
        Self {
            name,
            pid,
            channel,
            outbound: VecDeque::new(),
            wait_queue: VecDeque::new(),
            reported: false,
            unresponsive: false,
            grace_from: 0,
        }
    }

    pub fn enqueue(&mut self, event: InputEvent, now: u64) {
        if core::mem::take(&mut self.reported) {
            self.grace_from = now;
        }
        // A window that is behind needs only the latest of a run of moves.
        self.outbound
            .pop_back_if(|last| is_move(last) && is_move(&event));
        if self.outbound.len() < MAX_OUTBOUND {
            self.outbound.push_back(event);
        }
        self.start_dispatch_cycle(now);
    }

    /// AOSP: `InputDispatcher.startDispatchCycleLocked`.
    #[inline(never)]
    fn start_dispatch_cycle(&mut self, now: u64) {
        while self.wait_queue.len() < MAX_IN_FLIGHT
            && let Some(event) = self.outbound.pop_front()
        {
            trace::message(Peer::To(self.pid), "InputChannel", || event.to_string());
            if self.channel.publish(event).is_ok() {
                self.wait_queue.push_back(now);
            }
        }
    }

    /// Takes one of the window's answers. An error means that the channel is of no more use.
    pub fn receive(&mut self, now: u64) -> sys::Result<()> {
        let finished = match self.channel.receive_finished() {
            Err(sys::Errno::EAGAIN) => return Ok(()),
            finished => finished? as usize,
        };
        if !(1..=self.wait_queue.len()).contains(&finished) {
            return Err(sys::Errno::EINVAL);
        }
        self.wait_queue.drain(..finished);
        self.reported = false;
        self.unresponsive = false;
        self.grace_from = now;
        self.start_dispatch_cycle(now);
        Ok(())
    }

    /// Since when it has owed an answer, unless that has been reported.
    pub fn silent_since(&self) -> Option<u64> {
        let oldest = self.wait_queue.front().filter(|_| !self.reported)?;
        Some(self.grace_from.max(*oldest))
    }
}
