//! What the runtime does for an app's library. Android: the `JNIEnv` table, and bionic.

use core::sync::atomic::{AtomicPtr, AtomicU32, Ordering};

use crate::{Bytes, Closure, Sink, Text};

/// The handle of the main thread's looper.
pub const MAIN_LOOPER: i64 = 0;

/// Names a message that was posted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Ticket(pub [u64; 2]);

/// What `stat` says of a file.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Metadata {
    /// In bytes.
    pub size: u64,
    /// Nanoseconds since 1970.
    pub modified: u64,
    /// Its type and permissions.
    pub mode: u32,
    /// Its owner.
    pub uid: u32,
}

/// Linux's `O_*` flags, for [`Table::open`].
#[allow(missing_docs)]
pub mod open_flags {
    pub const READ: u32 = 0;
    pub const WRITE: u32 = 0o1;
    pub const READ_WRITE: u32 = 0o2;
    pub const CREATE: u32 = 0o100;
    pub const TRUNCATE: u32 = 0o1000;
    pub const APPEND: u32 = 0o2000;
}

/// The runtime's functions. **Add only at the end**, and raise [`VERSION`](crate::VERSION).
///
/// An `i64` result that is negative is a negated errno. Times are in nanoseconds.
#[repr(C)]
pub struct Table {
    /// The runtime's [`VERSION`](crate::VERSION), which says how far the table goes.
    pub version: u32,

    /// `GlobalAlloc::alloc`, under its rules.
    pub allocate: unsafe extern "C" fn(size: usize, align: usize) -> *mut u8,
    /// `GlobalAlloc::realloc`, under its rules.
    pub reallocate: unsafe extern "C" fn(*mut u8, size: usize, align: usize, new: usize) -> *mut u8,
    /// `GlobalAlloc::dealloc`, under its rules.
    pub free: unsafe extern "C" fn(*mut u8, size: usize, align: usize),

    /// Logs a line. Priorities are Android's, from 2 (verbose) to 6 (error).
    pub log: extern "C" fn(priority: u32, tag: Text, message: Text),
    /// Reports a panic, with a backtrace, and ends the process.
    pub abort: extern "C" fn(message: Text, file: Text, line: u32) -> !,
    /// `strerror`.
    pub describe_error: extern "C" fn(errno: i32, text: Sink),
    /// The time since boot.
    pub uptime: extern "C" fn() -> u64,
    /// The time since 1970 began.
    pub wall_clock: extern "C" fn() -> u64,
    /// This process's id.
    pub my_pid: extern "C" fn() -> i32,
    /// This process's uid.
    pub my_uid: extern "C" fn() -> u32,

