//! The index as a page of the docs.

use super::{Counterpart, Entry, Index, Name};

const INTRODUCTION: &str = "\
# Android's names

Look up here a name that you have met in Android's source, or in a write-up of it. In
[gdb](debugging.md), `morula break` takes each, with or without its class. A name is Android 9's, unless
a version that has it follows. Steps are those of [the tour](tour.md).

To add a name, put a paragraph that begins `AOSP:` in the function's comment, as
[`names`](../tools/morula/src/names/mod.rs) describes. Then this page is made anew by
`UPDATE=1 cargo test -p harness --test android_names`.
";

impl Index {
    /// The text of `docs/android-names.md`.
    pub fn to_markdown(&self) -> String {
        let (ours, lacking): (Vec<&Entry>, Vec<&Entry>) =
            (self.entries.iter()).partition(|entry| entry.counterpart != Counterpart::None);
        let mut rows = Vec::from_iter(ours.iter().flat_map(|entry| {
            let step = entry.step.map(|step| step.to_string()).unwrap_or_default();
            let rest = format!("{step} | {}", described(entry));
            let names = entry.names.iter();
            names.map(move |name| format!("| {} | {rest} |\n", spelled(name)))
        }));
        rows.sort();
        let mut reasons = Vec::from_iter(lacking.iter().map(|entry| {
            let names = Vec::from_iter(entry.names.iter().map(spelled)).join(", ");
            format!("| {names} | {} | {} |\n", entry.note, link(entry))
        }));
        reasons.sort();
        format!(
            "{INTRODUCTION}\n## With a counterpart\n\n\
             | Android | step | ours |\n| --- | ---: | --- |\n{}\n\
             ## With none\n\n| Android | why | nearest |\n| --- | --- | --- |\n{}",
            rows.concat(),
            reasons.concat(),
        )
    }
}

fn spelled(Name { text, version }: &Name) -> String {
    match version {
        Some(version) => format!("`{text}` ({version})"),
        None => format!("`{text}`"),
    }
}

fn link(entry: &Entry) -> String {
    format!("[`{}`](../{})", entry.item, entry.file)
}

fn described(entry: &Entry) -> String {
    let what = match entry.counterpart {
        Counterpart::Proxy => "the generated proxy of ",
        Counterpart::Stub => "the generated stub of ",
        _ => "",
    };
    match entry.note.as_str() {
        "" => format!("{what}{}", link(entry)),
        note => format!("{what}{}. {note}", link(entry)),
    }
}
