//! Carries parcels, with the binders and files in them, across the border.
//! Android: `android_util_Binder.cpp`, whose `JavaBBinder` and `BinderProxy` join Java to C++.
//!
//! Both sides run this same code. An object stays with its owner, and the other side gets a
//! [`Foreign`] that calls it through the owner's [`Methods`]. As with the driver, a binder has one
//! proxy, and a proxy that is sent home turns back into the object: equal binders stay equal.

use alloc::sync::{Arc, Weak};
use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use core::ffi::c_void;

use parcel::{
    Binder, DeathRecipient, Error, FileDescriptor, IBinder, Object, Parcel, ParcelFileDescriptor,
    Result,
};

use crate::sync::Mutex;
use crate::values::{Bytes, Closure, Sink, Slice};

/// `BAD_TYPE`: a file was called, or a binder was read.
const BAD_TYPE: i32 = i32::MIN + 1;

/// A borrowed parcel.
#[repr(C)]
pub struct Message<'a> {
    data: Bytes<'a>,
    objects: Slice<'a, Placed>,
}

#[repr(C)]
struct Placed {
    offset: usize,
    reference: Reference,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Reference {
    /// An `Object`, whose layout only its owner knows.
    object: *const c_void,
    methods: &'static Methods,
    /// Equal for equal binders. A file has 0.
    identity: usize,
    /// A file's descriptor, or the driver's handle of a binder in another process, or -1.
    number: i64,
}

// SAFETY: it points to an `Object`, which is `Send` and `Sync`.
unsafe impl Send for Reference {}
// SAFETY: as above.
unsafe impl Sync for Reference {}

/// What the owner of an object does for the other side. Each takes a live object of that owner.
#[repr(C)]
struct Methods {
    /// Gives a pointer that stays valid until `release`.
    retain: unsafe extern "C" fn(*const c_void) -> *const c_void,
    release: unsafe extern "C" fn(*const c_void),
    transact: unsafe extern "C" fn(*const c_void, code: u32, &Message, flags: u32, Sink) -> i32,
    /// Replaces `link` with a closure that keeps the link until it is dropped.
    link_to_death:
        unsafe extern "C" fn(*const c_void, Closure<'static>, link: &mut Closure<'static>) -> i32,
    read: unsafe extern "C" fn(*const c_void, buffer: *mut u8, length: usize) -> i64,
    write_all: unsafe extern "C" fn(*const c_void, Bytes) -> i32,
}

static OWN_METHODS: Methods = Methods {
    retain,
    release,
    transact,
    link_to_death,
    read,
    write_all,
};

/// The proxies of the other side's binders.
struct Proxies {
    by_identity: BTreeMap<usize, Weak<Foreign>>,
    /// By [`Binder::id`].
    by_address: BTreeMap<usize, Reference>,
}

static PROXIES: Mutex<Proxies> = Mutex::new(Proxies {
    by_identity: BTreeMap::new(),
    by_address: BTreeMap::new(),
});

impl Message<'_> {
    pub(crate) fn lend<R>(
        data: &[u8],
        objects: &[(usize, Object)],
        use_it: impl FnOnce(&Message) -> R,
    ) -> R {
        let place = |(offset, object): &(usize, Object)| Placed {
            offset: *offset,
            reference: Reference::to(object),
        };
        let objects: Vec<_> = objects.iter().map(place).collect();
        use_it(&Message {
            data: data.into(),
            objects: objects[..].into(),
        })
    }

    pub(crate) fn to_parcel(&self) -> Parcel {
        // SAFETY: the message borrows its objects.
        let take = |placed: &Placed| (placed.offset, unsafe { placed.reference.to_object() });
        Parcel::from_parts(self.data.to_vec(), self.objects.iter().map(take).collect())
    }
}

impl Reference {
    /// Valid for as long as `object` is borrowed.
    fn to(object: &Object) -> Self {
        let (identity, number) = match object {
            Object::Binder(binder) => (binder.id(), binder.handle().map_or(-1, i64::from)),
            Object::File(file) => (0, file.raw().into()),
        };
        let going_home = PROXIES.lock().by_address.get(&identity).copied();
        going_home.unwrap_or(Self {
            object: core::ptr::from_ref(object).cast(),
            methods: &OWN_METHODS,
            identity,
            number,
        })
    }

    /// # Safety
    /// The object must be alive.
    unsafe fn to_object(self) -> Object {
        if core::ptr::eq(self.methods, &OWN_METHODS) {
            // SAFETY: it is ours, and alive.
            return unsafe { own(self.object) }.clone();
        }
        let retain = || Foreign {
            reference: Self {
                // SAFETY: it is alive.
                object: unsafe { (self.methods.retain)(self.object) },
                ..self
            },
            links: Mutex::default(),
        };
        if self.identity == 0 {
            return Object::File(ParcelFileDescriptor::new(retain()));
        }
        let mut proxies = PROXIES.lock();
        let known = proxies.by_identity.get(&self.identity);
        let proxy = known.and_then(Weak::upgrade).unwrap_or_else(|| {
            let proxy = Arc::new(retain());
            let (weak, address) = (Arc::downgrade(&proxy), Arc::as_ptr(&proxy).addr());
            proxies.by_identity.insert(self.identity, weak);
            proxies.by_address.insert(address, proxy.reference);
            proxy
        });
        Object::Binder(Binder::new(proxy))
    }
}

