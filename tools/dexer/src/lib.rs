//! Translates Java's class files into DEX. Android: `d8`.
//!
//! ```text
//! class files ── read/ ──▶ rewrite/ ──▶ compile/ ──▶ write/ ──▶ classes.dex, classes2.dex, …
//! ```
//!
//! - `read` parses each file into a `Class`, whose code is for the JVM's stack machine.
//! - `rewrite` spells out what DEX has no instruction for, such as lambdas, in plain stack code.
//! - `compile` turns each method's stack code into register code.
//! - `write` gathers the names that the classes share, and lays out the files.
//!
//! Differs from d8: it needs no class path, and has one target, which is Android 7.1's instruction
//! set. What it cannot translate gets a warning, and throws an error if it is ever run.

#![forbid(unsafe_code)]

mod bytecode;
mod class;
mod compile;
mod inputs;
mod names;
mod read;
mod read_back;
mod rewrite;
mod write;

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use packer::zip::{self, Storage};

pub use inputs::Inputs;
pub use read_back::read_back;

/// What the inputs became.
#[derive(Debug)]
pub struct Dexed {
    /// `classes.dex`, `classes2.dex` and so on.
    pub files: Vec<Vec<u8>>,
    /// The inputs that are no classes, by their names in a jar.
    pub resources: BTreeMap<String, Vec<u8>>,
    /// What was left out, or will fail when it runs.
    pub warnings: Vec<String>,
}

/// The DEX files for these class files.
pub fn dex(classes: impl IntoIterator<Item = Vec<u8>>) -> Result<Vec<Vec<u8>>> {
    let mut inputs = Inputs::default();
    for (index, bytes) in classes.into_iter().enumerate() {
        inputs.add_class(format!("class file {}", index + 1), bytes);
    }
    Ok(inputs.dex()?.files)
}

/// What Android calls the DEX file at this index of [`Dexed::files`].
pub fn file_name(index: usize) -> String {
    match index {
        0 => "classes.dex".into(),
        _ => format!("classes{}.dex", index + 1),
    }
}

impl Inputs {
    /// Translates all the classes.
    pub fn dex(self) -> Result<Dexed> {
        let arena = names::Arena::default();
        let mut warnings = self.warnings;
        let mut by_name = BTreeMap::new();
        for (origin, bytes) in &self.classes {
            let class = read::class(&arena, origin, bytes).with_context(|| origin.clone())?;
            let Some(class) = class else { continue };
            if let Some(class::Class { origin: first, .. }) = by_name.get(&class.name) {
                warnings.push(format!("{origin}: left out, as {first} is the same class"));
            } else {
                by_name.insert(class.name, class);
            }
        }
        let mut classes = Vec::from_iter(by_name.into_values());
        rewrite::rewrite(&arena, &mut classes, &mut warnings)?;
        for class in &mut classes {
            for method in &mut class.methods {
                let place = || format!("{}: {}", class.origin, method.id.name);
                if let Some(mut bytecode) = method.bytecode.take() {
                    if self.omits_local_names {
                        bytecode.forget_names();
                    }
                    let code = compile::compile(&bytecode, &method.arguments());
                    method.code = Some(code.with_context(place)?);
                }
            }
        }
        let files = write::files(&arena, classes)?;
        for file in &files {
            read_back(file).context("the dexer has a fault: the VM would refuse its output")?;
        }
        Ok(Dexed {
            files,
            resources: self.resources,
            warnings,
        })
    }
}

impl Dexed {
    /// A jar of it all. Each DEX file starts on a page, so that the VM can map it where it lies.
    pub fn jar(&self) -> Result<Vec<u8>> {
        let names = Vec::from_iter((0..self.files.len()).map(file_name));
        for name in &names {
            let is_free = !self.resources.contains_key(name);
            ensure!(is_free, "the input has a {name} already");
        }
        let code = names.iter().zip(&self.files);
        let code = code.map(|(name, bytes)| (&**name, &**bytes, Storage::Aligned(4096)));
        let resources = self.resources.iter();
        let resources = resources.map(|(name, bytes)| (&**name, &**bytes, Storage::Deflated));
        zip::archive(code.chain(resources))
    }
}
