//! Parses an AIDL file, by recursive descent.

use std::collections::BTreeSet;

use crate::ast::{Constant, Declaration, Direction, Document, Field, Kind, Method, Name};
use crate::ast::{Type, Value};
use crate::constant::{self, Scope};
use crate::lexer::Tokens;
use crate::{Error, Result};

/// How deep types and expressions may nest.
pub const MAX_DEPTH: usize = 32;
/// The highest number that a method may be given; its code is one more.
const LAST_METHOD_ID: i64 = 0x00ff_fffe;

#[derive(Default)]
struct Annotations {
    nullable: bool,
    has_default: bool,
    derives: Vec<String>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    scope: Scope,
    /// The constants of the declaration being parsed.
    constants: Vec<Constant>,
}

pub fn parse(file: &str, source: &str) -> Result<Document> {
    let mut parser = Parser {
        tokens: Tokens::new(source)?,
        scope: Scope::new(),
        constants: Vec::new(),
    };
    let (mut package, mut declarations) = (String::new(), Vec::new());
    if parser.tokens.accept("package") {
        package = parser.tokens.word()?.into();
        parser.tokens.expect(";")?;
    }
    // With one namespace, an import has nothing to say.
    while parser.tokens.accept("import") {
        parser.tokens.word()?;
        parser.tokens.expect(";")?;
    }
    while !parser.tokens.peek().is_empty() {
        declarations.push(parser.declaration()?);
    }
    Ok(Document {
        file: file.into(),
        package,
        declarations,
    })
}

