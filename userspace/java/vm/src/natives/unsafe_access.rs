//! `Unsafe`, on which `java.util.concurrent` and reflection's fields are built.
//! Android: `sun_misc_Unsafe.cc`.
//!
//! Differs from Android: every access is to an object, and is checked against its size.

use super::{JavaType, Natives};
use crate::exceptions::{ILLEGAL_ARGUMENT, Outcome};
use crate::heap::layout;
use crate::{Class, Ref, Thread, Value, natives};
use core::sync::atomic::{Ordering::SeqCst, fence};

/// `Unsafe`'s name for an object that may be `null`.
type Reference = Option<Ref>;

pub const NATIVES: &[Natives] = natives! {
    "Ljdk/internal/misc/Unsafe;" {
        "getByte" => get::<i8>,
        "getShort" => get::<i16>,
        "getChar" => get::<u16>,
        "getInt" => get::<i32>,
        "getLong" => get::<i64>,
        "getReference" => get::<Reference>,
        "putByte" => put::<i8>,
        "putShort" => put::<i16>,
        "putChar" => put::<u16>,
        "putInt" => put::<i32>,
        "putLong" => put::<i64>,
        "putReference" => put::<Reference>,
        // An aligned access is always as strong as a volatile one.
        "getIntVolatile" => get::<i32>,
        "getLongVolatile" => get::<i64>,
        "getReferenceVolatile" => get::<Reference>,
        "putIntVolatile" => put::<i32>,
        "putLongVolatile" => put::<i64>,
        "putReferenceVolatile" => put::<Reference>,
        "compareAndSetInt" => compare_and_set::<i32>,
        "compareAndSetLong" => compare_and_set::<i64>,
        "compareAndSetReference" => compare_and_set::<Reference>,
        "compareAndExchangeInt" => compare_and_exchange::<i32>,
        "compareAndExchangeLong" => compare_and_exchange::<i64>,
        "compareAndExchangeReference" => compare_and_exchange::<Reference>,
        "fullFence" => full_fence,
        "allocateInstance" => |thread: &mut Thread, _this: Ref, class| thread.new_blank(class),
        "ensureClassInitialized" => ensure_initialized,
    }
    "Ljava/util/concurrent/atomic/AtomicLong;" { "VMSupportsCS8" => |_: &mut Thread| Ok(true) }
};

/// The offset and the bytes of a `T` in an object.
#[inline(always)]
fn locate<T: JavaType>(thread: &mut Thread, object: Ref, offset: i64) -> Outcome<(u32, u32)> {
    // As a field, a byte takes a whole word.
    let is_array = || thread.vm.class_of(object).component.is_some();
    let size = match T::LETTER {
        b'J' => 8,
        b'B' if is_array() => 1,
        b'S' | b'C' if is_array() => 2,
        _ => 4,
    };
    let inside = i64::from(layout::HEADER)..=i64::from(thread.vm.size_of(object)) - i64::from(size);
    if !inside.contains(&offset) {
        return Err(thread.throw(
            ILLEGAL_ARGUMENT,
            format_args!("offset {offset} is outside the object"),
        ));
    }
    Ok((offset as u32, size))
}

fn get<T: JavaType>(thread: &mut Thread, _this: Ref, object: Ref, offset: i64) -> Outcome<T> {
    let (offset, size) = locate::<T>(thread, object, offset)?;
    let memory = &thread.vm.heap.memory;
    let value = if size >= 4 && offset.is_multiple_of(size) {
        thread.vm.read(object, offset, T::LETTER)
    } else {
        let bytes = memory.bytes(object, offset, size as usize);
        Value(
            bytes
                .iter()
                .rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        )
    };
    T::from_java(thread, value)
}

fn put<T: JavaType>(
    thread: &mut Thread,
    _this: Ref,
    object: Ref,
    offset: i64,
    value: T,
) -> Outcome<()> {
    let (offset, size) = locate::<T>(thread, object, offset)?;
    let value = value.into_java(thread)?;
    if size >= 4 && offset.is_multiple_of(size) {
        thread.vm.write(object, offset, T::LETTER, value);
    } else {
        thread
            .vm
            .heap
            .memory
            .write(object, offset, &value.0.to_le_bytes()[..size as usize]);
    }
    Ok(())
}

/// Gives what was there, as `Ok` if it was what was expected.
#[inline(always)]
fn exchange<T: JavaType>(
    thread: &mut Thread,
    object: Ref,
    offset: i64,
    expected: T,
    new: T,
) -> Outcome<Result<u64, u64>> {
    let (offset, size) = locate::<T>(thread, object, offset)?;
    if !offset.is_multiple_of(size) {
        return Err(thread.throw(
            ILLEGAL_ARGUMENT,
            format_args!("offset {offset} is misaligned"),
        ));
    }
    let (memory, expected, new) = (
        &thread.vm.heap.memory,
        expected.into_java(thread)?,
        new.into_java(thread)?,
    );
    if size == 8 {
        return Ok(memory
            .wide(object, offset)
            .compare_exchange(expected.0, new.0, SeqCst, SeqCst));
    }
    let before =
        memory
            .word(object, offset)
            .compare_exchange(expected.word(), new.word(), SeqCst, SeqCst);
    Ok(before.map(u64::from).map_err(u64::from))
}

fn compare_and_set<T: JavaType>(
    thread: &mut Thread,
    _this: Ref,
    object: Ref,
    offset: i64,
    expected: T,
    new: T,
) -> Outcome<bool> {
    Ok(exchange(thread, object, offset, expected, new)?.is_ok())
}

fn compare_and_exchange<T: JavaType>(
    thread: &mut Thread,
    _this: Ref,
    object: Ref,
    offset: i64,
    expected: T,
    new: T,
) -> Outcome<T> {
    let (Ok(before) | Err(before)) = exchange(thread, object, offset, expected, new)?;
    T::from_java(thread, Value(before))
}

fn full_fence(_: &mut Thread, _this: Ref) -> Outcome<()> {
    fence(SeqCst);
    Ok(())
}

fn ensure_initialized(thread: &mut Thread, _this: Ref, class: &'static Class) -> Outcome<()> {
    thread.initialize(class)
}
