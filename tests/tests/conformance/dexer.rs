//! Android's tools read what our dexer writes, and the host's JVM says what it must print.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use core_library::Jdk;
use harness::morula::files::{self, TempDir};
use harness::{Boot, optional_tool, root};

use crate::host::{command, succeed, tool};
use crate::row;

fn dex(classes: &Path) -> PathBuf {
    let mut inputs = ::dexer::Inputs::default();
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
    let smali = jar.with_extension("smali");
    for file in succeed(Command::new(&baksmali).args(["list", "dex"]).arg(jar)).lines() {
        let mut command = Command::new(&baksmali);
        command
            .args(["disassemble", "-o"])
            .arg(&smali)
            .arg(jar.join(file));
        assert_eq!(complaints(&mut command), "");
    }
    let found = succeed(Command::new("find").arg(smali).args(["-type", "f"]));
    Some(found.lines().count())
}

#[test]
fn dexdump_and_baksmali_accept_all_of_java_base() {
    let Some(jdk) = Jdk::for_tests() else {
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

#[test]
fn tricky_and_random_programs_print_the_same_as_on_the_jvm() {
    if let Some(jdk) = Jdk::for_tests() {
        compare_tricky_programs(&jdk, Boot::new());
    }
}

pub fn compare_tricky_programs(jdk: &Jdk, boot: Boot) {
    let (folder, sources) = (
        TempDir::new().unwrap(),
        root().join("tools/dexer/tests/java"),
    );
    let (tangle, classes) = (
        folder.path().join("Tangle.java"),
        folder.path().join("classes"),
    );
    let mut tangler = jdk.tool("java");
    let text = succeed(tangler.arg(sources.join("Tangler.java")).args(["1", "100"]));
    files::update(&tangle, text.as_bytes()).unwrap();

    let mut programs = vec![tangle, sources.join("Language.java")];
    programs.extend((jdk.version >= 21).then(|| sources.join("21/Patterns.java")));
    let mut javac = jdk.tool("javac");
    succeed(
        javac
            .args(["-encoding", "UTF-8", "-g", "-d"])
            .arg(&classes)
            .args(&programs),
    );
    let jar = dex(&classes);
    judge(&jar);

    let mut system = boot
        .file("/system/programs.jar", files::read(&jar).unwrap())
        .start();
    for program in &programs {
        let name = program.file_stem().unwrap().to_str().unwrap();
        let mut java = jdk.tool("java");
        java.args(["-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp"]);
        let expected = succeed(java.arg(&classes).arg(name));
        let printed = system.ok(&format!("dalvikvm -cp /system/programs.jar {name}"));
        assert_eq!(printed.trim_end(), expected.trim_end());
        row("dexer", &[name.into(), "as on the JVM".into()]);
    }
}

#[test]
fn the_command_names_what_is_wrong_with_its_input() {
    let folder = TempDir::new().unwrap();
    files::update(&folder.path().join("libs/a.jar"), b"").unwrap();
    files::update(&folder.path().join("Cut.class"), b"\xca\xfe\xba\xbe\0\0").unwrap();
    for (arguments, cause) in [
        ("libs", "name the jar to make, with -o"),
        ("-o out.jar", "name the classes to read"),
        ("-o out.jar absent", "absent"),
        ("-o out.jar Cut.class", "Cut.class"),
        ("-o out.jar libs", "a.jar: is carried over as a resource"),
    ] {
        let mut morula = command(tool());
        morula.arg("dex").args(arguments.split(' '));
        let output = morula.current_dir(folder.path()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(cause), "{said}");
        assert!(!folder.path().join("out.jar").exists());
    }
}
