//! Arrays of constants, and arrays of arrays.

use dex::Mutf8;
use dex::opcodes::*;

use super::emitter::Emitter;
use crate::bytecode::{DUP, Operand, Step};
use crate::names::Name;

/// javac fills a new array with four instructions for each element. If `rest` starts with such
/// stores of constants, this takes them off it, and emits one `fill-array-data` for them all.
pub fn fill<'a>(out: &mut Emitter<'a>, array: Name, rest: &mut &[Step<'a>]) {
    let size = match array.0 {
        b"[Z" | b"[B" => 1,
        b"[C" | b"[S" => 2,
        b"[I" | b"[F" => 4,
        b"[J" | b"[D" => 8,
        _ => return,
    };
    // A store past the end must fail only after those before it, so the length must be known.
    let [.., Step::Push(_, length), _] = out.code.steps[..] else {
        return;
    };
    let (mut bytes, mut count, mut unread) = (Vec::new(), 0, *rest);
    while count < length
        && let [
            Step::Dup { words: 1, under: 0 },
            Step::Push(_, index),
            Step::Push(_, value),
            Step::Do(APUT..=APUT_SHORT, _),
            after @ ..,
        ] = unread
        && *index == count
    {
        bytes.extend(&value.to_le_bytes()[..size]);
        (count, unread) = (count + 1, after);
    }
    if count > 1 {
        *rest = unread;
        let elements = Operand::Elements(size as u8, out.arena.keep_all(&bytes));
        out.step(DUP);
        out.step(Step::Do(FILL_ARRAY_DATA, elements));
    }
}

/// `new int[2][3]` becomes `(int[][]) Array.newInstance(int.class, new int[] {2, 3})`.
pub fn nested<'a>(out: &mut Emitter<'a>, array: Name<'a>, dimensions: u8) {
    let lengths = out.save(&vec!["I".into(); dimensions.into()]);
    let element = Mutf8(&array.0[dimensions.into()..]);
    match super::conversions::box_of(element) {
        Some(boxed) => out.field(SGET, out.arena.member(boxed, "TYPE", "Ljava/lang/Class;")),
        None => out.typed(CONST_CLASS, element),
    }
    out.int(dimensions.into());
    out.typed(NEW_ARRAY, "[I");
    for (index, length) in (0..).zip(lengths) {
        out.step(DUP);
        out.int(index);
        out.load(length);
        out.plain(APUT);
    }
    let descriptor = "(Ljava/lang/Class;[I)Ljava/lang/Object;";
    out.call(
        INVOKE_STATIC,
        "Ljava/lang/reflect/Array;",
        "newInstance",
        descriptor,
    );
    out.typed(CHECK_CAST, array);
}
