//! Reads all of a DEX file with the VM's own reader, so that what would fail there fails here.

use anyhow::{Context, Result, anyhow, ensure};
use dex::annotations::Target;
use dex::class::{ClassDef, List, Member};
use dex::{DexFile, access, check::check_method, descriptor::pretty};

/// Checks each class, member, annotation and instruction. `bytes` must start at a multiple of 4.
pub fn read_back(bytes: &[u8]) -> Result<()> {
    let dex = DexFile::open(bytes)?;
    for class in dex.classes {
        read_class(&dex, class).with_context(|| pretty(dex.descriptor(class.class)))?;
    }
    Ok(())
}

fn read_class(dex: &DexFile, class: &ClassDef) -> Result<()> {
    dex.type_list(class.interfaces)?;
    dex.annotations(class, Target::Class)?;
    let mut members = dex.members(class)?;
    let statics = members.count(List::StaticFields);
    ensure!(
        dex.static_values(class)?.len() <= statics,
        "it has more values than fields"
    );
    let (mut fields, mut methods) = (Vec::new(), Vec::new());
    for list in [List::StaticFields, List::InstanceFields] {
        members.read(list, |field| fields.push(field))?;
    }
    for list in [List::DirectMethods, List::VirtualMethods] {
        members.read(list, |method| methods.push(method))?;
    }
    for field in fields {
        dex.annotations(class, Target::Field(field.index))?;
    }
    for method in methods {
        let name = || {
            dex.string(dex.methods[method.index as usize].name)
                .to_string()
        };
        read_method(dex, class, method).with_context(name)?;
    }
    Ok(())
}

fn read_method(dex: &DexFile, class: &ClassDef, method: Member) -> Result<()> {
    dex.annotations(class, Target::Method(method.index))?;
    dex.parameter_annotations(class, method.index)?;
    if method.code != 0 {
        let code = dex.code(method.code)?;
        let signature = dex.signature(dex.methods[method.index as usize].proto);
        let checked = check_method(dex, &code, signature, method.access & access::STATIC != 0);
        checked.map_err(|flaw| anyhow!("at {:#x}: {}", flaw.pc, flaw.what))?;
        dex.line_at(&code, code.header.length)?;
    }
    Ok(())
}
