//! The rootfs is small enough for a small machine, and what is stripped from it is not missed.

use std::collections::BTreeSet;

use elf::{ElfBytes, abi::STT_FUNC, endian::LittleEndian};
use harness::{Boot, images};

const MEBIBYTE: u64 = 1 << 20;
/// QEMU puts the initrd at half of the memory, and the device tree in the 2 MiB after it.
const LARGEST_ROOTFS: u64 = (48 / 2 - 2) * MEBIBYTE;

#[test]
fn a_machine_of_48_mib_has_room_for_it_and_boots_to_home() {
    let size = images().rootfs().metadata().unwrap().len();
    // `PROFILE=debug` makes no such promise.
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "debug") {
        return;
    }
    assert!(
        size < LARGEST_ROOTFS,
        "rootfs.cpio has {size} bytes, and MEM=48M has room for {LARGEST_ROOTFS}, since QEMU puts \
        the initrd at half of the memory. `cpio -tv < target/image/rootfs.cpio | sort -nk5` shows \
        what takes it."
    );
    let mut system = Boot::new().memory("48M").screen().start();
    system.wait_for_anywhere("Displayed org.morula.launcher");
    system.ok("ui wait Lab");
}

fn functions(elf: &ElfBytes<LittleEndian>) -> BTreeSet<(u64, u64)> {
    let symbols = elf.symbol_table().unwrap().unwrap().0.into_iter();
    let functions = symbols.filter(|symbol| symbol.st_symtype() == STT_FUNC && symbol.st_size > 0);
    BTreeSet::from_iter(functions.map(|symbol| (symbol.st_value, symbol.st_size)))
}

#[test]
fn stripping_keeps_the_code_the_data_and_a_name_for_each_function() {
    for name in ["logd", "org.morula.lab.so"] {
        let linked = std::fs::read(images().symbols().join(name)).unwrap();
        let stripped = harness::morula::image::strip_debug_info(&linked).unwrap();
        let [before, after] =
            [&linked, &stripped].map(|file| ElfBytes::<LittleEndian>::minimal_parse(file).unwrap());
        for section in [".rodata", ".text", ".data"] {
            let [old, new] = [&before, &after].map(|elf| {
                let header = elf.section_header_by_name(section).unwrap().unwrap();
                (header.sh_addr, elf.section_data(&header).unwrap().0)
            });
            assert!(old == new, "{section} of {name} has changed");
        }
        assert_eq!(functions(&before), functions(&after));
        assert!(after.section_header_by_name(".eh_frame").unwrap().is_none());

        let (symbols, names) = after.symbol_table().unwrap().unwrap();
        let names = symbols
            .iter()
            .map(|symbol| names.get(symbol.st_name as usize).unwrap());
        assert!(Vec::from_iter(names).contains(&"core::panicking::panic_fmt"));
    }
}
