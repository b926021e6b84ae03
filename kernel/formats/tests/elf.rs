//! Which headers are taken for a program's.

use formats::elf::{Headers, LOAD};
use zerocopy::IntoBytes;

const LIMIT: usize = 1 << 39;
const MAGIC: u64 = 0x01_0102_464c_457f;
/// An `Elf64_Ehdr`, and the `Elf64_Phdr` of one segment of code.
const HEADER: [u64; 8] = [MAGIC, 0, 0x1_00b7_0003, 0x78, 64, 0, 0x38_0040 << 32, 1];
const CODE: [u64; 7] = [0x5_0000_0001, 0, 0, 0, 0x80, 0x90, 0x1000];

fn parse(words: &[u64]) -> Option<Headers> {
    let read = |offset, buffer: &mut [u8]| {
        buffer.copy_from_slice(words.as_bytes().get(offset..offset + buffer.len())?);
        Some(())
    };
    Headers::parse(read, LIMIT)
}

#[test]
fn a_program_gives_its_entry_and_its_segments() {
    let headers = parse(&[&HEADER[..], &CODE].concat()).unwrap();
    assert_eq!((headers.entry, headers.may_go_anywhere), (0x78, true));
    let code = &headers.segments[0];
    assert_eq!(code.kind, LOAD);
    assert_eq!((code.file_size, code.memory_size), (0x80, 0x90));
    assert!(code.is_executable() && !code.is_writable());
}

#[test]
fn what_could_not_be_loaded_is_refused() {
    for (what, index, word) in [
        ("for x86-64", 2, 0x1_003e_0003),
        ("an object file", 2, 0x1_00b7_0001),
        ("cut short", 7, 2),
        ("beyond all addresses", 10, LIMIT as u64),
        ("larger in the file than in memory", 12, 0x91),
    ] {
        let mut words = [&HEADER[..], &CODE].concat();
        words[index] = word;
        assert!(parse(&words).is_none(), "{what}");
    }
}
