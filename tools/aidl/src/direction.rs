//! `in`, `out` and `inout`. Android: `AidlArgument::CheckValid`, and the Rust backend's stubs.
//!
//! No memory is shared. The callee changes a value of its own, the reply carries that back, and
//! the proxy stores it where the caller's was. For `out`, the callee's value starts empty.

use crate::ast::{Direction, Field, Kind, Type};
use crate::names::{identifier, variant};
use crate::parser::MAX_DEPTH;
use crate::types::Types;
use crate::{Error, Result};

/// Refuses a direction that the parameter's type cannot have: in Java, a callee can change only
/// an array, a collection or a parcelable.
pub fn check(types: &Types, parameter: &Field) -> Result<()> {
    let Some(direction) = parameter.direction.filter(|_| parameter.is_returned()) else {
        return Ok(());
    };
    let ty = &parameter.ty;
    let (what, allowed) = match (ty.name.as_str(), types.kind(&ty.name)) {
        ("ParcelFileDescriptor", _) if direction == Direction::InOut => return Ok(()),
        (name @ "ParcelFileDescriptor", _) => (name, "in or inout"),
        (name @ ("String" | "IBinder"), _) => (name, "in"),
        (_, Some(Kind::Interface(_))) => ("interface", "in"),
        (_, Some(Kind::Enum(_))) => ("enum", "in"),
        (name, _) if types.is_copy(ty) => (name, "in"),
        _ => return Ok(()),
    };
    let (name, direction) = (&parameter.name, direction.keyword());
    let why = format!("because {what} can only be an {allowed} parameter.");
    let message = format!("'{}' can't be an {direction} parameter {why}", name.text);
    Err(Error::at(name.line, message))
}

/// An `out` or `inout` parameter, in Rust.
pub struct Output {
    /// What the method gets a `&mut` of.
    pub ty: String,
    /// The expression with which the stub makes it.
    pub first_value: String,
}

impl Output {
    pub fn of(types: &Types, parameter: &Field) -> Result<Self> {
        let ty = &parameter.ty;
        let (ty, first_value) = match ty.arguments.as_slice() {
            _ if parameter.is_sent() => (types.owned(ty)?, "_data.read()?".into()),
            [item] if ty.is_array => {
                let (item, empty) = emptiable(types, item)?;
                let array = format!("__parcel::generated::Vec<{item}>");
                if ty.nullable {
                    (
                        format!("Option<{array}>"),
                        format!("_data.nullable_out_array(|| {empty})?"),
                    )
                } else {
                    (array, format!("_data.out_array(|| {empty})?"))
                }
            }
            _ => emptiable(types, ty)?,
        };
        Ok(Self { ty, first_value })
    }
}

/// A Rust type for `ty`, and its empty value. A type that has none, such as a binder, is put in
/// an `Option` for the callee to fill.
fn emptiable(types: &Types, ty: &Type) -> Result<(String, String)> {
    let owned = types.owned(ty)?;
    Ok(match empty(types, ty, 0) {
        Some(empty) => (owned, empty),
        None => (format!("Option<{owned}>"), "None".into()),
    })
}

fn empty(types: &Types, ty: &Type, depth: usize) -> Option<String> {
    let name = ty.name.as_str();
    let of = |field: &Field| empty(types, &field.ty, depth + 1);
    match (name, types.kind(name)) {
        _ if ty.nullable => Some("None".into()),
        _ if depth > MAX_DEPTH => None,
        ("IBinder" | "ParcelFileDescriptor", _) | (_, Some(Kind::Interface(_))) => None,
        (_, Some(Kind::Parcelable(fields))) => {
            let member =
                |field: &Field| Some(format!("{}: {}, ", identifier(&field.name), of(field)?));
            let members: Option<String> = fields.iter().map(member).collect();
            Some(format!("super::{name} {{ {}}}", members?))
        }
        (_, Some(Kind::Union(fields))) => {
            let first = fields.first()?;
            Some(format!(
                "super::{name}::{}({})",
                variant(&first.name),
                of(first)?
            ))
        }
        _ => Some("Default::default()".into()),
    }
}
