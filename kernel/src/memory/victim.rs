//! Whom the out-of-memory killer takes. Linux: `select_bad_process`.
//!
//! As on Linux, a score is what a candidate holds, plus its `oom_score_adj` in thousandths of
//! memory. That alone would have a hog outlive every cached app, and would take a large app in
//! front for the greed of smaller ones behind it. So Morula adds the rules in [`choose`].
//!
//! This file uses nothing of the kernel, and is tested on the host.

/// To kill a protected process that holds less, such as the console's shell, would cure nothing.
const WORTH_KILLING: usize = 1 << 20;

/// A process that may be killed, as far as the choice depends on it.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// The bytes that it answers for.
    pub held: usize,
    /// Its `oom_score_adj`.
    pub adjustment: i32,
    /// Whether it is what the user works with: the app in front, a console, or the system itself.
    pub is_protected: bool,
}

impl Candidate {
    /// In bytes, on a machine with `total` of them.
    pub fn score(&self, total: usize) -> i64 {
        self.held as i64 + i64::from(self.adjustment) * total as i64 / 1000
    }
}

/// The victim among `all`, each of which comes with a name for it.
pub fn choose<T>(all: impl Iterator<Item = (Candidate, T)> + Clone, total: usize) -> Option<T> {
    let camp = |is_protected| {
        all.clone()
            .filter(move |one| one.0.is_protected == is_protected)
    };
    let held_by = |is_protected| camp(is_protected).map(|one| one.0.held).sum::<usize>();
    let rank = |(one, _): &(Candidate, T)| {
        let is_worth_it = !one.is_protected || one.held >= WORTH_KILLING;
        (is_worth_it, one.score(total))
    };
    let size = |(one, _): &(Candidate, T)| (one.held, !one.is_protected);
    let largest = all.clone().max_by_key(size)?;
    let highest = all.clone().max_by_key(rank)?;
    // A hog holds twice as much as the rest of its camp, so to kill those would only put it off.
    let is_hog = |one: &Candidate| 3 * one.held >= 2 * held_by(one.is_protected);
    // So much is worth having back, however large the app in front may be.
    let substantial = total / 16;
    let unprotected_hog = camp(false)
        .max_by_key(|(one, _)| one.held)
        .filter(|(one, _)| is_hog(one) && one.held >= substantial.min(largest.0.held));

    let victim = if let Some(hog) = unprotected_hog {
        hog
    } else if !highest.0.is_protected {
        highest
    } else if held_by(false) >= substantial.min(highest.0.held / 4) {
        // The unprotected hold enough between them to make a difference, so they pay first.
        camp(false).max_by_key(rank).unwrap_or(highest)
    } else if is_hog(&largest.0) {
        largest
    } else {
        highest
    };
    Some(victim.1)
}
