//! Reads a method's instructions, as chapter 6 of the JVM's specification lists them.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use dex::opcodes::*;
use noak::reader::attributes::{ArrayType, Code, LocalVariableTable, RawInstruction as Raw};
use rustc_hash::FxHashMap;

use super::pool::{Pool, checked_type};
use crate::bytecode::*;
use crate::class::Constant;
use crate::names::{Kind, Member, result};

/// Where the instructions start in a `Code` attribute.
const CODE_OFFSET: usize = 8;

/// Many opcodes come in rows, for `int`, `long`, `float`, `double` and references.
const KINDS: [Kind; 5] = [Kind::Word, Kind::Wide, Kind::Word, Kind::Wide, Kind::Object];
/// Those for arrays go on with `byte` or `boolean`, `char` and `short`.
const ARRAY_GETS: [u8; 8] = [
    AGET,
    AGET_WIDE,
    AGET,
    AGET_WIDE,
    AGET_OBJECT,
    AGET_BYTE,
    AGET_CHAR,
    AGET_SHORT,
];
/// `iadd` to `lxor`.
#[rustfmt::skip]
const ARITHMETIC: [u8; 36] = [
    ADD_INT, ADD_LONG, ADD_FLOAT, ADD_DOUBLE, SUB_INT, SUB_LONG, SUB_FLOAT, SUB_DOUBLE,
    MUL_INT, MUL_LONG, MUL_FLOAT, MUL_DOUBLE, DIV_INT, DIV_LONG, DIV_FLOAT, DIV_DOUBLE,
    REM_INT, REM_LONG, REM_FLOAT, REM_DOUBLE, NEG_INT, NEG_LONG, NEG_FLOAT, NEG_DOUBLE,
    SHL_INT, SHL_LONG, SHR_INT, SHR_LONG, USHR_INT, USHR_LONG,
    AND_INT, AND_LONG, OR_INT, OR_LONG, XOR_INT, XOR_LONG,
];

/// The names that each slot has, and where.
type Names<'a> = FxHashMap<Slot, Vec<(Range<u32>, &'a Local<'a>)>>;

pub fn read<'a>(
    pool: &Pool<'a, '_>,
    method: &Member,
    code: &Code<'a>,
    attribute: &[u8],
) -> Result<Bytecode<'a>> {
    let length = u32::from_be_bytes(attribute[4..CODE_OFFSET].try_into()?);
    ensure!(length <= u16::MAX.into(), "its code has over 65,535 bytes");
    let bytes = &attribute[CODE_OFFSET..][..length as usize];
    let (lines, names) = read_debug_tables(pool, code)?;
    let mut bytecode = Bytecode {
        slots: code.max_locals().into(),
        labels: length + 1,
        argument_names: Vec::from_iter(
            (names.keys()).filter_map(|&slot| Some((slot, name_at(&names, slot, 0)?))),
        ),
        ..Bytecode::default()
    };

    let mut decoded = Vec::new();
    for instruction in code.raw_instructions() {
        let (offset, raw) = instruction?;
        let offset = offset.as_u32();
        let step = decode(pool, &raw, bytes, offset);
        decoded.push((offset, step.with_context(|| format!("at byte {offset}"))?));
    }
    decoded.push((length, None));
    for handler in code.exception_handlers() {
        bytecode.handlers.push(Handler {
            start: handler.start().as_u32(),
            end: handler.end().as_u32(),
            target: handler.handler().as_u32(),
            catches: handler.catch_type().map(|it| pool.class(it)).transpose()?,
        });
    }

    let jumps = decoded
        .iter()
        .flat_map(|(_, step)| step)
        .flat_map(Step::targets);
    let edges = (bytecode.handlers.iter()).flat_map(|it| [it.start, it.end, it.target]);
    let mut has_label = vec![false; decoded.len()];
    for label in jumps.chain(edges) {
        let index = decoded.binary_search_by_key(&label, |&(offset, _)| offset);
        has_label[index
            .ok()
            .context("a branch or a handler leads to no instruction")?] = true;
    }

    for (index, &(offset, step)) in decoded.iter().enumerate() {
        bytecode
            .steps
            .extend(has_label[index].then_some(Step::Label(offset)));
        bytecode
            .steps
            .extend(lines.get(&offset).copied().map(Step::Line));
        let Some(mut step) = step else { continue };
        match &mut step {
            Step::Store(kind, slot, name) => {
                ensure!(
                    *slot + kind.words() <= bytecode.slots,
                    "it has no local {slot}"
                );
                // A variable's scope starts only after its first store.
                let next = decoded[index + 1].0;
                *name = name_at(&names, *slot, next).or(name_at(&names, *slot, offset));
            }
            Step::Do(opcode @ RETURN_VOID..=RETURN_OBJECT, _) => {
                let fits = *opcode == return_opcode(result(method.descriptor));
                ensure!(fits, "it returns another type than it declares");
            }
            _ => {}
        }
        bytecode.steps.push(step);
    }
    Ok(bytecode)
}

