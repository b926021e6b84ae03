//! Each lambda and method reference becomes a class. Android: d8's `LambdaClass`.
//!
//! javac has put a lambda's body in a private method. The class has a field for each value that
//! the lambda captures, and a method that passes those and its own arguments to the body.
//!
//! A serializable lambda gets the interface, but no `writeReplace`: it is written as the object
//! that it is, as on Android.

use dex::access::{FINAL, PRIVATE, PUBLIC, STATIC, SYNTHETIC};
use dex::opcodes::*;

use super::CallSite;
use super::conversions::convert;
use super::emitter::Emitter;
use crate::bytecode::{Bytecode, is_call, return_opcode};
use crate::class::{Class, Constant, Field, Method};
use crate::names::*;

/// The flags of `altMetafactory`.
const SERIALIZABLE: i64 = 1;
const HAS_MARKERS: i64 = 2;
const HAS_BRIDGES: i64 = 4;

/// What the lambdas of one class have added.
#[derive(Default)]
pub struct Made<'a> {
    pub classes: Vec<Class<'a>>,
    /// More methods for the class itself.
    pub methods: Vec<Method<'a>>,
}

struct Lambda<'a> {
    class: Name<'a>,
    captured: Vec<&'a Member<'a>>,
    /// How the body is called.
    opcode: u8,
    body: &'a Member<'a>,
    /// The descriptor of the interface's method, with this use's types in place of generic ones.
    exact: Name<'a>,
}

pub fn link<'a>(out: &mut Emitter<'a>, site: &CallSite<'a, '_>, made: &mut Made<'a>) -> Option<()> {
    let [
        Constant::MethodType(erased),
        Constant::Handle(opcode, body),
        Constant::MethodType(exact),
        ref extras @ ..,
    ] = *site.constants
    else {
        return None;
    };
    let (arena, host) = (out.arena, site.class);
    let number = made.classes.len().to_string();
    let name = arena.join(&[b"L", bare(host.name), b"$$Lambda$", number.as_bytes(), b";"]);
    let mut class = Class::new(host.origin, name, FINAL | SYNTHETIC);
    (class.superclass, class.nest_host) = (Some(OBJECT), host.nest_host);
    class.interfaces.push(site.result);
    let mut descriptors = vec![erased];
    read_extras(extras, &mut class.interfaces, &mut descriptors)?;

    let captured =
        site.parameters.iter().enumerate().map(|(index, &of)| {
            arena.member(name, arena.join(&[format!("f${index}").as_bytes()]), of)
        });
    let mut lambda = Lambda {
        class: name,
        captured: captured.collect(),
        opcode,
        body,
        exact,
    };
    if opcode == INVOKE_DIRECT && body.class != host.name {
        // Only the class itself can call a method of its superclass so.
        let name = arena.join(&[b"lambda$super$", number.as_bytes()]);
        lambda.body = arena.member(host.name, name, body.descriptor);
        let mut method = Method::new(*lambda.body, PRIVATE | SYNTHETIC, None);
        method.bytecode = Some(Emitter::forwarder(arena, &method.arguments(), opcode, body));
        made.methods.push(method);
    }
    for descriptor in descriptors {
        let code = lambda.interface_method(arena, descriptor)?;
        let id = arena.member(name, site.name, descriptor);
        class
            .methods
            .push(Method::new(*id, PUBLIC | FINAL, Some(code)));
    }
    let descriptor = arena.method_descriptor(&site.parameters, "V".into());
    let constructor = arena.member(name, "<init>", descriptor);
    class.methods.push(lambda.constructor(arena, constructor));
    let fields = lambda.captured.iter();
    class
        .fields
        .extend(fields.map(|id| Field::new(**id, PRIVATE | FINAL | SYNTHETIC)));

    if site.parameters.is_empty() {
        out.field(SGET, add_instance(arena, &mut class, constructor));
    } else {
        let values = out.save(&site.parameters);
        out.allocate(name);
        values.into_iter().for_each(|value| out.load(value));
        out.invoke(INVOKE_DIRECT, constructor);
    }
    made.classes.push(class);
    Some(())
}

