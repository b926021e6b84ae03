//! A file's methods and structures as plain lines, for a program that makes up calls.

use crate::Result;
use crate::ast::{Field, Kind, Type};

/// One line for each method and each structured parcelable in `source`:
///
/// ```
/// let lines = aidl::outline("IA.aidl", "package p; interface IA { oneway void b(in int[] c); }");
/// assert_eq!(lines.unwrap(), "oneway p.IA b 1 int[]\n");
/// ```
pub fn outline(file: &str, source: &str) -> Result<String> {
    let document = crate::parser::parse(file, source).map_err(|error| error.in_file(file))?;
    let types = |fields: &[Field]| -> String {
        fields
            .iter()
            .map(|field| format!(" {}", spell(&field.ty)))
            .collect()
    };
    let mut lines = String::new();
    for declaration in &document.declarations {
        let (package, name) = (&document.package, &declaration.name.text);
        match &declaration.kind {
            Kind::Parcelable(fields) => lines += &format!("parcelable {name}{}\n", types(fields)),
            Kind::Interface(methods) => lines.extend(methods.iter().map(|method| {
                let kind = if method.oneway { "oneway" } else { "method" };
                let (text, code, types) =
                    (&method.name.text, method.code, types(&method.parameters));
                format!("{kind} {package}.{name} {text} {code}{types}\n")
            })),
            _ => {}
        }
    }
    Ok(lines)
}

fn spell(ty: &Type) -> String {
    match ty.arguments.first() {
        Some(element) => spell(element) + "[]",
        None => ty.name.rsplit('.').next().unwrap_or_default().into(),
    }
}
