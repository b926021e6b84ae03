//! Maps an app's library. Android: the dynamic linker's `android_dlopen_ext`.
//!
//! A library is position-independent and needs no symbol from outside, so linking it is one loop:
//! add its address to each pointer in it.
//!
//! Differs from Android: the segments are copied, because the constants hold pointers too, and the
//! address is not random: each package has its own, so that one gdb can hold the symbols of all.

use abi::library::Entry;
use alloc::{format, string::String, vec::Vec};
use apk::library::Library;
use sys::mem::{Mapping, Protection};

const FIRST_ADDRESS: usize = 0x10_0000_0000;
const SPACING: usize = 4 << 20;
const PLACES: usize = 1 << 15;

/// Where a package's library goes, if that is free.
fn address_for(package: &str) -> usize {
    let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    FIRST_ADDRESS + package.bytes().fold(0x811c_9dc5, fnv) as usize % PLACES * SPACING
}

/// Maps `file` for good, and gives its entry point. `path` names it in backtraces.
pub fn load(package: &str, path: &str, file: Vec<u8>) -> Result<Entry, String> {
    let library = Library::parse(&file)?;
    let cannot_map = |error| format!("cannot map it: {error}");
    let mut memory =
        Mapping::anonymous_near(address_for(package), library.size).map_err(cannot_map)?;
    let base = memory.as_ptr().addr();
    // SAFETY: the mapping is new, private and writable.
    library.place(unsafe { memory.as_mut_slice() }, base as u64);
    for segment in &library.segments {
        let protection = match (segment.is_executable, segment.is_writable) {
            (true, _) => Protection::READ_EXECUTE,
            (_, true) => continue,
            _ => Protection::READ,
        };
        // SAFETY: nothing refers to the memory yet.
        unsafe { memory.protect(segment.pages(), protection) }.map_err(cannot_map)?;
    }
    let (size, entry) = (library.size, library.entry);
    let entry = memory.leak().as_ptr().wrapping_add(entry);
    sys::backtrace::register_library(path, base..base + size, file);
    morula_library_mapped(package.as_ptr(), package.len(), base);
    // SAFETY: it is the app's own code, about to run with the app's own uid, and `abi::library!`
    // gives its entry point this type.
    Ok(unsafe { core::mem::transmute::<*mut u8, Entry>(entry) })
}

/// gdb breaks here to load the library's symbols. Android: `rtld_db_dlactivity`.
#[inline(never)]
#[unsafe(no_mangle)]
extern "C" fn morula_library_mapped(package: *const u8, package_len: usize, base: usize) {
    core::hint::black_box((package, package_len, base));
}