    /// Whether the caller is the main thread.
    pub is_main_thread: extern "C" fn() -> bool,
    /// Starts a thread.
    pub spawn: extern "C" fn(name: Text, work: Closure<'static>) -> i64,
    /// Sleeps while `word` holds `expected`, for `timeout` at most. It may end for no reason.
    pub wait: extern "C" fn(word: &AtomicU32, expected: u32, timeout: u64),
    /// Wakes up to `count` threads that wait on `word`.
    pub wake: extern "C" fn(word: &AtomicU32, count: i32),

    /// Starts a thread with a looper, and gives the looper's handle.
    pub spawn_looper: extern "C" fn(name: Text) -> i64,
    /// Ends such a thread after the messages that are due.
    pub quit_looper: extern "C" fn(looper: i64),
    /// Has a looper run `work` after `delay`.
    pub post: extern "C" fn(looper: i64, delay: u64, work: Closure<'static>) -> Ticket,
    /// Has a looper run `work` when no message is due.
    pub post_idle: extern "C" fn(looper: i64, work: Closure<'static>) -> Ticket,
    /// Takes a message back. False if it is too late.
    pub cancel: extern "C" fn(looper: i64, ticket: Ticket) -> bool,
    /// Has the caller's looper run `work` once, when reading `fd` would not wait. Gives a handle.
    pub watch: extern "C" fn(fd: i32, work: Closure<'static>) -> i64,
    /// Ends a watch of the calling thread, if it has not fired.
    pub unwatch: extern "C" fn(watch: i64),

    /// Opens a file, and answers with it. One that it creates is private to the app.
    pub open: extern "C" fn(path: Text, flags: u32, file: Sink) -> i64,
    /// Answers with the two ends of a pipe: the one to read, and the one to write.
    pub pipe: extern "C" fn(ends: Sink) -> i64,
    /// Moves a file's position, as `lseek` does.
    pub seek: extern "C" fn(fd: i32, offset: i64, whence: u32) -> i64,
    /// Describes what is at `path`.
    pub metadata: extern "C" fn(path: Text, metadata: &mut Metadata) -> i64,
    /// Answers with the names in a folder, each ended by NUL.
    pub read_dir: extern "C" fn(path: Text, names: Sink) -> i64,
    /// Makes a folder, and those above it that are missing.
    pub create_dir: extern "C" fn(path: Text) -> i64,
    /// Removes a file or an empty folder.
    pub remove: extern "C" fn(path: Text) -> i64,
    /// Renames a file, replacing what is at `to`.
    pub rename: extern "C" fn(from: Text, to: Text) -> i64,

    /// Answers with a system property, which is empty if it is not set.
    pub get_property: extern "C" fn(name: Text, value: Sink),
    /// Asks init to set one. On false, the answer says why not.
    pub set_property: extern "C" fn(name: Text, value: Text, refusal: Sink) -> bool,

    /// Answers with the system service of this name, if there is one.
    pub get_service: extern "C" fn(name: Text, service: Sink),
    /// The pid of the process whose call this thread serves.
    pub calling_pid: extern "C" fn() -> i32,
    /// Its uid.
    pub calling_uid: extern "C" fn() -> u32,
    /// Runs `work` with this process as the caller.
    pub as_self: extern "C" fn(work: Closure),

    /// Makes a bitmap of a PNG file, and gives its number and size. On 0, the answer says why not.
    pub decode_bitmap: extern "C" fn(png: Bytes, size: &mut [i32; 2], refusal: Sink) -> i32,
    /// The same, from rows of premultiplied B, G, R, A.
    pub create_bitmap: extern "C" fn(pixels: Bytes, size: &[i32; 2], refusal: Sink) -> i32,
    /// Frees a bitmap's number. A window that shows it keeps it for that long.
    pub free_bitmap: extern "C" fn(number: i32),

    /// Returns when an open file or folder would outlast a power cut. Since version 2.
    pub sync: extern "C" fn(fd: i32) -> i64,
}

static INSTALLED: AtomicPtr<Table> = AtomicPtr::new(core::ptr::null_mut());

/// Has this side of the border use `table`. The runtime installs its own.
pub fn install(table: &'static Table) {
    INSTALLED.store(core::ptr::from_ref(table).cast_mut(), Ordering::Release);
}

/// The installed table.
///
/// # Panics
/// Outside an app's process, such as in a unit test.
pub fn table() -> &'static Table {
    // SAFETY: only `install` stores, and it stores a `&'static Table`.
    let table = unsafe { INSTALLED.load(Ordering::Acquire).as_ref() };
    table.expect("this works only in an app's process")
}

#[test]
fn the_entries_stay_where_they_are() {
    macro_rules! offsets {
        ($($name:ident)*) => { [$(core::mem::offset_of!(Table, $name)),*] };
    }
    let offsets = offsets!(
        version allocate reallocate free log abort describe_error uptime wall_clock my_pid my_uid
        is_main_thread spawn wait wake spawn_looper quit_looper post post_idle cancel watch unwatch
        open pipe seek metadata read_dir create_dir remove rename get_property set_property
        get_service calling_pid calling_uid as_self decode_bitmap create_bitmap free_bitmap
        sync
    );
    assert_eq!(offsets, core::array::from_fn(|index| 8 * index));
}
