//! Spells out what DEX has no instruction for. Android: d8's desugaring.
//!
//! Most of it is `invokedynamic`, with which javac leaves code for the JVM to make when it first
//! runs. The few bootstrap methods that javac names are well known, so we make that code now.

mod arrays;
mod concatenation;
mod conversions;
mod emitter;
mod lambdas;
mod locks;
mod nests;
mod records;
mod subroutines;
mod switches;

use anyhow::{Context, Result};
use dex::access::{CONSTRUCTOR, INTERFACE, PRIVATE};
use dex::opcodes::*;
use dex::{Mutf8, descriptor::pretty, mutf8};

use crate::bytecode::{Bytecode, Operand, Step};
use crate::class::{Bootstrap, Class, Constant, Method};
use crate::names::*;
use emitter::Emitter;

/// Rewrites every method, and adds the classes of the lambdas.
pub fn rewrite<'a>(
    arena: &'a Arena,
    classes: &mut Vec<Class<'a>>,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut all_lambdas = Vec::new();
    for class in classes.iter_mut() {
        let mut made = lambdas::Made::default();
        for index in 0..class.methods.len() {
            let method = &mut class.methods[index];
            let Some(code) = method.bytecode.take() else {
                continue;
            };
            let (origin, name) = (class.origin, method.id.name);
            let place = || format!("{origin}: {name}");
            let mut code = subroutines::inline(arena, code).with_context(place)?;
            locks::make_explicit(method, &mut code);
            let mut warn = |what: String| warnings.push(format!("{}: {what}", place()));
            let code = rewrite_steps(arena, class, code, &mut made, &mut warn);
            class.methods[index].bytecode = Some(code.with_context(place)?);
        }
        class.methods.append(&mut made.methods);
        all_lambdas.append(&mut made.classes);
    }
    classes.append(&mut all_lambdas);
    nests::open(arena, classes);
    Ok(())
}

/// An `invokedynamic`.
struct CallSite<'a, 'class> {
    class: &'class Class<'a>,
    name: Name<'a>,
    /// The types that it pops.
    parameters: Vec<Name<'a>>,
    result: Name<'a>,
    /// What its bootstrap method is given.
    constants: &'class [Constant<'a>],
}

fn rewrite_steps<'a>(
    arena: &'a Arena,
    class: &Class<'a>,
    mut code: Bytecode<'a>,
    made: &mut lambdas::Made<'a>,
    warn: &mut impl FnMut(String),
) -> Result<Bytecode<'a>> {
    let steps = std::mem::take(&mut code.steps);
    let mut out = Emitter { arena, code };
    let mut refuse = |out: &mut Emitter<'a>, what: &str| {
        warn(format!(
            "{what} cannot be translated, and will throw an error"
        ));
        throw_error(out, &format!("{what} is not supported"));
    };
    let mut rest = steps.as_slice();
    while let Some(&step) = rest.split_off_first() {
        match step {
            Step::Dynamic(index, &(name, descriptor)) => {
                let bootstrap = class.bootstraps.get(usize::from(index));
                let bootstrap = bootstrap.context("an invokedynamic has no bootstrap method")?;
                let site = CallSite {
                    class,
                    name,
                    parameters: parameters(descriptor).collect(),
                    result: result(descriptor),
                    constants: &bootstrap.arguments,
                };
                let before = out.code.steps.len();
                if link(&mut out, bootstrap, &site, made).is_none() {
                    out.code.steps.truncate(before);
                    let Member { class, name, .. } = bootstrap.method;
                    refuse(
                        &mut out,
                        &format!("invokedynamic by {}.{name}", pretty(*class)),
                    );
                }
            }
            Step::Do(INVOKE_VIRTUAL, Operand::Method(method)) if takes_any_types(method) => {
                if method.class == VAR_HANDLE {
                    call_var_handle(&mut out, method);
                } else {
                    refuse(&mut out, &format!("MethodHandle.{}", method.name));
                }
            }
            Step::Do(INVOKE_DIRECT, Operand::Method(method)) if is_own_virtual(class, method) => {
                refuse(
                    &mut out,
                    &format!("invokespecial of its own {}", method.name),
                );
            }
            Step::Do(NEW_ARRAY, Operand::Type(array)) => {
                out.step(step);
                arrays::fill(&mut out, array, &mut rest);
            }
            Step::NewArrays(array, dimensions) => arrays::nested(&mut out, array, dimensions),
            Step::Unsupported(what) => refuse(&mut out, what),
            _ => out.step(step),
        }
    }
    Ok(out.code)
}

