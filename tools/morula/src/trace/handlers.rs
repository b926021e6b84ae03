//! Where the source serves each AIDL method: the `fn` inside `impl IFoo for …`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use crate::names::source;

/// A function that serves a method.
pub struct Handler {
    pub file: String,
    pub line: usize,
    source: String,
}

impl Handler {
    pub fn to_json(&self) -> Value {
        json!({ "file": self.file, "line": self.line, "source": self.source })
    }
}

/// By `INTERFACE.METHOD`, in lower case and without underscores.
#[derive(Default)]
pub struct Handlers(BTreeMap<String, Vec<Handler>>);

fn plain(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

impl Handlers {
    pub fn scan(root: &Path) -> Result<Self> {
        let mut handlers = Self::default();
        for (file, text) in source::files(root, "userspace", &["rs"])? {
            handlers.add(&file, &text);
        }
        Ok(handlers)
    }

    /// It leans on rustfmt: an `impl` starts a line, and its methods are indented once.
    fn add(&mut self, file: &str, text: &str) {
        let (lines, mut interface) = (Vec::from_iter(text.lines()), None);
        for (index, line) in lines.iter().enumerate() {
            if line.starts_with("impl") || *line == "}" {
                let name = line.split_once(" for ").map(|(before, _)| before);
                interface = name.and_then(|path| path.rsplit([' ', ':']).next());
            }
            let method = line
                .strip_prefix("    fn ")
                .and_then(|rest| rest.split_once('('));
            if let (Some(interface), Some((method, _))) = (interface, method) {
                let name = plain(&format!("{interface}.{method}"));
                self.0.entry(name).or_default().push(Handler {
                    file: file.into(),
                    line: index + 1,
                    source: source::excerpt(&lines, index),
                });
            }
        }
    }

    /// Of several, it takes one in the process's own folder, or else one in a library.
    pub fn find(&self, name: &str, process: &str) -> Option<&Handler> {
        let all = self.0.get(&plain(name))?;
        let own = format!("/{}/", process.split(':').next()?.rsplit('.').next()?);
        let within = |folder: &str| all.iter().find(|handler| handler.file.contains(folder));
        within(&own).or(within("/libs/")).or(all.first())
    }
}

#[test]
fn a_handler_is_found_in_the_serving_process() {
    let mut handlers = Handlers::default();
    let source =
        "impl IFoo for A {\n    fn start_it(&self) {}\n}\n\nimpl A {\n    fn other() {}\n}\n";
    handlers.add("userspace/libs/a.rs", source);
    handlers.add("userspace/apps/lab/b.rs", &format!("\n{source}"));
    let find = |name, process| handlers.find(name, process).map(|it| (&*it.file, it.line));
    let in_lab = find("IFoo.startIt", "org.morula.lab");
    assert_eq!(in_lab, Some(("userspace/apps/lab/b.rs", 3)));
    let elsewhere = find("IFoo.startIt", "system_server");
    assert_eq!(elsewhere, Some(("userspace/libs/a.rs", 2)));
    assert_eq!(find("IFoo.other", "system_server"), None);
}
