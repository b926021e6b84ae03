//! The `BR_*` codes of one read, with their arguments.

use binder_uapi::{PtrCookie, TransactionData};
use zerocopy::{Immutable, IntoBytes};

pub const CODE_SIZE: usize = size_of::<u32>();
/// What an owner is told of one object: two returns at most, one strong and one weak.
pub const OBJECT_NEWS_SIZE: usize = 2 * (CODE_SIZE + size_of::<PtrCookie>());
/// The longest that one piece of work can make its returns.
const LONGEST: usize = CODE_SIZE + size_of::<TransactionData>();

/// Whether a read may have more returns after these.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    GoOn,
    Stop,
}

/// `BR_TRANSACTION` or `BR_REPLY`, with its argument.
pub struct Message {
    pub code: u32,
    pub data: TransactionData,
}

/// Some short returns, and then perhaps a call or a reply, which always ends a read.
pub struct Returns {
    words: [u64; 8],
    len: usize,
    /// How much the reader has room for.
    room: usize,
    message: Option<TransactionData>,
}

impl Returns {
    /// For a reader with room for this many bytes.
    #[inline(always)]
    pub fn new(room: usize) -> Self {
        Self {
            words: [0; _],
            len: 0,
            room,
            message: None,
        }
    }

    /// All but the argument of a last `BR_TRANSACTION` or `BR_REPLY`.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.words.as_bytes()[..self.len]
    }

    /// That argument.
    #[inline(always)]
    pub fn message(&self) -> Option<&TransactionData> {
        self.message.as_ref()
    }

    /// Whether short returns of this size fit.
    #[inline(always)]
    pub(crate) fn has_room(&self, size: usize) -> bool {
        self.len + size <= self.room.min(size_of_val(&self.words))
    }

    /// Whether any one piece of work fits.
    #[inline(always)]
    pub(crate) fn has_room_for_work(&self) -> bool {
        self.len + LONGEST <= self.room && self.len <= size_of_val(&self.words) - OBJECT_NEWS_SIZE
    }

    #[inline(always)]
    pub(crate) fn put_code(&mut self, code: u32) {
        let words: &mut [u32; 16] = zerocopy::transmute_mut!(&mut self.words);
        words[self.len / CODE_SIZE] = code;
        self.len += CODE_SIZE;
    }

    pub(crate) fn put<T: IntoBytes + Immutable>(&mut self, code: u32, argument: &T) {
        self.put_code(code);
        self.words.as_mut_bytes()[self.len..][..size_of::<T>()]
            .copy_from_slice(argument.as_bytes());
        self.len += size_of::<T>();
    }

    #[inline(always)]
    pub(crate) fn put_message(&mut self, code: u32, message: &TransactionData) {
        self.put_code(code);
        self.message = Some(*message);
    }

    /// Undoes `put_message`.
    pub(crate) fn take_message(&mut self) -> Message {
        self.len -= CODE_SIZE;
        let words: &[u32; 16] = zerocopy::transmute_ref!(&self.words);
        Message {
            code: words[self.len / CODE_SIZE],
            data: self.message.take().expect("one has been put"),
        }
    }

    /// Starts again, with this as the first return.
    #[inline(always)]
    pub(crate) fn start_with(&mut self, code: u32) {
        self.words[0] = code.into();
        self.len = CODE_SIZE;
    }

    pub(crate) fn replace_first(&mut self, code: u32) {
        self.words.as_mut_bytes()[..CODE_SIZE].copy_from_slice(&code.to_le_bytes());
    }
}
