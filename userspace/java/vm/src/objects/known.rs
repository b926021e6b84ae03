//! The classes and fields of the core library that the machine uses all the time.
//! Android: `ClassRoots` and `WellKnownClasses`.

use crate::heap::layout;
use crate::{Class, Outcome, Thread};

/// Each number is the offset of a field.
pub struct Known {
    pub byte_array: &'static Class,

    pub class: &'static Class,
    pub class_id: u32,
    pub class_loader: u32,
    /// Where a `Class` object's own fields end, and the static fields that it holds begin.
    pub statics: u32,

    pub string: &'static Class,
    pub string_value: u32,
    pub string_coder: u32,
    pub string_hash: u32,

    pub builder_value: u32,
    pub builder_coder: u32,
    pub builder_count: u32,

    pub loader_id: u32,
    pub loader_parent: u32,
    pub referent: u32,
    pub thread_id: u32,
    pub thread_interrupted: u32,
}

impl Known {
    pub fn load(thread: &mut Thread) -> Outcome<Self> {
        let class = thread.find_boot_class("Ljava/lang/Class;")?;
        let string = thread.find_boot_class("Ljava/lang/String;")?;
        let builder = thread.find_boot_class("Ljava/lang/AbstractStringBuilder;")?;
        let loader = thread.find_boot_class("Ljava/lang/ClassLoader;")?;
        let reference = thread.find_boot_class("Ljava/lang/ref/Reference;")?;
        let peer = thread.find_boot_class("Ljava/lang/Thread;")?;
        Ok(Self {
            byte_array: thread.find_boot_class("[B")?,
            class,
            class_id: class.field_offset("vmClass"),
            class_loader: class.field_offset("classLoader"),
            statics: class.size.next_multiple_of(layout::ALIGNMENT),
            string,
            string_value: string.field_offset("value"),
            string_coder: string.field_offset("coder"),
            string_hash: string.field_offset("hash"),
            builder_value: builder.field_offset("value"),
            builder_coder: builder.field_offset("coder"),
            builder_count: builder.field_offset("count"),
            loader_id: loader.field_offset("vmLoader"),
            loader_parent: loader.field_offset("parent"),
            referent: reference.field_offset("referent"),
            thread_id: peer.field_offset("vmThread"),
            thread_interrupted: peer.field_offset("interrupted"),
        })
    }
}
