//! Writes the methods of `VarHandle` that the JDK's classes call.
//!
//! In a class file, `handle.compareAndSet(…)` may have any descriptor, and a JVM makes the method
//! on the spot. The dexer turns it into a plain call of `compareAndSet$Z`, named for its result,
//! with every reference an `Object`. This writes one Java method for each such shape.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};

use crate::classes::{self, Files, Member};

/// Whether a use of a member is such a call.
pub fn is_call(owner: &str, member: &Member) -> bool {
    owner == "java/lang/invoke/VarHandle" && operation(&member.name).is_some()
}

/// The source of `VarHandleCalls`, for the calls that `files` make.
pub fn source(files: &Files) -> Result<String> {
    let mut methods = BTreeSet::new();
    for (name, class) in classes::parse_all(files)? {
        for (owner, member) in &class.used_members {
            if is_call(owner, member) {
                let context = || format!("{name} calls {}{}", member.name, member.descriptor);
                methods.insert(method(member).with_context(context)?);
            }
        }
    }
    let methods: String = methods.into_iter().collect();
    Ok(format!(
        "package java.lang.invoke;\n\nabstract class VarHandleCalls extends Variable {{\n{methods}}}\n"
    ))
}

/// What a method does, whatever order of memory the rest of its name asks for.
#[derive(Clone, Copy)]
enum Operation {
    Get,
    Set,
    CompareAndSet,
    CompareAndExchange,
    /// With the constant of `Variable` that says how.
    Change(&'static str),
}

fn operation(name: &str) -> Option<Operation> {
    const BY_PREFIX: [(&str, Operation); 9] = [
        ("getAndSet", Operation::Change("SET")),
        ("getAndAdd", Operation::Change("ADD")),
        ("getAndBitwiseOr", Operation::Change("OR")),
        ("getAndBitwiseAnd", Operation::Change("AND")),
        ("get", Operation::Get),
        ("set", Operation::Set),
        ("compareAndSet", Operation::CompareAndSet),
        ("weakCompareAndSet", Operation::CompareAndSet),
        ("compareAndExchange", Operation::CompareAndExchange),
    ];
    BY_PREFIX.into_iter().find_map(|(prefix, operation)| {
        let orders = ["", "Plain", "Opaque", "Acquire", "Release", "Volatile"];
        orders
            .contains(&name.strip_prefix(prefix)?)
            .then_some(operation)
    })
}

fn method(call: &Member) -> Result<String> {
    let operation = operation(&call.name).context("that is no access")?;
    let mut parameters = shorty(&call.descriptor);
    let result = parameters.pop().context("it has no result")?;

    // First come the arguments that say where the variable is, and then the values.
    let values = match operation {
        Operation::Get => 0,
        Operation::Set | Operation::Change(_) => 1,
        Operation::CompareAndSet | Operation::CompareAndExchange => 2,
    };
    let first_value = parameters.len().saturating_sub(values);
    let place = match first_value {
        0 => "staticBase(), at(staticBase())",
        1 => "a0, at(a0)",
        _ => "a0, at(a0, a1)",
    };
    let value = |index: usize| to_bits(parameters[first_value + index], first_value + index);
    let is_reference = *parameters.get(first_value).unwrap_or(&result) == 'L';
    let access = match (operation, is_reference) {
        (Operation::Get, true) => format!("UNSAFE.getReferenceVolatile({place})"),
        (Operation::Get, false) => format!("getBits({place})"),
        (Operation::Set, true) => format!("UNSAFE.putReferenceVolatile({place}, {})", value(0)),
        (Operation::Set, false) => format!("setBits({place}, {})", value(0)),
        (Operation::Change("SET"), true) => {
            format!("UNSAFE.getAndSetReference({place}, {})", value(0))
        }
        (Operation::Change(_), true) => bail!("references cannot be added or masked"),
        (Operation::Change(how), false) => format!("changeBits({place}, {how}, {})", value(0)),
        (_, true) => {
            let (expected, new) = (value(0), value(1));
            format!("UNSAFE.compareAndExchangeReference({place}, {expected}, {new})")
        }
        (_, false) => format!("exchangeBits({place}, {}, {})", value(0), value(1)),
    };
    let body = match (operation, result) {
        (_, 'V') => access,
        (Operation::CompareAndSet, _) => format!("return {access} == {}", value(0)),
        (_, 'L') if !is_reference => bail!("its result would need a box"),
        _ => format!("return {}", from_bits(result, &access)),
    };

    let declare = |(index, &letter)| format!("{} a{index}", java_type(letter));
    let parameters: Vec<_> = parameters.iter().enumerate().map(declare).collect();
    let (name, parameters, returns) = (&call.name, parameters.join(", "), java_type(result));
    Ok(format!(
        "    public final {returns} {name}${result}({parameters}) {{ {body}; }}\n"
    ))
}

/// A letter for each parameter and for the result, with `L` for any reference.
fn shorty(descriptor: &str) -> Vec<char> {
    let mut letters = Vec::new();
    let mut rest = descriptor.chars().filter(|letter| !"()".contains(*letter));
    while let Some(first) = rest.next() {
        let element = match first {
            '[' => rest.find(|&letter| letter != '['),
            _ => Some(first),
        };
        if element == Some('L') {
            rest.find(|&letter| letter == ';');
        }
        letters.push(if first == '[' { 'L' } else { first });
    }
    letters
}

fn java_type(letter: char) -> &'static str {
    let mut primitives = dex::descriptor::PRIMITIVES.into_iter();
    let found = primitives.find(|(descriptor, _)| descriptor.starts_with(letter));
    found.map_or("Object", |(_, name)| name)
}

fn to_bits(letter: char, argument: usize) -> String {
    match letter {
        'Z' => format!("(a{argument} ? 1 : 0)"),
        'F' => format!("Float.floatToRawIntBits(a{argument})"),
        'D' => format!("Double.doubleToRawLongBits(a{argument})"),
        _ => format!("a{argument}"),
    }
}

fn from_bits(letter: char, bits: &str) -> String {
    match letter {
        'L' | 'J' => bits.into(),
        'Z' => format!("{bits} != 0"),
        'F' => format!("Float.intBitsToFloat((int) {bits})"),
        'D' => format!("Double.longBitsToDouble({bits})"),
        _ => format!("({}) {bits}", java_type(letter)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(name: &str, descriptor: &str) -> String {
        let (name, descriptor) = (name.into(), descriptor.into());
        method(&Member { name, descriptor }).unwrap().trim().into()
    }

    #[test]
    fn the_number_of_arguments_tells_a_field_from_an_element() {
        assert_eq!(
            written("compareAndSet", "(Ljava/util/List;II)Z"),
            "public final boolean compareAndSet$Z(Object a0, int a1, int a2) \
             { return exchangeBits(a0, at(a0), a1, a2) == a1; }"
        );
        assert_eq!(
            written("getAcquire", "([[JI)[J"),
            "public final Object getAcquire$L(Object a0, int a1) \
             { return UNSAFE.getReferenceVolatile(a0, at(a0, a1)); }"
        );
    }
}