/// The line that starts at each offset, and the names of the locals.
fn read_debug_tables<'a>(
    pool: &Pool<'a, '_>,
    code: &Code<'a>,
) -> Result<(FxHashMap<u32, u32>, Names<'a>)> {
    let (mut lines, mut names) = (FxHashMap::default(), Names::default());
    for attribute in code.attributes() {
        let attribute = attribute?;
        let name = pool.text(attribute.name())?;
        if name == "LineNumberTable" {
            // `noak` 0.7 misreads these rows, each of which is an offset and a line.
            let rows = attribute.content().get(2..).unwrap_or_default();
            for &row in rows.as_chunks().0 {
                let row = u32::from_be_bytes(row);
                lines.insert(row >> 16, row & 0xffff);
            }
        } else if name == "LocalVariableTable" {
            let table = LocalVariableTable::try_from(attribute.read_content(pool.items)?)?;
            for row in table.locals() {
                let row = row?;
                let local = pool.arena.keep(Local {
                    name: pool.text(row.name())?,
                    descriptor: pool.type_at(row.descriptor().as_u16())?,
                });
                let scope = row.range().start.as_u32()..row.range().end.as_u32();
                names
                    .entry(row.index().into())
                    .or_default()
                    .push((scope, local));
            }
        }
    }
    Ok((lines, names))
}

fn name_at<'a>(names: &Names<'a>, slot: Slot, offset: u32) -> Option<&'a Local<'a>> {
    let mut scopes = names.get(&slot)?.iter();
    Some(scopes.find(|(scope, _)| scope.contains(&offset))?.1)
}

