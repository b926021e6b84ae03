//! The instructions on fields, arrays, types and monitors, where all goes well.
//!
//! # Java's memory model
//!
//! A plain access is a relaxed atomic one, and a volatile access is sequentially consistent.
//! Storing a reference is also a release. So a thread that gets hold of an object, even by a race,
//! sees its class and all that its constructor wrote, as Java promises of final fields.

use super::cursor::{Cursor, Operand};
use super::{Step, Stop};
use crate::classes::field_row;
use crate::heap::layout;
use crate::{Class, Ref, threads};
use core::sync::atomic::Ordering::{self, Relaxed, Release, SeqCst};
use core::sync::atomic::{AtomicI8, AtomicI16, AtomicU8, AtomicU16, AtomicU32, AtomicU64};

/// The longest array that is worth trying to fit in the thread's buffer.
const SHORT_ARRAY: u32 = 1 << 16;

/// How a value lies in the heap, and what it becomes in registers.
pub trait Storage: 'static {
    type Cell: 'static;
    type Value: Operand;
    const PLAIN_STORE: Ordering = Relaxed;
    fn load(cell: &Self::Cell, order: Ordering) -> Self::Value;
    fn store(cell: &Self::Cell, value: Self::Value, order: Ordering);
}

macro_rules! storage {
    ($($stored:ty: $cell:ty => $value:ty $(, $order:ident)?;)*) => {$(
        impl Storage for $stored {
            type Cell = $cell;
            type Value = $value;
            $(const PLAIN_STORE: Ordering = $order;)?

            #[inline(always)]
            fn load(cell: &$cell, order: Ordering) -> $value {
                cell.load(order).into()
            }

            #[inline(always)]
            fn store(cell: &$cell, value: $value, order: Ordering) {
                cell.store(value as _, order);
            }
        }
    )*};
}

storage! {
    bool: AtomicU8 => u32;
    i8: AtomicI8 => i32;
    u16: AtomicU16 => u32;
    i16: AtomicI16 => i32;
    u32: AtomicU32 => u32;
    u64: AtomicU64 => u64;
    Ref: AtomicU32 => u32, Release;
}