/// Emits what a call site would do, if we know its bootstrap and that would accept its constants.
fn link<'a>(
    out: &mut Emitter<'a>,
    bootstrap: &Bootstrap,
    site: &CallSite<'a, '_>,
    made: &mut lambdas::Made<'a>,
) -> Option<()> {
    let factory = bare(bootstrap.method.class).strip_prefix(b"java/lang/")?;
    match (factory, bootstrap.method.name.0) {
        (b"invoke/LambdaMetafactory", b"metafactory" | b"altMetafactory") => {
            lambdas::link(out, site, made)
        }
        (b"invoke/StringConcatFactory", b"makeConcat" | b"makeConcatWithConstants") => {
            concatenation::link(out, site)
        }
        (b"runtime/ObjectMethods", b"bootstrap") => records::link(out, site),
        (b"runtime/SwitchBootstraps", b"typeSwitch") => switches::link(out, site, false),
        (b"runtime/SwitchBootstraps", b"enumSwitch") => switches::link(out, site, true),
        _ => None,
    }
}

/// DEX has no way for a class to call such a method and be sure that no override runs.
fn is_own_virtual(class: &Class, id: &Member) -> bool {
    let is_it = |method: &Method| method.id == *id && method.access & (PRIVATE | CONSTRUCTOR) == 0;
    id.class == class.name && class.access & INTERFACE == 0 && class.methods.iter().any(is_it)
}

const VAR_HANDLE: &str = "Ljava/lang/invoke/VarHandle;";

/// Whether a method is signature polymorphic: each call of it has a descriptor of its own.
fn takes_any_types(method: &Member) -> bool {
    if method.class == VAR_HANDLE {
        let accesses = ["get", "set", "compareAnd", "weakCompareAnd"];
        let starts_so = |start: &&str| method.name.0.starts_with(start.as_bytes());
        return accesses.iter().any(starts_so) && method.name != "getClass";
    }
    method.class == "Ljava/lang/invoke/MethodHandle;"
        && (method.name == "invoke" || method.name == "invokeExact")
}

/// Android has `invoke-polymorphic` for this. Our `VarHandle` has a plain method for each shape
/// of call instead, such as `int getAndAdd$I(Object, int)`.
fn call_var_handle<'a>(out: &mut Emitter<'a>, method: &Member<'a>) {
    let erase = |name| match Kind::of(name) {
        Kind::Object => OBJECT,
        _ => name,
    };
    let result = result(method.descriptor);
    let parameters = Vec::from_iter(parameters(method.descriptor).map(erase));
    let name = out
        .arena
        .join(&[method.name.0, &[b'$', shorty_letter(result)]]);
    let descriptor = out.arena.method_descriptor(&parameters, erase(result));
    out.call(INVOKE_VIRTUAL, method.class, name, descriptor);
    if erase(result) != result {
        out.typed(CHECK_CAST, result);
    }
}

fn throw_error(out: &mut Emitter, message: &str) {
    let error = "Ljava/lang/BootstrapMethodError;";
    let message = out.arena.keep_all(&mutf8::encode(message.encode_utf16()));
    out.allocate(error);
    out.string(Mutf8(message));
    out.call(INVOKE_DIRECT, error, "<init>", "(Ljava/lang/String;)V");
    out.plain(THROW);
}
