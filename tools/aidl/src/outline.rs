//! A file's methods and types as plain lines, for a program that reads calls or makes them up.
//!
//! ```text
//! interface NAME
//! method DESCRIPTOR NAME CODE FIELD… -> FIELD…     what the call has, and what the reply has
//! oneway DESCRIPTOR NAME CODE FIELD… ->
//! parcelable NAME FIELD…
//! union NAME FIELD…
//! enum NAME NAME:VALUE…
//! ```
//!
//! A field is `NAME:TYPE`. `T[]` is a list, `T{}` a map from strings, and `*` any tagged value.

use crate::Result;
use crate::ast::{Field, Kind, Method, Type};

/// The lines for all that `source` declares.
///
/// ```
/// let source = "package p; interface IA { int b(in int[] c, out String[] d); }";
/// let lines = "interface IA\nmethod p.IA b 1 c:int[] d.length:int -> return:int d:String[]\n";
/// assert_eq!(aidl::outline("IA.aidl", source).unwrap(), lines);
/// ```
pub fn outline(file: &str, source: &str) -> Result<String> {
    let document = crate::parser::parse(file, source).map_err(|error| error.in_file(file))?;
    let words = |fields: &[Field]| String::from_iter(fields.iter().map(word));
    let mut lines = String::new();
    for declaration in &document.declarations {
        let name = &declaration.name.text;
        match &declaration.kind {
            Kind::Parcelable(fields) => lines += &format!("parcelable {name}{}\n", words(fields)),
            Kind::Union(fields) => lines += &format!("union {name}{}\n", words(fields)),
            Kind::Enum(values) => {
                let values = values
                    .iter()
                    .map(|(it, value)| format!(" {}:{value}", it.text));
                lines += &format!("enum {name}{}\n", String::from_iter(values));
            }
            Kind::Interface(methods) => {
                let descriptor = format!("{}.{name}", document.package);
                let descriptor = descriptor.trim_start_matches('.');
                lines += &format!("interface {name}\n");
                lines.extend(methods.iter().map(|it| method(descriptor, it)));
            }
            Kind::HandWritten(_) => {}
        }
    }
    Ok(lines)
}

fn method(descriptor: &str, method: &Method) -> String {
    let kind = if method.oneway { "oneway" } else { "method" };
    let mut line = format!("{kind} {descriptor} {} {}", method.name.text, method.code);
    for parameter in &method.parameters {
        if parameter.is_sent() {
            line += &word(parameter);
        } else if parameter.ty.is_array {
            line += &format!(" {}.length:int", parameter.name.text);
        }
    }
    line += " ->";
    line.extend((method.result.iter()).map(|ty| format!(" return:{}", spell(ty))));
    let returned = method.parameters.iter().filter(|it| it.is_returned());
    line.extend(returned.map(word));
    line + "\n"
}

fn word(field: &Field) -> String {
    format!(" {}:{}", field.name.text, spell(&field.ty))
}

fn spell(ty: &Type) -> String {
    let item = || ty.arguments.last().map_or("*".into(), spell);
    match ty.name.rsplit('.').next().unwrap_or_default() {
        "List" => item() + "[]",
        "Map" => item() + "{}",
        name => name.into(),
    }
}
