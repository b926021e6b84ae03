//! Reads a class file, as chapter 4 of the JVM's specification describes it. `noak` parses it.
//!
//! What a class file says in attributes, such as generic signatures and which class lies in which,
//! becomes the `dalvik.annotation` annotations that DEX has for it.

mod annotations;
mod code;
mod pool;

use anyhow::{Context, Result, bail, ensure};
use dex::{Mutf8, access};
use noak::reader::attributes::{EnclosingMethod, InnerClasses, MethodParameters};
use noak::reader::{Attribute, AttributeContent as Content};

use crate::class::*;
use crate::names::{Arena, Name, STRING, shorty_letter};
use annotations::Reader;
use pool::Pool;

/// The versions of Java 1.1 to 21.
const VERSIONS: std::ops::RangeInclusive<u16> = 45..=65;
/// A class's flag for how `invokespecial` once worked, which DEX forbids.
const SUPER: u32 = 0x20;
const MODULE: u32 = 0x8000;

/// The class in a file, unless the file describes a module.
pub fn class<'a>(arena: &'a Arena, origin: &'a str, bytes: &'a [u8]) -> Result<Option<Class<'a>>> {
    check_version(bytes)?;
    let read = |file: noak::reader::Class<'a>| {
        let items = file.pool();
        let is_module = u32::from(file.access_flags().bits()) & MODULE != 0;
        let class = (!is_module).then(|| read_class(&Pool { arena, items }, origin, &file));
        class.transpose()
    };
    let file = noak::reader::Class::new(bytes).map_err(anyhow::Error::from);
    file.and_then(read).context("the class file is damaged")
}

fn check_version(bytes: &[u8]) -> Result<()> {
    let [0xca, 0xfe, 0xba, 0xbe, _, _, high, low, ..] = *bytes else {
        bail!("it is no class file");
    };
    let version = u16::from_be_bytes([high, low]);
    ensure!(
        version <= *VERSIONS.end(),
        "it is for Java {} (class version {version}); compile it with --release 21 or less",
        version - 44
    );
    ensure!(
        VERSIONS.contains(&version),
        "no Java has class version {version}"
    );
    Ok(())
}

fn read_class<'a>(
    pool: &Pool<'a, '_>,
    origin: &'a str,
    file: &noak::reader::Class<'a>,
) -> Result<Class<'a>> {
    let mut flags = u32::from(file.access_flags().bits()) & !SUPER;
    if flags & access::INTERFACE != 0 {
        // Old compilers left it out.
        flags |= access::ABSTRACT;
    }
    let mut class = Class::new(origin, pool.class(file.this_class())?, flags);
    ensure!(class.name.0[0] == b'L', "it defines an array");
    class.superclass = file.super_class().map(|it| pool.class(it)).transpose()?;
    for interface in file.interfaces() {
        class.interfaces.push(pool.class(interface?)?);
    }
    for field in file.fields() {
        class.fields.push(read_field(pool, class.name, &field?)?);
    }
    class.annotations.extend(field_order(&class));
    let mut defaults = Vec::new();
    for method in file.methods() {
        let method = method?;
        let name = pool.text(method.name())?;
        let method = read_method(pool, class.name, &method, &mut defaults);
        class
            .methods
            .push(method.with_context(|| name.to_string())?);
    }
    if !defaults.is_empty() {
        let value = Value::Annotation(Annotation {
            class: class.name,
            elements: defaults,
        });
        let defaults = with_value("Ldalvik/annotation/AnnotationDefault;", value);
        class.annotations.push(defaults);
    }
    for attribute in file.attributes() {
        match read_attribute(pool, &attribute?, &mut class.access, &mut class.annotations)? {
            Some(Content::SourceFile(it)) => class.source_file = Some(pool.text(it.source_file())?),
            Some(Content::NestHost(it)) => class.nest_host = pool.class(it.host_class())?,
            Some(Content::InnerClasses(list)) => read_inner_classes(pool, &mut class, &list)?,
            Some(Content::EnclosingMethod(it)) => class.annotations.push(enclosing(pool, &it)?),
            Some(Content::BootstrapMethods(list)) => {
                for bootstrap in list.methods() {
                    let bootstrap = bootstrap?;
                    let handle = pool.items.get(bootstrap.method_ref())?;
                    let arguments = bootstrap.arguments().into_iter();
                    let arguments = arguments.map(|index| pool.constant(index?.as_u16()));
                    class.bootstraps.push(Bootstrap {
                        method: pool.method(handle.reference.as_u16())?,
                        arguments: arguments.collect::<Result<_>>()?,
                    });
                }
            }
            _ => {}
        }
    }
    Ok(class)
}

