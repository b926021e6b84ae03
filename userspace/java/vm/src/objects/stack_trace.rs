//! Where a thread is, as an exception records it. Android: `Thread::CreateInternalStackTrace`.
//!
//! Most exceptions are never printed. So one keeps only two numbers for each frame, and names and
//! lines are looked up when somebody asks for them.

use crate::heap::layout;
use crate::{Method, Outcome, Ref, Thread};
use alloc::vec::Vec;
use core::fmt;
use core::sync::atomic::Ordering::Relaxed;
use dex::{Mutf8, access, descriptor};

/// A trace has the innermost frames, up to this many.
pub const LONGEST_TRACE: usize = 1024;

const NO_LINE: i32 = -1;
const NATIVE_LINE: i32 = -2;

/// An instruction of a method. It prints as in a stack trace.
#[derive(Clone, Copy)]
pub struct Place {
    pub method: &'static Method,
    pub pc: u32,
}

impl Place {
    /// Its file and line. Code that has no lines, as R8 leaves it, gives no file and its pc
    /// instead.
    fn source(self) -> (Option<Mutf8<'static>>, i32) {
        let file = self.method.class().source_file();
        if self.method.access & access::NATIVE != 0 {
            return (file, NATIVE_LINE);
        }
        let Some(code) = self.method.bytecode() else {
            return (None, NO_LINE);
        };
        match self.method.dex.file.line_at(&code, self.pc) {
            Ok(Some(line)) => (file, line as i32),
            _ => (None, self.pc as i32),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{}", self.method.class(), self.method.name())?;
        match self.source() {
            (_, NATIVE_LINE) => write!(out, "(Native method)"),
            (_, NO_LINE) => write!(out, "(Unknown Source)"),
            (file, line) => write!(out, "({}:{line})", file.unwrap_or("Unknown Source".into())),
        }
    }
}

impl Thread {
    /// Packs places into an `int[]`.
    pub(crate) fn pack_trace(&mut self, places: &[Place]) -> Outcome<Ref> {
        let class = self.find_boot_class("[I")?;
        let array = self.new_array(class, 2 * places.len() as i32)?;
        let words = self
            .vm
            .heap
            .memory
            .words(array, layout::elements(2), 2 * places.len() as u32);
        for ([method, pc], place) in core::iter::zip(words.as_chunks().0, places) {
            method.store(
                u32::from(place.method.class().id) << 16 | u32::from(place.method.place),
                Relaxed,
            );
            pc.store(place.pc, Relaxed);
        }
        Ok(array)
    }

    pub(crate) fn unpack_trace(&self, array: Ref) -> Vec<Place> {
        let words =
            self.vm
                .heap
                .memory
                .words(array, layout::elements(2), self.vm.array_length(array));
        let places = words.as_chunks().0.iter().filter_map(|pair: &[_; 2]| {
            let [method, pc] = pair.each_ref().map(|word| word.load(Relaxed));
            let method = self
                .vm
                .class_with_id(method >> 16)?
                .methods
                .get(usize::from(method as u16))?;
            Some(Place { method, pc })
        });
        places.collect()
    }

    /// A `StackTraceElement[]`.
    pub(crate) fn new_trace_elements(&mut self, places: &[Place]) -> Outcome<Ref> {
        const ELEMENT: &str = "Ljava/lang/StackTraceElement;";
        let element_class = self.find_boot_class(ELEMENT)?;
        let [class_name, method_name, file_name, line_number] =
            ["declaringClass", "methodName", "fileName", "lineNumber"]
                .map(|name| element_class.field_offset(name));
        self.new_objects(ELEMENT, places.iter(), |thread, place| {
            let (class, memory) = (place.method.class(), &thread.vm.heap.memory);
            let element = thread.new_blank(element_class)?;
            let name = descriptor::to_name(class.descriptor);
            let (file, line) = place.source();
            let texts = [
                (class_name, Some(Mutf8(&name))),
                (method_name, Some(place.method.name())),
                (file_name, file),
            ];
            for (offset, text) in texts {
                if let Some(text) = text {
                    memory.store(element, offset, thread.new_string_from(text)?.address());
                }
            }
            memory.store(element, line_number, line as u32);
            Ok(Some(element))
        })
    }
}
