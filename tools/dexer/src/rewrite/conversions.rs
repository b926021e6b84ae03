//! Boxes, unboxes, widens and casts, by the rules of `LambdaMetafactory`.

use dex::descriptor::to_name;
use dex::opcodes::*;

use super::emitter::Emitter;
use crate::bytecode::Step;
use crate::names::{Kind, Name, OBJECT, shorty_letter};

pub const NUMBER: &str = "Ljava/lang/Number;";

const BOXES: [(&str, &str); 8] = [
    ("Z", "Ljava/lang/Boolean;"),
    ("B", "Ljava/lang/Byte;"),
    ("C", "Ljava/lang/Character;"),
    ("S", "Ljava/lang/Short;"),
    ("I", "Ljava/lang/Integer;"),
    ("J", "Ljava/lang/Long;"),
    ("F", "Ljava/lang/Float;"),
    ("D", "Ljava/lang/Double;"),
];

pub fn box_of(primitive: Name) -> Option<Name<'static>> {
    Some(BOXES.iter().find(|row| primitive == row.0)?.1.into())
}

fn primitive_of(boxed: Name) -> Option<Name<'static>> {
    Some(BOXES.iter().find(|row| boxed == row.1)?.0.into())
}

/// Turns the value on top of the stack from one type into another.
pub fn convert<'a>(out: &mut Emitter<'a>, from: Name<'a>, to: Name<'a>) {
    match (box_of(from), box_of(to)) {
        _ if from == to => {}
        _ if to == "V" => out.step(Step::Pop(Kind::of(from).words())),
        (Some(_), Some(_)) => widen(out, from, to),
        (Some(own_box), None) => {
            let (primitive, boxed) = primitive_of(to).map_or((from, own_box), |it| (it, to));
            widen(out, from, primitive);
            let descriptor = out.arena.method_descriptor(&[primitive], boxed);
            out.call(INVOKE_STATIC, boxed, "valueOf", descriptor);
        }
        (None, Some(own_box)) => {
            if let Some(primitive) = primitive_of(from) {
                unbox(out, from, primitive);
                widen(out, primitive, to);
            } else {
                let is_number = to != "Z" && to != "C";
                let boxed = if is_number { NUMBER.into() } else { own_box };
                out.typed(CHECK_CAST, boxed);
                unbox(out, boxed, to);
            }
        }
        (None, None) if to == OBJECT => {}
        (None, None) => out.typed(CHECK_CAST, to),
    }
}

/// Calls `intValue`, or its like.
pub fn unbox<'a>(out: &mut Emitter<'a>, boxed: Name<'a>, primitive: Name) {
    let name = out.arena.join(&[&to_name(primitive), b"Value"]);
    let descriptor = out.arena.method_descriptor(&[], primitive);
    out.call(INVOKE_VIRTUAL, boxed, name, descriptor);
}

fn widen(out: &mut Emitter, from: Name, to: Name) {
    out.plain(match (shorty_letter(from), shorty_letter(to)) {
        (b'B' | b'C' | b'S' | b'I', b'J') => INT_TO_LONG,
        (b'B' | b'C' | b'S' | b'I', b'F') => INT_TO_FLOAT,
        (b'B' | b'C' | b'S' | b'I', b'D') => INT_TO_DOUBLE,
        (b'J', b'F') => LONG_TO_FLOAT,
        (b'J', b'D') => LONG_TO_DOUBLE,
        (b'F', b'D') => FLOAT_TO_DOUBLE,
        _ => return,
    });
}