fn read_field<'a>(
    pool: &Pool<'a, '_>,
    class: Name<'a>,
    from: &noak::reader::Field<'a>,
) -> Result<Field<'a>> {
    let name = pool.text(from.name())?;
    let descriptor = pool.type_at(from.descriptor().as_u16())?;
    let id = pool.arena.member(class, name, descriptor);
    let mut field = Field::new(*id, from.access_flags().bits().into());
    for attribute in from.attributes() {
        let other = read_attribute(pool, &attribute?, &mut field.access, &mut field.annotations)?;
        if let Some(Content::ConstantValue(constant)) = other
            && field.access & access::STATIC != 0
        {
            let letter = shorty_letter(descriptor);
            field.value = Some(match pool.constant(constant.value().as_u16())? {
                Constant::Number(_, bits) if letter != b'L' => Value::Primitive(letter, bits),
                Constant::String(text) if descriptor == STRING => Value::String(text),
                _ => bail!("the value of {name} is not of its type"),
            });
        }
    }
    Ok(field)
}

/// DEX sorts fields by name, but libraries such as Gson show them in the order that reflection
/// gives. Differs from d8: we note the source's order, unless the class is of the core library.
fn field_order<'a>(class: &Class<'a>) -> Option<(Visibility, Annotation<'a>)> {
    let is_core = ["Ljava/", "Ljdk/", "Lsun/"].map(|it| class.name.0.starts_with(it.as_bytes()));
    let is_kept = class.fields.windows(2).all(|pair| {
        (pair[0].access ^ pair[1].access) & access::STATIC == 0 && pair[0].id.name < pair[1].id.name
    });
    let names = class.fields.iter().map(|it| Value::String(it.id.name));
    (!is_kept && !is_core.contains(&true))
        .then(|| with_value("Lorg/morula/FieldOrder;", Value::Array(names.collect())))
}

/// `defaults` gathers what the elements of an annotation's interface default to.
fn read_method<'a>(
    pool: &Pool<'a, '_>,
    class: Name<'a>,
    from: &noak::reader::Method<'a>,
    defaults: &mut Vec<(Name<'a>, Value<'a>)>,
) -> Result<Method<'a>> {
    let (name, descriptor) = (from.name(), pool.method_descriptor(from.descriptor())?);
    let id = pool.arena.member(class, pool.text(name)?, descriptor);
    let mut method = Method::new(*id, from.access_flags().bits().into(), None);
    for attribute in from.attributes() {
        let attribute = attribute?;
        let rest = attribute.content();
        let (mut reader, parameters) = (Reader { pool, rest }, &mut method.parameter_annotations);
        match pool.text(attribute.name())?.0 {
            b"AnnotationDefault" => defaults.push((id.name, reader.value(0)?)),
            b"RuntimeVisibleParameterAnnotations" => {
                reader.parameters(parameters, Visibility::Runtime)?;
            }
            b"RuntimeInvisibleParameterAnnotations" => {
                reader.parameters(parameters, Visibility::Build)?;
            }
            _ => {}
        }
        let annotations = &mut method.annotations;
        match read_attribute(pool, &attribute, &mut method.access, annotations)? {
            Some(Content::Code(code)) => method.bytecode = Some(code::read(pool, id, &code, rest)?),
            Some(Content::MethodParameters(list)) => annotations.push(parameter_list(pool, &list)?),
            Some(Content::Exceptions(list)) => {
                let thrown = list.exceptions().into_iter();
                let thrown = thrown.map(|class| Ok(Value::Type(pool.class(class?)?)));
                let thrown = Value::Array(thrown.collect::<Result<_>>()?);
                annotations.push(with_value("Ldalvik/annotation/Throws;", thrown));
            }
            _ => {}
        }
    }
    let needs_code = method.access & (access::ABSTRACT | access::NATIVE) == 0;
    ensure!(
        needs_code == method.bytecode.is_some(),
        "a method has code unless it is abstract or native"
    );
    Ok(method)
}

