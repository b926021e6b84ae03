//! No crate goes on using the original's files in a copy of a built checkout.
//! `.cargo/config.toml` says how, and `make conformance` tries it.

use std::path::{Component, Path, PathBuf};

use harness::morula::files;
use harness::root;

/// In pieces, so that this file does not match itself.
const REBUILDS: &str = concat!("option_env!(\"MORULA", "_CHECKOUT\")");
const OWN_FOLDER: &str = concat!("(\"CARGO_MANIFEST", "_DIR\")");
const INCLUDES: [&str; 4] = [
    "include!(\"",
    "include_str!(\"",
    "include_bytes!(\"",
    "#[path = \"",
];

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let files_in = |path: PathBuf| match path.extension() {
        _ if path.is_dir() && !path.ends_with("target") => rust_files(&path),
        Some(ending) if ending == "rs" => vec![path],
        _ => Vec::new(),
    };
    let paths = files::list(folder).unwrap();
    paths.into_iter().flat_map(files_in).collect()
}

/// Whether the file at `path` has its crate's place, or a file from outside it, compiled in.
fn depends_on_its_place(path: &Path, code: &str) -> bool {
    let mut folders = path.ancestors().skip(1);
    let depth = folders.position(|folder| folder.join("Cargo.toml").exists());
    let leaves_the_crate = |included: &str| {
        let parts = Path::new(included).components();
        Some(
            parts
                .take_while(|part| *part == Component::ParentDir)
                .count(),
        ) > depth
    };
    let mut included = INCLUDES.iter().flat_map(|start| code.split(start).skip(1));
    code.contains(&format!("env!{OWN_FOLDER}")) || included.any(leaves_the_crate)
}

#[test]
fn a_file_with_a_path_compiled_in_is_built_again_in_a_copy() {
    let folders = ["kernel", "tests", "tools", "userspace"].map(|name| root().join(name));
    let (mut found, mut forgetful) = (0, Vec::new());
    for path in folders.iter().flat_map(|folder| rust_files(folder)) {
        let code = std::fs::read_to_string(&path).unwrap();
        if depends_on_its_place(&path, &code) {
            found += 1;
            forgetful.extend((!code.contains(REBUILDS)).then_some(path));
        }
    }
    assert!(found > 0, "the tool itself is one");
    assert!(forgetful.is_empty(), "{forgetful:?} must have {REBUILDS}");
}
