//! `Integer` and its kin, in which reflection passes primitives. Android: `reflection.cc`.

use crate::heap::layout;
use crate::{Class, Outcome, Ref, Thread, Value, Vm};
use alloc::format;

const BOXES: [(u8, &str); 8] = [
    (b'Z', "Ljava/lang/Boolean;"),
    (b'B', "Ljava/lang/Byte;"),
    (b'C', "Ljava/lang/Character;"),
    (b'S', "Ljava/lang/Short;"),
    (b'I', "Ljava/lang/Integer;"),
    (b'J', "Ljava/lang/Long;"),
    (b'F', "Ljava/lang/Float;"),
    (b'D', "Ljava/lang/Double;"),
];

impl Thread {
    /// A value of the type with this letter, as an object. `void` gives `null`.
    pub(crate) fn boxed(&mut self, letter: u8, value: Value) -> Outcome<Option<Ref>> {
        let Some((_, class)) = BOXES.iter().find(|row| row.0 == letter) else {
            return Ok(value.object().filter(|_| letter == b'L'));
        };
        let signature = format!("({}){class}", char::from(letter));
        Ok(self
            .call_static(class, "valueOf", &signature, &[value])?
            .object())
    }
}

impl Vm {
    /// The letter of a box's type, and what it holds.
    pub(crate) fn unboxed(&self, object: Ref) -> Option<(u8, Value)> {
        let class = self.class_of(object);
        let is_its = |row: &&(u8, &str)| class.descriptor == row.1 && class.loader.object.is_none();
        let &(letter, _) = BOXES.iter().find(is_its)?;
        Some((letter, self.read(object, layout::HEADER, letter)))
    }

    /// What an object is as a value of type `class`, if it can be one. A number may be widened.
    pub(crate) fn converted(&self, object: Option<Ref>, class: &Class) -> Option<Value> {
        if class.letter() == b'L' {
            let fits = object.is_none_or(|object| class.is_assignable_from(self.class_of(object)));
            return fits.then(|| object.into());
        }
        let (letter, value) = self.unboxed(object?)?;
        widened(value, letter, class.letter())
    }
}

/// JLS 5.1.2.
fn widened(value: Value, from: u8, to: u8) -> Option<Value> {
    Some(match (from, to) {
        _ if from == to => value,
        (b'B', b'S') | (b'B' | b'S' | b'C', b'I') => value,
        (b'B' | b'S' | b'C' | b'I', b'J') => i64::from(value.int()).into(),
        (b'B' | b'S' | b'C' | b'I', b'F') => (value.int() as f32).into(),
        (b'B' | b'S' | b'C' | b'I', b'D') => f64::from(value.int()).into(),
        (b'J', b'F') => (value.long() as f32).into(),
        (b'J', b'D') => (value.long() as f64).into(),
        (b'F', b'D') => f64::from(value.float()).into(),
        _ => return None,
    })
}