/// `altMetafactory` is given flags, and then lists of further interfaces and of bridge methods.
fn read_extras<'a>(
    mut extras: &[Constant<'a>],
    interfaces: &mut Vec<Name<'a>>,
    descriptors: &mut Vec<Name<'a>>,
) -> Option<()> {
    let add = |list: &mut Vec<Name<'a>>, name| {
        if !list.contains(&name) {
            list.push(name);
        }
    };
    let Some(&Constant::Number(_, flags)) = extras.split_off_first() else {
        return Some(());
    };
    for _ in [HAS_MARKERS, HAS_BRIDGES]
        .iter()
        .filter(|&flag| flags & flag != 0)
    {
        let &Constant::Number(_, count) = extras.split_off_first()? else {
            return None;
        };
        for constant in extras.split_off(..usize::try_from(count).ok()?)? {
            match *constant {
                Constant::Class(marker) => add(interfaces, marker),
                Constant::MethodType(bridge) => add(descriptors, bridge),
                _ => return None,
            }
        }
    }
    if flags & SERIALIZABLE != 0 {
        add(interfaces, "Ljava/io/Serializable;".into());
    }
    Some(())
}

/// A lambda that captures nothing needs only one object. This adds the field that holds it.
fn add_instance<'a>(
    arena: &'a Arena,
    class: &mut Class<'a>,
    constructor: &'a Member<'a>,
) -> &'a Member<'a> {
    let instance = arena.member(class.name, "INSTANCE", class.name);
    class
        .fields
        .push(Field::new(*instance, STATIC | FINAL | SYNTHETIC));
    let (mut out, _) = Emitter::method(arena, &[]);
    out.allocate(class.name);
    out.invoke(INVOKE_DIRECT, constructor);
    out.field(SPUT, instance);
    out.plain(RETURN_VOID);
    let id = arena.member(class.name, "<clinit>", "()V");
    class
        .methods
        .push(Method::new(*id, STATIC | SYNTHETIC, Some(out.code)));
    instance
}

impl<'a> Lambda<'a> {
    fn constructor(&self, arena: &'a Arena, id: &Member<'a>) -> Method<'a> {
        let mut method = Method::new(*id, SYNTHETIC, None);
        let (mut out, arguments) = Emitter::method(arena, &method.arguments());
        out.load(arguments[0]);
        out.call(INVOKE_DIRECT, OBJECT, "<init>", "()V");
        for (field, value) in self.captured.iter().zip(&arguments[1..]) {
            out.load(arguments[0]);
            out.load(*value);
            out.field(IPUT, field);
        }
        out.plain(RETURN_VOID);
        method.bytecode = Some(out.code);
        method
    }

    /// The code of the method with this descriptor, unless the body cannot serve it.
    fn interface_method(&self, arena: &'a Arena, descriptor: Name<'a>) -> Option<Bytecode<'a>> {
        let types = Vec::from_iter([self.class].into_iter().chain(parameters(descriptor)));
        let (mut out, arguments) = Emitter::method(arena, &types);
        let (mut opcode, mut returned) = (self.opcode, result(self.body.descriptor));
        let mut wanted = Vec::from_iter(parameters(self.body.descriptor));
        match opcode {
            NEW_INSTANCE => {
                out.allocate(self.body.class);
                (opcode, returned) = (INVOKE_DIRECT, self.body.class);
            }
            INVOKE_STATIC => {}
            _ if is_call(opcode) => wanted.insert(0, self.body.class),
            _ => return None,
        }
        for field in &self.captured {
            out.load(arguments[0]);
            out.field(IGET, field);
        }
        let wanted = wanted.get(self.captured.len()..)?;
        if wanted.len() != arguments.len() - 1 || wanted.len() != parameters(self.exact).count() {
            return None;
        }
        let given = arguments[1..].iter().zip(parameters(self.exact));
        for ((&argument, exact), &wanted) in given.zip(wanted) {
            out.load(argument);
            convert(&mut out, argument.descriptor, exact);
            // The exact type is a subtype of the wanted one, if both are references.
            if Kind::of(exact) != Kind::Object || Kind::of(wanted) != Kind::Object {
                convert(&mut out, exact, wanted);
            }
        }
        out.invoke(opcode, self.body);
        convert(&mut out, returned, result(descriptor));
        out.plain(return_opcode(result(descriptor)));
        Some(out.code)
    }
}
