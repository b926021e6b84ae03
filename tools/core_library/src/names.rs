//! The lists of classes: `take.txt`, `drop.txt` and `absent.txt`.
//!
//! ```text
//! # A comment.
//! java.lang: Process* Shutdown
//!     Thread.ofVirtual
//! ```

use std::path::Path;

use anyhow::{Context, Result};

/// Patterns of a package, with slashes, and of a name in it.
pub struct Names(Vec<(String, String)>);

impl Names {
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(Into::into);
        let names = text.and_then(|text| Self::parse(&text));
        names.with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let lines = text.lines().filter(|line| !line.trim().starts_with('#'));
        let (mut patterns, mut package) = (Vec::new(), None);
        for word in lines.flat_map(str::split_whitespace) {
            if let Some(name) = word.strip_suffix(':') {
                package = Some(name.replace('.', "/"));
            } else {
                let package = package.clone();
                let package = package.with_context(|| format!("{word} is in no package"))?;
                patterns.push((package, word.into()));
            }
        }
        Ok(Self(patterns))
    }

    pub fn packages(&self) -> impl Iterator<Item = &str> {
        let rows = self.0.chunk_by(|one, next| one.0 == next.0);
        rows.map(|row| row[0].0.as_str())
    }

    /// Whether it names a class, such as `java/util/Map$Entry`, or a file, or a member, such as
    /// `java/lang/Thread.ofVirtual`. A class stands for its inner ones, and for no member or data.
    pub fn has(&self, path: &str) -> bool {
        let path = path.strip_suffix(".class").unwrap_or(path);
        let (package, name) = path.rsplit_once('/').unwrap_or(("", path));
        let is_class = !name.contains('.');
        self.0.iter().any(|(packages, names)| {
            matches(packages, package)
                && is_class != names.contains('.')
                && (matches(names, name) || is_class && matches(names, outermost(name)))
        })
    }
}

/// The class that a file or an inner class belongs to.
pub fn outermost(path: &str) -> &str {
    path.split(['$', '.']).next().unwrap_or(path)
}

fn matches(pattern: &str, text: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => text
            .strip_prefix(start)
            .is_some_and(|rest| rest.ends_with(end)),
        None => pattern == text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_stands_for_its_inner_classes_but_not_for_members_or_data() {
        let names = Names::parse("# no: No\na.b: Map Stream*coder\n  Thread.of*\nc: *").unwrap();
        for path in [
            "a/b/Map$Entry.class",
            "a/b/StreamEncoder",
            "a/b/Thread.ofVirtual",
            "c/D",
        ] {
            assert!(names.has(path), "{path}");
        }
        for path in [
            "no/No",
            "a/b/Maps",
            "a/b/Map.get",
            "a/b/Thread",
            "c/d/E",
            "c/x.dat",
        ] {
            assert!(!names.has(path), "{path}");
        }
    }
}
