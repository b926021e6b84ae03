//! Jars, as they come in and as they go out.

use std::path::{Path, PathBuf};

use dexer::Inputs;
use packer::zip::{Storage, archive};

use crate::by_hand::{ClassFile, OBJECT};

fn jar(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let files = files
        .iter()
        .map(|&(name, bytes)| (name, bytes, Storage::Deflated));
    std::fs::write(&path, archive(files).unwrap()).unwrap();
    path
}

#[test]
fn resources_are_carried_over_and_the_code_starts_on_a_page() {
    let class = ClassFile::default().finish("A", OBJECT);
    let first = [
        ("A.class", &class[..]),
        ("module-info.class", b"unread"),
        ("META-INF/versions/9/A.class", b"unread"),
        ("META-INF/services/B", b"One"),
        ("data.txt", b"first"),
    ];
    let second = [
        first[0],
        ("META-INF/services/B", b"Two"),
        ("data.txt", b"second"),
    ];
    let mut inputs = Inputs::default();
    inputs.add_path(&jar("first.jar", &first)).unwrap();
    inputs.add_path(&jar("second.jar", &second)).unwrap();
    let dexed = inputs.dex().unwrap();
    assert_eq!(
        Vec::from_iter(dexed.resources.values()),
        [&b"One\nTwo"[..], b"first"]
    );
    assert_eq!(dexed.warnings.len(), 2, "{:?}", dexed.warnings);

    let bytes = dexed.jar().unwrap();
    assert!(bytes[4096..].starts_with(&dexed.files[0]));
    // Read again, it has the same resources, and a DEX file that must not be overwritten.
    let path = jar("out.jar", &[]);
    std::fs::write(&path, bytes).unwrap();
    let mut inputs = Inputs::default();
    inputs.add_path(&path).unwrap();
    inputs.add_class("A.class", class);
    let again = inputs.dex().unwrap();
    assert_eq!(again.resources["data.txt"], b"first");
    assert_eq!(
        again.jar().unwrap_err().to_string(),
        "the input has a classes.dex already"
    );
}

#[test]
fn a_damaged_jar_is_named_with_the_file_in_it() {
    let path = jar("damaged.jar", &[("data.txt", b"some text")]);
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[40] ^= 1;
    std::fs::write(&path, bytes).unwrap();
    let error = format!("{:#}", Inputs::default().add_path(&path).unwrap_err());
    assert!(
        error.ends_with("damaged.jar: data.txt is damaged"),
        "{error}"
    );
}
