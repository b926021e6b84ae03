//! The load average: how many threads have wanted a CPU, over 1, 5 and 15 minutes. Linux:
//! `kernel/sched/loadavg.c`, whose constants these are.
//!
//! It is sampled every five seconds, but by no timer of its own, which would wake an idle machine.
//! A busy CPU's tick takes the sample. If no tick came at that time, then nothing was running.

use core::time::Duration;

/// The averages are fixed-point numbers, in which this is 1.
pub const ONE: u64 = 1 << 11;
/// A little more than five seconds, so that it does not keep step with a job that runs every five.
pub const PERIOD: Duration = Duration::from_millis(5004);
/// How much of each average a sample leaves: e to the power of -5 s over its span.
const KEPT: [u64; 3] = [1884, 2014, 2037];
/// A tick that is later than this is not of the sample's moment. It is less than the 4 ms between
/// two, or work that began after that moment would count.
const LATENESS: Duration = Duration::from_micros(3900);

pub struct Load {
    pub averages: [u64; 3],
    /// When the next sample is to be taken, since the boot.
    due: Duration,
}

impl Load {
    pub const fn new() -> Self {
        Self {
            averages: [0; 3],
            due: PERIOD,
        }
    }

    /// Takes the samples that are due. Only for one of this very moment is `runnable` asked.
    pub fn catch_up(&mut self, now: Duration, runnable: impl Fn() -> usize) {
        while self.due <= now {
            let is_now = now - self.due <= LATENESS;
            if !is_now && self.averages == [0; 3] {
                // However long the machine has slept, more zeros change nothing.
                let missed = (now - self.due).as_millis() / PERIOD.as_millis();
                self.due += PERIOD * (missed as u32).max(1);
                continue;
            }
            let sample = if is_now { runnable() as u64 * ONE } else { 0 };
            for (average, kept) in self.averages.iter_mut().zip(KEPT) {
                // Rounded towards the sample, or the average would never reach it.
                let rounding = if sample >= *average { ONE - 1 } else { 0 };
                *average = (*average * kept + sample * (ONE - kept) + rounding) / ONE;
            }
            self.due += PERIOD;
        }
    }
}
