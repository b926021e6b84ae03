//! The order in which messages run. Android: `MessageQueue`.

use crate::time::{Duration, Instant};
use alloc::collections::BTreeMap;

/// Names a message that was posted, so that it can be removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MessageId {
    /// `None` for a message that waits for idleness.
    when: Option<Instant>,
    /// Keeps messages of equal time in the order posted.
    sequence: u64,
}

impl MessageId {
    /// As plain numbers, which can cross into an app's library.
    pub fn to_bits(self) -> [u64; 2] {
        let nanos = |when: Instant| u64::try_from(when.0.as_nanos()).unwrap_or(u64::MAX - 1);
        [self.when.map_or(u64::MAX, nanos), self.sequence]
    }

    /// The reverse of [`to_bits`](Self::to_bits).
    pub fn from_bits([nanos, sequence]: [u64; 2]) -> Self {
        let when = (nanos != u64::MAX).then(|| Instant(Duration::from_nanos(nanos)));
        Self { when, sequence }
    }
}

/// Messages by their time, and apart from them those that wait for idleness.
pub struct MessageQueue<T> {
    timed: BTreeMap<MessageId, T>,
    idle: BTreeMap<MessageId, T>,
    posted: u64,
}

/// The moment at which a turn of the loop began. What is posted later waits for the next turn, so
/// a message that posts itself again cannot starve the descriptors.
#[derive(Clone, Copy)]
pub struct Turn {
    now: Instant,
    posted: u64,
}

impl<T> MessageQueue<T> {
    pub const fn new() -> Self {
        Self {
            timed: BTreeMap::new(),
            idle: BTreeMap::new(),
            posted: 0,
        }
    }

    pub fn push(
        &mut self,
        when: Option<Instant>,
        message: impl FnOnce(MessageId) -> T,
    ) -> MessageId {
        self.posted += 1;
        let sequence = self.posted;
        let id = MessageId { when, sequence };
        self.list_of(id).insert(id, message(id));
        id
    }

    pub fn remove(&mut self, id: MessageId) -> Option<T> {
        self.list_of(id).remove(&id)
    }

    fn list_of(&mut self, id: MessageId) -> &mut BTreeMap<MessageId, T> {
        match id.when {
            Some(_) => &mut self.timed,
            None => &mut self.idle,
        }
    }

    pub fn begin_turn(&self, now: Instant) -> Turn {
        let posted = self.posted;
        Turn { now, posted }
    }

    /// The next message of this turn. An idle one comes only when no other is due.
    pub fn next(&mut self, turn: Turn) -> Option<T> {
        let is_late = |id: &MessageId| id.sequence > turn.posted;
        // A late message may be due by now, so it keeps the idle ones waiting too.
        let may_be_due = |id: &&MessageId| id.when <= Some(turn.now) || is_late(id);
        let timed = self.timed.keys().next().filter(may_be_due);
        let id = *timed.or(self.idle.keys().next())?;
        if is_late(&id) {
            return None;
        }
        self.remove(id)
    }

    /// When the loop must run again, if it must.
    pub fn next_time(&self) -> Option<Instant> {
        if !self.idle.is_empty() {
            // The boot is past, so this means at once.
            return Some(Instant::default());
        }
        self.timed.keys().next()?.when
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(second: u64) -> Instant {
        Instant(Duration::from_secs(second))
    }

    fn run_turn(queue: &mut MessageQueue<char>, second: u64) -> String {
        let turn = queue.begin_turn(at(second));
        std::iter::from_fn(|| queue.next(turn)).collect()
    }

    #[test]
    fn messages_run_by_time_then_in_the_order_posted() {
        let mut queue = MessageQueue::new();
        for (second, name) in [(9, 'd'), (2, 'b'), (2, 'c'), (1, 'a')] {
            queue.push(Some(at(second)), |_| name);
        }
        assert_eq!(run_turn(&mut queue, 5), "abc");
        assert_eq!(queue.next_time(), Some(at(9)));
        assert_eq!(run_turn(&mut queue, 9), "d");
        assert_eq!(queue.next_time(), None);
    }

    #[test]
    fn a_removed_message_does_not_run() {
        let mut queue = MessageQueue::new();
        let ids = [Some(at(1)), None].map(|when| queue.push(when, |_| 'x'));
        assert_eq!(ids.map(|id| queue.remove(id)), [Some('x'); 2]);
        assert_eq!(run_turn(&mut queue, 5), "");
    }

    #[test]
    fn an_idle_message_waits_for_those_that_are_due_and_no_others() {
        let mut queue = MessageQueue::new();
        queue.push(None, |_| 'i');
        queue.push(Some(at(9)), |_| 'z');
        let turn = queue.begin_turn(at(1));
        queue.push(Some(at(2)), |_| 'a');
        assert_eq!(queue.next(turn), None);
        assert_eq!(run_turn(&mut queue, 2), "ai");
    }
}