/// The step for the instruction at `offset`. A `nop` has none.
fn decode<'a>(
    pool: &Pool<'a, '_>,
    raw: &Raw<'a>,
    code: &[u8],
    offset: u32,
) -> Result<Option<Step<'a>>> {
    // `noak` has seen that the instruction is whole.
    let bytes = &code[offset as usize..];
    let short = |at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
    let label = |distance: i32| offset.wrapping_add_signed(distance);
    let near = || label((short(1) as i16).into());
    let plain = |opcode| Step::Do(opcode, Operand::None);
    let typed = |opcode, class| Step::Do(opcode, Operand::Type(class));
    let call = |opcode| anyhow::Ok(Step::Do(opcode, Operand::Method(pool.method(short(1))?)));
    let field = |plain| {
        let field = pool.field(short(1))?;
        let opcode = field_opcode(plain, field.descriptor);
        anyhow::Ok(Step::Do(opcode, Operand::Field(field)))
    };
    // The prefix `wide` gives a slot's number two bytes.
    let is_wide = bytes[0] == 0xc4;
    let opcode = bytes[usize::from(is_wide)];
    let slot = || Slot::from(if is_wide { short(2) } else { bytes[1].into() });
    // How far the opcode is into a row that starts with `first`.
    let from = |first: u8| opcode - first;
    let kind = |place: u8| KINDS[usize::from(place)];

    Ok(Some(match *raw {
        Raw::Nop => return Ok(None),
        Raw::AConstNull => Step::Push(Kind::Object, 0),
        Raw::BIPush { value } => Step::Push(Kind::Word, value.into()),
        Raw::SIPush { value } => Step::Push(Kind::Word, value.into()),
        Raw::LdC { index } | Raw::LdCW { index } | Raw::LdC2W { index } => {
            load_constant(pool.constant(index.as_u16())?)
        }
        Raw::IInc { value, .. } => Step::Increment(slot(), value.into()),
        Raw::IIncW { value, .. } => Step::Increment(slot(), value),
        Raw::Swap => Step::Swap,
        Raw::LCmp => plain(CMP_LONG),
        Raw::IfNull { .. } => Step::If(IF_EQZ, near()),
        Raw::IfNonNull { .. } => Step::If(IF_NEZ, near()),
        Raw::Goto { .. } => Step::Goto(near()),
        Raw::GotoW { offset } => Step::Goto(label(offset)),
        Raw::JSr { .. } => Step::Jsr(near()),
        Raw::JSrW { offset } => Step::Jsr(label(offset)),
        Raw::Ret { .. } | Raw::RetW { .. } => Step::Ret(slot()),
        Raw::TableSwitch(ref table) => {
            // `noak`'s own list of the cases overflows if the last is `Integer.MAX_VALUE`.
            let first = (offset as usize + 1).next_multiple_of(4) + 12;
            let distances = code[first..].as_chunks().0.iter();
            let targets = distances.map(|&bytes| label(i32::from_be_bytes(bytes)));
            let cases = (table.low()..=table.high()).zip(targets);
            switch(pool, cases, label(table.default_offset()))?
        }
        Raw::LookupSwitch(ref table) => {
            let cases = table.pairs().map(|case| (case.key(), label(case.offset())));
            switch(pool, cases, label(table.default_offset()))?
        }
        Raw::IReturn | Raw::FReturn => plain(RETURN),
        Raw::LReturn | Raw::DReturn => plain(RETURN_WIDE),
        Raw::AReturn => plain(RETURN_OBJECT),
        Raw::Return => plain(RETURN_VOID),
        Raw::GetStatic { .. } => field(SGET)?,
        Raw::PutStatic { .. } => field(SPUT)?,
        Raw::GetField { .. } => field(IGET)?,
        Raw::PutField { .. } => field(IPUT)?,
        Raw::InvokeVirtual { .. } => call(INVOKE_VIRTUAL)?,
        // Some of these become `invoke-super`, once it is known which methods are private.
        Raw::InvokeSpecial { .. } => call(INVOKE_DIRECT)?,
        Raw::InvokeStatic { .. } => call(INVOKE_STATIC)?,
        Raw::InvokeInterface { .. } => call(INVOKE_INTERFACE)?,
        Raw::InvokeDynamic { index } => {
            let site = pool.items.get(index)?;
            let signature = pool.arena.keep(pool.signature(site.name_and_type)?);
            Step::Dynamic(site.bootstrap_method_attr, signature)
        }
        Raw::New { index } => typed(NEW_INSTANCE, pool.class(index)?),
        Raw::NewArray { ref atype } => typed(NEW_ARRAY, array_of(atype).into()),
        Raw::ANewArray { index } => {
            let array = pool.arena.join(&[b"[", pool.class(index)?.0]);
            typed(NEW_ARRAY, checked_type(array)?)
        }
        Raw::MultiANewArray { index, dimensions } => {
            let array = pool.class(index)?;
            let most = array.0.iter().take_while(|&&byte| byte == b'[').count();
            let fits = (1..=most).contains(&dimensions.into());
            ensure!(fits, "{array} cannot have {dimensions} dimensions");
            Step::NewArrays(array, dimensions)
        }
        Raw::ArrayLength => plain(ARRAY_LENGTH),
        Raw::AThrow => plain(THROW),
        Raw::CheckCast { index } => typed(CHECK_CAST, pool.class(index)?),
        Raw::InstanceOf { index } => typed(INSTANCE_OF, pool.class(index)?),
        Raw::MonitorEnter => plain(MONITOR_ENTER),
        Raw::MonitorExit => plain(MONITOR_EXIT),

        _ => match opcode {
            // iconst_m1, lconst_0, fconst_0 and dconst_0 start these rows.
            0x02..=0x08 => Step::Push(Kind::Word, i64::from(from(0x02)) - 1),
            0x09..=0x0a => Step::Push(Kind::Wide, from(0x09).into()),
            0x0b..=0x0d => Step::Push(Kind::Word, f32::from(from(0x0b)).to_bits().into()),
            0x0e..=0x0f => Step::Push(Kind::Wide, f64::from(from(0x0e)).to_bits() as i64),
            // iload, iload_0 and iaload
            0x15..=0x19 => Step::Load(kind(from(0x15)), slot()),
            0x1a..=0x2d => Step::Load(kind(from(0x1a) / 4), (from(0x1a) % 4).into()),
            0x2e..=0x35 => plain(ARRAY_GETS[usize::from(from(0x2e))]),
            // istore, istore_0 and iastore
            0x36..=0x3a => Step::Store(kind(from(0x36)), slot(), None),
            0x3b..=0x4e => Step::Store(kind(from(0x3b) / 4), (from(0x3b) % 4).into(), None),
            0x4f..=0x56 => plain(ARRAY_GETS[usize::from(from(0x4f))] + (APUT - AGET)),
            // pop and dup
            0x57..=0x58 => Step::Pop((1 + from(0x57)).into()),
            0x59..=0x5e => Step::Dup {
                words: (1 + from(0x59) / 3).into(),
                under: (from(0x59) % 3).into(),
            },
            // iadd, i2l and fcmpl
            0x60..=0x83 => plain(ARITHMETIC[usize::from(from(0x60))]),
            0x85..=0x93 => plain(INT_TO_LONG + from(0x85)),
            0x95..=0x98 => plain(CMPL_FLOAT + from(0x95)),
            // ifeq, if_icmpeq and if_acmpeq
            0x99..=0x9e => Step::If(IF_EQZ + from(0x99), near()),
            0x9f..=0xa4 => Step::If(IF_EQ + from(0x9f), near()),
            0xa5..=0xa6 => Step::If(IF_EQ + from(0xa5), near()),
            _ => bail!("there is no instruction {opcode:#x}"),
        },
    }))
}

