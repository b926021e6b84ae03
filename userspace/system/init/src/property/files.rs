//! The `.prop` files: which there are, and what their lines mean. Android: `LoadProperties`.
//!
//! ```text
//! ro.product.model=Morula
//! import /vendor/more.prop             that file's lines, here
//! import /oem/oem.prop ro.config.*     only those whose names fit
//! ```

use crate::rc::{Contents, Origin, Problem, World};
use alloc::{collections::BTreeSet, format, rc::Rc, string::String, string::ToString, vec::Vec};
use log::Level;
use sys::Errno;

/// Files that need not exist, each with the names that it may set.
pub type List = &'static [(&'static str, &'static str)];

/// Read before any rc file. On a phone, the first is a symlink to the second.
pub const BOOT_DEFAULTS: List = &[
    ("/default.prop", ALL),
    ("/system/etc/prop.default", ALL),
    ("/product/build.prop", ALL),
    ("/odm/default.prop", ALL),
    ("/vendor/default.prop", ALL),
];
/// Read next, and again by `load_system_props`.
pub const SYSTEM: List = &[
    ("/system/build.prop", ALL),
    ("/odm/build.prop", ALL),
    ("/vendor/build.prop", ALL),
    ("/factory/factory.prop", "ro.*"),
];
/// Read by `load_persist_props`.
pub const OVERRIDES: List = &[("/data/local.prop", ALL)];

/// No filter.
const ALL: &str = "";
/// How deep imports may nest.
const MAX_DEPTH: usize = 16;
/// How many imports one list of files may have in all.
const MAX_IMPORTS: usize = 256;

pub struct Assignment {
    pub name: String,
    pub value: String,
    pub file: Rc<str>,
}

/// What some files say, in their order.
#[derive(Default)]
pub struct Loaded {
    pub assignments: Vec<Assignment>,
    pub problems: Vec<Problem>,
    /// Each file is imported once with each filter, which ends any loop.
    imported: BTreeSet<(String, String)>,
}

pub fn read(world: &dyn World, list: List) -> Loaded {
    let mut loaded = Loaded::default();
    for &(path, filter) in list {
        match loaded.add_file(world, path, filter, 0) {
            Ok(()) | Err(Errno::ENOENT) => {}
            Err(error) => loaded.report(Level::Error, path, 0, format!("Unable to read: {error}")),
        }
    }
    loaded
}

impl Loaded {
    /// Drops what an earlier reading has said, and adds the rest to what has been `heard`.
    pub fn keep_news(&mut self, heard: &mut BTreeSet<String>) {
        let line = |it: &Assignment| format!("{}: {}={}", it.file, it.name, it.value);
        self.assignments.retain(|it| !heard.contains(&line(it)));
        self.problems.retain(|it| !heard.contains(&it.to_string()));
        heard.extend(self.assignments.iter().map(line));
        heard.extend(self.problems.iter().map(ToString::to_string));
    }

    fn add_file(
        &mut self,
        world: &dyn World,
        path: &str,
        filter: &str,
        depth: usize,
    ) -> sys::Result<()> {
        let Contents::File(bytes) = world.read(path)? else {
            return Err(Errno::EISDIR);
        };
        let (file, text) = (Rc::<str>::from(path), sys::io::decode_text(&bytes));
        let lines = (1..).zip(text.lines().map(str::trim));
        for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
            let mut words = line.split_whitespace();
            if let (Some("import"), Some(other)) = (words.next(), words.next()) {
                let imported = match filter {
                    ALL => self.import(world, other, words.next().unwrap_or(ALL), depth + 1),
                    _ => Err("a file that is read with a filter cannot import".into()),
                };
                if let Err(why) = imported {
                    let message = format!("Couldn't load property file '{other}': {why}");
                    self.report(Level::Warn, path, number, message);
                }
                continue;
            }
            match assignment(line) {
                Ok((name, value)) if fits(name, filter) => self.assignments.push(Assignment {
                    name: name.into(),
                    value: value.into(),
                    file: file.clone(),
                }),
                Ok(_) => {}
                Err(message) => self.report(Level::Error, path, number, message),
            }
        }
        Ok(())
    }

    fn import(
        &mut self,
        world: &dyn World,
        path: &str,
        filter: &str,
        depth: usize,
    ) -> Result<(), String> {
        if depth > MAX_DEPTH {
            return Err(format!("imports nest over {MAX_DEPTH} deep"));
        } else if self.imported.len() == MAX_IMPORTS {
            return Err(format!("there are over {MAX_IMPORTS} imports"));
        } else if !self.imported.insert((path.into(), filter.into())) {
            return Err("it has been imported already".into());
        }
        let added = self.add_file(world, path, filter, depth);
        added.map_err(|error| error.to_string())
    }

    fn report(&mut self, level: Level, file: &str, line: usize, message: String) {
        let file = file.into();
        let origin = Origin { file, line };
        self.problems.push(Problem {
            level,
            origin,
            message,
        });
    }
}

