//! Random bytes: ChaCha20, keyed with the boot loader's seed. Linux: `drivers/char/random.c`.
//!
//! Differs from Linux: no entropy is gathered later.

use machine::SpinLock;
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

static GENERATOR: SpinLock<Option<ChaCha20Rng>> = SpinLock::new(None);

pub fn init(seed: &[u8]) {
    let mut key = [0; 32];
    // Where the boot loader gives no seed, the time is all that there is.
    let time = machine::timer::now().to_le_bytes();
    for (index, byte) in seed.iter().chain(&time).enumerate() {
        key[index % 32] ^= byte;
    }
    *GENERATOR.lock() = Some(ChaCha20Rng::from_seed(key));
}

/// A bug on purpose, for [`sysrq`](crate::sysrq). Every `execve` takes random bytes, so the next
/// one panics.
#[inline(never)]
pub fn wipe() {
    *GENERATOR.lock() = None;
}

pub fn fill(bytes: &mut [u8]) {
    let mut generator = GENERATOR.lock();
    generator.as_mut().expect("it is seeded").fill_bytes(bytes);
}
