//! Which rc files are read, and in which order. Android: `LoadBootScripts`.
//!
//! Differs from Android: there, `init.rc` imports the board's two files. Here they are optional.

use super::{Contents, Parser, Script, World};
use alloc::{format, string::String, vec::Vec};

/// Every file in these is read, after `/init.rc` and the board's files.
const FOLDERS: [&str; 4] = [
    "/system/etc/init",
    "/product/etc/init",
    "/odm/etc/init",
    "/vendor/etc/init",
];

/// Where a phone has rc files that only an `import` or ueventd reads, or only a later Android.
const OTHER_FOLDERS: [&str; 7] = [
    "/",
    "/odm/",
    "/vendor/",
    "/odm/etc/init/hw/",
    "/system/etc/init/hw/",
    "/vendor/etc/init/hw/",
    "/system_ext/etc/init/",
];

/// Reads all rc files of a system.
pub fn read_boot_scripts(world: &dyn World) -> Script {
    let mut parser = Parser::new(world);
    if let Some(only) = world.property("ro.boot.init_rc") {
        parser.import(&only);
        return parser.finish();
    }
    parser.import("/init.rc");
    let hardware = world.property("ro.hardware").unwrap_or_default();
    let of_board = ["", "/vendor/etc/init/hw"].map(|folder| format!("{folder}/init.{hardware}.rc"));
    for path in of_board.iter().map(String::as_str).chain(FOLDERS) {
        if !matches!(world.read(path), Err(sys::Errno::ENOENT)) {
            parser.import(path);
        }
    }

    for folder in OTHER_FOLDERS {
        for name in rc_files(world, folder) {
            let why = if name.starts_with("ueventd") {
                "Morula has no ueventd".into()
            } else {
                format!("nothing imports it, and ro.hardware is {hardware}")
            };
            parser.warn_if_unread(&format!("{folder}{name}"), &why);
        }
    }
    parser.warn_of_idle_sections();
    parser.finish()
}

fn rc_files(world: &dyn World, folder: &str) -> Vec<String> {
    let Ok(Contents::Folder(mut names)) = world.read(folder) else {
        return Vec::new();
    };
    names.retain(|name| name.ends_with(".rc") && !name.starts_with('.'));
    names
}