fn assignment(line: &str) -> Result<(&str, &str), String> {
    let (name, value) = line.split_once('=').ok_or("Expected NAME=VALUE")?;
    let (name, value) = (name.trim(), value.trim());
    properties::check(name, value).map_err(|error| error.to_string())?;
    if name.starts_with("ctl.") || name == "sys.powerctl" {
        return Err(format!("'{name}' is an order, and cannot be in a file"));
    }
    Ok((name, value))
}

fn fits(name: &str, filter: &str) -> bool {
    match filter.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => filter == ALL || filter == name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Files<'a>(&'a [(&'a str, &'a str)]);

    impl World for Files<'_> {
        fn read(&self, path: &str) -> sys::Result<Contents> {
            let file = self.0.iter().find(|file| file.0 == path);
            Ok(Contents::File(file.ok_or(Errno::ENOENT)?.1.into()))
        }

        fn property(&self, _: &str) -> Option<String> {
            None
        }
    }

    /// The assignments, and then the problems.
    fn load(files: &[(&str, &str)]) -> Vec<String> {
        let loaded = read(&Files(files), SYSTEM);
        let sets = loaded
            .assignments
            .iter()
            .map(|set| format!("{}={}", set.name, set.value));
        sets.chain(loaded.problems.iter().map(ToString::to_string))
            .collect()
    }

    #[test]
    fn a_wrong_line_costs_only_itself() {
        let text = "\u{feff}a = b=c \r\n# d\r\n\r\noops\r\n..=1\r\n\te=";
        let expected = [
            "a=b=c",
            "e=",
            "/odm/build.prop: 4: Expected NAME=VALUE",
            "/odm/build.prop: 5: Illegal property name",
        ];
        assert_eq!(load(&[("/odm/build.prop", text)]), expected);
    }

    #[test]
    fn imports_are_limited_in_number() {
        let text = String::from_iter((0..=MAX_IMPORTS).map(|it| format!("import /a x{it}\n")));
        let refusal = "257: Couldn't load property file '/a': there are over 256 imports";
        let lines = load(&[("/odm/build.prop", &text), ("/a", "")]);
        assert_eq!(lines, [format!("/odm/build.prop: {refusal}")]);
    }

    #[test]
    fn a_second_reading_brings_only_what_is_new() {
        let mut heard = BTreeSet::new();
        let counts = ["a=1\na=2\na=1\noops", "a=1\na=2\na=1\noops\nb=1"].map(|text| {
            let mut loaded = read(&Files(&[("/vendor/build.prop", text)]), SYSTEM);
            loaded.keep_news(&mut heard);
            (loaded.assignments.len(), loaded.problems.len())
        });
        assert_eq!(counts, [(3, 1), (1, 0)]);
    }

    #[test]
    fn an_import_is_read_in_its_place_and_through_its_filter() {
        let lines = load(&[
            ("/factory/factory.prop", "ro.f=6\nf=0"),
            (
                "/vendor/build.prop",
                "a=1\nimport /more\nimport /some x.*\nimport /some y\nimport /gone\nb=5",
            ),
            ("/more", "m=2\nimport /more"),
            ("/some", "x.a=3\ny=4\nyy=0"),
        ]);
        let expected = [
            "a=1 m=2 x.a=3 y=4 b=5 ro.f=6",
            "/more: 2: Couldn't load property file '/more': it has been imported already",
            "/vendor/build.prop: 5: Couldn't load property file '/gone': No such file or directory",
        ];
        assert_eq!(lines.join(" "), expected.join(" "));
    }
}
