//! Other people's Java libraries print on Morula what they print on the host's JVM, and the core
//! library builds from either JDK, or is left out.

use std::path::Path;
use std::process::Command;

use core_library::{Jdk, Library};
use harness::judge::{self, Programs};
use harness::morula::files;
use harness::{Boot, java, optional_tool, root};

use crate::host::{command, succeed, tool};
use crate::row;

#[test]
fn real_libraries_run_as_on_the_hosts_jvm() {
    let Some(jars) = java::is_in_image().then(judge::libraries).flatten() else {
        return;
    };
    let programs = Programs::prepare("libraries", &jars);
    for cpus in [1, 4] {
        let mut system = programs.start(Boot::new().cpus(cpus).memory("512M"));
        let count = programs.assert_same(&mut system);
        let cells = [format!("{cpus} CPUs"), format!("{count} programs agree")];
        row("java", &cells);
    }
}

#[test]
fn the_library_of_the_other_jdk_builds_once_and_runs() {
    let Some(ours) = Jdk::for_tests().filter(|_| optional_tool("micromamba").is_some()) else {
        return;
    };
    let version = if ours.version == 17 { "21" } else { "17" };
    let mut fetch = Command::new(root().join("tests/reference/fetch-jdk"));
    let home = succeed(fetch.arg(version));
    let jdk = Jdk::at(Path::new(home.lines().next().unwrap())).expect("it is a JDK");
    let build = || {
        let cache = root().join("target/core-library");
        let jar = Library::build(root(), &jdk, &cache).unwrap().jar();
        (jar.metadata().unwrap().modified().unwrap(), jar)
    };
    let (written, jar) = build();
    assert_eq!(build().0, written, "it is cached");

    let boot = Boot::new().file(java::CORE_LIBRARY, files::read(&jar).unwrap());
    let programs = Programs::prepare_with(&jdk, "core", Path::new(""));
    let mut system = programs.start(boot.clone());
    assert_eq!(system.ok("logcat -d -s Zygote:W").trim(), "");
    let count = programs.assert_same(&mut system);
    crate::dexer::compare_tricky_programs(&jdk, boot);
    let cells = [format!("JDK {version}"), format!("{count} programs agree")];
    row("java", &cells);
}

#[test]
fn an_image_is_built_without_java_if_java_is_0() {
    if !java::is_in_image() {
        return;
    }
    let build = |java| succeed(command(tool()).arg("image").env("JAVA", java));
    let has_java = || {
        let rootfs = harness::images().read_rootfs().unwrap();
        rootfs.get(java::CORE_LIBRARY).is_some()
    };
    let (said, has_it_when_off) = (build("0"), has_java());
    // Many a shell has this. It also leaves the image as the other tests want it.
    build("/usr/bin/java");
    assert!(said.contains("Morula is without Java, because JAVA is 0."));
    assert_eq!([has_it_when_off, has_java()], [false, true]);
}
