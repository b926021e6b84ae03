//! Class files and DEX files.

use std::sync::LazyLock;

use core_library::Jdk;
use morula::files::{self, TempDir};
use morula::workspace::Workspace;

use crate::fuzz;

/// The classes of the dexer's own test programs. Without Java, the test should return.
fn classes() -> Option<&'static [Vec<u8>]> {
    static CLASSES: LazyLock<Option<Vec<Vec<u8>>>> = LazyLock::new(|| {
        let jdk = Jdk::for_tests()?;
        let (folder, mut javac) = (TempDir::new().unwrap(), jdk.tool("javac"));
        javac.current_dir(Workspace::own_root().join("tools/dexer/tests/java"));
        javac.args([
            "-J-XX:TieredStopAtLevel=1",
            "-encoding",
            "UTF-8",
            "-g",
            "-parameters",
            "-d",
        ]);
        javac
            .arg(folder.path())
            .args(["Shapes.java", "Language.java"]);
        assert!(javac.status().unwrap().success());
        let paths = files::list(folder.path()).unwrap();
        Some(
            paths
                .iter()
                .map(|path| files::read(path).unwrap())
                .collect(),
        )
    });
    CLASSES.as_deref()
}

#[test]
fn class_files() {
    let Some(classes) = classes() else { return };
    // Small ones have little but names, and most damage should fall on code.
    let samples = Vec::from_iter(classes.iter().filter(|class| class.len() > 1000));
    fuzz(&samples, |bytes| {
        let dexed = dexer::dex([bytes.to_vec()]);
        // What the dexer accepts, it must translate into what the VM accepts.
        let error = dexed.as_ref().err().map(|error| format!("{error:#}"));
        error.inspect(|error| assert!(error.starts_with("class file 1: "), "{error}"));
        dexed.is_ok()
    });
}

#[test]
fn dex_files() {
    let Some(classes) = classes() else { return };
    let samples = dexer::dex(classes.to_vec()).unwrap();
    fuzz(&samples, |bytes| dexer::read_back(bytes).is_ok());
}
