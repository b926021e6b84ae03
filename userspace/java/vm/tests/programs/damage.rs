//! A damaged file, and an instruction that we lack, give errors that name them.

use crate::machine::Machine;
use dex::class::List;
use dex::{DexFile, opcodes};
use dice::Dice;
use vm::Options;

/// Where the instructions of `Instructions.choose` start in the file.
fn code_of_choose(bytes: &[u8]) -> usize {
    let file = DexFile::open(bytes).unwrap();
    let is_it = |class: &&dex::class::ClassDef| file.descriptor(class.class) == "LInstructions;";
    let mut members = file
        .members(file.classes.iter().find(is_it).unwrap())
        .unwrap();
    members.read(List::StaticFields, drop).unwrap();
    members.read(List::InstanceFields, drop).unwrap();
    let mut methods = Vec::new();
    members
        .read(List::DirectMethods, |method| methods.push(method))
        .unwrap();
    let name = |index: u32| file.string(file.methods[index as usize].name);
    let choose = methods.iter().find(|method| name(method.index) == "choose");
    choose.unwrap().code as usize + size_of::<dex::code::CodeHeader>()
}

#[test]
fn bad_code_is_refused_before_it_runs() {
    let Some(mut machine) = Machine::start(Options::default()) else {
        return;
    };
    let start = code_of_choose(&machine.programs);
    // Each takes the place of the first instruction, a switch of three units.
    let file = DexFile::open(&machine.programs).unwrap();
    let is_int = |field: &dex::FieldId| file.descriptor(field.value_type) == "I";
    let [low, high] = (file.fields.iter().position(is_int).unwrap() as u16).to_le_bytes();
    let cases = [
        (
            [opcodes::SPUT_OBJECT, 0, low, high, 0, 0],
            "an instruction does not fit its field's type",
        ),
        (
            [0x3e, 0, 0, 0, 0, 0],
            "an opcode is not in the instruction set",
        ),
        (
            [opcodes::CONST, 200, 0, 0, 0, 0],
            "a register is outside the frame",
        ),
        (
            [opcodes::GOTO_32, 0, 1, 0, 0, 0],
            "a branch or a handler leads to no instruction",
        ),
        (
            [opcodes::GOTO_32, 0, 0, 0, 0, 0x80],
            "a branch or a handler leads to no instruction",
        ),
        (
            [opcodes::CONST_STRING_JUMBO, 0, 0, 0, 1, 0],
            "an index is outside its table",
        ),
        (
            [opcodes::PACKED_SWITCH, 0, 0, 0, 0, 0],
            "an instruction's table is not where it says",
        ),
        (
            [opcodes::INVOKE_STATIC, 0x50, 0, 0, 0, 0],
            "a call passes too few or too many",
        ),
    ];
    for (bytes, flaw) in cases {
        machine.programs[start..][..6].copy_from_slice(&bytes);
        let method = "int Instructions.choose(int) in programs.dex";
        let expected = format!("java.lang.VerifyError: {method}: [0x0] {flaw}");
        assert_eq!(machine.run("Instructions", &[]), Err(expected));
    }

    machine.programs[start..][..6].copy_from_slice(&[opcodes::INVOKE_CUSTOM, 0, 0, 0, 0, 0]);
    let error = machine.run("Instructions", &[]).unwrap_err();
    assert!(
        error.contains("Morula lacks the instruction invoke-custom"),
        "{error}"
    );
}

#[test]
fn a_file_that_is_cut_short_or_too_new_is_named() {
    let Some(mut machine) = Machine::start(Options::default()) else {
        return;
    };
    machine.programs.pop();
    assert_eq!(
        machine.loader().unwrap_err(),
        "programs.dex: it is cut short"
    );
    machine.programs[4..7].copy_from_slice(b"041");
    let error = machine.loader().unwrap_err();
    assert_eq!(error, "programs.dex: its version is not 035 to 039");
}

/// Nothing is run here, since the types in damaged code are not checked.
#[test]
fn no_damage_makes_loading_or_reflection_panic() {
    let Some(mut machine) = Machine::start(Options::default()) else {
        return;
    };
    let whole = machine.programs.clone();
    let file = DexFile::open(&whole).unwrap();
    let name = |class: &dex::class::ClassDef| dex::descriptor::pretty(file.descriptor(class.class));
    let names: Vec<_> = file.classes.iter().map(name).collect();
    let (mut dice, mut loaded, mut refused) = (Dice(16), 0, 0);
    for _ in 0..100 {
        machine.programs.clone_from(&whole);
        for _ in 0..100 {
            let place =
                size_of::<dex::Header>() + dice.below(whole.len() - size_of::<dex::Header>());
            machine.programs[place] = dice.any() as u8;
        }
        let Ok(loader) = machine.loader() else {
            continue;
        };
        for name in &names {
            let outcome = machine.thread.scope(|thread| {
                let class = thread.class_for_name(name, Some(loader))?;
                let class = thread.mirror_of(class)?;
                thread.call_virtual(
                    class,
                    "getDeclaredFields",
                    "()[Ljava/lang/reflect/Field;",
                    &[],
                )?;
                thread.call_virtual(class, "getSimpleName", "()Ljava/lang/String;", &[])
            });
            *if outcome.is_ok() {
                &mut loaded
            } else {
                &mut refused
            } += 1;
        }
    }
    assert!(loaded > 100 && refused > 100, "{loaded} and {refused}");
}
