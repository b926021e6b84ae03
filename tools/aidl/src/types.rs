//! Gives each AIDL type its Rust type.

use std::collections::BTreeMap;

use crate::ast::{Declaration, Document, Kind, Type};
use crate::{Compiler, Error, Result};

/// What the names in one document mean.
pub struct Types<'a> {
    pub compiler: &'a Compiler,
    pub declared: &'a BTreeMap<&'a str, &'a Declaration>,
    pub document: &'a Document,
}

/// How a method takes a value of some type.
pub enum Passing {
    ByValue,
    ByReference,
    /// As `Option<&T>`, or `Option<&str>` and `Option<&[T]>` if it has to be dereferenced.
    Nullable {
        deref: bool,
    },
}

fn primitive(name: &str) -> Option<&'static str> {
    Some(match name {
        "boolean" => "bool",
        "byte" => "u8",
        "char" => "u16",
        "int" => "i32",
        "long" => "i64",
        "float" => "f32",
        "double" => "f64",
        _ => return None,
    })
}

impl Types<'_> {
    /// The type of a field or a result.
    pub fn owned(&self, ty: &Type) -> Result<String> {
        let plain = self.plain(ty)?;
        if !ty.nullable {
            return Ok(plain);
        }
        if self.is_copy(ty) {
            return Err(Error::at(ty.line, "a number cannot be @nullable"));
        }
        Ok(format!("Option<{plain}>"))
    }

    /// The type of a parameter.
    pub fn borrowed(&self, ty: &Type) -> Result<String> {
        let target = match (ty.name.as_str(), ty.arguments.as_slice()) {
            ("String", []) => "str".into(),
            ("List", [item]) => format!("[{}]", self.owned(item)?),
            ("List", []) => "[__parcel::Value]".into(),
            _ => self.plain(ty)?,
        };
        match self.passing(ty) {
            Passing::ByValue => self.owned(ty),
            Passing::ByReference => Ok(format!("&{target}")),
            Passing::Nullable { .. } => Ok(format!("Option<&{target}>")),
        }
    }

    pub fn passing(&self, ty: &Type) -> Passing {
        let deref = matches!(ty.name.as_str(), "String" | "List");
        if self.is_copy(ty) {
            Passing::ByValue
        } else if ty.nullable {
            Passing::Nullable { deref }
        } else {
            Passing::ByReference
        }
    }

    pub fn kind(&self, name: &str) -> Option<&Kind> {
        self.declared.get(name).map(|declaration| &declaration.kind)
    }

    pub fn is_copy(&self, ty: &Type) -> bool {
        primitive(&ty.name).is_some() || matches!(self.kind(&ty.name), Some(Kind::Enum(_)))
    }

    fn plain(&self, ty: &Type) -> Result<String> {
        let name = ty.name.as_str();
        Ok(match (name, ty.arguments.as_slice()) {
            ("List", [item]) => format!("__parcel::generated::Vec<{}>", self.owned(item)?),
            ("List", []) => "__parcel::generated::Vec<__parcel::Value>".into(),
            ("List", _) => return Err(Error::at(ty.line, "a List takes one type: List<String>")),
            ("Map", [key, value]) if key.name == "String" && !key.nullable => {
                let (key, value) = (self.owned(key)?, self.owned(value)?);
                format!("__parcel::generated::BTreeMap<{key}, {value}>")
            }
            ("Map", [key, _]) => {
                let why = format!(
                    "The type of key in map must be String, but it is '{}'",
                    key.name
                );
                return Err(Error::at(ty.line, why));
            }
            // An app may have declared a type of that name before the language had maps.
            ("Map", []) if self.kind(name).is_none() => "__parcel::ValueMap".into(),
            ("Map", [_] | [_, _, _, ..]) => {
                return Err(Error::at(
                    ty.line,
                    "a Map takes two types: Map<String, String>",
                ));
            }
            (_, [_, ..]) => return Err(Error::at(ty.line, format!("`{name}` takes no types"))),
            ("String", _) => "__parcel::generated::String".into(),
            ("IBinder", _) => "__parcel::Binder".into(),
            ("ParcelFileDescriptor", _) => "__parcel::ParcelFileDescriptor".into(),
            _ => primitive(name)
                .map(String::from)
                .or_else(|| self.named(name))
                .ok_or_else(|| Error::at(ty.line, format!("unknown type `{name}`")))?,
        })
    }

    fn named(&self, name: &str) -> Option<String> {
        let hand_written = || {
            Some(format!(
                "{}::{name}",
                self.compiler.parcelables_from.as_ref()?
            ))
        };
        match self.kind(name) {
            Some(Kind::Interface(_)) => Some(format!("__parcel::Strong<dyn super::{name}>")),
            Some(Kind::HandWritten(path)) => path.clone().or_else(hand_written),
            Some(_) => Some(format!("super::{name}")),
            None => hand_written(),
        }
    }
}
