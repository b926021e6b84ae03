//! Binder protocol 8. Linux: `include/uapi/linux/android/binder.h`, which both sides include.
//!
//! Nearly all happens in one ioctl, [`BINDER_WRITE_READ`]. It writes a run of commands (`BC_*`) and
//! then reads a run of returns (`BR_*`). Each is a code followed by its argument:
//!
//! ```text
//! caller                     driver                     server
//! BC_TRANSACTION ──────────▶        ── BR_TRANSACTION ─▶
//!                ◀─ BR_TRANSACTION_COMPLETE
//!                ◀─ BR_REPLY ──────        ◀─────────── BC_REPLY, BC_FREE_BUFFER
//! BC_FREE_BUFFER ──────────▶        ── BR_TRANSACTION_COMPLETE ─▶
//! ```

#![no_std]
#![forbid(unsafe_code)]

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// What [`BINDER_VERSION`] answers.
pub const PROTOCOL_VERSION: i32 = 8;

/// The size of a code's argument, which is part of the code.
pub const fn argument_size(code: u32) -> usize {
    (code >> 16 & 0x3fff) as usize
}

const NONE: u32 = 0;
const WRITE: u32 = 1;
const READ: u32 = 2;
const BOTH: u32 = 3;

/// Linux's `_IOC`.
macro_rules! codes {
    ($kind:literal: $($name:ident = $way:ident($number:literal, $type:ty) $doc:literal,)*) => {
        $(
            #[doc = $doc]
            pub const $name: u32 =
                $way << 30 | (size_of::<$type>() as u32) << 16 | $kind << 8 | $number;
        )*
    };
}

codes! { 0x62:
    BINDER_WRITE_READ = BOTH(1, WriteRead) "Writes commands, then reads returns.",
    BINDER_SET_MAX_THREADS = WRITE(5, u32) "How many pool threads the driver may ask for.",
    BINDER_SET_CONTEXT_MGR = WRITE(7, i32) "Makes this process the object behind handle 0.",
    BINDER_THREAD_EXIT = WRITE(8, i32) "Forgets the calling thread.",
    BINDER_VERSION = BOTH(9, i32) "Asks for [`PROTOCOL_VERSION`].",
    BINDER_GET_NODE_INFO_FOR_REF = BOTH(12, NodeInfo) "Counts the holders of a handle's node.",
    BINDER_SET_CONTEXT_MGR_EXT = WRITE(13, FlatObject) "Becomes handle 0, with flags and a cookie.",
}

codes! { 0x63:
    BC_TRANSACTION = WRITE(0, TransactionData) "Makes a call.",
    BC_REPLY = WRITE(1, TransactionData) "Answers the call that this thread serves.",
    BC_FREE_BUFFER = WRITE(3, u64) "Gives a received payload back.",
    BC_INCREFS = WRITE(4, u32) "Adds a weak count to a handle.",
    BC_ACQUIRE = WRITE(5, u32) "Adds a strong count to a handle.",
    BC_RELEASE = WRITE(6, u32) "Takes a strong count from a handle.",
    BC_DECREFS = WRITE(7, u32) "Takes a weak count from a handle.",
    BC_INCREFS_DONE = WRITE(8, PtrCookie) "Answers [`BR_INCREFS`].",
    BC_ACQUIRE_DONE = WRITE(9, PtrCookie) "Answers [`BR_ACQUIRE`].",
    BC_REGISTER_LOOPER = NONE(11, ()) "This thread is the one that [`BR_SPAWN_LOOPER`] asked for.",
    BC_ENTER_LOOPER = NONE(12, ()) "This thread serves calls, of its own accord.",
    BC_EXIT_LOOPER = NONE(13, ()) "This thread leaves its loop.",
    BC_REQUEST_DEATH_NOTIFICATION = WRITE(14, HandleCookie) "Asks for [`BR_DEAD_BINDER`].",
    BC_CLEAR_DEATH_NOTIFICATION = WRITE(15, HandleCookie) "Takes that request back.",
    BC_DEAD_BINDER_DONE = WRITE(16, u64) "Answers [`BR_DEAD_BINDER`].",
}

codes! { 0x72:
    BR_TRANSACTION = READ(2, TransactionData) "A call to serve.",
    BR_REPLY = READ(3, TransactionData) "The answer to this thread's call.",
    BR_DEAD_REPLY = NONE(5, ()) "The call's target has died.",
    BR_TRANSACTION_COMPLETE = NONE(6, ()) "The driver has copied a call or a reply.",
    BR_INCREFS = READ(7, PtrCookie) "Others now know of this object.",
    BR_ACQUIRE = READ(8, PtrCookie) "Others can now call this object: keep it alive.",
    BR_RELEASE = READ(9, PtrCookie) "Nobody can call this object any more.",
    BR_DECREFS = READ(10, PtrCookie) "Nobody knows of this object any more.",
    BR_NOOP = NONE(12, ()) "Opens each read, to keep a place for [`BR_SPAWN_LOOPER`].",
    BR_SPAWN_LOOPER = NONE(13, ()) "No pool thread is free: start another.",
    BR_DEAD_BINDER = READ(15, u64) "A watched object has died.",
    BR_CLEAR_DEATH_NOTIFICATION_DONE = READ(16, u64) "That cookie will not come again.",
    BR_FAILED_REPLY = NONE(17, ()) "The driver refused a call or a reply.",
}

