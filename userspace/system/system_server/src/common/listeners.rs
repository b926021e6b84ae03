//! A list of callbacks in other processes that forgets the dead. Android: `RemoteCallbackList`.
//!
//! A listener's interface should be `oneway`, so that a slow one delays nobody.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use parcel::{Binder, DeathLink, Error, Result, Strong};
use sys::sync::{Arc, Mutex};

/// How many listeners one uid may have in one list.
const MAX_LISTENERS_PER_UID: usize = 64;

/// One listener, as it was registered.
pub struct Entry<I: ?Sized, T> {
    pub listener: Strong<I>,
    pub uid: u32,
    pub cookie: T,
}

/// Listeners with the interface `I`, each with a `T` that says what it asked for.
pub struct Listeners<I: ?Sized, T = ()> {
    list: Arc<List<I, T>>,
    /// What a refusal calls them.
    plural: &'static str,
}

type List<I, T> = Mutex<Vec<(Entry<I, T>, DeathLink)>>;

impl<I: ?Sized, T> Default for Listeners<I, T> {
    fn default() -> Self {
        Self::of("listeners")
    }
}

impl<I: ?Sized, T> Listeners<I, T> {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty list of things that a refusal calls by another name, such as `wake locks`.
    pub fn of(plural: &'static str) -> Self {
        let list = Arc::default();
        Self { list, plural }
    }
}

impl<I: ?Sized + Send + Sync + 'static, T: Clone + Send + 'static> Listeners<I, T> {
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
        let (mut entries, plural) = (self.list.lock(), self.plural);
        let is_known = |(entry, _): &&mut (Entry<I, T>, _)| entry.listener == *listener;
        if let Some((known, _)) = entries.iter_mut().find(is_known) {
            known.cookie = cookie;
            return Ok(());
        }
        let own = entries.iter().filter(|(entry, _)| entry.uid == uid).count();
        super::shared_limits::LISTENERS.check(own, entries.len())?;
        if own >= MAX_LISTENERS_PER_UID {
            let why = format!("uid {uid} has {MAX_LISTENERS_PER_UID} {plural}, which is the most");
            return Err(Error::IllegalState(why));
        }
        let (list, binder) = (Arc::downgrade(&self.list), listener.as_binder().clone());
        let death = listener.as_binder().link_to_death(move || {
            if let Some(list) = list.upgrade()
                && let Some(cookie) = (Self { list, plural }).unregister(&binder)
            {
                on_death(cookie);
            }
        })?;
        let listener = listener.clone();
        let entry = Entry {
            listener,
            uid,
            cookie,
        };
        entries.push((entry, death));
        Ok(())
    }

    /// Takes a listener out, and returns its cookie if it was there.
    pub fn unregister(&self, listener: &Binder) -> Option<T> {
        let mut entries = self.list.lock();
        let index = entries
            .iter()
            .position(|(entry, _)| entry.listener.as_binder() == listener)?;
        let (entry, _death) = entries.remove(index);
        drop(entries);
        Some(entry.cookie)
    }

    /// Calls each listener, oldest first, with the list unlocked. A failure is the listener's own.
    pub fn broadcast(&self, mut call: impl FnMut(&I, &T) -> Result<()>) {
        for entry in self.entries() {
            let _ = call(&entry.listener, &entry.cookie);
        }
    }

    /// Like [`broadcast`](Self::broadcast), for those whose cookie is `wanted`.
    pub fn broadcast_to(&self, wanted: impl Fn(&T) -> bool, call: impl Fn(&I) -> Result<()>) {
        for entry in self.entries().iter().filter(|entry| wanted(&entry.cookie)) {
            let _ = call(&entry.listener);
        }
    }

    /// All of them, oldest first.
    pub fn entries(&self) -> Vec<Entry<I, T>> {
        let copy = |(entry, _): &(Entry<I, T>, _)| Entry {
            listener: entry.listener.clone(),
            uid: entry.uid,
            cookie: entry.cookie.clone(),
        };
        self.list.lock().iter().map(copy).collect()
    }

    /// Lists them for `dumpsys`, each with what `detail` says of its cookie.
    pub fn dump(&self, out: &mut String, title: &str, detail: impl Fn(&T) -> String) -> Result<()> {
        let entries = self.entries();
        writeln!(out, "{title}: size={}", entries.len())?;
        for Entry { uid, cookie, .. } in entries {
            let line = format!("  uid={uid} {}", detail(&cookie));
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.list.lock().len()
    }
}
