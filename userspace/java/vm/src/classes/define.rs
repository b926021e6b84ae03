//! Makes a class of its definition in a file. Android: `ClassLinker::DefineClass` and `LinkClass`.
//!
//! Only its supertypes are loaded with it. The types that its fields and methods name are not, so a
//! class that mentions something absent works until that very thing is used.

use super::{Class, DexCache, Field, Method, Shape, Strength};
use crate::Thread;
use crate::exceptions::*;
use crate::value::is_wide;
use alloc::{boxed::Box, vec::Vec};
use dex::class::{ClassDef, List};
use dex::{NO_INDEX, access, descriptor};

impl Thread {
    pub(super) fn define_class(
        &mut self,
        dex: &'static DexCache,
        definition: &'static ClassDef,
    ) -> Outcome<&'static Class> {
        let descriptor = dex.file.descriptor(definition.class);
        if self.defining.contains(&(dex.loader.id, descriptor)) {
            return Err(self.throw(CLASS_CIRCULARITY, descriptor::pretty(descriptor)));
        }
        self.check_native_stack()?;
        self.defining.push((dex.loader.id, descriptor));
        let class = self.load_supertypes(dex, definition);
        self.defining.pop();

        let mut class = class?;
        let methods = load_members(&mut class, dex, definition).map_err(|damage| {
            self.throw(
                CLASS_FORMAT,
                format_args!("{class} in {}: {damage}", dex.location),
            )
        })?;
        lay_out_fields(&mut class);
        if dex.loader.object.is_none() {
            give_special_shape(&mut class);
        }
        let class = self.link(class, methods)?;
        if self.vm.options.log_classes {
            log::info!(target: "art", "Loaded class {descriptor} from {}", dex.location);
        }
        Ok(dex.loader.remember(class))
    }

    fn load_supertypes(
        &mut self,
        dex: &'static DexCache,
        definition: &'static ClassDef,
    ) -> Outcome<Class> {
        let descriptor = dex.file.descriptor(definition.class);
        let is_root = dex.loader.object.is_none() && definition.superclass == NO_INDEX;
        let superclass = (!is_root)
            .then(|| self.resolve_type(dex, definition.superclass))
            .transpose()?;
        let mut class = Class::blank(descriptor, definition.access, dex.loader, superclass);
        class.definition = Some((dex, definition));

        if let Some(parent) = superclass {
            if parent.access & (access::FINAL | access::INTERFACE) != 0 {
                // A JVM throws the first for both.
                let (error, what) = if parent.is_interface() {
                    (INCOMPATIBLE_CLASS_CHANGE, "an interface")
                } else {
                    (VERIFY, "declared final")
                };
                let message = format_args!("Superclass {parent} of {class} is {what}");
                return Err(self.throw(error, message));
            }
            self.check_class_access(&class, parent)?;
        }
        let listed = dex
            .file
            .type_list(definition.interfaces)
            .map_err(|damage| {
                self.throw(
                    CLASS_FORMAT,
                    format_args!("{class} in {}: {damage}", dex.location),
                )
            })?;
        let load = |&index: &u16| {
            let interface = self.resolve_type(dex, index.into())?;
            if !interface.is_interface() {
                let message =
                    format_args!("Class {class} implements non-interface class {interface}");
                return Err(self.throw(INCOMPATIBLE_CLASS_CHANGE, message));
            }
            self.check_class_access(&class, interface)?;
            Ok(interface)
        };
        class.interfaces = listed.iter().map(load).collect::<Outcome<_>>()?;
        Ok(class)
    }
}

/// Puts the fields in the class, and gives the methods, which are still to be linked.
fn load_members(
    class: &mut Class,
    dex: &'static DexCache,
    definition: &ClassDef,
) -> dex::Result<Vec<Method>> {
    let mut members = dex.file.members(definition)?;
    class.static_count = members.count(List::StaticFields);
    class.direct_count = members.count(List::DirectMethods);
    let field_count = class.static_count + members.count(List::InstanceFields);
    let method_count = class.direct_count + members.count(List::VirtualMethods);
    if field_count.max(method_count) > usize::from(u16::MAX) {
        return Err(dex::Damage("it has more than 65,535 fields or methods"));
    }

    let mut fields = Vec::with_capacity(field_count);
    for (list, kind) in [
        (List::StaticFields, access::STATIC),
        (List::InstanceFields, 0),
    ] {
        members.read(list, |member| {
            let value_type = dex.file.fields[member.index as usize].value_type;
            fields.push(Field {
                index: member.index,
                // The list decides where it is stored, so the flag must not say otherwise.
                access: member.access & !access::STATIC | kind,
                offset: 0,
                letter: match *dex.file.descriptor(value_type).0 {
                    [primitive] => primitive,
                    _ => b'L',
                },
            });
        })?;
    }
    class.fields = fields.into();

    let mut methods = Vec::with_capacity(method_count);
    for list in [List::DirectMethods, List::VirtualMethods] {
        members.read(list, |member| {
            methods.push(Method::new(dex, member, methods.len() as u16))
        })?;
    }
    if methods[class.direct_count..].iter().any(Method::is_static) {
        return Err(dex::Damage("a virtual method is static"));
    }
    Ok(methods)
}

fn lay_out_fields(class: &mut Class) {
    let (statics, others) = class.fields.split_at_mut(class.static_count);
    class.statics_size = lay_out(statics, 0);
    class.static_references = statics.iter().filter(|field| field.letter == b'L').count() as u32;
    // An instance starts with the fields of its superclass, so that class's code works on it.
    class.size = lay_out(others, class.size);
    let added = others
        .iter()
        .filter(|field| field.letter == b'L')
        .map(|field| field.offset);
    class.reference_offsets = class
        .reference_offsets
        .iter()
        .copied()
        .chain(added)
        .collect();
}

/// Gives each field its offset: references, other words, and then wide ones. Returns their end.
fn lay_out(fields: &mut [Field], mut end: u32) -> u32 {
    let group_of = |field: &Field| match field.letter {
        b'L' => 0,
        letter => 1 + u8::from(is_wide(letter)),
    };
    for (group, size) in [(0, 4), (1, 4), (2, 8)] {
        for field in fields.iter_mut().filter(|field| group_of(field) == group) {
            field.offset = end.next_multiple_of(size);
            end = field.offset + size;
        }
    }
    end
}

/// Marks the few classes that the collector treats in a way of their own. Subclasses inherit that.
fn give_special_shape(class: &mut Class) {
    class.shape = match class.descriptor.0 {
        b"Ljava/lang/Class;" => Shape::Mirror,
        b"Ljava/lang/ref/SoftReference;" => Shape::Reference(Strength::Soft),
        b"Ljava/lang/ref/WeakReference;" => Shape::Reference(Strength::Weak),
        b"Ljava/lang/ref/PhantomReference;" => Shape::Reference(Strength::Phantom),
        _ => return,
    };
    if let Shape::Reference(_) = class.shape {
        let referent = class.field_offset("referent");
        let strong = class
            .reference_offsets
            .iter()
            .copied()
            .filter(|&offset| offset != referent);
        class.reference_offsets = strong.collect::<Box<_>>();
    }
}
