//! Runs Java programs on the host's JVM and on Morula, and compares what they print.
//!
//! A program is one file with a `main`. If it needs libraries, its first line names their jars:
//! `// jars: gson.jar`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use core_library::Jdk;
use morula::files::{self, TempDir};

use crate::setup::{jdk, report_skip};
use crate::{Boot, System, root};

/// The host's JVM, set as Morula is. JDK 17 and 21 read different ones of the two encodings.
const HOST_OPTIONS: [&str; 6] = [
    "-Dfile.encoding=UTF-8",
    "-Dstdout.encoding=UTF-8",
    "-Duser.language=en",
    "-Duser.country=US",
    "-Duser.timezone=GMT",
    "-XX:TieredStopAtLevel=1",
];

/// The programs of one folder, compiled, with what the host's JVM prints for each.
pub struct Programs {
    /// The programs, and each library, as jars of DEX, by their paths in the guest.
    jars: Vec<(String, Vec<u8>)>,
    runs: Vec<Run>,
}

struct Run {
    command: String,
    expected: String,
}

/// The folder of Debian's jars, downloaded at first use. Without it, the test says that it is
/// skipped and should return.
#[track_caller]
pub fn libraries() -> Option<PathBuf> {
    if files::find_program("apt-get").is_none() {
        report_skip("the libraries come from Debian, and this host has no apt");
        return None;
    }
    let folder = output(&mut Command::new(root().join("tests/reference/fetch-jars")));
    Some(folder.trim().into())
}

impl Programs {
    /// Those of `tests/judges/FOLDER`, with the jars that they name in `libraries`.
    pub fn prepare(folder: &str, libraries: &Path) -> Self {
        Self::prepare_with(jdk().expect("the image has Java"), folder, libraries)
    }

    /// The same, with another JDK's compiler and JVM.
    pub fn prepare_with(jdk: &Jdk, folder: &str, libraries: &Path) -> Self {
        let sources = files::list(&root().join("tests/judges").join(folder)).unwrap();
        let classes = TempDir::new().unwrap();
        let host_path = |jars: &BTreeSet<String>| {
            let jars = jars.iter().map(|jar| libraries.join(jar));
            std::env::join_paths(jars.chain([classes.path().into()])).unwrap()
        };

        let all_jars: BTreeSet<String> = sources.iter().flat_map(|path| jars_of(path)).collect();
        let mut javac = jdk.tool("javac");
        javac.args(["--release", "11", "-g", "-nowarn", "-proc:none", "-cp"]);
        javac.arg(host_path(&all_jars)).arg("-d");
        output(javac.arg(classes.path()).args(&sources));

        let mut jars = vec![(in_guest("programs.jar"), dex(classes.path()))];
        let library = |jar: &String| (in_guest(jar), dex(&libraries.join(jar)));
        jars.extend(all_jars.iter().map(library));

        let run = |source: &PathBuf| {
            let (class, needed) = (source.file_stem().unwrap(), jars_of(source));
            let mut java = jdk.tool("java");
            java.args(HOST_OPTIONS).arg("-cp").arg(host_path(&needed));
            let names = needed.iter().map(String::as_str).chain(["programs.jar"]);
            let path = names.map(in_guest).collect::<Vec<_>>().join(":");
            Run {
                command: format!("dalvikvm -cp {path} {}", class.display()),
                expected: output(java.arg(class)),
            }
        };
        let runs = sources.iter().map(run).collect();
        Self { jars, runs }
    }

    /// Boots with them.
    pub fn start(&self, boot: Boot) -> System {
        let add = |boot: Boot, (path, bytes): &(String, Vec<u8>)| boot.file(path, bytes.clone());
        self.jars.iter().fold(boot, add).start()
    }

    /// Runs each, and gives how many there are. Each must print what the host's JVM did.
    #[track_caller]
    pub fn assert_same(&self, system: &mut System) -> usize {
        for Run { command, expected } in &self.runs {
            let printed = system.ok(command);
            assert!(!expected.is_empty(), "`{command}` shows nothing");
            for (ours, hosts) in printed.lines().zip(expected.lines()) {
                assert_eq!(ours, hosts, "`{command}`, and the host's JVM");
            }
            assert_eq!(&printed, expected, "`{command}`, and the host's JVM");
        }
        self.runs.len()
    }
}

fn in_guest(jar: &str) -> String {
    format!("/jars/{jar}")
}

fn jars_of(source: &Path) -> BTreeSet<String> {
    let text = String::from_utf8(files::read(source).unwrap()).unwrap();
    let first = text.lines().next().unwrap_or_default();
    let names = first.strip_prefix("// jars:").unwrap_or_default();
    names.split_whitespace().map(String::from).collect()
}

fn dex(path: &Path) -> Vec<u8> {
    let mut inputs = dexer::Inputs::default();
    inputs.add_path(path).unwrap();
    inputs.dex().and_then(|dexed| dexed.jar()).unwrap()
}

fn output(command: &mut Command) -> String {
    let output = command.output().expect("the program starts");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{errors}");
    String::from_utf8(output.stdout).expect("it prints UTF-8")
}
