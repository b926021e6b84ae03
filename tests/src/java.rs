//! The Java programs in `tests/java`, as DEX files.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use core_library::Jdk;
use morula::files::{self, TempDir};

use crate::setup::{report_skip, setting};
use crate::{images, root};

/// The core library's place in the guest.
pub const CORE_LIBRARY: &str = "/system/framework/core.jar";

/// Whether the image has Java. If not, the test says that it is skipped, and should return.
#[track_caller]
pub fn is_in_image() -> bool {
    let rootfs = images().read_rootfs().expect("the rootfs is built");
    let has_java = rootfs.get(CORE_LIBRARY).is_some();
    if !has_java {
        let is_wanted = setting("CI").is_some() && setting("JAVA").as_deref() != Some("0");
        assert!(!is_wanted, "CI must install a JDK");
        report_skip("the image was built without Java");
    }
    has_java
}

/// One DEX file with these classes of the package `org.example`.
pub fn dex(names: &[&str]) -> Vec<u8> {
    static CLASSES: LazyLock<Vec<(PathBuf, Vec<u8>)>> = LazyLock::new(compile);
    let wanted = CLASSES.iter().filter(|(path, _)| {
        let name = path.file_stem().and_then(|name| name.to_str());
        // An inner class goes with its outer one.
        let outer = name.and_then(|name| name.split('$').next());
        outer.is_some_and(|name| names.contains(&name))
    });
    let dexed = dexer::dex(wanted.map(|(_, bytes)| bytes.clone()));
    dexed.expect("javac's output is valid").remove(0)
}

fn compile() -> Vec<(PathBuf, Vec<u8>)> {
    let scratch = compiled("tests/java/org/example");
    let classes = files::list(&scratch.path().join("org/example"));
    let read = |path: PathBuf| (path.clone(), files::read(&path).expect("javac wrote it"));
    classes.expect("classes").into_iter().map(read).collect()
}

/// One DEX file with all the sources in a folder of the checkout.
pub fn dex_of_sources(folder: &str) -> Vec<u8> {
    dex_of_classes(compiled(folder).path())
}

/// One DEX file with all the class files in a folder.
pub fn dex_of_classes(folder: &Path) -> Vec<u8> {
    let mut inputs = dexer::Inputs::default();
    inputs.add_path(folder).expect("the classes can be read");
    inputs
        .dex()
        .expect("javac's output is valid")
        .files
        .remove(0)
}

fn compiled(folder: &str) -> TempDir {
    let classes = TempDir::new().expect("there is room for temporary files");
    let jdk = Jdk::find().expect("the image has Java");
    let compiled = jdk.compile(&root().join(folder), classes.path());
    compiled.unwrap_or_else(|error| panic!("{error}"));
    classes
}
