//! Lets a class and those nested in it use each other's private members, which DEX does not.
//! Android: d8's `NestBasedAccessDesugaring`.
//!
//! A private instance method gets a static bridge, since a subclass could override it if it were
//! opened. The body of a lambda, which no source can name, itself becomes static.
//!
//! Differs from d8, which bridges every member: fields, constructors and static methods are opened
//! to their package, so that they cost no call. An annotation of ours tells reflection the truth.

use dex::access::{INTERFACE, PRIVATE, PUBLIC, STATIC, SYNTHETIC};
use dex::opcodes::*;
use rustc_hash::FxHashMap;

use super::emitter::Emitter;
use crate::bytecode::{Operand, Step};
use crate::class::{Annotations, Class, Method, system_annotation};
use crate::names::{Arena, Member, Name, parameters, result};

struct Private<'a> {
    access: u32,
    nest_host: Name<'a>,
    /// Whether another class of the nest uses it.
    is_shared: bool,
}

type Privates<'a> = FxHashMap<Member<'a>, Private<'a>>;

pub fn open<'a>(arena: &'a Arena, classes: &mut [Class<'a>]) {
    let privates = find_privates(classes);
    let is_shared = |id: &Member| privates.get(id).is_some_and(|private| private.is_shared);
    for class in classes {
        // An interface has nothing between private and public.
        let opened = if class.access & INTERFACE == 0 {
            0
        } else {
            PUBLIC
        };
        let open = |access: &mut u32, annotations: &mut Annotations| {
            *access = *access & !PRIVATE | opened;
            if *access & SYNTHETIC == 0 {
                annotations.push(system_annotation("Lorg/morula/DeclaredPrivate;", []));
            }
        };
        for field in class.fields.iter_mut().filter(|field| is_shared(&field.id)) {
            open(&mut field.access, &mut field.annotations);
        }
        let mut bridges = Vec::new();
        for method in &mut class.methods {
            for step in method.bytecode.iter_mut().flat_map(|code| &mut code.steps) {
                choose_call(arena, &privates, class.name, step);
            }
            if !is_shared(&method.id) {
                continue;
            } else if method.is_static() || method.id.name == "<init>" {
                open(&mut method.access, &mut method.annotations);
            } else if is_lambda_body(&method.id, method.access) {
                method.id = *static_twin(arena, &method.id, method.access);
                method.access |= STATIC;
                open(&mut method.access, &mut method.annotations);
            } else {
                let id = static_twin(arena, &method.id, method.access);
                let target = arena.keep(method.id);
                let code = Emitter::forwarder(arena, &method.arguments(), INVOKE_DIRECT, target);
                bridges.push(Method::new(*id, STATIC | SYNTHETIC | opened, Some(code)));
            }
        }
        class.methods.append(&mut bridges);
    }
}

fn find_privates<'a>(classes: &[Class<'a>]) -> Privates<'a> {
    let mut privates = Privates::default();
    for class in classes {
        let fields = class.fields.iter().map(|field| (field.id, field.access));
        let methods = class
            .methods
            .iter()
            .map(|method| (method.id, method.access));
        for (id, access) in fields
            .chain(methods)
            .filter(|(_, access)| access & PRIVATE != 0)
        {
            let private = Private {
                access,
                nest_host: class.nest_host,
                is_shared: false,
            };
            privates.insert(id, private);
        }
    }
    for class in classes {
        let bodies = class.methods.iter().flat_map(|method| &method.bytecode);
        for step in bodies.flat_map(|code| &code.steps) {
            if let Step::Do(_, Operand::Field(id) | Operand::Method(id)) = step
                && id.class != class.name
                && let Some(private) = privates.get_mut(*id)
            {
                private.is_shared |= private.nest_host == class.nest_host;
            }
        }
    }
    privates
}

/// DEX calls private methods and constructors with `invoke-direct`, and nothing else. The JVM's
/// `invokespecial` serves `super` too, and since Java 11 private methods are called as virtual.
fn choose_call<'a>(arena: &'a Arena, privates: &Privates<'a>, caller: Name, step: &mut Step<'a>) {
    let Step::Do(opcode, Operand::Method(method)) = step else {
        return;
    };
    if *opcode == INVOKE_STATIC || method.name == "<init>" {
        return;
    }
    match privates.get(*method).filter(|it| it.access & STATIC == 0) {
        Some(private)
            if private.is_shared
                && (method.class != caller || is_lambda_body(method, private.access)) =>
        {
            (*opcode, *method) = (INVOKE_STATIC, static_twin(arena, method, private.access));
        }
        Some(_) if method.class == caller => *opcode = INVOKE_DIRECT,
        _ if *opcode == INVOKE_DIRECT => *opcode = INVOKE_SUPER,
        _ => {}
    }
}

fn is_lambda_body(method: &Member, access: u32) -> bool {
    access & SYNTHETIC != 0 && method.name.0.starts_with(b"lambda$")
}

/// The static method that stands for a private instance method, and takes `this` first.
fn static_twin<'a>(arena: &'a Arena, method: &Member<'a>, access: u32) -> &'a Member<'a> {
    let prefix = if is_lambda_body(method, access) {
        ""
    } else {
        "-$$Nest$m"
    };
    let name = arena.join(&[prefix.as_bytes(), method.name.0]);
    let arguments = Vec::from_iter(
        [method.class]
            .into_iter()
            .chain(parameters(method.descriptor)),
    );
    let descriptor = arena.method_descriptor(&arguments, result(method.descriptor));
    arena.member(method.class, name, descriptor)
}