fn load_constant(constant: Constant) -> Step {
    match constant {
        Constant::Number(b'J' | b'D', bits) => Step::Push(Kind::Wide, bits),
        Constant::Number(_, bits) => Step::Push(Kind::Word, bits),
        Constant::String(text) => Step::Do(CONST_STRING, Operand::String(text)),
        Constant::Class(class) => Step::Do(CONST_CLASS, Operand::Type(class)),
        Constant::MethodType(_) => Step::Unsupported("a constant MethodType"),
        Constant::Handle(..) => Step::Unsupported("a constant MethodHandle"),
        Constant::Dynamic(_) => Step::Unsupported("a dynamic constant"),
    }
}

fn switch<'a>(
    pool: &Pool<'a, '_>,
    cases: impl Iterator<Item = (i32, Label)>,
    otherwise: Label,
) -> Result<Step<'a>> {
    let (keys, targets): (Vec<_>, Vec<_>) = cases.unzip();
    let is_sorted = keys.is_sorted_by(|first, second| first < second);
    ensure!(is_sorted, "the cases of a switch are out of order");
    let (keys, targets) = (pool.arena.keep_all(&keys), pool.arena.keep_all(&targets));
    Ok(Step::Switch(keys, targets, otherwise))
}

fn array_of(element: &ArrayType) -> &'static str {
    match element {
        ArrayType::Boolean => "[Z",
        ArrayType::Byte => "[B",
        ArrayType::Char => "[C",
        ArrayType::Short => "[S",
        ArrayType::Int => "[I",
        ArrayType::Long => "[J",
        ArrayType::Float => "[F",
        ArrayType::Double => "[D",
    }
}
