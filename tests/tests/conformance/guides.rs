//! Follows the guides in `docs/guides` as a reader would, from their own words.
//!
//! | a block | is |
//! | --- | --- |
//! | after "Create `PATH`:" or "Replace `PATH`:" | written there |
//! | after "In `PATH`, after `TEXT`, add:" | put in after the line that has that text |
//! | `sh` | run on the host |
//! | `console` | run in the guest, until each command shows the lines below it |

use std::path::{Path, PathBuf};
use std::process::Command;

use harness::morula::files::{self, TempDir};
use harness::morula::image::{Builder, cpio::Entry};
use harness::morula::workspace::Profile;
use harness::{Boot, System, built, optional_tool, root};

use crate::host::{read, succeed, tool};

const PROMPT: &str = "console:/ # ";

/// A guide that has been followed on the host.
struct Guide {
    /// Where its last `cd` led.
    folder: PathBuf,
    console: String,
}

impl Guide {
    fn follow(name: &str, folder: &Path) -> Self {
        let text = read(&root().join(format!("docs/guides/{name}.md")));
        let mut guide = Self {
            folder: folder.into(),
            console: String::new(),
        };
        let parts = Vec::from_iter(text.split("```"));
        for [prose, block] in parts.as_chunks().0 {
            let (language, body) = block.split_once('\n').unwrap();
            let order = prose.trim_end().lines().last().unwrap_or_default();
            match (language, &Vec::from_iter(order.split('`'))[..]) {
                ("console", _) => guide.console += body,
                ("sh", _) => body.lines().for_each(|line| guide.run(line)),
                (_, ["Create " | "Replace ", path, ":"]) => guide.write(path, body),
                (_, ["In ", path, ", after ", anchor, ", add:"]) => {
                    let mut text = read(&guide.folder.join(path));
                    let at = text
                        .find(anchor)
                        .unwrap_or_else(|| panic!("no {anchor} in {path}"));
                    text.insert_str(at + text[at..].find('\n').unwrap() + 1, body);
                    guide.write(path, &text);
                }
                _ => panic!("{name}.md does not say what to do with the block after {order:?}"),
            }
        }
        guide
    }

    fn write(&self, path: &str, text: &str) {
        files::update(&self.folder.join(path), text.as_bytes()).unwrap();
    }

    fn run(&mut self, line: &str) {
        if let Some(folder) = line.strip_prefix("cd ") {
            return self.folder.push(folder);
        }
        let script = format!("morula() {{ \"$0\" \"$@\"; }}; {line}");
        succeed(
            Command::new("sh")
                .args(["-c", &script])
                .arg(tool())
                .current_dir(&self.folder),
        );
    }

    fn check(&self, system: &mut System) {
        assert!(self.console.starts_with(PROMPT));
        for exchange in self.console.split(PROMPT).skip(1) {
            let (command, expected) = exchange.split_once('\n').unwrap();
            system.eventually(command, |output| {
                expected.lines().all(|line| output.contains(line))
            });
        }
    }
}

#[test]
fn the_guide_to_an_app_works() {
    let scratch = TempDir::new().unwrap();
    let mut guide = Guide::follow("app", scratch.path());
    guide.run("morula build");
    let apk = files::read(&guide.folder.join("target/morula/org.example.hello.apk")).unwrap();
    let mut system = Boot::new().file("/hello.apk", apk).start();
    system.ok("pm install /hello.apk && am start -W -n org.example.hello/.Main");
    guide.check(&mut system);
}

#[test]
fn the_guide_to_a_linux_program_works() {
    if optional_tool("aarch64-linux-gnu-gcc").is_some() {
        let scratch = TempDir::new().unwrap();
        let guide = Guide::follow("linux-program", scratch.path());
        guide.check(&mut Boot::new().overlay(scratch.path().join("overlay")).start());
    }
}

#[test]
fn the_guides_that_change_the_system_work() {
    // The copy keeps its `target` folder from run to run.
    let checkout = root().join("target/guides");
    crate::host::copy_checkout(&checkout);
    let names = ["system-service", "native-daemon", "system-call"];
    let guides = names.map(|name| Guide::follow(name, &checkout));
    let builder = Builder::new(&checkout, Profile::default()).unwrap();
    builder
        .build_rootfs(harness::jdk())
        .and_then(|()| builder.build_kernel())
        .unwrap();

    let (mut boot, relay) = (Boot::new(), built("relay"));
    boot.machine.kernel = builder.images.kernel();
    boot.rootfs = builder.images.read_rootfs().unwrap();
    boot.rootfs
        .insert(&relay.path, Entry::program(relay.entry.data));
    let mut system = boot.start();
    guides.iter().for_each(|guide| guide.check(&mut system));
}
