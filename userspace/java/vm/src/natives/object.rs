//! Objects, arrays and strings. Android: `java_lang_Object.cc`, `java_lang_System.cc`.

use super::Natives;
use crate::classes::Shape;
use crate::exceptions::*;
use crate::heap::layout;
use crate::{Class, Ref, Thread, natives};

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/Object;" {
        "getClass" => |thread: &mut Thread, this| Ok(thread.vm.class_of(this)),
        "identityHashCodeNative" => |_: &mut Thread, object: Ref| Ok(object.identity_hash()),
        "internalClone" => internal_clone,
    }
    "Ljava/lang/System;" { "arraycopy" => arraycopy }
    "Ljava/lang/reflect/Array;" {
        "createArray" => create_array,
        "getLength" => get_length,
    }
    "Ljava/lang/String;" { "intern" => intern }
    "Ljava/lang/StringUTF16;" { "isBigEndian" => |_: &mut Thread| Ok(false) }
    "Ljava/lang/Float;" {
        "floatToRawIntBits" => |_: &mut Thread, float: f32| Ok(float.to_bits() as i32),
        "intBitsToFloat" => |_: &mut Thread, bits: i32| Ok(f32::from_bits(bits as u32)),
    }
    "Ljava/lang/Double;" {
        "doubleToRawLongBits" => |_: &mut Thread, double: f64| Ok(double.to_bits() as i64),
        "longBitsToDouble" => |_: &mut Thread, bits: i64| Ok(f64::from_bits(bits as u64)),
    }
    // The machine gives its own a message when it throws them, and has none to add later.
    "Ljava/lang/NullPointerException;" {
        "getExtendedNPEMessage" => |_: &mut Thread, _this: Ref| Ok(None::<Ref>),
    }
};

fn intern(thread: &mut Thread, this: Ref) -> Outcome<Ref> {
    Ok(thread.vm.intern(this, false))
}

fn internal_clone(thread: &mut Thread, this: Ref) -> Outcome<Ref> {
    let vm = thread.vm;
    let size = vm.size_of(this);
    let copy = thread.allocate(vm.class_of(this), size.into())?;
    // All but the header, so the copy is not locked.
    let words = (size - layout::HEADER).div_ceil(4);
    vm.heap
        .memory
        .copy_words((this, layout::HEADER), (copy, layout::HEADER), words);
    Ok(copy)
}

fn create_array(thread: &mut Thread, component: &'static Class, length: i32) -> Outcome<Ref> {
    let class = thread.array_class(component).map_err(|thrown| {
        if !thread.is_thrown(thrown, NO_CLASS_DEF_FOUND) {
            return thrown;
        }
        thread.throw(
            ILLEGAL_ARGUMENT,
            format_args!("there can be no array of {component}"),
        )
    })?;
    thread.new_array(class, length)
}

fn get_length(thread: &mut Thread, array: Ref) -> Outcome<i32> {
    match thread.vm.class_of(array).component {
        Some(_) => Ok(thread.vm.array_length(array) as i32),
        None => Err(thread.throw(ILLEGAL_ARGUMENT, "Argument is not an array")),
    }
}

fn arraycopy(
    thread: &mut Thread,
    source: Option<Ref>,
    from: i32,
    target: Option<Ref>,
    to: i32,
    count: i32,
) -> Outcome<()> {
    let (vm, memory) = (thread.vm, &thread.vm.heap.memory);
    let source = source.ok_or_else(|| thread.throw(NULL_POINTER, "src == null"))?;
    let target = target.ok_or_else(|| thread.throw(NULL_POINTER, "dst == null"))?;
    let (source_class, target_class) = (vm.class_of(source), vm.class_of(target));
    let are_objects =
        source_class.shape == Shape::ObjectArray && target_class.shape == Shape::ObjectArray;
    let Some(shift) = source_class
        .element_shift()
        .filter(|_| are_objects || source_class == target_class)
    else {
        return Err(throw_incompatible(thread, source_class, target_class));
    };
    let (source_length, target_length) = (vm.array_length(source), vm.array_length(target));
    let fits = |first: i32, length| first >= 0 && first as u32 + count as u32 <= length;
    if count < 0 || !fits(from, source_length) || !fits(to, target_length) {
        let message = format_args!(
            "src.length={source_length} srcPos={from} \
             dst.length={target_length} dstPos={to} length={count}"
        );
        return Err(thread.throw(ARRAY_INDEX_OUT_OF_BOUNDS, message));
    }

    let offset = |index: i32| layout::elements(shift) + ((index as u32) << shift);
    if shift < 2 {
        memory.copy(
            (source, offset(from)),
            (target, offset(to)),
            (count as usize) << shift,
        );
    } else if source_class == target_class || target_class.is_assignable_from(source_class) {
        memory.copy_words(
            (source, offset(from)),
            (target, offset(to)),
            (count as u32) << (shift - 2),
        );
    } else {
        // From an `Object[]` to a `String[]`, say. What comes before a misfit stays copied.
        for step in 0..count {
            let element = memory.reference(source, offset(from + step));
            if let Some(class) = element.map(|element| vm.class_of(element))
                && !target_class
                    .component
                    .is_some_and(|component| component.is_assignable_from(class))
            {
                let index = from + step;
                let message = format_args!(
                    "source[{index}] of type {class} cannot be stored in \
                     destination array of type {target_class}"
                );
                return Err(thread.throw(ARRAY_STORE, message));
            }
            memory.store(target, offset(to + step), element.map_or(0, Ref::address));
        }
    }
    Ok(())
}

#[cold]
fn throw_incompatible(thread: &mut Thread, source: &Class, target: &Class) -> Thrown {
    match (source.component, target.component) {
        (None, _) => thread.throw(
            ARRAY_STORE,
            format_args!("source of type {source} is not an array"),
        ),
        (_, None) => thread.throw(
            ARRAY_STORE,
            format_args!("destination of type {target} is not an array"),
        ),
        _ => thread.throw(
            ARRAY_STORE,
            format_args!("Incompatible types: src={source}, dst={target}"),
        ),
    }
}
