//! Epolls that watch epolls. Linux: `ep_loop_check`.
//!
//! Notices and polls recurse along such a chain, so it must be short, and must be no cycle.

use alloc::collections::{BTreeMap, BTreeSet};

use machine::SpinLock;

use crate::errno::{Errno, Result};

/// How many epolls may lie below another, as on Linux.
const MAX_NESTING: usize = 4;

/// Steps from one epoll to another, each with how many [`Nest`]s make it.
type Steps = BTreeMap<(usize, usize), usize>;

/// The steps inward, and the same steps outward.
static STEPS: SpinLock<[Steps; 2]> = SpinLock::new([BTreeMap::new(), BTreeMap::new()]);

/// One epoll watching another, by their addresses.
pub struct Nest {
    outer: usize,
    inner: usize,
}

/// The length of the longest chain that begins at `start`. `None` if one leads to `forbidden`.
fn longest_chain(steps: &Steps, start: usize, forbidden: usize) -> Option<usize> {
    let (mut reached, mut len) = (BTreeSet::from([start]), 0);
    while !reached.contains(&forbidden) {
        let ends = reached
            .iter()
            .flat_map(|&from| steps.range((from, 0)..=(from, usize::MAX)));
        // `extend` needs only small objects, where `collect` would sort in one large one.
        let mut next = BTreeSet::new();
        next.extend(ends.map(|(&(_, to), _)| to));
        if next.is_empty() {
            return Some(len);
        }
        reached = next;
        len += 1;
    }
    None
}

impl Nest {
    /// Refuses one that closes a cycle, or makes a chain too long.
    pub fn new(outer: usize, inner: usize) -> Result<Self> {
        let [inward, outward] = &mut *STEPS.lock();
        let below = longest_chain(inward, inner, outer).ok_or(Errno::ELOOP)?;
        let above = longest_chain(outward, outer, inner).ok_or(Errno::ELOOP)?;
        if above + 1 + below > MAX_NESTING {
            return Err(Errno::ELOOP);
        }
        *inward.entry((outer, inner)).or_default() += 1;
        *outward.entry((inner, outer)).or_default() += 1;
        Ok(Self { outer, inner })
    }
}

impl Drop for Nest {
    fn drop(&mut self) {
        let both_ways = [(self.outer, self.inner), (self.inner, self.outer)];
        for (steps, step) in STEPS.lock().iter_mut().zip(both_ways) {
            match steps.get_mut(&step) {
                Some(count @ 2..) => *count -= 1,
                _ => drop(steps.remove(&step)),
            }
        }
    }
}
