//! The instruction set, one row for each opcode. Android: `dex_instruction_list.h`.
//!
//! The machine has registers and no stack of operands. A register holds 32 bits, so a `long` or a
//! `double` takes two in a row. The opcode is the low byte of an instruction's first unit.

use alloc::string::String;

/// How an instruction's operands are packed. The name gives its units, then its registers, and
/// then what else it has: `t` a branch, `c` an index, `x` nothing, and the rest a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Format {
    F10x, F12x, F11n, F11x, F10t,
    F20t, F22x, F21t, F21s, F21h, F21c, F23x, F22b, F22t, F22s, F22c,
    F30t, F32x, F31i, F31t, F31c, F35c, F3rc,
    F45cc, F4rcc,
    F51l,
}

impl Format {
    /// How many units of 16 bits it takes.
    pub const fn units(self) -> usize {
        use Format::*;
        match self {
            F10x | F12x | F11n | F11x | F10t => 1,
            F20t | F22x | F21t | F21s | F21h | F21c | F23x | F22b | F22t | F22s | F22c => 2,
            F30t | F32x | F31i | F31t | F31c | F35c | F3rc => 3,
            F45cc | F4rcc => 4,
            F51l => 5,
        }
    }
}

/// How many registers an operand stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Width {
    Word = 1,
    Wide = 2,
}

/// The table that an instruction's index is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Table {
    String,
    Type,
    Field,
    Method,
}

/// What is known of an opcode.
#[derive(Clone, Copy, Debug)]
pub struct Opcode {
    constant: &'static str,
    /// How its operands are packed.
    pub format: Format,
    /// Its registers, in order, but for a call's list of them.
    pub registers: &'static [Width],
    /// What its index is for.
    pub table: Option<Table>,
}

impl Opcode {
    /// Its name in lower case, such as `invoke-custom`.
    pub fn name(&self) -> String {
        self.constant.to_ascii_lowercase().replace('_', "-")
    }
}

/// The first unit of the table of a `packed-switch`, which lies among the instructions.
pub const PACKED_SWITCH_PAYLOAD: u16 = 0x0100;
/// The same for `sparse-switch`.
pub const SPARSE_SWITCH_PAYLOAD: u16 = 0x0200;
/// The same for `fill-array-data`.
pub const FILL_ARRAY_DATA_PAYLOAD: u16 = 0x0300;

