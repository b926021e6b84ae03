//! Slices, closures and answers, in forms whose layout C fixes.
//!
//! Each can be made only from the Rust value that it stands for, so using one is safe.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ffi::c_void;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;

use parcel::{Object, Parcel};

use crate::bridge::Message;

/// A borrowed slice.
#[repr(C)]
pub struct Slice<'a, T> {
    start: *const T,
    length: usize,
    borrow: PhantomData<&'a [T]>,
}

/// A `&[u8]`.
pub type Bytes<'a> = Slice<'a, u8>;

impl<'a, T> From<&'a [T]> for Slice<'a, T> {
    fn from(slice: &'a [T]) -> Self {
        Self {
            start: slice.as_ptr(),
            length: slice.len(),
            borrow: PhantomData,
        }
    }
}

impl<T> Deref for Slice<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: these are the parts of a slice that is still borrowed.
        unsafe { core::slice::from_raw_parts(self.start, self.length) }
    }
}

/// A `&str`.
#[repr(transparent)]
pub struct Text<'a>(Bytes<'a>);

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(text.as_bytes().into())
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        // SAFETY: the bytes are those of a `str`.
        unsafe { str::from_utf8_unchecked(&self.0) }
    }
}

/// A `Box<dyn FnOnce() + Send>`. The side that made it runs it and frees it.
#[repr(C)]
pub struct Closure<'a> {
    data: *mut c_void,
    /// Frees `data`, after running it if asked to.
    finish: unsafe extern "C" fn(data: *mut c_void, run: bool),
    borrow: PhantomData<&'a ()>,
}

// SAFETY: `new` takes only closures that are `Send`.
unsafe impl Send for Closure<'_> {}

impl<'a> Closure<'a> {
    /// Wraps `work`.
    pub fn new<F: FnOnce() + Send + 'a>(work: F) -> Self {
        unsafe extern "C" fn finish<F: FnOnce()>(data: *mut c_void, run: bool) {
            // SAFETY: `data` is the box below, and `call` and `drop` exclude each other.
            let work = unsafe { Box::from_raw(data.cast::<F>()) };
            if run {
                work();
            }
        }
        Self {
            data: Box::into_raw(Box::new(work)).cast(),
            finish: finish::<F>,
            borrow: PhantomData,
        }
    }

    /// Runs it.
    pub fn call(self) {
        let this = ManuallyDrop::new(self);
        // SAFETY: the two were made together, and this is their last use.
        unsafe { (this.finish)(this.data, true) }
    }
}

impl Drop for Closure<'_> {
    fn drop(&mut self) {
        // SAFETY: the two were made together, and this is their last use.
        unsafe { (self.finish)(self.data, false) }
    }
}

/// Where a function leaves an answer of any size. The caller copies it into memory of its own.
#[repr(C)]
pub struct Sink<'a> {
    place: *mut c_void,
    put: unsafe extern "C" fn(place: *mut c_void, answer: &Message),
    borrow: PhantomData<&'a mut ()>,
}

impl Sink<'_> {
    /// Lends `call` a sink. Gives what `call` returned, and what it put there or an empty parcel.
    pub fn collect<R>(call: impl FnOnce(Sink) -> R) -> (R, Parcel) {
        unsafe extern "C" fn put(place: *mut c_void, answer: &Message) {
            // SAFETY: `place` is the parcel below, which the sink borrows.
            unsafe { *place.cast::<Parcel>() = answer.to_parcel() };
        }
        let mut answer = Parcel::new();
        let result = call(Sink {
            place: (&raw mut answer).cast(),
            put,
            borrow: PhantomData,
        });
        (result, answer)
    }

    /// Like [`collect`](Self::collect), for an answer that is text.
    pub fn collect_text<R>(call: impl FnOnce(Sink) -> R) -> (R, String) {
        let (result, answer) = Self::collect(call);
        (result, String::from_utf8_lossy(answer.data()).into())
    }

    /// Like [`collect`](Self::collect), for an answer that is binders or files.
    pub fn collect_objects<R>(call: impl FnOnce(Sink) -> R) -> (R, Vec<Object>) {
        let (result, answer) = Self::collect(call);
        let objects = answer.objects().iter().map(|entry| entry.1.clone());
        (result, objects.collect())
    }

    /// Answers with bytes and the objects that belong among them.
    pub fn put(self, data: &[u8], objects: &[(usize, Object)]) {
        // SAFETY: the two were made together, and the place is still borrowed.
        Message::lend(data, objects, |message| unsafe {
            (self.put)(self.place, message)
        });
    }

    /// Answers with text.
    pub fn put_text(self, text: &str) {
        self.put(text.as_bytes(), &[]);
    }

    /// Answers with binders or files.
    pub fn put_objects(self, objects: impl IntoIterator<Item = Object>) {
        self.put(&[], &Vec::from_iter(objects.into_iter().enumerate()));
    }
}

#[test]
fn a_closure_is_freed_once_whether_it_runs_or_not() {
    let (owned, mut runs) = (alloc::sync::Arc::new(()), 0);
    let (first, second, count) = (owned.clone(), owned.clone(), &mut runs);
    drop(Closure::new(move || unreachable!("{first:?}")));
    Closure::new(move || *count += alloc::sync::Arc::strong_count(&second)).call();
    assert_eq!((runs, alloc::sync::Arc::strong_count(&owned)), (2, 1));
}
