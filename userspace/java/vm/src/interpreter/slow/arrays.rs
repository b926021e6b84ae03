//! Making and filling arrays, and why an access to an element has failed.

use super::Instruction;
use crate::exceptions::*;
use crate::heap::layout;
use alloc::vec::Vec;
use dex::opcodes::APUT;

impl Instruction<'_> {
    pub fn new_array(&mut self) -> Outcome<()> {
        let class = self.named_type()?;
        let (target, length) = self.nibbles();
        let length = self.get(length, b'I').int();
        let array = self.thread.new_array(class, length)?;
        self.set(target, b'L', array.into());
        Ok(())
    }

    /// Makes an array of the registers that it lists, as a call would list them.
    pub fn filled_new_array(&mut self) -> Outcome<()> {
        let class = self.named_type()?;
        if class.element_shift() != Some(2) {
            return Err(self.thread.throw(
                VERIFY,
                format_args!("filled-new-array cannot make a {class}"),
            ));
        }
        let words = self.arguments();
        let array = self.thread.new_array(class, words.len() as i32)?;
        for (offset, word) in (layout::elements(2)..).step_by(4).zip(words) {
            self.thread.vm.heap.memory.store(array, offset, word);
        }
        self.thread.stack.result = array.into();
        Ok(())
    }

    /// The table is `| kind | the bytes of an element | how many, in two units | their bytes |`.
    pub fn fill_array_data(&mut self) -> Outcome<()> {
        let array = self.object(self.high_byte(), "null array in FILL_ARRAY_DATA")?;
        let table = &self.code[self.pc.wrapping_add_signed(self.int(1) as i32 as isize)..];
        let length = usize::from(table[1]) * (usize::from(table[2]) | usize::from(table[3]) << 16);
        let units = &table[4..][..length.div_ceil(2)];
        let bytes: Vec<_> = units.iter().map(|unit| unit.to_le_bytes()).collect();
        self.thread
            .write_array(array, 0, &bytes.as_flattened()[..length])
    }

    pub fn bad_element(&mut self) -> Thrown {
        let [array, index] = self
            .unit(1)
            .to_le_bytes()
            .map(|register| self.get(register.into(), b'I'));
        let Some(array) = array.object() else {
            let verb = if self.opcode() < APUT {
                "read from"
            } else {
                "write to"
            };
            return self
                .thread
                .throw(NULL_POINTER, format_args!("Attempt to {verb} null array"));
        };
        let vm = self.thread.vm;
        let length = vm.array_length(array);
        match self.get(self.high_byte(), b'L').object() {
            Some(value) if index.word() < length => {
                let (value, array) = (vm.class_of(value), vm.class_of(array));
                let message = format_args!("{value} cannot be stored in an array of type {array}");
                self.thread.throw(ARRAY_STORE, message)
            }
            _ => {
                let message = format_args!("length={length}; index={}", index.int());
                self.thread.throw(ARRAY_INDEX_OUT_OF_BOUNDS, message)
            }
        }
    }
}
