//! A list of callbacks in other processes that forgets the dead. Android: `RemoteCallbackList`.
//!
//! A listener's interface should be `oneway`, so that a slow one delays nobody.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use parcel::{Binder, DeathLink, Error, Result, Strong};
use sys::sync::{Arc, Mutex};

/// How many listeners one uid may have in one list.
pub const MAX_LISTENERS_PER_UID: usize = 64;

struct Entry<I: ?Sized, T> {
    listener: Strong<I>,
    uid: u32,
    cookie: T,
    _death: DeathLink,
}

/// Listeners with the interface `I`, each with a `T` that says what it asked for.
pub struct Listeners<I: ?Sized, T = ()>(Arc<Mutex<Vec<Entry<I, T>>>>, &'static str);

impl<I: ?Sized, T> Default for Listeners<I, T> {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Vec::new())), "listeners")
    }
}

impl<I: ?Sized + Send + Sync + 'static, T: Clone + Send + 'static> Listeners<I, T> {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty list of things that a refusal calls by another name, such as `wake locks`.
    pub fn of(plural: &'static str) -> Self {
        Self(Self::new().0, plural)
    }

    /// Adds a listener of `uid`, or replaces its cookie.
    pub fn register(&self, listener: &Strong<I>, uid: u32, cookie: T) -> Result<()> {
        self.register_with(listener, uid, cookie, |_| {})
    }

    /// Like [`register`](Self::register). If the listener dies while it is in the list, a binder
    /// thread takes it out and then gives its cookie to `on_death`, with no lock held.
    pub fn register_with(
        &self,
        listener: &Strong<I>,
        uid: u32,
        cookie: T,
        on_death: impl Fn(T) + Send + Sync + 'static,
    ) -> Result<()> {
        let (mut entries, plural) = (self.0.lock(), self.1);
        if let Some(known) = entries.iter_mut().find(|entry| entry.listener == *listener) {
            known.cookie = cookie;
            return Ok(());
        }
        let own = entries.iter().filter(|entry| entry.uid == uid).count();
        super::shared_limits::LISTENERS.check(own, entries.len())?;
        if own >= MAX_LISTENERS_PER_UID {
            let why = format!("uid {uid} has {MAX_LISTENERS_PER_UID} {plural}, which is the most");
            return Err(Error::IllegalState(why));
        }
        let (list, binder) = (Arc::downgrade(&self.0), listener.as_binder().clone());
        let death = listener.as_binder().link_to_death(move || {
            if let Some(cookie) = list
                .upgrade()
                .and_then(|list| Self(list, plural).unregister(&binder))
            {
                on_death(cookie);
            }
        })?;
        entries.push(Entry {
            listener: listener.clone(),
            uid,
            cookie,
            _death: death,
        });
        Ok(())
    }

    /// Takes a listener out, and returns its cookie if it was there.
    pub fn unregister(&self, listener: &Binder) -> Option<T> {
        let mut entries = self.0.lock();
        let index = (entries.iter()).position(|entry| entry.listener.as_binder() == listener)?;
        let entry = entries.remove(index);
        drop(entries);
        Some(entry.cookie)
    }

    /// Calls each listener, oldest first, with the list unlocked. A failure is the listener's own.
    pub fn broadcast(&self, mut call: impl FnMut(&I, &T) -> Result<()>) {
        for (listener, _, cookie) in self.entries() {
            let _ = call(&listener, &cookie);
        }
    }

    /// Each listener with its uid and cookie, oldest first.
    pub fn entries(&self) -> Vec<(Strong<I>, u32, T)> {
        let copy = |entry: &Entry<I, T>| (entry.listener.clone(), entry.uid, entry.cookie.clone());
        self.0.lock().iter().map(copy).collect()
    }

    /// Lists them for `dumpsys`, each with what `detail` says of its cookie.
    pub fn dump(&self, out: &mut String, title: &str, detail: impl Fn(&T) -> String) -> Result<()> {
        let entries = self.entries();
        writeln!(out, "{title}: size={}", entries.len())?;
        for (_, uid, cookie) in entries {
            let line = format!("  uid={uid} {}", detail(&cookie));
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.lock().len()
    }
}
