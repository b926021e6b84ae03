//! A switch on patterns first asks `SwitchBootstraps` which case matches. That becomes a row of
//! tests. Android: d8's `TypeSwitchDesugaring`.
//!
//! The call site takes the value and the first case to try, as a guard that fails asks again. It
//! gives the index of the case, or their number if none matches, or -1 for null.

use dex::opcodes::*;
use dex::{Mutf8, descriptor};

use super::CallSite;
use super::conversions::{NUMBER, unbox};
use super::emitter::{Emitter, Saved};
use crate::bytecode::{Label, Step};
use crate::class::Constant;
use crate::names::{Name, STRING};

/// `of_enum` says that a string among the cases is the name of a constant.
pub fn link<'a>(out: &mut Emitter<'a>, site: &CallSite<'a, '_>, of_enum: bool) -> Option<()> {
    let [value, first] = out.save(&site.parameters)[..] else {
        return None;
    };
    let done = out.new_label();
    let answer = |out: &mut Emitter, index, next| {
        out.int(index);
        out.step(Step::Goto(done));
        out.step(Step::Label(next));
    };
    let is_present = out.new_label();
    out.load(value);
    out.step(Step::If(IF_NEZ, is_present));
    answer(out, -1, is_present);
    for (index, case) in (0..).zip(site.constants) {
        let next = out.new_label();
        out.load(first);
        out.int(index);
        out.step(Step::If(IF_GT, next));
        match *case {
            Constant::Class(class) => test_class(out, value, class, next),
            Constant::String(name) if of_enum => test_name(out, value, name, next),
            Constant::String(text) => {
                out.string(text);
                out.load(value);
                test_equal(out, next);
            }
            Constant::Number(b'I', number) => test_number(out, value, number, next),
            Constant::Dynamic(bootstrap) => {
                let (class, name) = enum_constant(site, bootstrap)?;
                test_class(out, value, out.arena.join(&[&class]), next);
                test_name(out, value, name, next);
            }
            _ => return None,
        }
        answer(out, index, next);
    }
    out.int(site.constants.len() as i64);
    out.step(Step::Label(done));
    Some(())
}

/// Each test goes on if it matches, and else jumps to `next`.
fn test_class<'a>(out: &mut Emitter<'a>, value: Saved, class: Name<'a>, next: Label) {
    out.load(value);
    out.typed(INSTANCE_OF, class);
    out.step(Step::If(IF_EQZ, next));
}

fn test_equal(out: &mut Emitter, next: Label) {
    out.call(INVOKE_VIRTUAL, STRING, "equals", "(Ljava/lang/Object;)Z");
    out.step(Step::If(IF_EQZ, next));
}

/// By name, because the enum may have lost the constant since the switch was compiled.
fn test_name<'a>(out: &mut Emitter<'a>, value: Saved, name: Name<'a>, next: Label) {
    out.string(name);
    out.load(value);
    out.typed(CHECK_CAST, "Ljava/lang/Enum;");
    out.call(
        INVOKE_VIRTUAL,
        "Ljava/lang/Enum;",
        "name",
        "()Ljava/lang/String;",
    );
    test_equal(out, next);
}

fn test_number(out: &mut Emitter, value: Saved, number: i64, next: Label) {
    let (is_no_number, compare) = (out.new_label(), out.new_label());
    let boxes = [
        (NUMBER, "I", is_no_number),
        ("Ljava/lang/Character;", "C", next),
    ];
    for (boxed, primitive, otherwise) in boxes {
        test_class(out, value, boxed.into(), otherwise);
        out.load(value);
        out.typed(CHECK_CAST, boxed);
        unbox(out, boxed.into(), primitive.into());
        if otherwise == is_no_number {
            out.step(Step::Goto(compare));
            out.step(Step::Label(is_no_number));
        }
    }
    out.step(Step::Label(compare));
    out.int(number);
    out.step(Step::If(IF_NE, next));
}

/// javac writes the case `Suit.CLUBS` as the constant `EnumDesc.of(ClassDesc.of("Suit"), "CLUBS")`.
fn enum_constant<'a>(site: &CallSite<'a, '_>, bootstrap: u16) -> Option<(Vec<u8>, Name<'a>)> {
    let arguments_of = |bootstrap: u16, class: &str| match &site
        .class
        .bootstraps
        .get(usize::from(bootstrap))?
        .arguments[..]
    {
        [Constant::Handle(_, factory), rest @ ..] if factory.class == class => Some(rest),
        _ => None,
    };
    let [Constant::Dynamic(class), Constant::String(name)] =
        *arguments_of(bootstrap, "Ljava/lang/Enum$EnumDesc;")?
    else {
        return None;
    };
    let [Constant::String(Mutf8(class))] = *arguments_of(class, "Ljava/lang/constant/ClassDesc;")?
    else {
        return None;
    };
    Some((descriptor::from_name(Mutf8(class))?, name))
}
