//! Whose turn it is to be heard. Android: `MediaFocusControl` and `FocusRequester`.
//!
//! Requests form a stack. The top one has the focus, and when it goes, the next gets it back.

use alloc::vec::Vec;
use interfaces::i_audio_service::*;

/// The clients to tell, each with its `AUDIOFOCUS_*` change.
pub type Changes<C> = Vec<(C, i32)>;

/// One request.
pub struct Requester<C> {
    pub client: C,
    pub stream: i32,
    /// AUDIOFOCUS_GAIN, or the worst loss since it last had the focus.
    pub state: i32,
}

/// The requests that still stand, the newest last.
pub struct FocusStack<C> {
    pub requesters: Vec<Requester<C>>,
    /// A phone call lies on top of the stack, and nothing can be put above it.
    pub is_in_call: bool,
}

impl<C> Default for FocusStack<C> {
    fn default() -> Self {
        Self {
            requesters: Vec::new(),
            is_in_call: false,
        }
    }
}

impl<C: Clone + PartialEq> FocusStack<C> {
    /// Puts a client on top, which is only for when there is no call.
    pub fn request(&mut self, client: C, stream: i32, gain: i32) -> Changes<C> {
        self.requesters
            .retain(|requester| requester.client != client);
        // Each loss is the negative of the gain that causes it.
        let changes = self.propagate_loss(-gain);
        self.requesters.push(Requester {
            client,
            stream,
            state: AUDIOFOCUS_GAIN,
        });
        changes
    }

    /// Takes out a client that is done, or dead.
    pub fn abandon(&mut self, client: &C) -> Changes<C> {
        self.requesters
            .retain(|requester| requester.client != *client);
        self.give_to_top()
    }

    /// A call has begun to ring, or has ended.
    pub fn set_in_call(&mut self, is_in_call: bool) -> Changes<C> {
        self.is_in_call = is_in_call;
        if is_in_call {
            self.propagate_loss(AUDIOFOCUS_LOSS_TRANSIENT)
        } else {
            self.give_to_top()
        }
    }

    fn propagate_loss(&mut self, loss: i32) -> Changes<C> {
        let mut changes = Vec::new();
        for requester in &mut self.requesters {
            // The worse a loss, the greater its number. One that has paused need not hear "duck".
            if requester.state == AUDIOFOCUS_GAIN || loss > requester.state {
                requester.state = loss;
                changes.push((requester.client.clone(), loss));
            }
        }
        self.requesters
            .retain(|requester| requester.state != AUDIOFOCUS_LOSS);
        changes
    }

    fn give_to_top(&mut self) -> Changes<C> {
        let top = self.requesters.last_mut();
        let waiting = top.filter(|top| !self.is_in_call && top.state != AUDIOFOCUS_GAIN);
        Vec::from_iter(waiting.map(|top| {
            top.state = AUDIOFOCUS_GAIN;
            (top.client.clone(), AUDIOFOCUS_GAIN)
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAIN: i32 = AUDIOFOCUS_GAIN;
    const PAUSE: i32 = AUDIOFOCUS_LOSS_TRANSIENT;
    const DUCK: i32 = AUDIOFOCUS_LOSS_TRANSIENT_CAN_DUCK;

    #[test]
    fn a_transient_loss_is_made_good_and_a_lasting_one_is_not() {
        let mut stack = FocusStack::default();
        assert_eq!(stack.request("music", STREAM_MUSIC, GAIN), []);
        assert_eq!(stack.request("map", STREAM_MUSIC, -DUCK), [("music", DUCK)]);
        assert_eq!(
            stack.request("alarm", STREAM_ALARM, -PAUSE),
            [("music", PAUSE), ("map", PAUSE)]
        );
        assert_eq!(stack.request("ping", STREAM_RING, -DUCK), [("alarm", DUCK)]);
        assert_eq!(
            [stack.abandon(&"map"), stack.abandon(&"alarm")].concat(),
            []
        );
        assert_eq!(stack.abandon(&"ping"), [("music", GAIN)]);
        assert_eq!(
            stack.request("film", STREAM_MUSIC, GAIN),
            [("music", AUDIOFOCUS_LOSS)]
        );
        assert_eq!(stack.abandon(&"film"), []);
    }

    #[test]
    fn nobody_has_the_focus_during_a_call() {
        let mut stack = FocusStack::default();
        stack.request("music", STREAM_MUSIC, GAIN);
        stack.request("map", STREAM_MUSIC, -PAUSE);
        assert_eq!(stack.set_in_call(true), [("map", PAUSE)]);
        assert_eq!(
            [stack.set_in_call(true), stack.abandon(&"map")].concat(),
            []
        );
        assert_eq!(stack.set_in_call(false), [("music", GAIN)]);
    }
}
