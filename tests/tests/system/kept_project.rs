//! A project that the first release's `morula new` made still builds and runs.

use std::path::Path;

use harness::morula::app::Project;
use harness::morula::files;
use harness::{Boot, root};

/// Leaves what has not changed alone, so that cargo need not build it again.
fn copy(from: &Path, to: &Path) {
    if !from.is_dir() {
        files::update(to, &files::read(from).unwrap()).unwrap();
        return;
    }
    for entry in files::list(from).unwrap() {
        copy(&entry, &to.join(entry.file_name().unwrap()));
    }
}

#[test]
fn a_project_of_the_first_release_builds_and_runs() {
    // As deep in the checkout as the fixture is, for its relative paths to the SDK.
    let folder = root().join("target/kept/project-1");
    copy(&root().join("tests/fixtures/project-1"), &folder);
    // With our versions of other people's crates, nothing needs to be fetched.
    copy(&root().join("Cargo.lock"), &folder.join("Cargo.lock"));
    let apk = Project { folder }.build().unwrap().bytes;

    let mut system = Boot::new().file("/hello.apk", apk).start();
    system.ok("pm install /hello.apk && am start -W -n org.example.hello/.Main");
    system.wait_for("Hello from process");
    system.ok("ui wait 'Taps: 0' && ui tap Tap && ui wait 'Taps: 1'");
}
