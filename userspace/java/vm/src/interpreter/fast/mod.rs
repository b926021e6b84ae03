//! The interpreter's loop. Android: `mterp`, which is written in assembly.
//!
//! It reads instructions straight from the file. Each either runs whole, or changes nothing and
//! stops the loop, so the slow path can start that instruction afresh.

mod arithmetic;
mod calls;
mod cursor;
mod objects;

use super::stack::RETURN_TO_RUST;
use crate::{Ref, Thread, Value};
use arithmetic::{compare, double, float, int, long};
use calls::Kind;
use cursor::Cursor;
use dex::opcodes::*;

/// Why the loop has stopped. The top frame's pc says where.
pub enum Stop {
    /// The method that Rust called has returned.
    Returned,
    /// This instruction is for the slow path.
    NeedsHelp,
    /// The native method that this instruction called has thrown.
    Threw,
    /// This instruction is one that we lack.
    Unsupported,
    /// Another thread wants all to stop.
    Safepoint,
    /// The same, or gdb has breakpoints, and a method is about to start.
    Entered,
}

type Step<T = ()> = Result<T, Stop>;

/// Runs the thread's top frame, and those that it calls.
#[inline(never)]
pub fn run(thread: &mut Thread) -> Stop {
    let mut cursor = Cursor::new(thread);
    loop {
        if let Err(stop) = step(&mut cursor) {
            cursor.save();
            return stop;
        }
    }
}

/// Keeps the compiler from preparing this result on the way to every other instruction.
#[inline(always)]
fn rarely(stop: Stop) -> Step {
    Err(core::hint::black_box(stop))
}

