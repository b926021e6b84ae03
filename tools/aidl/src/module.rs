//! Generates the Rust file: a module for each declaration, which holds it and
//! its constants, and a table of all interfaces.

use std::collections::{BTreeMap, BTreeSet};

use crate::ast::{Constant, Declaration, Document, Field, Kind, Name, Value};
use crate::names::{doc, identifier, snake_case, variant};
use crate::types::Types;
use crate::{Compiler, Error, Result, interface};

pub fn generate(compiler: &Compiler, documents: &[Document]) -> Result<String> {
    let mut declared = BTreeMap::new();
    for document in documents {
        for declaration in &document.declarations {
            let Name { text, line, .. } = &declaration.name;
            if declared.insert(text.as_str(), declaration).is_some() {
                let error = Error::at(*line, format!("`{text}` is declared twice"));
                return Err(error.in_file(&document.file));
            }
        }
    }
    let mut rust = String::new();
    for document in documents {
        let types = Types {
            compiler,
            declared: &declared,
            document,
        };
        for declaration in &document.declarations {
            rust += &module(&types, declaration).map_err(|error| error.in_file(&document.file))?;
        }
    }
    rust += "/// Each interface's descriptor, with the code and name of each of its methods.
#[allow(dead_code)]
pub static INTERFACES: &[(&str, &[(u32, &str)])] = &[\n";
    declared.retain(|_, declaration| matches!(declaration.kind, Kind::Interface(_)));
    for name in BTreeSet::from_iter(declared.keys().chain(compiler.also_listed)) {
        let aidl = format!("<dyn {name} as {}::Aidl>", compiler.parcel_crate);
        rust += &format!("    ({aidl}::DESCRIPTOR, {aidl}::METHODS),\n");
    }
    Ok(rust + "];\n")
}

fn module(types: &Types, declaration: &Declaration) -> Result<String> {
    let body = match &declaration.kind {
        Kind::HandWritten(_) => return Ok(String::new()),
        Kind::Interface(methods) => interface::generate(types, &declaration.name, methods)?,
        Kind::Parcelable(fields) => parcelable(types, declaration, fields)?,
        Kind::Union(fields) => union(types, declaration, fields)?,
        Kind::Enum(enumerators) => enumeration(&declaration.name, enumerators),
    };
    let constants = declaration.constants.iter().map(constant);
    let constants = constants.collect::<Result<String>>()?;
    let name = &declaration.name.text;
    let (module, parcel) = (snake_case(name), &types.compiler.parcel_crate);
    // AIDL, not Rust's taste, decides how many arguments there are and which are used.
    Ok(format!(
        "/// `{name}` and its constants.
#[allow(unused, clippy::all)]
pub mod r#{module} {{
    use {parcel} as __parcel;

{constants}{body}}}
pub use self::r#{module}::{name};\n\n"
    ))
}

fn constant(Constant { name, ty, value }: &Constant) -> Result<String> {
    let fits = |value: &i64, bits: u32| (-1 << (bits - 1)..1 << bits).contains(value);
    let (ty, value) = match (ty.name.as_str(), value) {
        ("byte", Value::Integer(value)) if fits(value, 8) => ("u8", (*value as u8).to_string()),
        ("int", Value::Integer(value)) if fits(value, 32) => ("i32", (*value as i32).to_string()),
        ("long", Value::Integer(value)) => ("i64", value.to_string()),
        ("boolean", Value::Boolean(value)) => ("bool", value.to_string()),
        ("String", Value::Text(text)) => ("&str", format!("\"{text}\"")),
        (ty, _) => return Err(Error::at(name.line, format!("this value is no {ty}"))),
    };
    let (doc, name) = (doc(name), &name.text);
    Ok(format!(
        "    {doc}\n    pub const {name}: {ty} = {value};\n"
    ))
}

/// The comment and the derives of a parcelable or a union.
fn attributes(declaration: &Declaration) -> String {
    let asked = declaration.derives.iter().map(String::as_str);
    let mut derives: Vec<&str> = asked.chain(["Clone", "Debug"]).collect();
    derives.sort();
    derives.dedup();
    format!(
        "{} #[derive({})]",
        doc(&declaration.name),
        derives.join(", ")
    )
}

fn parcelable(types: &Types, declaration: &Declaration, fields: &[Field]) -> Result<String> {
    let (attributes, name) = (attributes(declaration), &declaration.name.text);
    let mut rust = format!("    __parcel::parcelable! {{ {attributes} pub struct {name} {{\n");
    for Field { name, ty, .. } in fields {
        let (doc, name, ty) = (doc(name), identifier(name), types.owned(ty)?);
        rust += &format!("        {doc} pub {name}: {ty},\n");
    }
    Ok(rust + "    } }\n")
}

fn enumeration(name: &Name, enumerators: &[(Name, i64)]) -> String {
    let (comment, name) = (doc(name), &name.text);
    let derives = "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]";
    let mut rust = format!("    __parcel::parcelable! {{ {comment} {derives} pub enum {name} {{\n");
    rust += "        #[default]\n";
    for (name, value) in enumerators {
        rust += &format!("        {} {} = {value},\n", doc(name), variant(name));
    }
    rust + "    } }\n"
}

/// A union travels as the index of the field that is set, and then that field.
fn union(types: &Types, declaration: &Declaration, fields: &[Field]) -> Result<String> {
    let [mut variants, mut writes, mut reads] = [const { String::new() }; 3];
    for (tag, Field { name, ty, .. }) in fields.iter().enumerate() {
        let (doc, name, ty) = (doc(name), variant(name), types.owned(ty)?);
        variants += &format!("        {doc} {name}({ty}),\n");
        writes += &format!("Self::{name}(value) => parcel.write(&{tag}i32).write(value), ");
        reads += &format!("{tag} => Ok(Some(Self::{name}(reader.read()?))), ");
    }
    let (attributes, name) = (attributes(declaration), &declaration.name.text);
    Ok(format!(
        "    {attributes}
    pub enum {name} {{
{variants}    }}

    impl __parcel::Serialize for {name} {{
        fn serialize(&self, parcel: &mut __parcel::Parcel) {{
            parcel.write(&true);
            match self {{ {writes}}};
        }}

        fn serialize_null(parcel: &mut __parcel::Parcel) {{
            parcel.write(&false);
        }}
    }}

    impl __parcel::Deserialize for {name} {{
        fn deserialize_nullable(reader: &mut __parcel::Reader) -> __parcel::Result<Option<Self>> {{
            if !reader.read::<bool>()? {{
                return Ok(None);
            }}
            reader.nested(|reader| match reader.read::<i32>()? {{
                {reads}_ => Err(__parcel::Error::BadParcelable(\"no such {name}\".into())),
            }})
        }}
    }}
"
    ))
}
