//! A loaded class. Android: `mirror::Class`.
//!
//! Differs from Android, where all of this lies in the Java heap. Here it is Rust's, and the
//! `java.lang.Class`, its *mirror*, has only its id and its static fields.

use super::{DexCache, Loader, Method};
use crate::heap::Slot;
use crate::{Outcome, Ref, Thread};
use alloc::{boxed::Box, string::String};
use core::fmt;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{AcqRel, Acquire};
use dex::class::ClassDef;
use dex::{Mutf8, access, descriptor};

/// What its instances are like, as far as the collector cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Plain,
    /// A `java.lang.Class`, which ends with the static fields of the class that it stands for.
    Mirror,
    /// A `java.lang.ref.Reference`.
    Reference(Strength),
    ObjectArray,
    /// Each element takes `1 << shift` bytes.
    PrimitiveArray {
        shift: u8,
    },
    /// `int` and its kin, which have none.
    Primitive,
}

/// How firmly a `Reference` holds on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Soft,
    Weak,
    Phantom,
}

/// A field. It takes 4 bytes, or 8 if it is a `long` or a `double`. Android: `ArtField`.
#[derive(Clone, Copy)]
pub struct Field {
    /// Its row in the class's file.
    pub index: u32,
    pub access: u32,
    /// From the start of an instance, or of the class's static fields.
    pub offset: u32,
    /// Its type's, as in a shorty.
    pub letter: u8,
}

/// An interface that a class implements, directly or not.
#[derive(Clone, Copy)]
pub struct Implemented {
    pub interface: &'static Class,
    /// Where the rows for its methods begin in the class's `itable`.
    pub first_row: usize,
}

/// A class, an interface, an array type or a primitive type. It prints as in source code.
pub struct Class {
    pub(crate) id: u16,
    pub(crate) descriptor: Mutf8<'static>,
    pub(crate) access: u32,
    pub(crate) loader: &'static Loader,
    /// Where it is in a file, if it came from one.
    pub(crate) definition: Option<(&'static DexCache, &'static ClassDef)>,

