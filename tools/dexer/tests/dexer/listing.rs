//! Looks into a DEX file.

use dex::DexFile;
use dex::class::{ClassDef, List, Member};
use dex::opcodes::{Format, OPCODES, Table};

pub struct Method<'a> {
    pub dex: DexFile<'a>,
    pub class: &'a ClassDef,
    pub member: Member,
}

pub fn class<'a>(dex: &DexFile<'a>, name: &str) -> &'a ClassDef {
    let descriptor = format!("L{name};");
    let found = dex
        .classes
        .iter()
        .find(|it| dex.descriptor(it.class) == &*descriptor);
    found.unwrap_or_else(|| panic!("no class {name}"))
}

pub fn method<'a>(file: &'a [u8], class_name: &str, name: &str) -> Method<'a> {
    let dex = DexFile::open(file).unwrap();
    let class = class(&dex, class_name);
    let (mut members, mut methods) = (dex.members(class).unwrap(), Vec::new());
    members.read(List::StaticFields, drop).unwrap();
    members.read(List::InstanceFields, drop).unwrap();
    for list in [List::DirectMethods, List::VirtualMethods] {
        members.read(list, |method| methods.push(method)).unwrap();
    }
    let is_it = |method: &Member| dex.string(dex.methods[method.index as usize].name) == name;
    let member = methods.into_iter().find(is_it);
    let member = member.unwrap_or_else(|| panic!("no method {name}"));
    Method { dex, class, member }
}

impl<'a> Method<'a> {
    pub fn code(&self) -> dex::code::Code<'a> {
        self.dex.code(self.member.code).unwrap()
    }

    /// The name of each instruction. A call has its method's too, and a `/lit` its literal.
    pub fn listing(&self) -> String {
        let (mut rest, mut names) = (self.code().units, Vec::new());
        // Only the tables after the code have a `nop`'s opcode and more in the high byte.
        while let [first, others @ ..] = rest
            && !matches!(first, 0x100 | 0x200 | 0x300)
        {
            let opcode = OPCODES[usize::from(first & 0xff)].unwrap();
            let name = opcode.name();
            names.push(match (opcode.table, opcode.format) {
                (Some(Table::Method), _) => {
                    let method = self.dex.methods[usize::from(others[0])];
                    format!("{name} {}", self.dex.string(method.name))
                }
                (_, Format::F22b) => format!("{name} {}", others[0] as i16 >> 8),
                (_, Format::F22s) => format!("{name} {}", others[0] as i16),
                _ => name.replace("-2addr", ""),
            });
            rest = &rest[opcode.format.units()..];
        }
        names.retain(|name| name != "nop");
        names.join(", ")
    }
}
