//! Where the source serves each AIDL method: the `fn` inside `impl IFoo for …`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use crate::files;

/// `FILE:LINE`, by interface and by method in lower case without underscores.
#[derive(Default)]
pub struct Handlers(BTreeMap<(String, String), Vec<String>>);

fn plain(method: &str) -> String {
    method.replace('_', "").to_lowercase()
}

impl Handlers {
    pub fn scan(root: &Path) -> Result<Self> {
        let (mut handlers, mut folders) = (Self::default(), vec![root.join("userspace")]);
        while let Some(folder) = folders.pop() {
            for path in files::list(&folder)? {
                if path.is_dir() && !path.ends_with("tests") {
                    folders.push(path);
                } else if path.extension().is_some_and(|extension| extension == "rs") {
                    let name = path.strip_prefix(root)?.to_string_lossy();
                    handlers.add(&name, &String::from_utf8_lossy(&files::read(&path)?));
                }
            }
        }
        Ok(handlers)
    }

    /// It leans on rustfmt: an `impl` starts a line, and its methods are indented once.
    fn add(&mut self, file: &str, source: &str) {
        let mut interface = None;
        for (index, line) in source.lines().enumerate() {
            if line.starts_with("impl") || line == "}" {
                let name = line.split_once(" for ").map(|(before, _)| before);
                interface = name.and_then(|path| path.rsplit([' ', ':']).next());
            }
            let method = line
                .strip_prefix("    fn ")
                .and_then(|rest| rest.split_once('('));
            if let (Some(interface), Some((method, _))) = (interface, method) {
                let places = self.0.entry((interface.into(), plain(method))).or_default();
                places.push(format!("{file}:{}", index + 1));
            }
        }
    }

    /// Of several, it takes one in the process's own folder, or else one in a library.
    pub fn find(&self, interface: &str, method: &str, process: &str) -> Option<&str> {
        let key = |interface: &str| (interface.into(), plain(method));
        let places = self.0.get(&key(interface))?;
        let own = format!("/{}/", process.split(':').next()?.rsplit('.').next()?);
        let within = |folder: &str| places.iter().find(|place| place.contains(folder));
        within(&own)
            .or(within("/libs/"))
            .or(places.first())
            .map(String::as_str)
    }
}

#[test]
fn a_handler_is_found_in_the_serving_process() {
    let mut handlers = Handlers::default();
    let source =
        "impl IFoo for A {\n    fn start_it(&self) {}\n}\n\nimpl A {\n    fn other() {}\n}\n";
    handlers.add("userspace/libs/a.rs", source);
    handlers.add("userspace/apps/lab/b.rs", &format!("\n{source}"));
    let find = |method, process| handlers.find("IFoo", method, process);
    assert_eq!(
        find("startIt", "org.morula.lab"),
        Some("userspace/apps/lab/b.rs:3")
    );
    assert_eq!(
        find("startIt", "system_server"),
        Some("userspace/libs/a.rs:2")
    );
    assert_eq!(find("other", "system_server"), None);
}
