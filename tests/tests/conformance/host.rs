//! The host's side of the tests that use Morula from outside its checkout.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use harness::morula::files;
use harness::root;

/// Runs a command that must succeed, and gives what it printed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command
        .env_remove("CARGO_TARGET_DIR")
        .output()
        .expect("the command starts");
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{printed}");
    printed
}

pub fn read(path: &Path) -> String {
    String::from_utf8(files::read(path).unwrap()).unwrap()
}

/// The `morula` of `make image`.
pub fn tool() -> &'static Path {
    static TOOL: OnceLock<PathBuf> = OnceLock::new();
    TOOL.get_or_init(|| {
        succeed(Command::new("make").arg("image").current_dir(root()));
        root().join("target/image/morula")
    })
}

/// Makes `to` hold the checkout's files as they are now, and no others but its `target`.
pub fn copy_checkout(to: &Path) {
    let is_source = |path: &PathBuf| !path.ends_with("target") && !path.ends_with(".git");
    for old in files::list(to)
        .unwrap_or_default()
        .into_iter()
        .filter(is_source)
    {
        succeed(Command::new("rm").arg("-r").arg(old));
    }
    std::fs::create_dir_all(to).unwrap();
    let sources = files::list(root()).unwrap().into_iter().filter(is_source);
    succeed(Command::new("cp").arg("-Rp").args(sources).arg(to));
}