impl Cursor<'_> {
    #[inline(always)]
    fn field_row(&self) -> u32 {
        self.row(|dex| dex.fields, self.unit(1).into())
            .load(Relaxed)
    }

    /// Does `access` to the field of an object, and tells it whether the field is volatile.
    #[inline(always)]
    fn instance_field<T: Storage>(&mut self, access: impl Fn(&mut Self, &T::Cell, bool)) -> Step {
        let (object, row) = (self.object(self.nibbles().1)?.address(), self.field_row());
        if row & field_row::INSTANCE != 0 {
            access(
                self,
                self.cell(object, row as usize - field_row::INSTANCE as usize),
                false,
            );
        } else if row & field_row::VOLATILE != 0 {
            access(
                self,
                self.cell(object, (row - field_row::VOLATILE) as usize),
                true,
            );
        } else {
            return Err(Stop::NeedsHelp);
        }
        self.next(2)
    }

    #[inline(always)]
    pub fn get_field<T: Storage>(&mut self) -> Step {
        self.instance_field::<T>(
            #[inline(always)]
            |cursor, cell, is_volatile| {
                let value = T::load(cell, if is_volatile { SeqCst } else { Relaxed });
                cursor.set(cursor.nibbles().0, value);
            },
        )
    }

    #[inline(always)]
    pub fn put_field<T: Storage>(&mut self) -> Step {
        self.instance_field::<T>(
            #[inline(always)]
            |cursor, cell, is_volatile| {
                let value = cursor.get(cursor.nibbles().0);
                T::store(
                    cell,
                    value,
                    if is_volatile { SeqCst } else { T::PLAIN_STORE },
                );
            },
        )
    }

    #[inline(always)]
    fn static_field<T: Storage>(&self) -> Step<&'static T::Cell> {
        match self.field_row() {
            row if row & field_row::STATIC != 0 => Ok(self.cell(row - field_row::STATIC, 0)),
            _ => Err(Stop::NeedsHelp),
        }
    }

    #[inline(always)]
    pub fn get_static<T: Storage>(&mut self) -> Step {
        self.load(T::load(self.static_field::<T>()?, Relaxed), 2)
    }

    #[inline(always)]
    pub fn put_static<T: Storage>(&mut self) -> Step {
        T::store(
            self.static_field::<T>()?,
            self.get(self.byte(1)),
            T::PLAIN_STORE,
        );
        self.next(2)
    }

    #[inline(always)]
    fn element<T: Storage>(&self) -> Step<&'static T::Cell> {
        let (array, index) = (self.object(self.byte(2))?, self.get::<u32>(self.byte(3)));
        // A negative index is a huge unsigned one.
        if index >= self.header(array, layout::LENGTH).load(Relaxed) {
            return Err(Stop::NeedsHelp);
        }
        let shift = size_of::<T::Cell>().ilog2() as u8;
        let offset = layout::elements(shift) as usize + ((index as usize) << shift);
        Ok(self.cell(array.address(), offset))
    }

    #[inline(always)]
    pub fn get_element<T: Storage>(&mut self) -> Step {
        self.load(T::load(self.element::<T>()?, Relaxed), 2)
    }

    #[inline(always)]
    pub fn put_element<T: Storage>(&mut self) -> Step {
        T::store(self.element::<T>()?, self.get(self.byte(1)), T::PLAIN_STORE);
        self.next(2)
    }

    /// An `Object[]` may really be a `String[]`, so each store is checked.
    #[inline(always)]
    pub fn put_object_element(&mut self) -> Step {
        if let Ok(value) = self.object(self.byte(1)) {
            let component = self.class_of(self.object(self.byte(2))?).component;
            if !component.is_some_and(|component| self.is_instance(value, component)) {
                return Err(Stop::NeedsHelp);
            }
        }
        self.put_element::<Ref>()
    }

    #[inline(always)]
    pub fn array_length(&mut self) -> Step {
        let (target, array) = self.nibbles();
        self.set(
            target,
            self.header(self.object(array)?, layout::LENGTH)
                .load(Relaxed),
        );
        self.next(1)
    }

    #[inline(always)]
    fn is_instance(&self, object: Ref, class: &Class) -> bool {
        let actual = self.class_of(object);
        // Only `Object` and the primitive types have no superclass.
        actual == class || class.superclass.is_none() || class.is_assignable_from(actual)
    }

    #[inline(always)]
    pub fn check_cast(&mut self) -> Step {
        match self.object(self.byte(1)) {
            Ok(object) if !self.is_instance(object, self.resolved(|dex| dex.types)?) => {
                Err(Stop::NeedsHelp)
            }
            _ => self.next(2),
        }
    }

    #[inline(always)]
    pub fn instance_of(&mut self) -> Step {
        let (target, source) = self.nibbles();
        let is_instance = match self.object(source) {
            Ok(object) => self.is_instance(object, self.resolved(|dex| dex.types)?),
            Err(_null) => false,
        };
        self.set(target, u32::from(is_instance));
        self.next(2)
    }

    #[inline(always)]
    pub fn const_string(&mut self, index: usize, units: usize) -> Step {
        match self.row(|dex| dex.strings, index).load(Relaxed) {
            0 => Err(Stop::NeedsHelp),
            string => self.load(string, units),
        }
    }

    #[inline(always)]
    pub fn const_class(&mut self) -> Step {
        let mirror = self.resolved(|dex| dex.types)?.mirror_if_made();
        self.load(mirror.ok_or(Stop::NeedsHelp)?.address(), 2)
    }

    #[inline(always)]
    fn allocate(&mut self, class: &Class, size: u32) -> Step<Ref> {
        let object = self
            .vm
            .heap
            .allocate_from(&mut self.thread.buffer, class, size);
        object.ok_or(Stop::NeedsHelp)
    }

    #[inline(always)]
    pub fn new_instance(&mut self) -> Step {
        let class = self.resolved(|dex| dex.types)?;
        let object = self.allocate(class, class.quick_size.load(Ordering::Acquire))?;
        self.load(object.address(), 2)
    }

    #[inline(always)]
    pub fn new_array(&mut self) -> Step {
        let (target, length) = self.nibbles();
        let (class, length) = (self.resolved(|dex| dex.types)?, self.get::<u32>(length));
        let shift = class
            .element_shift()
            .filter(|_| length <= SHORT_ARRAY)
            .ok_or(Stop::NeedsHelp)?;
        let size = layout::elements(shift) + (length << shift);
        let array = self.allocate(class, size.next_multiple_of(layout::ALIGNMENT))?;
        self.header(array, layout::LENGTH).store(length, Relaxed);
        self.set(target, array.address());
        self.next(2)
    }

    #[inline(always)]
    pub fn monitor_enter(&mut self) -> Step {
        let lock = self.header(self.object(self.byte(1))?, layout::LOCK);
        if threads::try_enter(lock, self.thread.id) {
            self.next(1)
        } else {
            Err(Stop::NeedsHelp)
        }
    }

    #[inline(always)]
    pub fn monitor_exit(&mut self) -> Step {
        let lock = self.header(self.object(self.byte(1))?, layout::LOCK);
        if threads::try_exit(lock, self.thread.id) {
            self.next(1)
        } else {
            Err(Stop::NeedsHelp)
        }
    }
}
