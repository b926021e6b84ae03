//! Reads the paragraphs of the index out of one file's comments.

use anyhow::{Context, Result, ensure};

use super::{Counterpart, Entry, Name, source};

const OURS_TOO: &str = "AOSP: ";
const NOT_OURS: &str = "Only in AOSP: ";

/// The entries of a file of Rust or of AIDL.
pub fn entries(file: &str, text: &str) -> Result<Vec<Entry>> {
    let lines = Vec::from_iter(text.lines());
    let (mut entries, mut comment) = (Vec::new(), String::new());
    for (index, line) in lines.iter().map(|line| line.trim()).enumerate() {
        if let Some(words) = comment_text(line) {
            comment += words;
            comment += if words.is_empty() { "\n" } else { " " };
        } else if !line.starts_with(['#', '@']) {
            // With the attributes passed over, this is what the comment is about.
            for paragraph in std::mem::take(&mut comment).lines() {
                let entry = entry(paragraph.trim(), file, &lines, index);
                entries.extend(entry.with_context(|| format!("{file}:{}", index + 1))?);
            }
        }
    }
    Ok(entries)
}

/// What a line of a doc comment says.
fn comment_text(line: &str) -> Option<&str> {
    let marks = ["///", "/**", "*/", "* "];
    let text = marks.iter().find_map(|mark| line.strip_prefix(mark));
    let text = text.or((line == "*").then_some(""))?;
    Some(text.trim_end_matches("*/").trim())
}

fn entry(paragraph: &str, file: &str, lines: &[&str], index: usize) -> Result<Option<Entry>> {
    let numbered = paragraph.strip_prefix("Step ").and_then(|rest| {
        let (number, rest) = rest.split_once(". ")?;
        Some((Some(number.parse().ok()?), rest))
    });
    let (step, paragraph) = numbered.unwrap_or((None, paragraph));
    let (is_ours, list) = match [OURS_TOO, NOT_OURS].map(|tag| paragraph.strip_prefix(tag)) {
        [Some(list), _] => (true, list),
        [_, Some(list)] => (false, list),
        _ => return Ok(None),
    };
    let form = "write the names as in: AOSP: `A.b`, `C.d` (2.3). A note.";
    let (names, note) = names(list).context(form)?;
    ensure!(is_ours || !note.is_empty(), "say why we have no such thing");
    let (kind, item) = item(file, lines[index]).context("only a function can have AOSP's names")?;
    Ok(Some(Entry {
        names,
        step,
        note: note.into(),
        counterpart: if is_ours { kind } else { Counterpart::None },
        file: file.into(),
        item: item.into(),
        line: index + 1,
        source: source::excerpt(lines, index),
    }))
}

/// The list, which a full stop ends, and what follows it.
fn names(mut list: &str) -> Option<(Vec<Name>, &str)> {
    let mut names = Vec::new();
    loop {
        let (text, rest) = list.strip_prefix('`')?.split_once('`')?;
        let (version, rest) = match rest.strip_prefix(" (") {
            Some(rest) => rest.split_once(')').map(|(it, rest)| (Some(it), rest))?,
            None => (None, rest),
        };
        names.push(Name {
            text: text.into(),
            version: version.map(String::from),
        });
        match rest.strip_prefix(", ") {
            Some(more) => list = more,
            None => return Some((names, rest.strip_prefix('.')?.trim())),
        }
    }
}

/// What a line declares.
fn item<'a>(file: &str, line: &'a str) -> Option<(Counterpart, &'a str)> {
    if file.ends_with(".rs") {
        let name = line.split_once("fn ")?.1.split(['(', '<']).next()?;
        Some((Counterpart::Function, name))
    } else if let Some((_, rest)) = line.split_once("interface ") {
        Some((Counterpart::Stub, rest.split(' ').next()?))
    } else {
        let name = line.split_once('(')?.0.rsplit(' ').next()?;
        Some((Counterpart::Proxy, name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RUST: &str = "\
impl A {
    /// Not this: AOSP: `X.y`.
    ///
    /// Step 11. AOSP: `Zygote.fork`,
    /// `Zygote.start` (2.3). It returns twice.
    ///
    /// Only in AOSP: `Caller.run`. We return.
    #[inline(never)]
    pub fn fork<T>() {
        run();
    }
}
";

    #[test]
    fn a_function_has_its_names_their_versions_and_what_we_lack() {
        let [ours, lacking] = &entries("a.rs", RUST).unwrap()[..] else {
            panic!("there are two");
        };
        let names = ours
            .names
            .iter()
            .map(|it| (&*it.text, it.version.as_deref()));
        let expected = [("Zygote.fork", None), ("Zygote.start", Some("2.3"))];
        assert_eq!(Vec::from_iter(names), expected);
        assert_eq!((ours.step, &*ours.note), (Some(11), "It returns twice."));
        assert_eq!((&*ours.item, ours.line), ("fork", 9));
        assert_eq!(ours.source, "pub fn fork<T>() {\n    run();\n}");
        assert_eq!(lacking.counterpart, Counterpart::None);
        assert_eq!(lacking.note, "We return.");
    }

    #[test]
    fn in_aidl_they_mean_the_generated_code() {
        let aidl = "/** AOSP: `A.onTransact`. */\noneway interface IA {\n    /**\n     \
            * Does it.\n     *\n     * AOSP: `Proxy.b`.\n     */\n    @HasDefault\n    int b();\n}";
        let found = entries("IA.aidl", aidl).unwrap();
        let found = Vec::from_iter(found.iter().map(|it| (it.counterpart, &*it.item)));
        let expected = [(Counterpart::Stub, "IA"), (Counterpart::Proxy, "b")];
        assert_eq!(found, expected);
    }

    #[test]
    fn a_mistake_is_named_with_its_place() {
        for (text, why) in [
            ("/// AOSP: A.b.\nfn b() {}", "a.rs:2: write the names"),
            ("/// AOSP: `A.b` or so.\nfn b() {}", "write the names"),
            ("/// Only in AOSP: `A.b`.\nfn b() {}", "say why"),
            ("/// AOSP: `A`.\nstruct A;", "only a function"),
        ] {
            let error = format!("{:#}", entries("a.rs", text).unwrap_err());
            assert!(error.contains(why), "{error}");
        }
    }
}