impl Parser<'_> {
    fn declaration(&mut self) -> Result<Declaration> {
        let doc = self.tokens.doc();
        let derives = self.annotations()?.derives;
        let oneway = self.tokens.accept("oneway");
        let keyword = self.tokens.peek();
        if !matches!(keyword, "interface" | "parcelable" | "union" | "enum") {
            let keywords = "`interface`, `parcelable`, `union` or `enum`";
            return Err(self.tokens.expected(keywords));
        }
        self.tokens.advance();
        let name = self.tokens.name(doc)?;
        let kind = match keyword {
            "interface" => Kind::Interface(self.methods(oneway)?),
            "enum" => Kind::Enum(self.enumerators()?),
            "union" => Kind::Union(self.fields()?),
            _ if self.tokens.peek() == "{" => Kind::Parcelable(self.fields()?),
            _ => Kind::HandWritten(self.rust_type()?),
        };
        self.scope.clear();
        Ok(Declaration {
            name,
            derives,
            constants: std::mem::take(&mut self.constants),
            kind,
        })
    }

    /// `@nullable`, `@HasDefault` and `@RustDerive` matter here; the others serve other backends.
    fn annotations(&mut self) -> Result<Annotations> {
        let mut annotations = Annotations::default();
        while self.tokens.accept("@") {
            let name = self.tokens.word()?;
            annotations.nullable |= name == "nullable";
            annotations.has_default |= name == "HasDefault";
            if self.tokens.accept("(") {
                self.list(")", |parser| {
                    let key = parser.tokens.word()?;
                    parser.tokens.expect("=")?;
                    let value = parser.tokens.advance();
                    match (name, key, value) {
                        ("RustDerive", _, "true") => annotations.derives.push(key.into()),
                        ("Backing", _, r#""long""#) => {
                            return Err(parser.tokens.error("an enum must fit an int"));
                        }
                        _ => {}
                    }
                    Ok(())
                })?;
            }
        }
        Ok(annotations)
    }

    /// Items with commas between them, up to `end`.
    fn list<T>(
        &mut self,
        end: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens.accept(end) {
            items.push(item(self)?);
            if self.tokens.peek() != end && !self.tokens.accept(",") {
                return Err(self.tokens.expected(&format!("`,` or `{end}`")));
            }
        }
        Ok(items)
    }

    /// Members in braces, each ended by `;`. Constants may stand among them.
    fn members<T>(
        &mut self,
        mut member: impl FnMut(&mut Self, String, Annotations) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut members = Vec::new();
        self.tokens.expect("{")?;
        while !self.tokens.accept("}") {
            let doc = self.tokens.doc();
            let annotations = self.annotations()?;
            match self.tokens.peek() {
                "const" => self.constant(doc)?,
                "interface" | "parcelable" | "union" | "enum" => {
                    let why = "nested types are not supported: declare this one at the top level";
                    return Err(self.tokens.error(why));
                }
                _ => members.push(member(self, doc, annotations)?),
            }
            self.tokens.expect(";")?;
        }
        Ok(members)
    }

    fn constant(&mut self, doc: String) -> Result<()> {
        self.tokens.expect("const")?;
        let Field { name, ty, .. } = self.field(doc, Annotations::default())?;
        self.tokens.expect("=")?;
        let value = constant::value(&mut self.tokens, &self.scope)?;
        self.scope.insert(name.text.clone(), value.clone());
        self.constants.push(Constant { name, ty, value });
        Ok(())
    }

    fn methods(&mut self, all_oneway: bool) -> Result<Vec<Method>> {
        let mut position = 0;
        let methods = self.members(|parser, doc, annotations| {
            let oneway = parser.tokens.accept("oneway") || all_oneway;
            let has_default = annotations.has_default;
            let Field { name, ty, .. } = parser.field(doc, annotations)?;
            let result = (ty.name != "void").then_some(ty);
            if oneway && result.is_some() {
                return Err(Error::at(name.line, "a oneway method must return void"));
            }
            parser.tokens.expect("(")?;
            let parameters = parser.list(")", Self::parameter)?;
            distinct(parameters.iter().map(|parameter| &parameter.name))?;
            if oneway && parameters.iter().any(Field::is_returned) {
                let why = format!("oneway method '{}' cannot have out parameters", name.text);
                return Err(Error::at(name.line, why));
            }
            let id = if parser.tokens.accept("=") {
                constant::integer(&mut parser.tokens, &parser.scope)?
            } else {
                position
            };
            if !(0..=LAST_METHOD_ID).contains(&id) {
                return Err(Error::at(name.line, "the method's number is out of range"));
            }
            position += 1;
            Ok(Method {
                name,
                code: id as u32 + 1,
                oneway,
                has_default,
                parameters,
                result,
            })
        })?;
        distinct(methods.iter().map(|method| &method.name))?;
        let mut codes = BTreeSet::new();
        match methods.iter().find(|method| !codes.insert(method.code)) {
            Some(method) => Err(Error::at(
                method.name.line,
                "another method has this number",
            )),
            None => Ok(methods),
        }
    }

    fn parameter(&mut self) -> Result<Field> {
        let annotations = self.annotations()?;
        let mut directions = Direction::ALL.into_iter();
        let direction = directions.find(|direction| self.tokens.accept(direction.keyword()));
        let field = self.field(String::new(), annotations)?;
        Ok(Field { direction, ..field })
    }

    fn fields(&mut self) -> Result<Vec<Field>> {
        let fields = self.members(|parser, doc, annotations| {
            let field = parser.field(doc, annotations)?;
            match parser.tokens.peek() {
                "=" => Err(parser.tokens.error("default values are not supported")),
                _ => Ok(field),
            }
        })?;
        distinct(fields.iter().map(|field| &field.name))?;
        Ok(fields)
    }

    fn field(&mut self, doc: String, annotations: Annotations) -> Result<Field> {
        let mut ty = self.ty(0)?;
        ty.nullable |= annotations.nullable;
        let name = self.tokens.name(doc)?;
        Ok(Field {
            name,
            ty,
            direction: None,
        })
    }

    fn ty(&mut self, depth: usize) -> Result<Type> {
        if depth > MAX_DEPTH {
            return Err(self.tokens.error("this type is nested too deeply"));
        }
        let nullable = self.annotations()?.nullable;
        let line = self.tokens.line();
        let (mut name, mut arguments) = (self.tokens.simple_name()?, Vec::new());
        if self.tokens.accept("<") {
            arguments = self.list(">", |parser| parser.ty(depth + 1))?;
        }
        let is_array = self.tokens.accept("[");
        if is_array {
            self.tokens.expect("]")?;
            arguments = vec![Type {
                name: std::mem::replace(&mut name, "List".into()),
                arguments,
                nullable: false,
                is_array: false,
                line,
            }];
        }
        Ok(Type {
            name,
            arguments,
            nullable,
            is_array,
            line,
        })
    }

    fn enumerators(&mut self) -> Result<Vec<(Name, i64)>> {
        let mut value = -1;
        self.tokens.expect("{")?;
        let enumerators = self.list("}", |parser| {
            let name = parser.tokens.name(parser.tokens.doc())?;
            value = if parser.tokens.accept("=") {
                constant::integer(&mut parser.tokens, &parser.scope)?
            } else {
                value + 1
            };
            i32::try_from(value).map_err(|_| Error::at(name.line, "an enum must fit an int"))?;
            let constant = Value::Integer(value);
            parser.scope.insert(name.text.clone(), constant);
            Ok((name, value))
        })?;
        distinct(enumerators.iter().map(|(name, _)| name))?;
        Ok(enumerators)
    }

    /// The rest of `parcelable Name cpp_header "..." rust_type "...";`.
    fn rust_type(&mut self) -> Result<Option<String>> {
        let mut path = None;
        while matches!(
            self.tokens.peek(),
            "cpp_header" | "ndk_header" | "rust_type"
        ) {
            let (key, value) = (self.tokens.advance(), self.tokens.advance());
            if key == "rust_type" {
                path = Some(value.trim_matches('"').into());
            }
        }
        self.tokens.expect(";").map(|()| path)
    }
}

fn distinct<'a>(mut names: impl Iterator<Item = &'a Name>) -> Result<()> {
    let mut seen = BTreeSet::new();
    match names.find(|name| !seen.insert(&name.text)) {
        Some(Name { text, line, .. }) => {
            Err(Error::at(*line, format!("`{text}` is declared twice")))
        }
        None => Ok(()),
    }
}
