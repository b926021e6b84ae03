//! The initrd, and all that is in an APK.

use std::collections::BTreeMap;

use apk::Apk;
use apk::library::Library;
use formats::cpio;
use formats::elf::{Headers, LOAD};
use morula::image::cpio::{Archive, Entry};
use packer::Sources;

use crate::fuzz;

const ICON: &str = "res/drawable/icon.xml";

fn lab() -> Sources {
    let manifest =
        morula::workspace::Workspace::own_root().join("userspace/apps/lab/AndroidManifest.xml");
    Sources::read(&manifest).unwrap()
}

fn install(bytes: &[u8]) -> bool {
    let Ok(apk) = Apk::open(bytes) else {
        return false;
    };
    let icon = apk.load_drawable(ICON);
    apk.parse_package().is_ok() && icon.is_ok()
}

/// Damages one file of an APK whose zip is sound, as its checksum would hide the damage otherwise.
fn fuzz_inside(name: &str) {
    let packed = lab().pack(None).unwrap().bytes;
    let apk = Apk::open(packed.as_slice()).unwrap();
    let files: BTreeMap<_, _> = apk
        .names()
        .map(|name| (name.to_owned(), apk.read(name).unwrap()))
        .collect();
    fuzz(&[&files[name]], |bytes| {
        let mut files = files.clone();
        files.insert(name.into(), bytes.into());
        install(&packer::zip::write(&files).unwrap())
    });
}

#[test]
fn initrd() {
    let mut archive = Archive::default();
    archive.insert("/system/bin/toolbox", Entry::program("12345"));
    archive.insert("/system/bin/ls", Entry::symlink("toolbox"));
    let one = archive.to_bytes().unwrap();
    fuzz(&[[&one[..], &[0; 8], &one].concat(), one], |bytes| {
        _ = Archive::parse(bytes);
        let mut reader = cpio::Reader::new(bytes);
        let mut entries = std::iter::from_fn(|| reader.next_entry().transpose());
        entries.all(|entry| entry.is_ok_and(|entry| bytes[entry.data].len() < bytes.len()))
    });
}

#[test]
fn zip() {
    fuzz(&[lab().pack(None).unwrap().bytes], install);
}

#[test]
fn binary_manifest() {
    fuzz_inside("AndroidManifest.xml");
}

#[test]
fn resource_table() {
    fuzz_inside("resources.arsc");
}

#[test]
fn vector_icon() {
    fuzz_inside(ICON);
}

#[test]
fn text_manifest() {
    let lab = lab();
    fuzz(&[&lab.manifest], |bytes| {
        Sources {
            manifest: bytes.into(),
            ..lab.clone()
        }
        .pack(None)
        .is_ok()
    });
}

fn small_elf_file() -> Vec<u8> {
    let header = [
        0x0001_0102_464c_457f,
        0,
        0x1_00b7_0003,
        0xe8,
        64,
        0,
        0x38_0040_0000_0000,
        3,
    ];
    let code = [0x5_0000_0001, 0, 0, 0, 0x120, 0x120, 0x1000];
    let data = [0x6_0000_0001, 0x120, 0x1120, 0x1120, 8, 64, 0x1000];
    let dynamic = [0x6_0000_0002, 0xe8, 0xe8, 0xe8, 32, 32, 8];
    // The dynamic section's entries, the one relocation that they lead to, and its target.
    let rest = [7, 0x108, 8, 24, 0x1120, 1027, 0xe8, 0];
    let words: Vec<u64> = [&header[..], &code, &data, &dynamic, &rest].concat();
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn program_headers() {
    const LIMIT: usize = 1 << 39;
    fuzz(&[small_elf_file()], |bytes| {
        let read = |offset, buffer: &mut [u8]| {
            let found = bytes.get(offset..offset + buffer.len())?;
            buffer.copy_from_slice(found);
            Some(())
        };
        let Some(headers) = Headers::parse(read, LIMIT) else {
            return false;
        };
        // The loader adds these up without a check of its own.
        for load in headers.segments.iter().filter(|any| any.kind == LOAD) {
            assert!(load.address + load.memory_size + load.offset + load.file_size < 4 * LIMIT);
        }
        true
    });
}

#[test]
fn app_library() {
    fuzz(&[small_elf_file()], |bytes| {
        _ = apk::library::check_abi_version(bytes);
        let place = |library: Library| library.place(&mut vec![0; library.size], 1 << 36);
        Library::parse(bytes).map(place).is_ok()
    });
}
