//! Overlays that break what the system needs. Each must lead to a line that names the cause.

use harness::morula::files::{self, TempDir};
use harness::morula::image::cpio::{Archive, Entry};
use harness::{Boot, on_linux};

const REGULAR: &str = "/system/fonts/Roboto-Regular.ttf";
const MEDIUM: &str = "/system/fonts/Roboto-Medium.ttf";

#[test]
fn a_system_font_that_is_empty_cut_short_or_missing_is_named_and_apps_still_run() {
    let half_of_medium = {
        let whole = Boot::new().rootfs.get(MEDIUM).unwrap().data.clone();
        whole[..whole.len() / 2].to_vec()
    };
    let one_left = (
        Boot::new().file(REGULAR, ""),
        vec![format!("{REGULAR} is empty")],
    );
    let none_left = (
        Boot::new().remove(REGULAR).file(MEDIUM, half_of_medium),
        vec![
            format!("cannot read {REGULAR}: No such file"),
            format!("{MEDIUM} has no outlines"),
        ],
    );
    for (boot, causes) in [one_left, none_left] {
        let mut system = boot.start();
        for cause in causes {
            system.wait_for_anywhere(&format!("Doing without a system font: {cause}"));
        }
        system.ok("ui tap Lab");
        system.wait_for("Displayed org.morula.lab/.Standard");
        assert_eq!(system.ok("logcat -d -b crash"), "");
    }
}

#[test]
fn a_file_is_not_laid_over_a_folder_that_the_boot_needs() {
    for folder in ["dev", "proc", "sys", "system", "system/bin"] {
        let overlay = TempDir::new().unwrap();
        files::update(&overlay.path().join(folder), b"a file").unwrap();
        let refusal = Boot::new().rootfs.add_folder(overlay.path()).unwrap_err();
        let cause = format!("is a file, and cannot replace the folder /{folder}");
        assert!(refusal.to_string().ends_with(&cause), "{refusal}");
    }
}

#[test]
fn a_second_archive_cannot_put_a_file_in_the_place_of_a_full_folder() {
    // Linux passes over it without a word.
    if on_linux() {
        return;
    }
    let (mut boot, mut second) = (Boot::new(), Archive::default());
    second.insert("/system", Entry::file("not a folder"));
    let scratch = TempDir::new().unwrap();
    let both = [&boot.rootfs, &second].map(|archive| archive.to_bytes().unwrap());
    let initrd = boot.machine.initrd.insert(scratch.path().join("initrd"));
    std::fs::write(initrd, both.concat()).unwrap();
    let mut system = boot.start();
    system.wait_for_anywhere("initrd: skipped system: it would replace a folder with files");
    system.ok("test -d /system/bin");
}
