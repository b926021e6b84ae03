//! This process's connection to the driver. Android: the lower half of `ProcessState`.

use binder_uapi::*;
use sys::fs::File;
use sys::mem::{Mapping, PAGE_SIZE, Protection};
use sys::sync::OnceLock;
use zerocopy::{FromBytes, IntoBytes};

const DEVICE: &str = "/dev/binder";
/// All the payloads that this process has received and not yet freed share this much.
const RECEIVE_SPACE: usize = 1024 * 1024 - 2 * PAGE_SIZE;
pub const DEFAULT_MAX_THREADS: u32 = 15;

pub struct Driver {
    device: File,
    /// The driver copies each payload straight from its sender to here.
    space: Mapping,
    /// The uid under which this process takes calls.
    pub uid: u32,
}

/// Opens the device if need be. Without binder nothing works, so a failure ends the process.
pub fn driver() -> &'static Driver {
    static DRIVER: OnceLock<Driver> = OnceLock::new();
    let open = || Driver::open().unwrap_or_else(|error| panic!("cannot use {DEVICE}: {error}"));
    DRIVER.get_or_init(open)
}

impl Driver {
    /// AOSP: `ProcessState.self`, `open_driver`. It runs once, when a process first needs binder.
    #[inline(never)]
    fn open() -> sys::Result<Self> {
        let device = File::open_read_write(DEVICE)?;
        let space = Mapping::private(*device, RECEIVE_SPACE, Protection::READ)?;
        let uid = sys::process::uid();
        let driver = Self { device, space, uid };
        if driver.request(BINDER_VERSION, 0)? != PROTOCOL_VERSION {
            return Err(sys::Errno::EPROTO);
        }
        driver.request(BINDER_SET_MAX_THREADS, DEFAULT_MAX_THREADS)?;
        Ok(driver)
    }

    /// Makes any request but `BINDER_WRITE_READ`, and returns what became of its argument.
    pub fn request<T: FromBytes + IntoBytes>(&self, code: u32, mut argument: T) -> sys::Result<T> {
        assert!(code != BINDER_WRITE_READ && argument_size(code) == size_of::<T>());
        // SAFETY: the argument has the size that the code names, and holds no pointer.
        unsafe { self.device.ioctl(code, &mut argument) }.map(|_| argument)
    }

    /// Writes all of `commands`. Then, unless `returns` is empty, waits for some and gives their
    /// size.
    pub fn write_read(&self, commands: &[u8], returns: &mut [u8]) -> sys::Result<usize> {
        let mut request = WriteRead::new(commands, returns);
        // SAFETY: the driver writes only to `request` and `returns`, which we have borrowed.
        sys::raw::retry(|| unsafe { self.device.ioctl(BINDER_WRITE_READ, &mut request) })?;
        Ok(request.read_consumed as usize)
    }
}

/// A payload where the driver put it. Dropping it gives the space back.
pub struct Received(TransactionData);

impl Received {
    /// Takes over the payload of a `BR_TRANSACTION` or `BR_REPLY`.
    pub fn new(transaction: TransactionData) -> Self {
        Self(transaction)
    }

    /// Where the objects lie in the payload.
    pub fn offsets(&self) -> &[u64] {
        let bytes = self.slice(self.0.offsets, self.0.offsets_size);
        <[u64]>::ref_from_bytes(bytes).expect("the driver aligns the offsets")
    }

    fn slice(&self, address: u64, length: u64) -> &[u8] {
        let space = &driver().space;
        let start = address as usize - space.as_ptr().addr();
        assert!(start + length as usize <= space.len());
        // SAFETY: the range is mapped for good, and the driver leaves it alone until we free it.
        unsafe { core::slice::from_raw_parts(space.as_ptr().add(start), length as usize) }
    }
}

impl AsRef<[u8]> for Received {
    fn as_ref(&self) -> &[u8] {
        self.slice(self.0.buffer, self.0.data_size)
    }
}

impl Drop for Received {
    fn drop(&mut self) {
        crate::thread_state::with(|thread| thread.free_buffer(self.0.buffer));
    }
}
