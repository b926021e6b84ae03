//! Android's tools read what our dexer writes, and the host's JVM says what it must print.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use core_library::Jdk;
use harness::morula::files::{self, TempDir};
use harness::{optional_tool, root};

use crate::host::succeed;
use crate::row;

fn dex(classes: &Path) -> PathBuf {
    let mut inputs = dexer::Inputs::default();
    inputs.add_path(classes).unwrap();
    let jar = classes.with_extension("jar");
    files::update(&jar, &inputs.dex().unwrap().jar().unwrap()).unwrap();
    jar
}

/// Has both tools take a jar apart, and gives the number of classes that they found.
fn judge(jar: &Path) -> Option<usize> {
    let (dexdump, baksmali) = (optional_tool("dexdump")?, optional_tool("baksmali")?);
    let complaints = |command: &mut Command| succeed(command.stdout(Stdio::null()));
    // dexdump first runs ART's verifier of a file's structure.
    assert_eq!(
        complaints(Command::new(&dexdump).args(["-d", "-a"]).arg(jar)),
        ""
    );
    let (smali, mut classes) = (jar.with_extension("smali"), 0);
    for file in succeed(Command::new(&baksmali).args(["list", "dex"]).arg(jar)).lines() {
        let mut command = Command::new(&baksmali);
        command
            .args(["disassemble", "-o"])
            .arg(&smali)
            .arg(jar.join(file));
        assert_eq!(complaints(&mut command), "");
    }
    classes += succeed(
        Command::new("find")
            .arg(smali)
            .args(["-name", "*.smali", "-type", "f"]),
    )
    .lines()
    .count();
    Some(classes)
}

#[test]
fn dexdump_and_baksmali_accept_all_of_java_base() {
    let Some(jdk) = harness::optional_jdk() else {
        return;
    };
    let folder = TempDir::new().unwrap();
    let mut jimage = jdk.tool("jimage");
    jimage.args(["extract", "--include", "regex:/java.base/.*", "--dir"]);
    succeed(jimage.arg(folder.path()).arg(jdk.home.join("lib/modules")));
    let Some(classes) = judge(&dex(&folder.path().join("java.base"))) else {
        return;
    };
    assert!(classes > 6000, "only {classes} classes came back");
    row(
        "dexer",
        &["java.base".into(), format!("{classes} classes accepted")],
    );
}