/// Takes in an attribute that classes and members alike may have. Returns any other that we keep.
fn read_attribute<'a>(
    pool: &Pool<'a, '_>,
    attribute: &Attribute<'a>,
    flags: &mut u32,
    annotations: &mut Annotations<'a>,
) -> Result<Option<Content<'a>>> {
    let rest = attribute.content();
    let read = |visibility| Reader { pool, rest }.annotations(visibility);
    match pool.text(attribute.name())?.0 {
        b"Synthetic" => *flags |= access::SYNTHETIC,
        b"RuntimeVisibleAnnotations" => annotations.extend(read(Visibility::Runtime)?),
        b"RuntimeInvisibleAnnotations" => annotations.extend(read(Visibility::Build)?),
        b"Signature" | b"SourceFile" | b"NestHost" | b"InnerClasses" | b"EnclosingMethod"
        | b"BootstrapMethods" | b"ConstantValue" | b"Code" | b"MethodParameters"
        | b"Exceptions" => match attribute.read_content(pool.items)? {
            Content::Signature(it) => annotations.push(signature(pool.text(it.signature())?)),
            other => return Ok(Some(other)),
        },
        _ => {}
    }
    Ok(None)
}

fn with_value<'a>(class: &'static str, value: Value<'a>) -> (Visibility, Annotation<'a>) {
    system_annotation(class, [("value", value)])
}

/// A generic signature is kept in pieces, as most are strings that the file has anyway.
fn signature(Mutf8(mut rest): Name) -> (Visibility, Annotation) {
    let mut pieces = Vec::new();
    while let [first, others @ ..] = rest {
        let length = match first {
            b'L' => others
                .iter()
                .position(|c| b";<".contains(c))
                .map(|at| at + 2),
            _ => others.iter().position(|&c| c == b'L').map(|at| at + 1),
        };
        let piece;
        (piece, rest) = rest.split_at(length.unwrap_or(rest.len()));
        pieces.push(Value::String(Mutf8(piece)));
    }
    with_value("Ldalvik/annotation/Signature;", Value::Array(pieces))
}

/// The list has every nested class that the file names. Only this one and its members matter.
fn read_inner_classes<'a>(
    pool: &Pool<'a, '_>,
    class: &mut Class<'a>,
    list: &InnerClasses<'a>,
) -> Result<()> {
    let mut members = Vec::new();
    for row in list.classes() {
        let row = row?;
        let inner = pool.class(row.inner_class())?;
        let outer = row.outer_class().map(|it| pool.class(it)).transpose()?;
        if inner == class.name {
            class.inner_name = row.inner_name().map(|it| pool.text(it)).transpose()?;
            let name = class.inner_name.map_or(Value::Null, Value::String);
            let flags = Value::Primitive(b'I', row.inner_access_flags().bits().into());
            let elements = [("accessFlags", flags), ("name", name)];
            let itself = system_annotation("Ldalvik/annotation/InnerClass;", elements);
            class.annotations.push(itself);
            class.annotations.extend(outer.map(enclosing_class));
        } else if outer == Some(class.name) {
            members.push(Value::Type(inner));
        }
    }
    if !members.is_empty() {
        let members = with_value("Ldalvik/annotation/MemberClasses;", Value::Array(members));
        class.annotations.push(members);
    }
    Ok(())
}

fn enclosing_class(class: Name) -> (Visibility, Annotation) {
    with_value("Ldalvik/annotation/EnclosingClass;", Value::Type(class))
}

/// Where a local or anonymous class is declared: in a method, or else in an initialiser.
fn enclosing<'a>(
    pool: &Pool<'a, '_>,
    place: &EnclosingMethod<'a>,
) -> Result<(Visibility, Annotation<'a>)> {
    let class = pool.class(place.class())?;
    let Some(method) = place.method() else {
        return Ok(enclosing_class(class));
    };
    let (name, descriptor) = pool.signature(method)?;
    let method = Value::Method(pool.arena.member(class, name, descriptor));
    Ok(with_value("Ldalvik/annotation/EnclosingMethod;", method))
}

fn parameter_list<'a>(
    pool: &Pool<'a, '_>,
    list: &MethodParameters<'a>,
) -> Result<(Visibility, Annotation<'a>)> {
    let (mut names, mut flags) = (Vec::new(), Vec::new());
    for parameter in list.parameters() {
        let parameter = parameter?;
        let name = parameter.name().map(|it| pool.text(it)).transpose()?;
        names.push(name.map_or(Value::Null, Value::String));
        flags.push(Value::Primitive(
            b'I',
            parameter.access_flags().bits().into(),
        ));
    }
    let elements = [
        ("accessFlags", Value::Array(flags)),
        ("names", Value::Array(names)),
    ];
    Ok(system_annotation(
        "Ldalvik/annotation/MethodParameters;",
        elements,
    ))
}