/// Stands for an object of the other side, and keeps it alive.
struct Foreign {
    reference: Reference,
    links: Mutex<Vec<(Weak<DeathRecipient>, Closure<'static>)>>,
}

fn check(status: i32) -> Result<()> {
    match status {
        0 => Ok(()),
        _ => Err(Error::from_status(status)),
    }
}

impl IBinder for Foreign {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        let (object, transact) = (self.reference.object, self.reference.methods.transact);
        let (status, reply) = Message::lend(data.data(), data.objects(), |data| {
            // SAFETY: we have retained the object.
            Sink::collect(|reply| unsafe { transact(object, code, data, flags, reply) })
        });
        check(status).map(|()| reply)
    }

    fn handle(&self) -> Option<u32> {
        self.reference.number.try_into().ok()
    }

    fn link_to_death(&self, recipient: Weak<DeathRecipient>) -> Result<()> {
        let (mut link, weak) = (Closure::new(|| ()), recipient.clone());
        let on_death = Closure::new(move || _ = weak.upgrade().map(|recipient| recipient()));
        let Reference {
            object, methods, ..
        } = self.reference;
        // SAFETY: we have retained the object.
        check(unsafe { (methods.link_to_death)(object, on_death, &mut link) })?;
        let mut links = self.links.lock();
        // Nothing tells us when a link is dropped, so the next one clears away those that were.
        links.retain(|(recipient, _)| recipient.strong_count() > 0);
        links.push((recipient, link));
        Ok(())
    }
}

impl FileDescriptor for Foreign {
    fn raw(&self) -> i32 {
        self.reference.number as i32
    }

    fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        let (object, read) = (self.reference.object, self.reference.methods.read);
        // SAFETY: we have retained the object, and the buffer is ours to lend.
        let count = unsafe { read(object, buffer.as_mut_ptr(), buffer.len()) };
        usize::try_from(count).map_err(|_| Error::from_status(count as i32))
    }

    fn write_all(&self, bytes: &[u8]) -> Result<()> {
        // SAFETY: we have retained the object.
        check(unsafe { (self.reference.methods.write_all)(self.reference.object, bytes.into()) })
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        let mut proxies = PROXIES.lock();
        proxies.by_address.remove(&core::ptr::from_ref(self).addr());
        // Another thread may have made a new proxy since the last reference to this one went.
        let known = proxies.by_identity.get(&self.reference.identity);
        if known.is_some_and(|proxy| proxy.strong_count() == 0) {
            proxies.by_identity.remove(&self.reference.identity);
        }
        drop(proxies);
        // SAFETY: this undoes our `retain`.
        unsafe { (self.reference.methods.release)(self.reference.object) }
    }
}

/// # Safety
/// `object` must be a live object of this side. That also holds for all the functions below.
unsafe fn own<'a>(object: *const c_void) -> &'a Object {
    // SAFETY: the caller's promise.
    unsafe { &*object.cast() }
}

fn status_of(result: Result<()>) -> i32 {
    result.map_or_else(|error| error.status(), |()| 0)
}

unsafe extern "C" fn retain(object: *const c_void) -> *const c_void {
    // SAFETY: the caller's promise.
    Box::into_raw(Box::new(unsafe { own(object) }.clone())).cast()
}

unsafe extern "C" fn release(object: *const c_void) {
    // SAFETY: `retain` made this box, and the caller gives it up.
    drop(unsafe { Box::from_raw(object.cast::<Object>().cast_mut()) });
}

unsafe extern "C" fn transact(
    object: *const c_void,
    code: u32,
    data: &Message,
    flags: u32,
    reply: Sink,
) -> i32 {
    // SAFETY: the caller's promise.
    let Object::Binder(binder) = (unsafe { own(object) }) else {
        return BAD_TYPE;
    };
    let result = binder.transact(code, data.to_parcel(), flags);
    status_of(result.map(|parcel| reply.put(parcel.data(), parcel.objects())))
}

unsafe extern "C" fn link_to_death(
    object: *const c_void,
    on_death: Closure<'static>,
    link: &mut Closure<'static>,
) -> i32 {
    // SAFETY: the caller's promise.
    let Object::Binder(binder) = (unsafe { own(object) }) else {
        return BAD_TYPE;
    };
    let on_death = Mutex::new(Some(on_death));
    let result = binder.link_to_death(move || {
        let on_death = on_death.lock().take();
        on_death.into_iter().for_each(Closure::call);
    });
    status_of(result.map(|kept| *link = Closure::new(move || drop(kept))))
}

unsafe extern "C" fn read(object: *const c_void, buffer: *mut u8, length: usize) -> i64 {
    // SAFETY: the caller's promise, and it lends us this buffer.
    match unsafe { (own(object), core::slice::from_raw_parts_mut(buffer, length)) } {
        (Object::File(file), buffer) => file
            .read(buffer)
            .map_or_else(|error| error.status().into(), |count| count as i64),
        _ => BAD_TYPE.into(),
    }
}

unsafe extern "C" fn write_all(object: *const c_void, bytes: Bytes) -> i32 {
    // SAFETY: the caller's promise.
    match unsafe { own(object) } {
        Object::File(file) => status_of(file.write_all(&bytes)),
        Object::Binder(_) => BAD_TYPE,
    }
}
