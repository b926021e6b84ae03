//! Objects of other processes. Android: `BpBinder`, and the handle table of `ProcessState`.
//!
//! There is one proxy for each handle, so two references to one object compare equal. Counts go to
//! the driver at once and under the table's lock, so that no two threads' commands cross.

use alloc::{collections::BTreeMap, vec::Vec};

use binder_uapi::*;
use parcel::{Binder, DeathRecipient, Error, IBinder, Parcel, Result};
use sys::sync::{Arc, Mutex, Weak};

use crate::thread_state;

struct Proxy {
    handle: u32,
}

/// What this process holds in the driver for one handle.
#[derive(Default)]
struct Entry {
    proxy: Weak<Proxy>,
    /// Set once the driver has been asked to report the object's death.
    death_cookie: Option<u64>,
    recipients: Vec<Weak<DeathRecipient>>,
    is_dead: bool,
}

struct Table {
    entries: BTreeMap<u32, Entry>,
    /// Goes into each cookie, as a handle's number may be given to another object.
    watches: u32,
}

static TABLE: Mutex<Table> = Mutex::new(Table {
    entries: BTreeMap::new(),
    watches: 0,
});

/// The proxy for a handle that the driver gave us.
pub fn for_handle(handle: u32) -> Binder {
    let mut table = TABLE.lock();
    let entry = table.entries.entry(handle).or_insert_with(|| {
        thread_state::with(|thread| {
            thread.queue(BC_INCREFS, handle);
            thread.queue(BC_ACQUIRE, handle);
            thread.flush();
        });
        Entry::default()
    });
    // If the last proxy is being dropped just now, a new one takes its counts over.
    let proxy = entry.proxy.upgrade();
    let proxy = proxy.unwrap_or_else(|| Arc::new(Proxy { handle }));
    entry.proxy = Arc::downgrade(&proxy);
    Binder::new(proxy)
}

/// Tells those who watch an object that it has died.
pub fn send_obituary(cookie: u64) {
    let recipients = match TABLE.lock().entries.get_mut(&(cookie as u32)) {
        Some(entry) if entry.death_cookie == Some(cookie) => {
            entry.is_dead = true;
            core::mem::take(&mut entry.recipients)
        }
        _ => return,
    };
    for recipient in recipients.iter().filter_map(Weak::upgrade) {
        recipient();
    }
}

impl IBinder for Proxy {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        let flags = flags | crate::pieces::reply::FLAG_TAKES_PIECES;
        let reply = thread_state::with(|thread| thread.transact(self.handle, code, data, flags))?;
        crate::pieces::reply::collect(code, reply)
    }

    fn handle(&self) -> Option<u32> {
        Some(self.handle)
    }

    fn link_to_death(&self, recipient: Weak<DeathRecipient>) -> Result<()> {
        let handle = self.handle;
        let Table { entries, watches } = &mut *TABLE.lock();
        let entry = entries.get_mut(&handle).expect("a proxy has an entry");
        if entry.is_dead {
            return Err(Error::DeadObject);
        }
        if entry.recipients.len() == entry.recipients.capacity() {
            entry.recipients.retain(|link| link.strong_count() > 0);
        }
        entry.recipients.push(recipient);
        entry.death_cookie.get_or_insert_with(|| {
            *watches = watches.wrapping_add(1);
            let cookie = u64::from(*watches) << 32 | u64::from(handle);
            thread_state::with(|thread| {
                thread.queue(
                    BC_REQUEST_DEATH_NOTIFICATION,
                    HandleCookie { handle, cookie },
                );
                thread.flush();
            });
            cookie
        });
        Ok(())
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        let handle = self.handle;
        let entries = &mut TABLE.lock().entries;
        let is_current = |entry: &&Entry| core::ptr::eq(entry.proxy.as_ptr(), self);
        let Some(entry) = entries.get(&handle).filter(is_current) else {
            return;
        };
        thread_state::with(|thread| {
            if let Some(cookie) = entry.death_cookie {
                thread.queue(BC_CLEAR_DEATH_NOTIFICATION, HandleCookie { handle, cookie });
            }
            thread.queue(BC_RELEASE, handle);
            thread.queue(BC_DECREFS, handle);
            thread.flush();
        });
        entries.remove(&handle);
    }
}
