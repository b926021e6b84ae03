//! Maps an app's library. Android: the dynamic linker's `android_dlopen_ext`.
//!
//! A library is position-independent and needs no symbol from outside, so linking it is one loop:
//! add its address to each pointer in it.
//!
//! The code is mapped straight from the APK, if it is stored there whole and aligned.
//!
//! Differs from Android: the constants are copied, because they hold pointers too, and the address
//! is not random: each package has its own, so that one gdb can hold the symbols of all.

use alloc::string::{String, ToString};
use apk::Apk;
use apk::library::Library;
use app_abi::library::Entry;
use content::ApplicationInfo;
use sys::fs::File;
use sys::mem::{Mapping, PAGE_SIZE, Protection};

const FIRST_ADDRESS: usize = 0x10_0000_0000;
const SPACING: usize = 4 << 20;
const PLACES: usize = 1 << 15;

/// Where a package's library goes, if that is free.
fn address_for(package: &str) -> usize {
    let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    FIRST_ADDRESS + package.bytes().fold(0x811c_9dc5, fnv) as usize % PLACES * SPACING
}

const _: () = assert!(apk::library::ABI_VERSION == app_abi::VERSION);

/// Maps the package's library for good, and gives its entry point. `path` names it in backtraces.
pub fn load(info: &ApplicationInfo, apk: &Apk<File>, path: &str) -> Result<Entry, String> {
    let (file, start_in_apk) = open(apk, &info.native_library)?;
    let mut library = Library::parse(file)?;
    for segment in &mut library.segments {
        let offsets = segment.file_offset.zip(start_in_apk);
        segment.file_offset = offsets.map(|(at, start)| start + at);
    }
    let package = &info.package_name;
    let mut memory = Mapping::anonymous_near(address_for(package), library.size).map_err(text)?;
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
        let mapped = unsafe {
            match segment.file_offset {
                Some(at) => {
                    memory.overlay(segment.pages(), protection, (**apk.source(), at as u64))
                }
                None => memory.protect(segment.pages(), protection),
            }
        };
        mapped.map_err(text)?;
    }
    let entry = memory.leak().as_ptr().wrapping_add(library.entry);
    sys::backtrace::register_library(path, base..base + library.size, file);
    morula_library_mapped(package.as_ptr(), package.len(), base);
    // SAFETY: it is the app's own code, about to run with the app's own uid, and
    // `app_abi::library!` gives its entry point this type.
    Ok(unsafe { core::mem::transmute::<*mut u8, Entry>(entry) })
}

/// The library's bytes, and where they start in the APK if they lie there at the start of a page.
fn open(apk: &Apk<File>, name: &str) -> Result<(&'static [u8], Option<usize>), String> {
    let stored = apk.stored_range(name).map_err(text)?;
    let Some(range) = stored.filter(|range| range.start % PAGE_SIZE as u64 == 0) else {
        return Ok((apk.read(name).map_err(text)?.leak(), None));
    };
    let (start, end) = (range.start as usize, range.end as usize);
    let whole = Mapping::private(**apk.source(), end, Protection::READ).map_err(text)?;
    // SAFETY: it stays mapped, and an installed APK is replaced, never rewritten.
    let whole = unsafe { core::slice::from_raw_parts(whole.leak().as_ptr(), end) };
    Ok((&whole[start..], Some(start)))
}

fn text(error: impl ToString) -> String {
    error.to_string()
}

/// gdb breaks here to load the library's symbols. Android: `rtld_db_dlactivity`.
#[inline(never)]
#[unsafe(no_mangle)]
extern "C" fn morula_library_mapped(package: *const u8, package_len: usize, base: usize) {
    core::hint::black_box((package, package_len, base));
}
