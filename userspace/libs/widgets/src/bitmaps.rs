//! The process's bitmaps, by the numbers that descriptions know them by.

use alloc::collections::BTreeMap;
use core::sync::atomic::{AtomicI32, Ordering::Relaxed};
use graphics::Bitmap;
use sys::sync::{Arc, Mutex};

static BITMAPS: Mutex<BTreeMap<i32, Arc<Bitmap>>> = Mutex::new(BTreeMap::new());

/// Gives a bitmap a number for `Node::image`. It is never 0.
pub fn register_bitmap(bitmap: Bitmap) -> i32 {
    static NEXT: AtomicI32 = AtomicI32::new(1);
    let number = NEXT.fetch_add(1, Relaxed);
    BITMAPS.lock().insert(number, Arc::new(bitmap));
    number
}

/// Forgets a number. A window that shows the bitmap keeps it until its next description.
pub fn free_bitmap(number: i32) {
    BITMAPS.lock().remove(&number);
}

pub(crate) fn find(number: i32) -> Option<Arc<Bitmap>> {
    BITMAPS.lock().get(&number).cloned()
}
