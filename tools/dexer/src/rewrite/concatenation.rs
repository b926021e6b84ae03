//! `"a" + b` becomes calls of a `StringBuilder`, as javac wrote it until Java 9.

use dex::Mutf8;
use dex::opcodes::*;

use super::CallSite;
use super::emitter::Emitter;
use crate::bytecode::{DUP, Step};
use crate::class::Constant;
use crate::names::{Kind, Name, OBJECT, STRING, shorty_letter};

const BUILDER: &str = "Ljava/lang/StringBuilder;";
/// In a recipe, these stand for the next argument and for the next constant. The rest is text.
const ARGUMENT: u8 = 1;
const CONSTANT: u8 = 2;

pub fn link<'a>(out: &mut Emitter<'a>, site: &CallSite<'a, '_>) -> Option<()> {
    let mut constants = site.constants.iter();
    let recipe = match constants.next() {
        Some(Constant::String(recipe)) => recipe.0,
        Some(_) => return None,
        None => out.arena.keep_all(&vec![ARGUMENT; site.parameters.len()]),
    };
    let mut arguments = out.save(&site.parameters).into_iter();
    let is_mark = |byte: &u8| matches!(*byte, ARGUMENT | CONSTANT);
    let mut texts = recipe.split(is_mark).map(Mutf8);
    start(out, texts.next()?);
    for (&mark, text) in recipe.iter().filter(|byte| is_mark(byte)).zip(texts) {
        if mark == ARGUMENT {
            let argument = arguments.next()?;
            append(out, argument.descriptor, |out| out.load(argument));
        } else if let Constant::String(constant) = constants.next()? {
            append_text(out, *constant);
        } else {
            return None;
        }
        append_text(out, text);
    }
    finish(out);
    Some(())
}

/// Pushes a builder that holds `text`.
pub fn start<'a>(out: &mut Emitter<'a>, text: Name<'a>) {
    out.allocate(BUILDER);
    if text.0.is_empty() {
        out.call(INVOKE_DIRECT, BUILDER, "<init>", "()V");
    } else {
        out.string(text);
        out.call(INVOKE_DIRECT, BUILDER, "<init>", "(Ljava/lang/String;)V");
    }
}

/// Appends the value of this type that `push` pushes.
pub fn append<'a>(out: &mut Emitter<'a>, of: Name<'a>, push: impl FnOnce(&mut Emitter<'a>)) {
    let parameter = match shorty_letter(of) {
        b'B' | b'S' => "I".into(),
        b'L' if of != STRING => OBJECT,
        _ => of,
    };
    // To keep the builder that we have saves the `move-result` of the one that comes back.
    out.step(DUP);
    push(out);
    let descriptor = out.arena.method_descriptor(&[parameter], BUILDER.into());
    out.call(INVOKE_VIRTUAL, BUILDER, "append", descriptor);
    out.step(Step::Pop(1));
}

pub fn append_text<'a>(out: &mut Emitter<'a>, text: Name<'a>) {
    match *text.0 {
        [] => {}
        [letter] => append(out, "C".into(), |out| {
            out.step(Step::Push(Kind::Word, letter.into()))
        }),
        _ => append(out, STRING, |out| out.string(text)),
    }
}

/// Turns the builder into its string.
pub fn finish(out: &mut Emitter) {
    out.call(INVOKE_VIRTUAL, BUILDER, "toString", "()Ljava/lang/String;");
}
