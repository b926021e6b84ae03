//! What processes and threads keep about signals. Linux: `sighand_struct` and `sigpending`.

use alloc::vec::Vec;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::{AlternateStack, LAST_SIGNAL, SignalInfo, SignalSet};
use crate::abi::*;
use crate::time::{Duration, Instant, Timer};

/// How many signals may wait before real-time ones merge too, as the others always do.
const MAX_QUEUED: usize = 32;

/// `struct sigaction`.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Action {
    /// An address, `DEFAULT` or `IGNORE`.
    pub handler: usize,
    pub flags: u64,
    pub restorer: usize,
    pub mask: SignalSet,
}

impl Action {
    pub const DEFAULT: usize = 0;
    pub const IGNORE: usize = 1;

    pub fn has(&self, flag: u32) -> bool {
        self.flags & u64::from(flag) != 0
    }

    pub fn ignores(&self, signal: u32) -> bool {
        let by_default = self.handler == Self::DEFAULT && SignalSet::HARMLESS.contains(signal);
        self.handler == Self::IGNORE || by_default
    }
}

/// Signals that have been sent and not yet taken.
#[derive(Default)]
pub struct Pending(Vec<SignalInfo>);

impl Pending {
    pub fn set(&self) -> SignalSet {
        let bits = self.0.iter().map(|info| 1 << (info.number - 1));
        SignalSet(bits.fold(0, |set, bit| set | bit))
    }

    pub fn add(&mut self, info: SignalInfo) {
        let may_queue = info.number >= SIGRTMIN && self.0.len() < MAX_QUEUED;
        if may_queue || !self.set().contains(info.number) {
            self.0.push(info);
        }
    }

    /// Takes the lowest of the wanted signals.
    pub fn take(&mut self, wanted: SignalSet) -> Option<SignalInfo> {
        let lowest = (self.set().0 & wanted.0).trailing_zeros() + 1;
        let index = self.0.iter().position(|info| info.number == lowest)?;
        Some(self.0.remove(index))
    }

    pub fn discard(&mut self, signals: SignalSet) {
        self.0.retain(|info| !signals.contains(info.number));
    }
}

/// The timer of `setitimer`.
pub struct Alarm {
    pub _timer: Timer,
    pub due: Instant,
    pub interval: Duration,
}

#[derive(Default)]
pub struct ProcessSignals {
    /// By signal, less one. Past its end all are default, so a plain process needs none.
    actions: Vec<Action>,
    /// For any of its threads.
    pub pending: Pending,
    pub alarm: Option<Alarm>,
}

impl ProcessSignals {
    pub fn for_child(&self) -> Self {
        Self {
            actions: self.actions.clone(),
            ..Self::default()
        }
    }

    pub fn action(&self, signal: u32) -> Action {
        let action = self.actions.get(signal as usize - 1);
        action.copied().unwrap_or_default()
    }

    pub fn set_action(&mut self, signal: u32, action: Action) {
        assert!((1..=LAST_SIGNAL).contains(&signal));
        if self.actions.len() < signal as usize {
            self.actions.resize(signal as usize, Action::default());
        }
        self.actions[signal as usize - 1] = action;
    }

    /// At `exec`, handlers are gone. What was ignored stays so.
    pub fn forget_handlers(&mut self) {
        for action in &mut self.actions {
            let handler = usize::from(action.handler == Action::IGNORE);
            *action = Action {
                handler,
                ..Action::default()
            };
        }
    }

    /// What it wants when a child ends, or else stops or continues.
    pub fn interest_in(&self, an_end: bool) -> Interest {
        let action = self.action(SIGCHLD);
        Interest {
            wants_signal: an_end || !action.has(SA_NOCLDSTOP),
            wants_zombies: action.handler != Action::IGNORE && !action.has(SA_NOCLDWAIT),
        }
    }
}

/// What a parent has asked for, by its action for `SIGCHLD`.
pub struct Interest {
    pub wants_signal: bool,
    /// If not, a child that ends is reaped at once.
    pub wants_zombies: bool,
}

#[derive(Default)]
pub struct ThreadSignals {
    /// The signals that it blocks.
    pub mask: SignalSet,
    /// The mask to go back to, when a call that ran with another has been interrupted.
    pub saved_mask: Option<SignalSet>,
    /// For this thread only.
    pub pending: Pending,
    /// What it waits for in `sigtimedwait`, although it blocks them.
    pub awaited: SignalSet,
    pub stack: AlternateStack,
}

impl ThreadSignals {
    pub fn for_child(&self) -> Self {
        Self {
            mask: self.mask,
            ..Self::default()
        }
    }
}
