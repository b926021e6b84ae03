//! Arrays. Android: `mirror::Array`.

use super::exceptions::*;
use crate::classes::Shape;
use crate::heap::layout;
use crate::{Class, Ref, Thread, Vm};
use alloc::vec::Vec;

const OBJECTS: u32 = layout::elements(2);

impl Vm {
    /// How many elements an array has.
    #[inline]
    pub fn array_length(&self, array: Ref) -> u32 {
        self.heap.memory.load(array, layout::LENGTH)
    }
}

impl Thread {
    /// An array of zeros. `class` is the array's, not its elements'.
    pub fn new_array(&mut self, class: &Class, length: i32) -> Outcome<Ref> {
        let Some(shift) = class.element_shift() else {
            return Err(self.throw(VERIFY, format_args!("{class} is no array")));
        };
        let length = u32::try_from(length).map_err(|_| self.throw(NEGATIVE_ARRAY_SIZE, length))?;
        let size = u64::from(layout::elements(shift)) + (u64::from(length) << shift);
        let array = self.allocate(class, size)?;
        self.vm.heap.memory.store(array, layout::LENGTH, length);
        Ok(array)
    }

    /// A `byte[]` with a copy of `bytes`.
    pub fn new_bytes(&mut self, bytes: &[u8]) -> Outcome<Ref> {
        let array = self.new_array(self.vm.known().byte_array, length_of(bytes.len()))?;
        self.vm.heap.memory.write(array, layout::elements(0), bytes);
        Ok(array)
    }

    /// An array of a class of the platform, with an element that `make` gives for each item.
    pub fn new_objects<T>(
        &mut self,
        component: &str,
        items: impl ExactSizeIterator<Item = T>,
        mut make: impl FnMut(&mut Self, T) -> Outcome<Option<Ref>>,
    ) -> Outcome<Ref> {
        let component = self.find_boot_class(component)?;
        let class = self.array_class(component)?;
        let array = self.new_array(class, length_of(items.len()))?;
        for (index, item) in (0..).zip(items) {
            let element = self.scope(|thread| make(thread, item))?;
            self.vm
                .heap
                .memory
                .store(array, OBJECTS + 4 * index, element.map_or(0, Ref::address));
        }
        Ok(array)
    }

    /// A `String[]`.
    pub fn new_strings(&mut self, texts: &[impl AsRef<str>]) -> Outcome<Ref> {
        self.new_objects("Ljava/lang/String;", texts.iter(), |thread, text| {
            thread.new_string(text.as_ref()).map(Some)
        })
    }

    /// The elements of an array of references.
    pub fn elements(&mut self, array: Ref) -> Vec<Option<Ref>> {
        let vm = self.vm;
        let element = |index| vm.heap.memory.reference(array, OBJECTS + 4 * index);
        let elements: Vec<_> = (0..vm.array_length(array)).map(element).collect();
        self.pins.extend(elements.iter().flatten());
        elements
    }

    /// A copy of `count` elements of an array of primitives, as little-endian bytes.
    /// JNI: `GetByteArrayRegion` and its kin.
    pub fn read_array(&mut self, array: Ref, first: i32, count: i32) -> Outcome<Vec<u8>> {
        let (offset, length) = self.region(array, first, count)?;
        Ok(self.vm.heap.memory.bytes(array, offset, length).to_vec())
    }

    /// Overwrites elements from `first` on with little-endian bytes.
    pub fn write_array(&mut self, array: Ref, first: i32, bytes: &[u8]) -> Outcome<()> {
        let shift = self.vm.class_of(array).element_shift().unwrap_or(0);
        let (offset, length) = self.region(array, first, length_of(bytes.len() >> shift))?;
        self.vm.heap.memory.write(array, offset, &bytes[..length]);
        Ok(())
    }

    /// Throws unless those elements are all inside the array. Gives their offset and their bytes.
    pub fn region(&mut self, array: Ref, first: i32, count: i32) -> Outcome<(u32, usize)> {
        let class = self.vm.class_of(array);
        let Shape::PrimitiveArray { shift } = class.shape else {
            return Err(self.throw(
                ILLEGAL_ARGUMENT,
                format_args!("{class} is no array of primitives"),
            ));
        };
        let length = self.vm.array_length(array);
        if first < 0 || count < 0 || first as u32 + count as u32 > length {
            let message =
                format_args!("length={length}; regionStart={first}; regionLength={count}");
            return Err(self.throw(ARRAY_INDEX_OUT_OF_BOUNDS, message));
        }
        Ok((
            layout::elements(shift) + ((first as u32) << shift),
            (count as usize) << shift,
        ))
    }
}

/// What is too long for an array is too long for the heap as well.
fn length_of(count: usize) -> i32 {
    count.try_into().unwrap_or(i32::MAX)
}
