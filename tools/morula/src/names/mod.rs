//! The index from Android's names to our code. Not in Android.
//!
//! It is declared beside the functions, by a paragraph of their comments:
//!
//! ```text
//! /// Step 11. AOSP: `ZygoteInit.forkSystemServer`, `ZygoteInit.startSystemServer` (2.3). A note.
//! ///
//! /// Only in AOSP: `MethodAndArgsCaller.run`. Why we have no such thing.
//! ```
//!
//! A name is Android 9's, unless a version follows it. In an AIDL file, the paragraph of a method
//! means its proxy, and that of an interface its stub.
//!
//! ```text
//! comments ─▶ Index ─┬─▶ /system/etc/steps         the numbers that `APPEND=steps` prints
//!                    ├─▶ gdb/names.json            for `morula break`, and the page of a trace
//!                    └─▶ docs/android-names.md
//! ```

mod comment;
mod page;
pub mod source;
mod tour;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use crate::files;

/// Every function that has names in Android.
#[derive(Debug, Default)]
pub struct Index {
    /// In the order of their files.
    pub entries: Vec<Entry>,
}

/// One paragraph of a comment.
#[derive(Debug, PartialEq)]
pub struct Entry {
    /// What Android calls it.
    pub names: Vec<Name>,
    /// The step of the tour that it is a part of.
    pub step: Option<u32>,
    /// What differs, or why we have no such thing. It may be empty.
    pub note: String,
    /// What the names lead to.
    pub counterpart: Counterpart,
    /// The file, from the checkout's root.
    pub file: String,
    /// The function, or the AIDL's method or interface, that the comment is on.
    pub item: String,
    /// The line that names the item.
    pub line: usize,
    /// The item's text, as far as a page would show it.
    pub source: String,
}

/// A class and a method, such as `ZygoteInit.main`, or a function of C.
#[derive(Debug, PartialEq)]
pub struct Name {
    /// As a write-up spells it.
    pub text: String,
    /// A version of Android that has it, if 9 does not.
    pub version: Option<String>,
}

/// What an [`Entry`] leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counterpart {
    /// The function itself.
    Function,
    /// The proxy that is generated for the method.
    Proxy,
    /// The stub that is generated for the interface.
    Stub,
    /// Nothing: the item is only the nearest thing.
    None,
}

impl Index {
    /// Reads the comments of a checkout.
    pub fn scan(root: &Path) -> Result<Self> {
        let mut index = Self::default();
        for folder in ["kernel", "userspace"] {
            for (file, text) in source::files(root, folder, &["rs", "aidl"])? {
                index.add(&file, &text)?;
            }
        }
        Ok(index)
    }

    fn add(&mut self, file: &str, text: &str) -> Result<()> {
        if !text.contains("AOSP: ") {
            return Ok(());
        }
        for entry in comment::entries(file, text)? {
            for name in &entry.names {
                if let Some(other) = self.find(&name.text) {
                    let (name, line) = (&name.text, entry.line);
                    bail!("{file}:{line}: {name} is in {} already", other.file);
                }
            }
            self.entries.push(entry);
        }
        Ok(())
    }

    /// The entry that has this whole name.
    pub fn find(&self, name: &str) -> Option<&Entry> {
        let has_it = |entry: &&Entry| entry.names.iter().any(|known| known.text == name);
        self.entries.iter().find(has_it)
    }

    /// The text of `/system/etc/steps`: on each line a number, and the names that belong to it.
    pub fn steps(&self) -> String {
        let mut steps = BTreeMap::<u32, String>::new();
        for entry in &self.entries {
            if let Some(step) = entry.step {
                let names = entry.names.iter().flat_map(|name| [" ", &name.text]);
                steps.entry(step).or_default().extend(names);
            }
        }
        let line = |(step, names)| format!("{step}{names}\n");
        steps.into_iter().map(line).collect()
    }

    /// What gdb and the page of a trace read. With it, neither needs the checkout.
    pub fn to_json(&self, root: &Path) -> Result<Value> {
        let tour = String::from_utf8(files::read(&root.join("docs/tour.md"))?);
        let tour = tour.context("docs/tour.md is not UTF-8")?;
        let entries = self.entries.iter().map(|entry| {
            json!({
                "names": Vec::from_iter(entry.names.iter().map(|name| &name.text)),
                "step": entry.step,
                "note": entry.note,
                "counterpart": format!("{:?}", entry.counterpart).to_lowercase(),
                "file": entry.file,
                "item": entry.item,
                "line": entry.line,
                "source": entry.source,
            })
        });
        Ok(json!({ "entries": Vec::from_iter(entries), "tour": tour::steps(&tour) }))
    }
}

#[test]
fn a_step_gathers_its_names_and_no_name_is_declared_twice() {
    let mut index = Index::default();
    let source = "/// Step 7. AOSP: `A.a`, `B.b` (2.3).\nfn a() {}\n\n\
        /// AOSP: `C.c`.\nfn c() {}\n\n/// Step 7. AOSP: `D.d`.\nfn d() {}\n";
    index.add("a.rs", source).unwrap();
    assert_eq!(index.steps(), "7 A.a B.b D.d\n");
    let twice = index.add("b.rs", "/// AOSP: `C.c`.\nfn e() {}\n");
    let why = twice.unwrap_err().to_string();
    assert_eq!(why, "b.rs:2: C.c is in a.rs already");
}
