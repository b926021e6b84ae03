//! The core library and the tables of native methods are written apart, and must fit.

use crate::machine::Machine;
use vm::Options;

#[test]
fn every_native_method_of_the_core_library_has_a_function() {
    let Some(Machine { mut thread, .. }) = Machine::start(Options::default()) else {
        return;
    };
    let jar = std::fs::read(core_library::of_this_checkout().unwrap().jar()).unwrap();
    let bytes = apk::Apk::open(&jar[..])
        .unwrap()
        .read("classes.dex")
        .unwrap();
    let dex = dex::DexFile::open(&bytes).unwrap();
    let loaded = dex.classes.iter().filter(|class| {
        let descriptor = dex.descriptor(class.class).to_string();
        thread.find_boot_class(&descriptor).is_ok()
    });
    // A few extend what absent.txt names, and nothing reaches those.
    assert!(dex.classes.len() - loaded.count() < 10);

    let unbound = thread.vm().unbound_natives().map(ToString::to_string);
    assert_eq!(unbound.collect::<Vec<_>>(), [""; 0]);
}
