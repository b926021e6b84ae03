//! All that callers of a file's interfaces rely on, one fact a line.
//! Android: `aidl --dumpapi`, and the files in `frameworks/base/api`.
//!
//! Each line stands alone, so a later version is compatible if it still has every line.

use crate::Result;
use crate::ast::{Declaration, Field, Kind, Method, Type, Value};

/// The facts about each declaration in `source`:
///
/// ```
/// let facts = aidl::api("IA.aidl", "package p; interface IA { oneway void b(in int[] c); }");
/// assert_eq!(facts.unwrap(), ["p.IA interface", "p.IA method 1: oneway void b(List<int>)"]);
/// ```
pub fn api(file: &str, source: &str) -> Result<Vec<String>> {
    let document = crate::parser::parse(file, source).map_err(|error| error.in_file(file))?;
    let mut lines = Vec::new();
    for declaration in &document.declarations {
        let owner = format!("{}.{}", document.package, declaration.name.text);
        let facts = facts(declaration).into_iter();
        lines.extend(facts.map(|fact| format!("{owner} {fact}")));
    }
    Ok(lines)
}

fn facts(declaration: &Declaration) -> Vec<String> {
    let (keyword, members) = match &declaration.kind {
        Kind::Interface(methods) => ("interface", methods.iter().map(method).collect()),
        Kind::Parcelable(fields) => ("parcelable", numbered(fields)),
        Kind::Union(fields) => ("union", numbered(fields)),
        Kind::HandWritten(_) => ("parcelable", Vec::new()),
        Kind::Enum(enumerators) => {
            let values = enumerators.iter();
            let values = values.map(|(name, number)| format!("value {number}: {}", name.text));
            ("enum", values.collect())
        }
    };
    let mut facts = vec![keyword.to_owned()];
    for derive in &declaration.derives {
        facts.push(format!("derives {derive}"));
    }
    for constant in &declaration.constants {
        let value = match &constant.value {
            Value::Integer(number) => number.to_string(),
            Value::Boolean(truth) => truth.to_string(),
            Value::Text(text) => format!("\"{text}\""),
        };
        let (ty, name) = (spell(&constant.ty), &constant.name.text);
        facts.push(format!("const {ty} {name} = {value}"));
    }
    facts.extend(members);
    facts
}

fn method(method: &Method) -> String {
    let default = if method.has_default { "default " } else { "" };
    let oneway = if method.oneway { "oneway " } else { "" };
    let result = method.result.as_ref().map_or("void".into(), spell);
    let types = method.parameters.iter().map(parameter);
    let (code, name) = (method.code, &method.name.text);
    let types = Vec::from_iter(types).join(", ");
    format!("method {code}: {default}{oneway}{result} {name}({types})")
}

fn parameter(field: &Field) -> String {
    let direction = field.direction.filter(|_| field.is_returned());
    match (direction, field.ty.arguments.as_slice()) {
        (None, _) => spell(&field.ty),
        (Some(way), [item]) if field.ty.is_array => format!("{} {}[]", way.keyword(), spell(item)),
        (Some(way), _) => format!("{} {}", way.keyword(), spell(&field.ty)),
    }
}

/// In a parcel, a field is known only by its place.
fn numbered(fields: &[Field]) -> Vec<String> {
    let describe = |(place, field): (usize, &Field)| {
        format!("field {place}: {} {}", spell(&field.ty), field.name.text)
    };
    fields.iter().enumerate().map(describe).collect()
}

fn spell(ty: &Type) -> String {
    let nullable = if ty.nullable { "@nullable " } else { "" };
    if ty.arguments.is_empty() {
        return format!("{nullable}{}", ty.name);
    }
    let arguments = Vec::from_iter(ty.arguments.iter().map(spell)).join(", ");
    format!("{nullable}{}<{arguments}>", ty.name)
}