macro_rules! opcodes {
    (@table) => { None };
    (@table $table:ident) => { Some(Table::$table) };
    ($($code:literal $name:ident $format:ident [$($width:ident)*] $($table:ident)?,)*) => {
        $(#[allow(missing_docs)] pub const $name: u8 = $code;)*

        /// Every opcode, by its number. Some numbers are unused.
        pub static OPCODES: [Option<Opcode>; 256] = {
            let mut all = [None; 256];
            $(all[$code] = Some(Opcode {
                constant: stringify!($name),
                format: Format::$format,
                registers: &[$(Width::$width),*],
                table: opcodes!(@table $($table)?),
            });)*
            all
        };
    };
}

opcodes! {
    0x00 NOP F10x [],
    0x01 MOVE F12x [Word Word],
    0x02 MOVE_FROM16 F22x [Word Word],
    0x03 MOVE_16 F32x [Word Word],
    0x04 MOVE_WIDE F12x [Wide Wide],
    0x05 MOVE_WIDE_FROM16 F22x [Wide Wide],
    0x06 MOVE_WIDE_16 F32x [Wide Wide],
    0x07 MOVE_OBJECT F12x [Word Word],
    0x08 MOVE_OBJECT_FROM16 F22x [Word Word],
    0x09 MOVE_OBJECT_16 F32x [Word Word],
    0x0a MOVE_RESULT F11x [Word],
    0x0b MOVE_RESULT_WIDE F11x [Wide],
    0x0c MOVE_RESULT_OBJECT F11x [Word],
    0x0d MOVE_EXCEPTION F11x [Word],
    0x0e RETURN_VOID F10x [],
    0x0f RETURN F11x [Word],
    0x10 RETURN_WIDE F11x [Wide],
    0x11 RETURN_OBJECT F11x [Word],
    0x12 CONST_4 F11n [Word],
    0x13 CONST_16 F21s [Word],
    0x14 CONST F31i [Word],
    0x15 CONST_HIGH16 F21h [Word],
    0x16 CONST_WIDE_16 F21s [Wide],
    0x17 CONST_WIDE_32 F31i [Wide],
    0x18 CONST_WIDE F51l [Wide],
    0x19 CONST_WIDE_HIGH16 F21h [Wide],
    0x1a CONST_STRING F21c [Word] String,
    0x1b CONST_STRING_JUMBO F31c [Word] String,
    0x1c CONST_CLASS F21c [Word] Type,
    0x1d MONITOR_ENTER F11x [Word],
    0x1e MONITOR_EXIT F11x [Word],
    0x1f CHECK_CAST F21c [Word] Type,
    0x20 INSTANCE_OF F22c [Word Word] Type,
    0x21 ARRAY_LENGTH F12x [Word Word],
    0x22 NEW_INSTANCE F21c [Word] Type,
    0x23 NEW_ARRAY F22c [Word Word] Type,
    0x24 FILLED_NEW_ARRAY F35c [] Type,
    0x25 FILLED_NEW_ARRAY_RANGE F3rc [] Type,
    0x26 FILL_ARRAY_DATA F31t [Word],
    0x27 THROW F11x [Word],
    0x28 GOTO F10t [],
    0x29 GOTO_16 F20t [],
    0x2a GOTO_32 F30t [],
    0x2b PACKED_SWITCH F31t [Word],
    0x2c SPARSE_SWITCH F31t [Word],
    0x2d CMPL_FLOAT F23x [Word Word Word],
    0x2e CMPG_FLOAT F23x [Word Word Word],
    0x2f CMPL_DOUBLE F23x [Word Wide Wide],
    0x30 CMPG_DOUBLE F23x [Word Wide Wide],
    0x31 CMP_LONG F23x [Word Wide Wide],
    0x32 IF_EQ F22t [Word Word],
    0x33 IF_NE F22t [Word Word],
    0x34 IF_LT F22t [Word Word],
    0x35 IF_GE F22t [Word Word],
    0x36 IF_GT F22t [Word Word],
    0x37 IF_LE F22t [Word Word],
    0x38 IF_EQZ F21t [Word],
    0x39 IF_NEZ F21t [Word],
    0x3a IF_LTZ F21t [Word],
    0x3b IF_GEZ F21t [Word],
    0x3c IF_GTZ F21t [Word],
    0x3d IF_LEZ F21t [Word],
    0x44 AGET F23x [Word Word Word],
    0x45 AGET_WIDE F23x [Wide Word Word],
    0x46 AGET_OBJECT F23x [Word Word Word],
    0x47 AGET_BOOLEAN F23x [Word Word Word],
    0x48 AGET_BYTE F23x [Word Word Word],
    0x49 AGET_CHAR F23x [Word Word Word],
    0x4a AGET_SHORT F23x [Word Word Word],
    0x4b APUT F23x [Word Word Word],
    0x4c APUT_WIDE F23x [Wide Word Word],
    0x4d APUT_OBJECT F23x [Word Word Word],
    0x4e APUT_BOOLEAN F23x [Word Word Word],
    0x4f APUT_BYTE F23x [Word Word Word],
    0x50 APUT_CHAR F23x [Word Word Word],
    0x51 APUT_SHORT F23x [Word Word Word],
    0x52 IGET F22c [Word Word] Field,
    0x53 IGET_WIDE F22c [Wide Word] Field,
    0x54 IGET_OBJECT F22c [Word Word] Field,
    0x55 IGET_BOOLEAN F22c [Word Word] Field,
    0x56 IGET_BYTE F22c [Word Word] Field,
    0x57 IGET_CHAR F22c [Word Word] Field,
    0x58 IGET_SHORT F22c [Word Word] Field,
    0x59 IPUT F22c [Word Word] Field,
    0x5a IPUT_WIDE F22c [Wide Word] Field,
    0x5b IPUT_OBJECT F22c [Word Word] Field,
    0x5c IPUT_BOOLEAN F22c [Word Word] Field,
    0x5d IPUT_BYTE F22c [Word Word] Field,
    0x5e IPUT_CHAR F22c [Word Word] Field,
    0x5f IPUT_SHORT F22c [Word Word] Field,
    0x60 SGET F21c [Word] Field,
    0x61 SGET_WIDE F21c [Wide] Field,
    0x62 SGET_OBJECT F21c [Word] Field,
    0x63 SGET_BOOLEAN F21c [Word] Field,
    0x64 SGET_BYTE F21c [Word] Field,
    0x65 SGET_CHAR F21c [Word] Field,
    0x66 SGET_SHORT F21c [Word] Field,
    0x67 SPUT F21c [Word] Field,
    0x68 SPUT_WIDE F21c [Wide] Field,
    0x69 SPUT_OBJECT F21c [Word] Field,
    0x6a SPUT_BOOLEAN F21c [Word] Field,
    0x6b SPUT_BYTE F21c [Word] Field,
    0x6c SPUT_CHAR F21c [Word] Field,
    0x6d SPUT_SHORT F21c [Word] Field,
    0x6e INVOKE_VIRTUAL F35c [] Method,
    0x6f INVOKE_SUPER F35c [] Method,
    0x70 INVOKE_DIRECT F35c [] Method,
    0x71 INVOKE_STATIC F35c [] Method,
    0x72 INVOKE_INTERFACE F35c [] Method,
    0x74 INVOKE_VIRTUAL_RANGE F3rc [] Method,
    0x75 INVOKE_SUPER_RANGE F3rc [] Method,
    0x76 INVOKE_DIRECT_RANGE F3rc [] Method,
    0x77 INVOKE_STATIC_RANGE F3rc [] Method,
    0x78 INVOKE_INTERFACE_RANGE F3rc [] Method,
    0x7b NEG_INT F12x [Word Word],
    0x7c NOT_INT F12x [Word Word],
    0x7d NEG_LONG F12x [Wide Wide],
    0x7e NOT_LONG F12x [Wide Wide],
    0x7f NEG_FLOAT F12x [Word Word],
    0x80 NEG_DOUBLE F12x [Wide Wide],
    0x81 INT_TO_LONG F12x [Wide Word],
    0x82 INT_TO_FLOAT F12x [Word Word],
    0x83 INT_TO_DOUBLE F12x [Wide Word],
    0x84 LONG_TO_INT F12x [Word Wide],
    0x85 LONG_TO_FLOAT F12x [Word Wide],
    0x86 LONG_TO_DOUBLE F12x [Wide Wide],
    0x87 FLOAT_TO_INT F12x [Word Word],
    0x88 FLOAT_TO_LONG F12x [Wide Word],
    0x89 FLOAT_TO_DOUBLE F12x [Wide Word],
    0x8a DOUBLE_TO_INT F12x [Word Wide],
    0x8b DOUBLE_TO_LONG F12x [Wide Wide],
    0x8c DOUBLE_TO_FLOAT F12x [Word Wide],
    0x8d INT_TO_BYTE F12x [Word Word],
    0x8e INT_TO_CHAR F12x [Word Word],
    0x8f INT_TO_SHORT F12x [Word Word],
    0x90 ADD_INT F23x [Word Word Word],
    0x91 SUB_INT F23x [Word Word Word],
    0x92 MUL_INT F23x [Word Word Word],
    0x93 DIV_INT F23x [Word Word Word],
    0x94 REM_INT F23x [Word Word Word],
    0x95 AND_INT F23x [Word Word Word],
    0x96 OR_INT F23x [Word Word Word],
    0x97 XOR_INT F23x [Word Word Word],
    0x98 SHL_INT F23x [Word Word Word],
    0x99 SHR_INT F23x [Word Word Word],
    0x9a USHR_INT F23x [Word Word Word],
    0x9b ADD_LONG F23x [Wide Wide Wide],
    0x9c SUB_LONG F23x [Wide Wide Wide],
    0x9d MUL_LONG F23x [Wide Wide Wide],
    0x9e DIV_LONG F23x [Wide Wide Wide],
    0x9f REM_LONG F23x [Wide Wide Wide],
    0xa0 AND_LONG F23x [Wide Wide Wide],
    0xa1 OR_LONG F23x [Wide Wide Wide],
    0xa2 XOR_LONG F23x [Wide Wide Wide],
    0xa3 SHL_LONG F23x [Wide Wide Word],
    0xa4 SHR_LONG F23x [Wide Wide Word],
    0xa5 USHR_LONG F23x [Wide Wide Word],
    0xa6 ADD_FLOAT F23x [Word Word Word],
    0xa7 SUB_FLOAT F23x [Word Word Word],
    0xa8 MUL_FLOAT F23x [Word Word Word],
    0xa9 DIV_FLOAT F23x [Word Word Word],
    0xaa REM_FLOAT F23x [Word Word Word],
    0xab ADD_DOUBLE F23x [Wide Wide Wide],
    0xac SUB_DOUBLE F23x [Wide Wide Wide],
    0xad MUL_DOUBLE F23x [Wide Wide Wide],
    0xae DIV_DOUBLE F23x [Wide Wide Wide],
    0xaf REM_DOUBLE F23x [Wide Wide Wide],
    0xb0 ADD_INT_2ADDR F12x [Word Word],
    0xb1 SUB_INT_2ADDR F12x [Word Word],
    0xb2 MUL_INT_2ADDR F12x [Word Word],
    0xb3 DIV_INT_2ADDR F12x [Word Word],
    0xb4 REM_INT_2ADDR F12x [Word Word],
    0xb5 AND_INT_2ADDR F12x [Word Word],
    0xb6 OR_INT_2ADDR F12x [Word Word],
    0xb7 XOR_INT_2ADDR F12x [Word Word],
    0xb8 SHL_INT_2ADDR F12x [Word Word],
    0xb9 SHR_INT_2ADDR F12x [Word Word],
    0xba USHR_INT_2ADDR F12x [Word Word],
    0xbb ADD_LONG_2ADDR F12x [Wide Wide],
    0xbc SUB_LONG_2ADDR F12x [Wide Wide],
    0xbd MUL_LONG_2ADDR F12x [Wide Wide],
    0xbe DIV_LONG_2ADDR F12x [Wide Wide],
    0xbf REM_LONG_2ADDR F12x [Wide Wide],
    0xc0 AND_LONG_2ADDR F12x [Wide Wide],
    0xc1 OR_LONG_2ADDR F12x [Wide Wide],
    0xc2 XOR_LONG_2ADDR F12x [Wide Wide],
    0xc3 SHL_LONG_2ADDR F12x [Wide Word],
    0xc4 SHR_LONG_2ADDR F12x [Wide Word],
    0xc5 USHR_LONG_2ADDR F12x [Wide Word],
    0xc6 ADD_FLOAT_2ADDR F12x [Word Word],
    0xc7 SUB_FLOAT_2ADDR F12x [Word Word],
    0xc8 MUL_FLOAT_2ADDR F12x [Word Word],
    0xc9 DIV_FLOAT_2ADDR F12x [Word Word],
    0xca REM_FLOAT_2ADDR F12x [Word Word],
    0xcb ADD_DOUBLE_2ADDR F12x [Wide Wide],
    0xcc SUB_DOUBLE_2ADDR F12x [Wide Wide],
    0xcd MUL_DOUBLE_2ADDR F12x [Wide Wide],
    0xce DIV_DOUBLE_2ADDR F12x [Wide Wide],
    0xcf REM_DOUBLE_2ADDR F12x [Wide Wide],
    0xd0 ADD_INT_LIT16 F22s [Word Word],
    0xd1 RSUB_INT F22s [Word Word],
    0xd2 MUL_INT_LIT16 F22s [Word Word],
    0xd3 DIV_INT_LIT16 F22s [Word Word],
    0xd4 REM_INT_LIT16 F22s [Word Word],
    0xd5 AND_INT_LIT16 F22s [Word Word],
    0xd6 OR_INT_LIT16 F22s [Word Word],
    0xd7 XOR_INT_LIT16 F22s [Word Word],
    0xd8 ADD_INT_LIT8 F22b [Word Word],
    0xd9 RSUB_INT_LIT8 F22b [Word Word],
    0xda MUL_INT_LIT8 F22b [Word Word],
    0xdb DIV_INT_LIT8 F22b [Word Word],
    0xdc REM_INT_LIT8 F22b [Word Word],
    0xdd AND_INT_LIT8 F22b [Word Word],
    0xde OR_INT_LIT8 F22b [Word Word],
    0xdf XOR_INT_LIT8 F22b [Word Word],
    0xe0 SHL_INT_LIT8 F22b [Word Word],
    0xe1 SHR_INT_LIT8 F22b [Word Word],
    0xe2 USHR_INT_LIT8 F22b [Word Word],
    0xfa INVOKE_POLYMORPHIC F45cc [],
    0xfb INVOKE_POLYMORPHIC_RANGE F4rcc [],
    0xfc INVOKE_CUSTOM F35c [],
    0xfd INVOKE_CUSTOM_RANGE F3rc [],
    0xfe CONST_METHOD_HANDLE F21c [Word],
    0xff CONST_METHOD_TYPE F21c [Word],
}