/// The caller does not wait.
pub const TF_ONE_WAY: u32 = 0x01;
/// The payload is an error's number in place of a reply.
pub const TF_STATUS_CODE: u32 = 0x08;
/// The reply may carry file descriptors.
pub const TF_ACCEPT_FDS: u32 = 0x10;
/// The payload is wiped when it is freed.
pub const TF_CLEAR_BUF: u32 = 0x20;

/// An object of the process that holds this.
pub const BINDER_TYPE_BINDER: u32 = u32::from_be_bytes(*b"sb*\x85");
/// The same, without keeping it alive.
pub const BINDER_TYPE_WEAK_BINDER: u32 = u32::from_be_bytes(*b"wb*\x85");
/// An object of another process.
pub const BINDER_TYPE_HANDLE: u32 = u32::from_be_bytes(*b"sh*\x85");
/// The same, without keeping it alive.
pub const BINDER_TYPE_WEAK_HANDLE: u32 = u32::from_be_bytes(*b"wh*\x85");
/// A file descriptor.
pub const BINDER_TYPE_FD: u32 = u32::from_be_bytes(*b"fd*\x85");

/// Calls to this object may carry file descriptors.
pub const FLAT_BINDER_FLAG_ACCEPTS_FDS: u32 = 0x100;
/// Calls to this object are to name the caller's SELinux context.
pub const FLAT_BINDER_FLAG_TXN_SECURITY_CTX: u32 = 0x1000;

macro_rules! structs {
    ($($item:item)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
        #[allow(missing_docs, reason = "the fields are the header's")]
        #[repr(C)]
        $item
    )*};
}

structs! {
    /// `binder_write_read`: two buffers, and how far the driver got in each.
    pub struct WriteRead {
        pub write_size: u64,
        pub write_consumed: u64,
        pub write_buffer: u64,
        pub read_size: u64,
        pub read_consumed: u64,
        pub read_buffer: u64,
    }

    /// `binder_transaction_data`: a call or a reply.
    pub struct TransactionData {
        /// A handle when it is sent, and the object's address when it arrives.
        pub target: u64,
        pub cookie: u64,
        pub code: u32,
        pub flags: u32,
        /// The driver fills this and the next in, so they cannot be forged.
        pub sender_pid: i32,
        pub sender_euid: u32,
        pub data_size: u64,
        pub offsets_size: u64,
        pub buffer: u64,
        /// Points at the offsets of the [`FlatObject`]s in `buffer`.
        pub offsets: u64,
    }

    /// `flat_binder_object`: what the driver translates on the way.
    pub struct FlatObject {
        /// One of `BINDER_TYPE_*`.
        pub kind: u32,
        pub flags: u32,
        /// An address, or in its low half a handle or a descriptor.
        pub value: u64,
        pub cookie: u64,
    }

    /// `binder_ptr_cookie`: the two words by which a process knows its own object.
    pub struct PtrCookie {
        pub ptr: u64,
        pub cookie: u64,
    }

    /// `binder_handle_cookie`.
    #[repr(packed)]
    pub struct HandleCookie {
        pub handle: u32,
        pub cookie: u64,
    }

    /// `binder_node_info_for_ref`.
    pub struct NodeInfo {
        pub handle: u32,
        pub strong_count: u32,
        pub weak_count: u32,
        pub reserved: [u32; 3],
    }
}

impl WriteRead {
    /// Asks the driver to run `commands`, and then to fill `returns`.
    pub fn new(commands: &[u8], returns: &mut [u8]) -> Self {
        Self {
            write_size: commands.len() as u64,
            write_buffer: commands.as_ptr() as u64,
            read_size: returns.len() as u64,
            read_buffer: returns.as_mut_ptr() as u64,
            ..Self::default()
        }
    }
}

#[test]
fn codes_are_those_of_the_header() {
    assert_eq!(BINDER_WRITE_READ, 0xc030_6201);
    assert_eq!(BC_TRANSACTION, 0x4040_6300);
    assert_eq!(BC_REQUEST_DEATH_NOTIFICATION, 0x400c_630e);
    assert_eq!(BR_REPLY, 0x8040_7203);
    assert_eq!(BR_NOOP, 0x720c);
    assert_eq!(BINDER_TYPE_HANDLE, 0x7368_2a85);
}
