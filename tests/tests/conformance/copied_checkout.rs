//! A built checkout that is copied, with its `target` folder, builds itself and not the original.

use std::path::Path;

use elf::ElfBytes;
use elf::endian::LittleEndian;
use harness::morula::files::{self, TempDir};
use harness::morula::image::Images;
use harness::root;

use crate::host::{command, read, succeed, tool};

fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    let changed = change(read(path));
    let is_new = files::update(path, changed.as_bytes()).unwrap();
    assert!(is_new, "{} is as it was", path.display());
}

fn entry_point(path: &Path) -> u64 {
    let bytes = files::read(path).unwrap();
    let file = ElfBytes::<LittleEndian>::minimal_parse(&bytes);
    file.unwrap().ehdr.e_entry
}

#[test]
fn a_copy_builds_its_own_sources_and_leaves_the_original_alone() {
    let original = Images {
        folder: tool().parent().unwrap().into(),
    };
    let before = [original.kernel(), original.rootfs()].map(|path| files::read(&path).unwrap());

    // As `cp -a`, but without the gigabytes that `make image` has no use for.
    let scratch = TempDir::new().unwrap();
    let copy = scratch.path().canonicalize().unwrap();
    let script = "tar -c --format=pax --exclude=./.git --exclude=./target/guides \
        --exclude=incremental . | tar -xp -C \"$0\"";
    let mut sh = command("sh");
    succeed(sh.args(["-c", script]).arg(&copy).current_dir(root()));

    // Even the tool that cargo has not built again knows where it now is.
    let mut new = command(copy.join("target/image/morula"));
    succeed(new.args(["new", "target/hello"]).current_dir(&copy));
    assert!(read(&copy.join("target/hello/Cargo.toml")).contains(copy.to_str().unwrap()));

    // These two lie outside the folder of any crate that is built from them.
    edit(&copy.join("linker.ld"), |script| {
        script + "only_in_the_copy = 1;\n"
    });
    edit(&copy.join("userspace/system/link.rs"), |code| {
        code.replace("(place + 1) * SPACING", "(place + 2) * SPACING")
    });
    files::update(&copy.join("userspace/rootfs/only_in_the_copy"), b"").unwrap();
    succeed(command("make").arg("image").current_dir(&copy));

    let copied = Images {
        folder: copy.join("target/image"),
    };
    assert!(
        copied
            .read_rootfs()
            .unwrap()
            .get("only_in_the_copy")
            .is_some()
    );
    let kernel = files::read(&copied.symbols().join("kernel")).unwrap();
    assert!(
        kernel
            .array_windows()
            .any(|name| name == b"only_in_the_copy")
    );
    let [old, new] = [&original, &copied].map(|images| entry_point(&images.symbols().join("logd")));
    assert!(
        new > old + (8 << 20),
        "logd is at {new:#x}, and was at {old:#x}"
    );
    let after = [original.kernel(), original.rootfs()].map(|path| files::read(&path).unwrap());
    assert!(before == after, "the original has changed");
}
