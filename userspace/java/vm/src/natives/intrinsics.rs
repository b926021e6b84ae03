//! The most used methods of strings, done in Rust. Android: `interpreter_intrinsics.cc`.
//!
//! In OpenJDK, `charAt` is five nested calls, which a compiler would inline and an interpreter has
//! to make. Each function here does only the plain case. For an index out of range, or a buffer
//! that must grow, it gives `None`, and the method's own bytecode runs.

use super::{Function, Native, Natives};
use crate::heap::layout;
use crate::objects::strings::Characters;
use crate::{Ref, Value, Vm};

macro_rules! intrinsics {
    ($($class:literal { $($name:literal $signature:literal => $call:expr,)* })*) => {
        &[$(Natives {
            class: $class,
            methods: &[$(Native {
                name: $name,
                function: Function::Intrinsic { signature: $signature, call: $call },
            }),*],
        }),*]
    };
}

pub const TABLES: &[Natives] = intrinsics! {
    "Ljava/lang/String;" {
        "charAt" "(I)C" => char_at,
        "compareTo" "(Ljava/lang/String;)I" => compare_to,
        "equals" "(Ljava/lang/Object;)Z" => equals,
        "hashCode" "()I" => hash_code,
        "indexOf" "(I)I" => index_of,
        "indexOf" "(II)I" => index_of,
        "length" "()I" => |vm, words| Some((text(vm, words, 0)?.len() as i32).into()),
        "startsWith" "(Ljava/lang/String;)Z" => starts_with,
    }
    "Ljava/lang/StringBuilder;" {
        "append" "(C)Ljava/lang/StringBuilder;" => append_char,
        "append" "(Ljava/lang/String;)Ljava/lang/StringBuilder;" => append_string,
    }
};

#[inline(always)]
fn object(words: &[u32], place: usize) -> Option<Ref> {
    Ref::from_word(*words.get(place)?)
}

#[inline(always)]
fn text<'a>(vm: &'a Vm, words: &[u32], place: usize) -> Option<Characters<'a>> {
    Some(vm.characters(object(words, place)?))
}

fn char_at(vm: &Vm, words: &[u32]) -> Option<Value> {
    text(vm, words, 0)?
        .get(*words.get(1)? as usize)
        .map(Value::from)
}

fn equals(vm: &Vm, words: &[u32]) -> Option<Value> {
    let (this, other) = (object(words, 0)?, object(words, 1));
    let has_the_text = |other| {
        vm.class_of(other) == vm.known().string && vm.characters(this) == vm.characters(other)
    };
    Some(
        other
            .is_some_and(|other| other == this || has_the_text(other))
            .into(),
    )
}

fn hash_code(vm: &Vm, words: &[u32]) -> Option<Value> {
    let (this, memory, field) = (object(words, 0)?, &vm.heap.memory, vm.known().string_hash);
    let mut hash = memory.load(this, field);
    if hash == 0 {
        let add = |hash: u32, unit: u16| hash.wrapping_mul(31).wrapping_add(unit.into());
        hash = vm.characters(this).units().fold(0, add);
        // An empty string of zygote's is not to be written for nothing.
        if hash != 0 {
            memory.store(this, field, hash);
        }
    }
    Some((hash as i32).into())
}

fn compare_to(vm: &Vm, words: &[u32]) -> Option<Value> {
    let (this, other) = (text(vm, words, 0)?, text(vm, words, 1)?);
    let differing =
        core::iter::zip(this.units(), other.units()).find(|(ours, theirs)| ours != theirs);
    Some(match differing {
        Some((ours, theirs)) => (i32::from(ours) - i32::from(theirs)).into(),
        None => (this.len() as i32 - other.len() as i32).into(),
    })
}

fn index_of(vm: &Vm, words: &[u32]) -> Option<Value> {
    let this = text(vm, words, 0).filter(|this| this.is_latin1)?;
    let (wanted, from) = (
        u8::try_from(*words.get(1)?).ok()?,
        words.get(2).map_or(0, |&from| from as usize),
    );
    let found = this
        .bytes
        .get(from..)?
        .iter()
        .position(|&byte| byte == wanted);
    Some(found.map_or(-1, |place| (from + place) as i32).into())
}

fn starts_with(vm: &Vm, words: &[u32]) -> Option<Value> {
    let (this, prefix) = (text(vm, words, 0)?, text(vm, words, 1)?);
    (this.is_latin1 == prefix.is_latin1).then(|| this.bytes.starts_with(prefix.bytes).into())
}

fn append_char(vm: &Vm, words: &[u32]) -> Option<Value> {
    append(vm, object(words, 0)?, &[u8::try_from(*words.get(1)?).ok()?])
}

fn append_string(vm: &Vm, words: &[u32]) -> Option<Value> {
    append(
        vm,
        object(words, 0)?,
        text(vm, words, 1).filter(|text| text.is_latin1)?.bytes,
    )
}

#[inline(always)]
fn append(vm: &Vm, builder: Ref, latin1: &[u8]) -> Option<Value> {
    let (memory, known) = (&vm.heap.memory, vm.known());
    let (array, count) = (
        memory.reference(builder, known.builder_value)?,
        memory.load(builder, known.builder_count),
    );
    let end = count.checked_add(latin1.len() as u32)?;
    if memory.load(builder, known.builder_coder) != 0 || end > vm.array_length(array) {
        return None;
    }
    memory.write(array, layout::elements(0) + count, latin1);
    memory.store(builder, known.builder_count, end);
    Some(builder.into())
}