    pub(crate) superclass: Option<&'static Class>,
    /// Those that it names itself.
    pub(crate) interfaces: Box<[&'static Class]>,
    /// Those, and all that it inherits. One comes after all that it extends.
    pub(crate) implemented: Box<[Implemented]>,
    /// What it is an array of, and the class of arrays of it.
    pub(crate) component: Option<&'static Class>,
    pub(crate) array: Slot<Class>,

    /// The static ones, and then the others. Each part is sorted by name.
    pub(crate) fields: Box<[Field]>,
    pub(crate) static_count: usize,
    /// The direct ones, and then the virtual ones. Each part is sorted by name.
    pub(crate) methods: &'static [Method],
    pub(crate) direct_count: usize,
    /// What a virtual call runs, by the `vtable_index` of the method that it names.
    pub(crate) vtable: Box<[&'static Method]>,
    /// The same for the methods of interfaces. A row is filled at its first use.
    pub(crate) itable: Box<[Slot<Method>]>,

    pub(crate) shape: Shape,
    /// The bytes of an instance, unless that is an array or a mirror.
    pub(crate) size: u32,
    /// The fields of an instance that keep other objects alive.
    pub(crate) reference_offsets: Box<[u32]>,
    pub(crate) has_finalizer: bool,
    pub(crate) statics_size: u32,
    /// How many of the static fields are references. They lie first.
    pub(crate) static_references: u32,

    /// How far its initialisation has come.
    pub(crate) status: AtomicU32,
    /// The bytes to allocate, once `new-instance` need do nothing else. Until then, too many.
    pub(crate) quick_size: AtomicU32,
    pub(crate) mirror: AtomicU32,
    /// What its initialiser threw.
    pub(crate) failure: AtomicU32,
}

impl Class {
    /// One with no members, which inherits its layout and its virtual methods.
    pub(super) fn blank(
        descriptor: Mutf8<'static>,
        access: u32,
        loader: &'static Loader,
        superclass: Option<&'static Class>,
    ) -> Self {
        Self {
            id: 0,
            descriptor,
            access,
            loader,
            definition: None,
            superclass,
            interfaces: Box::default(),
            implemented: Box::default(),
            component: None,
            array: Slot::default(),
            fields: Box::default(),
            static_count: 0,
            methods: &[],
            direct_count: 0,
            vtable: Box::default(),
            itable: Box::default(),
            shape: superclass.map_or(Shape::Plain, |parent| parent.shape),
            size: superclass.map_or(crate::heap::layout::HEADER, |parent| parent.size),
            reference_offsets: superclass
                .map(|parent| parent.reference_offsets.clone())
                .unwrap_or_default(),
            has_finalizer: superclass.is_some_and(|parent| parent.has_finalizer),
            statics_size: 0,
            static_references: 0,
            status: AtomicU32::new(0),
            quick_size: AtomicU32::new(u32::MAX),
            mirror: AtomicU32::new(0),
            failure: AtomicU32::new(0),
        }
    }

    /// Whether a variable of this type may hold an instance of `other`.
    pub fn is_assignable_from(&self, other: &Class) -> bool {
        if self.is_interface() {
            return self == other || other.implemented.iter().any(|row| row.interface == self);
        }
        if let (Some(ours), Some(theirs)) = (self.component, other.component) {
            return ours.is_assignable_from(theirs);
        }
        other.lineage().any(|ancestor| ancestor == self)
    }

    /// Itself, its superclass, and so on up to `Object`.
    #[inline]
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Class> {
        core::iter::successors(Some(self), |class| class.superclass)
    }

    pub(crate) fn is_interface(&self) -> bool {
        self.access & access::INTERFACE != 0
    }

    /// Whether `new` can make one.
    pub(crate) fn is_instantiable(&self) -> bool {
        self.access & (access::INTERFACE | access::ABSTRACT) == 0 && self.shape != Shape::Mirror
    }

    /// Its letter in a shorty.
    pub(crate) fn letter(&self) -> u8 {
        if self.shape == Shape::Primitive {
            self.descriptor.0[0]
        } else {
            b'L'
        }
    }

    /// If it is an array, each element takes 1 shifted by this many bytes.
    #[inline(always)]
    pub(crate) fn element_shift(&self) -> Option<u8> {
        match self.shape {
            Shape::ObjectArray => Some(2),
            Shape::PrimitiveArray { shift } => Some(shift),
            _ => None,
        }
    }

    /// Two loaders may each have a package of one name, and those are not the same.
    pub(crate) fn shares_package_with(&self, other: &Class) -> bool {
        self.loader.id == other.loader.id
            && descriptor::package_of(self.descriptor) == descriptor::package_of(other.descriptor)
    }

    pub(crate) fn virtual_methods(&self) -> &'static [Method] {
        &self.methods[self.direct_count..]
    }

    pub(crate) fn field_name(&self, field: &Field) -> Mutf8<'static> {
        self.definition.map_or(Mutf8::DAMAGED, |(dex, _)| {
            dex.file.string(dex.file.fields[field.index as usize].name)
        })
    }

    /// The places in `fields` of those with this name. A class may have several, of different
    /// types.
    pub(crate) fn fields_named(&self, name: Mutf8) -> impl Iterator<Item = usize> {
        [self.static_count..self.fields.len(), 0..self.static_count]
            .into_iter()
            .flat_map(move |part| {
                let before = self.fields[part.clone()]
                    .partition_point(|field| self.field_name(field) < name);
                part.skip(before)
                    .take_while(move |&place| self.field_name(&self.fields[place]) == name)
            })
    }

    pub(crate) fn source_file(&self) -> Option<Mutf8<'static>> {
        let (dex, definition) = self.definition?;
        dex.file.try_string(definition.source_file)
    }

    #[inline(always)]
    pub(crate) fn mirror_if_made(&self) -> Option<Ref> {
        Ref::from_word(self.mirror.load(Acquire))
    }

    /// Its name as in source code, such as `java.lang.String[]`.
    pub fn pretty_name(&self) -> String {
        descriptor::pretty(self.descriptor)
    }
}

impl PartialEq for Class {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self, other)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.pretty_name())
    }
}

impl Thread {
    /// The `java.lang.Class` that stands for a class. It is made when it is first asked for.
    pub fn mirror_of(&mut self, class: &Class) -> Outcome<Ref> {
        if let Some(mirror) = class.mirror_if_made() {
            return Ok(mirror);
        }
        let (memory, known) = (&self.vm.heap.memory, self.vm.known());
        let mirror = self.allocate(known.class, (known.statics + class.statics_size).into())?;
        memory.store(mirror, known.class_id, class.id.into());
        memory.store(
            mirror,
            known.class_loader,
            class.loader.object.map_or(0, Ref::address),
        );
        // If another thread was quicker, ours is garbage.
        let _ = class
            .mirror
            .compare_exchange(0, mirror.address(), AcqRel, Acquire);
        Ok(class.mirror_if_made().unwrap_or(mirror))
    }
}
