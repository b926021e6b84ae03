//! What reflection learns of a class's fields and methods. Android: `java_lang_Class.cc`.
//!
//! Java names a member by its class and its *slot*, which is its place among that class's. Only
//! `methodTypes` and `fieldType` load other classes.

use super::{Natives, class::new_classes};
use crate::classes::Field;
use crate::exceptions::{ILLEGAL_ARGUMENT, Outcome};
use crate::{Class, Method, Ref, Thread, natives};
use alloc::{string::String, string::ToString, vec::Vec};
use dex::{Mutf8, access};

pub const NATIVES: &[Natives] = natives! {
    "Ldalvik/system/VMMembers;" {
        "methodCount" => |_: &mut Thread, class: &'static Class| Ok(class.methods.len() as i32),
        "findMethod" => find_method,
        "methodName" => method_name,
        "methodFlags" => method_flags,
        "methodDescriptor" => method_descriptor,
        "methodTypes" => method_types,
        "fieldCount" => |_: &mut Thread, class: &'static Class| Ok(class.fields.len() as i32),
        "fieldName" => field_name,
        "fieldFlags" => field_flags,
        "fieldType" => field_type,
        "fieldOffset" => field_offset,
        "staticBase" => |_: &mut Thread, class: &'static Class, _slot: i32| Ok(class),
    }
};

fn member<T>(thread: &mut Thread, members: &'static [T], slot: i32) -> Outcome<&'static T> {
    let found = members.get(slot as usize);
    found.ok_or_else(|| thread.throw(ILLEGAL_ARGUMENT, format_args!("no member has slot {slot}")))
}

pub fn method_at(
    thread: &mut Thread,
    class: &'static Class,
    slot: i32,
) -> Outcome<&'static Method> {
    member(thread, class.methods, slot)
}

pub fn field_at(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<&'static Field> {
    member(thread, &class.fields, slot)
}

/// Programs compare the names of members with `==`.
fn interned(thread: &mut Thread, name: Mutf8) -> Outcome<Ref> {
    let name = thread.new_string_from(name)?;
    Ok(thread.vm.intern(name, false))
}

fn find_method(thread: &mut Thread, class: &'static Class, name: Ref, from: i32) -> Outcome<i32> {
    let name = thread.vm.string_encoded(name);
    let mut slots = class
        .methods_named(Mutf8(&name))
        .map(|method| i32::from(method.place));
    Ok(slots.find(|&slot| slot >= from).unwrap_or(-1))
}

fn method_name(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<Ref> {
    let name = method_at(thread, class, slot)?.name();
    interned(thread, name)
}

fn method_flags(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<i32> {
    Ok(method_at(thread, class, slot)?.access as i32)
}

fn method_descriptor(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<String> {
    Ok(method_at(thread, class, slot)?.signature().to_string())
}

/// The result's type first, and then the parameters'.
pub fn types_of(thread: &mut Thread, method: &Method) -> Outcome<Vec<&'static Class>> {
    let signature = method.signature();
    let parameters = signature.parameters().iter().map(|&index| index.into());
    let indices = core::iter::once(signature.return_type()).chain(parameters);
    indices
        .map(|index| thread.resolve_type(method.dex, index))
        .collect()
}

fn method_types(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<Ref> {
    let method = method_at(thread, class, slot)?;
    let types = types_of(thread, method)?;
    new_classes(thread, &types)
}

fn field_name(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<Ref> {
    let name = class.field_name(field_at(thread, class, slot)?);
    interned(thread, name)
}

fn field_flags(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<i32> {
    Ok(field_at(thread, class, slot)?.access as i32)
}

fn field_type(
    thread: &mut Thread,
    class: &'static Class,
    slot: i32,
) -> Outcome<Option<&'static Class>> {
    let index = field_at(thread, class, slot)?.index as usize;
    let in_file = class
        .definition
        .map(|(dex, _)| thread.resolve_type(dex, dex.file.fields[index].value_type.into()));
    in_file.transpose()
}

/// From the start of an instance, or of the `Class` object if the field is static.
fn field_offset(thread: &mut Thread, class: &'static Class, slot: i32) -> Outcome<i64> {
    let field = field_at(thread, class, slot)?;
    let start = if field.access & access::STATIC == 0 {
        0
    } else {
        thread.vm.known().statics
    };
    Ok((start + field.offset).into())
}
