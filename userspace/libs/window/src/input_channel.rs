//! Touches and keys, and the socket that carries them to a window. Android: `InputTransport`.
//!
//! Input does not travel over binder. Each window has a socket pair of its own, so that the
//! dispatcher never waits for an app, and can see how long an event has gone unanswered.
//!
//! ```text
//! dispatcher ── event ──▶ window
//!            ◀─ finished ─
//! ```

use core::fmt;

use sys::fd::{Fd, OwnedFd};
use sys::net::{Kind, Socket};
use sys::{Errno, Result};
use zerocopy::IntoBytes;

/// What a pointer did. Android: `MotionEvent.ACTION_…`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// A finger touched the screen.
    Down,
    /// It was lifted.
    Up,
    /// It moved.
    Move,
    /// The rest of the gesture will not come.
    Cancel,
    /// A finger went down outside a dialog.
    Outside,
    /// The wheel turned by this many notches, towards what is further down.
    Scroll(i32),
}

/// Something that the user did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputEvent {
    /// Android: `MotionEvent`.
    Motion {
        /// What the pointer did.
        action: Motion,
        /// Where, in pixels.
        at: (i32, i32),
        /// When, in milliseconds since the boot.
        time: u64,
    },
    /// A key was pressed, or repeats. Android: a `KeyEvent` with `ACTION_DOWN`.
    Key {
        /// One of [`keycode`](crate::keycode)'s.
        code: i32,
        /// What it types.
        character: Option<char>,
    },
}

/// In the manner of Android's `toString`.
impl fmt::Display for InputEvent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (action, (x, y)) = match *self {
            Self::Key { code, .. } => return write!(f, "KeyEvent {{ keyCode={code} }}"),
            Self::Motion { action, at, .. } => (action, at),
        };
        let action = match action {
            Motion::Down => "DOWN",
            Motion::Up => "UP",
            Motion::Move => "MOVE",
            Motion::Cancel => "CANCEL",
            Motion::Outside => "OUTSIDE",
            Motion::Scroll(_) => "SCROLL",
        };
        write!(f, "MotionEvent {{ action=ACTION_{action}, x={x}, y={y} }}")
    }
}

/// A message: its kind, three arguments, and a time in two halves.
type Words = [i32; 6];

impl InputEvent {
    fn encode(self) -> Words {
        match self {
            Self::Key { code, character } => [-1, code, character.map_or(0, |c| c as i32), 0, 0, 0],
            Self::Motion { action, at, time } => {
                let (kind, notches) = match action {
                    Motion::Down => (0, 0),
                    Motion::Up => (1, 0),
                    Motion::Move => (2, 0),
                    Motion::Cancel => (3, 0),
                    Motion::Outside => (4, 0),
                    Motion::Scroll(notches) => (8, notches),
                };
                [kind, at.0, at.1, notches, time as i32, (time >> 32) as i32]
            }
        }
    }

    fn decode([kind, x, y, notches, low, high]: Words) -> Option<Self> {
        let action = match kind {
            -1 => {
                let character = char::from_u32(y as u32).filter(|&character| character != '\0');
                return Some(Self::Key { code: x, character });
            }
            0 => Motion::Down,
            1 => Motion::Up,
            2 => Motion::Move,
            3 => Motion::Cancel,
            4 => Motion::Outside,
            8 => Motion::Scroll(notches),
            _ => return None,
        };
        let (at, time) = ((x, y), u64::from(low as u32) | (high as u64) << 32);
        Some(Self::Motion { action, at, time })
    }
}

/// One end of a channel. Nothing on it waits: a call fails with `EAGAIN` instead, and with
/// `EPIPE` once the other end has gone.
pub struct InputChannel(Socket);

impl InputChannel {
    /// The dispatcher's end, and the window's. Android: `openInputChannelPair`.
    pub fn open_pair() -> Result<(Self, OwnedFd)> {
        let (server, client) = Socket::pair(Kind::SeqPacket)?;
        Ok((Self::new(server.into())?, client.into()))
    }

    /// Takes over one end.
    pub fn new(end: OwnedFd) -> Result<Self> {
        end.set_nonblocking(true)?;
        Ok(Self(end.into()))
    }

    /// What to wait on for messages.
    pub fn fd(&self) -> Fd {
        *self.0
    }

    /// Sends an event to the window.
    pub fn publish(&self, event: InputEvent) -> Result<()> {
        self.0.send(event.encode().as_bytes()).map(drop)
    }

    /// The window's next event.
    pub fn consume(&self) -> Result<InputEvent> {
        let mut words = Words::default();
        self.receive(words.as_mut_bytes())?;
        InputEvent::decode(words).ok_or(Errno::EINVAL)
    }

    /// Says that the oldest `count` events have been handled.
    pub fn send_finished(&self, count: u32) -> Result<()> {
        self.0.send(count.as_bytes()).map(drop)
    }

    /// How many more events the window has handled.
    pub fn receive_finished(&self) -> Result<u32> {
        let mut count = 0_u32;
        self.receive(count.as_mut_bytes()).map(|()| count)
    }

    fn receive(&self, message: &mut [u8]) -> Result<()> {
        match sys::raw::retry(|| self.0.read(message))? {
            0 => Err(Errno::EPIPE),
            length if length == message.len() => Ok(()),
            _ => Err(Errno::EINVAL),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_survive_the_channel() {
        let actions = [
            Motion::Down,
            Motion::Up,
            Motion::Outside,
            Motion::Scroll(-2),
        ];
        let (at, time) = ((-3, 700), 0x1_8000_0001);
        let motions = actions.map(|action| InputEvent::Motion { action, at, time });
        let keys = [None, Some('字')].map(|character| InputEvent::Key { code: 4, character });
        for event in motions.into_iter().chain(keys) {
            assert_eq!(InputEvent::decode(event.encode()), Some(event));
        }
    }
}