/// Runs one instruction. The arms have no ranges, which would be tested outside the jump table.
#[inline(always)]
fn step(at: &mut Cursor) -> Step {
    match at.byte(0) {
        // Moves. A reference is a word like any other.
        NOP => at.next(1),
        MOVE | MOVE_OBJECT => at.unary(|word: u32| word),
        MOVE_FROM16 | MOVE_OBJECT_FROM16 => at.copy::<u32>(at.byte(1), at.unit(1), 2),
        MOVE_16 | MOVE_OBJECT_16 => at.copy::<u32>(at.unit(1), at.unit(2), 3),
        MOVE_WIDE => at.unary(|wide: u64| wide),
        MOVE_WIDE_FROM16 => at.copy::<u64>(at.byte(1), at.unit(1), 2),
        MOVE_WIDE_16 => at.copy::<u64>(at.unit(1), at.unit(2), 3),
        MOVE_RESULT | MOVE_RESULT_OBJECT => at.load(at.thread.stack.result.word(), 1),
        MOVE_RESULT_WIDE => at.load(at.thread.stack.result.0, 1),
        MOVE_EXCEPTION => {
            let caught = Value::from(at.thread.exception.take());
            at.load(caught.word(), 1)
        }

        // Constants.
        CONST_4 => {
            at.set(at.nibbles().0, i32::from(at.byte(1) as i8 >> 4));
            at.next(1)
        }
        CONST_16 => at.load(i32::from(at.unit(1) as i16), 2),
        CONST => at.load(at.int(1), 3),
        CONST_HIGH16 => at.load(u32::from(at.unit(1)) << 16, 2),
        CONST_WIDE_16 => at.load(i64::from(at.unit(1) as i16), 2),
        CONST_WIDE_32 => at.load(i64::from(at.int(1)), 3),
        CONST_WIDE => at.load(i64::from(at.int(1) as u32) | i64::from(at.int(3)) << 32, 5),
        CONST_WIDE_HIGH16 => at.load(u64::from(at.unit(1)) << 48, 2),
        CONST_STRING => at.const_string(at.unit(1).into(), 2),
        CONST_STRING_JUMBO => at.const_string(at.int(1) as u32 as usize, 3),
        CONST_CLASS => at.const_class(),

        // Branches.
        GOTO => at.branch((at.byte(1) as i8).into()),
        GOTO_16 => at.branch((at.unit(1) as i16).into()),
        GOTO_32 => at.branch(at.int(1)),
        PACKED_SWITCH => at.packed_switch(),
        SPARSE_SWITCH => at.sparse_switch(),
        IF_EQ => at.test(i32::eq),
        IF_NE => at.test(i32::ne),
        IF_LT => at.test(i32::lt),
        IF_GE => at.test(i32::ge),
        IF_GT => at.test(i32::gt),
        IF_LE => at.test(i32::le),
        IF_EQZ => at.test_zero(i32::eq),
        IF_NEZ => at.test_zero(i32::ne),
        IF_LTZ => at.test_zero(i32::lt),
        IF_GEZ => at.test_zero(i32::ge),
        IF_GTZ => at.test_zero(i32::gt),
        IF_LEZ => at.test_zero(i32::le),
        CMPL_FLOAT => at.binary(compare::<f32, -1>),
        CMPG_FLOAT => at.binary(compare::<f32, 1>),
        CMPL_DOUBLE => at.binary(compare::<f64, -1>),
        CMPG_DOUBLE => at.binary(compare::<f64, 1>),
        CMP_LONG => at.binary(compare::<i64, 0>),

        // Calls and returns.
        INVOKE_VIRTUAL | INVOKE_INTERFACE => at.invoke::<false>(Kind::Virtual),
        INVOKE_SUPER => at.invoke::<false>(Kind::Super),
        INVOKE_DIRECT => at.invoke::<false>(Kind::Direct),
        INVOKE_STATIC => at.invoke::<false>(Kind::Static),
        INVOKE_VIRTUAL_RANGE | INVOKE_INTERFACE_RANGE => at.invoke::<true>(Kind::Virtual),
        INVOKE_SUPER_RANGE => at.invoke::<true>(Kind::Super),
        INVOKE_DIRECT_RANGE => at.invoke::<true>(Kind::Direct),
        INVOKE_STATIC_RANGE => at.invoke::<true>(Kind::Static),
        RETURN_VOID => at.leave(0_u32),
        RETURN | RETURN_OBJECT => at.leave(at.get::<u32>(at.byte(1))),
        RETURN_WIDE => at.leave(at.get::<u64>(at.byte(1))),
        RETURN_TO_RUST => rarely(Stop::Returned),

        // Objects and arrays.
        NEW_INSTANCE => at.new_instance(),
        NEW_ARRAY => at.new_array(),
        ARRAY_LENGTH => at.array_length(),
        CHECK_CAST => at.check_cast(),
        INSTANCE_OF => at.instance_of(),
        MONITOR_ENTER => at.monitor_enter(),
        MONITOR_EXIT => at.monitor_exit(),
        AGET => at.get_element::<u32>(),
        AGET_WIDE => at.get_element::<u64>(),
        AGET_OBJECT => at.get_element::<Ref>(),
        AGET_BOOLEAN => at.get_element::<bool>(),
        AGET_BYTE => at.get_element::<i8>(),
        AGET_CHAR => at.get_element::<u16>(),
        AGET_SHORT => at.get_element::<i16>(),
        APUT => at.put_element::<u32>(),
        APUT_WIDE => at.put_element::<u64>(),
        APUT_OBJECT => at.put_object_element(),
        APUT_BOOLEAN => at.put_element::<bool>(),
        APUT_BYTE => at.put_element::<i8>(),
        APUT_CHAR => at.put_element::<u16>(),
        APUT_SHORT => at.put_element::<i16>(),

        // Fields. Even a `boolean` one takes a whole word.
        IGET | IGET_BOOLEAN | IGET_BYTE | IGET_CHAR | IGET_SHORT => at.get_field::<u32>(),
        IGET_WIDE => at.get_field::<u64>(),
        IGET_OBJECT => at.get_field::<Ref>(),
        IPUT | IPUT_BOOLEAN | IPUT_BYTE | IPUT_CHAR | IPUT_SHORT => at.put_field::<u32>(),
        IPUT_WIDE => at.put_field::<u64>(),
        IPUT_OBJECT => at.put_field::<Ref>(),
        SGET | SGET_BOOLEAN | SGET_BYTE | SGET_CHAR | SGET_SHORT => at.get_static::<u32>(),
        SGET_WIDE => at.get_static::<u64>(),
        SGET_OBJECT => at.get_static::<Ref>(),
        SPUT | SPUT_BOOLEAN | SPUT_BYTE | SPUT_CHAR | SPUT_SHORT => at.put_static::<u32>(),
        SPUT_WIDE => at.put_static::<u64>(),
        SPUT_OBJECT => at.put_static::<Ref>(),

        // Arithmetic on one operand.
        NEG_INT => at.unary(i32::wrapping_neg),
        NOT_INT => at.unary(|x: i32| !x),
        NEG_LONG => at.unary(i64::wrapping_neg),
        NOT_LONG => at.unary(|x: i64| !x),
        NEG_FLOAT => at.unary(|x: f32| -x),
        NEG_DOUBLE => at.unary(|x: f64| -x),
        INT_TO_LONG => at.unary(|x: i32| x as i64),
        INT_TO_FLOAT => at.unary(|x: i32| x as f32),
        INT_TO_DOUBLE => at.unary(|x: i32| x as f64),
        LONG_TO_INT => at.unary(|x: i64| x as i32),
        LONG_TO_FLOAT => at.unary(|x: i64| x as f32),
        LONG_TO_DOUBLE => at.unary(|x: i64| x as f64),
        FLOAT_TO_INT => at.unary(|x: f32| x as i32),
        FLOAT_TO_LONG => at.unary(|x: f32| x as i64),
        FLOAT_TO_DOUBLE => at.unary(|x: f32| x as f64),
        DOUBLE_TO_INT => at.unary(|x: f64| x as i32),
        DOUBLE_TO_LONG => at.unary(|x: f64| x as i64),
        DOUBLE_TO_FLOAT => at.unary(|x: f64| x as f32),
        INT_TO_BYTE => at.unary(|x: i32| i32::from(x as i8)),
        INT_TO_CHAR => at.unary(|x: i32| i32::from(x as u16)),
        INT_TO_SHORT => at.unary(|x: i32| i32::from(x as i16)),

        // On two, with the result in a third register.
        ADD_INT => at.binary(int::add),
        SUB_INT => at.binary(int::sub),
        MUL_INT => at.binary(int::mul),
        DIV_INT => at.binary(int::div),
        REM_INT => at.binary(int::rem),
        AND_INT => at.binary(int::and),
        OR_INT => at.binary(int::or),
        XOR_INT => at.binary(int::xor),
        SHL_INT => at.binary(int::shl),
        SHR_INT => at.binary(int::shr),
        USHR_INT => at.binary(int::ushr),
        ADD_LONG => at.binary(long::add),
        SUB_LONG => at.binary(long::sub),
        MUL_LONG => at.binary(long::mul),
        DIV_LONG => at.binary(long::div),
        REM_LONG => at.binary(long::rem),
        AND_LONG => at.binary(long::and),
        OR_LONG => at.binary(long::or),
        XOR_LONG => at.binary(long::xor),
        SHL_LONG => at.binary(long::shl),
        SHR_LONG => at.binary(long::shr),
        USHR_LONG => at.binary(long::ushr),
        ADD_FLOAT => at.binary(float::add),
        SUB_FLOAT => at.binary(float::sub),
        MUL_FLOAT => at.binary(float::mul),
        DIV_FLOAT => at.binary(float::div),
        REM_FLOAT => at.binary(float::rem),
        ADD_DOUBLE => at.binary(double::add),
        SUB_DOUBLE => at.binary(double::sub),
        MUL_DOUBLE => at.binary(double::mul),
        DIV_DOUBLE => at.binary(double::div),
        REM_DOUBLE => at.binary(double::rem),

        // On two, with the result in the first.
        ADD_INT_2ADDR => at.in_place(int::add),
        SUB_INT_2ADDR => at.in_place(int::sub),
        MUL_INT_2ADDR => at.in_place(int::mul),
        DIV_INT_2ADDR => at.in_place(int::div),
        REM_INT_2ADDR => at.in_place(int::rem),
        AND_INT_2ADDR => at.in_place(int::and),
        OR_INT_2ADDR => at.in_place(int::or),
        XOR_INT_2ADDR => at.in_place(int::xor),
        SHL_INT_2ADDR => at.in_place(int::shl),
        SHR_INT_2ADDR => at.in_place(int::shr),
        USHR_INT_2ADDR => at.in_place(int::ushr),
        ADD_LONG_2ADDR => at.in_place(long::add),
        SUB_LONG_2ADDR => at.in_place(long::sub),
        MUL_LONG_2ADDR => at.in_place(long::mul),
        DIV_LONG_2ADDR => at.in_place(long::div),
        REM_LONG_2ADDR => at.in_place(long::rem),
        AND_LONG_2ADDR => at.in_place(long::and),
        OR_LONG_2ADDR => at.in_place(long::or),
        XOR_LONG_2ADDR => at.in_place(long::xor),
        SHL_LONG_2ADDR => at.in_place(long::shl),
        SHR_LONG_2ADDR => at.in_place(long::shr),
        USHR_LONG_2ADDR => at.in_place(long::ushr),
        ADD_FLOAT_2ADDR => at.in_place(float::add),
        SUB_FLOAT_2ADDR => at.in_place(float::sub),
        MUL_FLOAT_2ADDR => at.in_place(float::mul),
        DIV_FLOAT_2ADDR => at.in_place(float::div),
        REM_FLOAT_2ADDR => at.in_place(float::rem),
        ADD_DOUBLE_2ADDR => at.in_place(double::add),
        SUB_DOUBLE_2ADDR => at.in_place(double::sub),
        MUL_DOUBLE_2ADDR => at.in_place(double::mul),
        DIV_DOUBLE_2ADDR => at.in_place(double::div),
        REM_DOUBLE_2ADDR => at.in_place(double::rem),

        // On an `int` and a literal.
        ADD_INT_LIT16 => at.literal16(int::add),
        RSUB_INT => at.literal16(|x, literal| int::sub(literal, x)),
        MUL_INT_LIT16 => at.literal16(int::mul),
        DIV_INT_LIT16 => at.literal16(int::div),
        REM_INT_LIT16 => at.literal16(int::rem),
        AND_INT_LIT16 => at.literal16(int::and),
        OR_INT_LIT16 => at.literal16(int::or),
        XOR_INT_LIT16 => at.literal16(int::xor),
        ADD_INT_LIT8 => at.literal8(int::add),
        RSUB_INT_LIT8 => at.literal8(|x, literal| int::sub(literal, x)),
        MUL_INT_LIT8 => at.literal8(int::mul),
        DIV_INT_LIT8 => at.literal8(int::div),
        REM_INT_LIT8 => at.literal8(int::rem),
        AND_INT_LIT8 => at.literal8(int::and),
        OR_INT_LIT8 => at.literal8(int::or),
        XOR_INT_LIT8 => at.literal8(int::xor),
        SHL_INT_LIT8 => at.literal8(int::shl),
        SHR_INT_LIT8 => at.literal8(int::shr),
        USHR_INT_LIT8 => at.literal8(int::ushr),

        // Those of API 26 and later, for method handles.
        INVOKE_POLYMORPHIC
        | INVOKE_POLYMORPHIC_RANGE
        | INVOKE_CUSTOM
        | INVOKE_CUSTOM_RANGE
        | CONST_METHOD_HANDLE
        | CONST_METHOD_TYPE => rarely(Stop::Unsupported),
        THROW | FILL_ARRAY_DATA | FILLED_NEW_ARRAY | FILLED_NEW_ARRAY_RANGE => {
            rarely(Stop::NeedsHelp)
        }
        // SAFETY: the method is checked, so it has none of the opcodes that are unused.
        _ => unsafe { core::hint::unreachable_unchecked() },
    }
}
