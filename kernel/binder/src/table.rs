//! Records by id. A slot is used again, but an id never is, so a stale one finds nothing.

use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

use crate::Result;

/// Names a record. The letter keeps the kinds apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id<const KIND: char> {
    serial: NonZeroU32,
    index: u32,
}

impl<const KIND: char> Id<KIND> {
    pub(crate) const FIRST: Self = Self {
        serial: NonZeroU32::MIN,
        index: 0,
    };

    /// A number for logs and traces.
    pub fn number(self) -> u32 {
        self.serial.get()
    }
}

/// A tag of its own is cheaper to test than one hidden in the record.
#[repr(u32)]
enum Slot<T> {
    Used(NonZeroU32, T),
    /// The index of the next free slot.
    Free(u32),
}

pub struct Table<const KIND: char, T> {
    slots: Vec<Slot<T>>,
    /// Past the end if none is free.
    first_free: u32,
    len: usize,
    serial: NonZeroU32,
}

impl<const KIND: char, T> Table<KIND, T> {
    pub const fn new() -> Self {
        Self {
            slots: Vec::new(),
            first_free: 0,
            len: 0,
            serial: NonZeroU32::MIN,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Makes sure that the next `insert` has room.
    #[inline(always)]
    pub fn reserve(&mut self) -> Result<()> {
        if self.len == self.slots.len() {
            self.slots.try_reserve(1)?;
            self.slots.push(Slot::Free(self.first_free + 1));
        }
        Ok(())
    }

    /// Adds a record, after [`Self::reserve`].
    #[inline(always)]
    pub fn insert(&mut self, value: T) -> Id<KIND> {
        let id = Id {
            serial: self.serial,
            index: self.first_free,
        };
        let slot = &mut self.slots[id.index as usize];
        let Slot::Free(next) = *slot else {
            unreachable!("the list holds only free slots");
        };
        *slot = Slot::Used(id.serial, value);
        self.serial = self.serial.checked_add(1).unwrap_or(NonZeroU32::MIN);
        self.first_free = next;
        self.len += 1;
        id
    }

    #[inline(always)]
    pub fn remove(&mut self, id: Id<KIND>) -> T {
        let free = Slot::Free(self.first_free);
        self.first_free = id.index;
        self.len -= 1;
        match core::mem::replace(&mut self.slots[id.index as usize], free) {
            Slot::Used(serial, value) if serial == id.serial => value,
            _ => unreachable!("a record is removed once"),
        }
    }

    /// Like `remove`, without moving the record out.
    #[inline(always)]
    pub fn delete(&mut self, id: Id<KIND>) {
        debug_assert!(self.get(id).is_some());
        self.slots[id.index as usize] = Slot::Free(self.first_free);
        self.first_free = id.index;
        self.len -= 1;
    }

    /// Gives back the memory of free slots at the end.
    pub fn trim(&mut self) {
        let is_used = |slot: &Slot<T>| matches!(slot, Slot::Used(..));
        let last = self.slots.iter().rposition(is_used);
        let used = last.map_or(0, |last| last + 1);
        let mut smaller = Vec::new();
        if used < self.slots.capacity() / 4 && smaller.try_reserve_exact(used).is_ok() {
            smaller.extend(self.slots.drain(..used));
            self.slots = smaller;
            self.first_free = used as u32;
            for (index, slot) in self.slots.iter_mut().enumerate().rev() {
                if let Slot::Free(next) = slot {
                    *next = core::mem::replace(&mut self.first_free, index as u32);
                }
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, id: Id<KIND>) -> Option<&T> {
        match self.slots.get(id.index as usize)? {
            Slot::Used(serial, value) if *serial == id.serial => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, id: Id<KIND>) -> Option<&mut T> {
        match self.slots.get_mut(id.index as usize)? {
            Slot::Used(serial, value) if *serial == id.serial => Some(value),
            _ => None,
        }
    }
}

/// For a record that must be alive. Only the tests on the host also check the serial number.
impl<const KIND: char, T> Index<Id<KIND>> for Table<KIND, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: Id<KIND>) -> &T {
        debug_assert!(self.get(id).is_some());
        match &self.slots[id.index as usize] {
            Slot::Used(_, value) => value,
            Slot::Free(_) => unreachable!("the record is alive"),
        }
    }
}

impl<const KIND: char, T> IndexMut<Id<KIND>> for Table<KIND, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: Id<KIND>) -> &mut T {
        debug_assert!(self.get(id).is_some());
        match &mut self.slots[id.index as usize] {
            Slot::Used(_, value) => value,
            Slot::Free(_) => unreachable!("the record is alive"),
        }
    }
}
