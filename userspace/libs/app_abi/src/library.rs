//! What makes a Rust program an app's `libmain.so`: an entry point, a heap and a panic handler.
//! Android: `JNI_OnLoad`.

use core::alloc::{GlobalAlloc, Layout};
use core::fmt::{self, Write};
use core::panic::PanicInfo;

use parcel::{Object, Strong};

use crate::{ILibrary, Sink, Table, VERSION, install, table};

/// The ELF entry point of a library. It gives the version that it needs, and if the table is at
/// least that new, it answers with its `ILibrary`.
pub type Entry = extern "C" fn(table: &'static Table, library: Sink) -> u32;

/// In a section of its own, where the packer reads it without running any code.
#[cfg_attr(target_os = "none", unsafe(link_section = ".morula.abi"))]
static NEEDED_VERSION: u32 = VERSION;

/// Makes this program a library whose code is `$make()`.
#[macro_export]
macro_rules! library {
    ($make:expr) => {
        const _: () = {
            #[cfg(target_os = "none")]
            #[global_allocator]
            static ALLOCATOR: $crate::library::Allocator = $crate::library::Allocator;

            #[cfg(target_os = "none")]
            #[panic_handler]
            fn panic(info: &::core::panic::PanicInfo) -> ! {
                $crate::library::panic(info)
            }

            #[unsafe(no_mangle)]
            extern "C" fn morula_main(table: &'static $crate::Table, library: $crate::Sink) -> u32 {
                $crate::library::enter(table, library, $make)
            }
        };
    };
}

/// Marks this library as one that accepts the limits which Android ties to `targetSdkVersion`.
///
/// The mark is a section, so that the package manager finds it without running any code.
#[macro_export]
macro_rules! follow_target_sdk {
    () => {{
        #[cfg_attr(target_os = "none", unsafe(link_section = ".morula.limits"))]
        static MARK: u32 = 1;
        // The linker drops what nothing uses.
        ::core::hint::black_box(&MARK);
    }};
}

#[doc(hidden)]
pub fn enter(table: &'static Table, library: Sink, make: fn() -> Strong<dyn ILibrary>) -> u32 {
    // SAFETY: it is a static. A plain read would be folded away, and the section with it.
    let needed = unsafe { core::ptr::read_volatile(&NEEDED_VERSION) };
    if table.version >= needed {
        install(table);
        library.put_objects([Object::Binder(make().as_binder().clone())]);
    }
    needed
}

#[doc(hidden)]
pub fn panic(info: &PanicInfo) -> ! {
    /// Keeps what fits, with no heap: the panic may be about the heap.
    struct Line([u8; 1024], usize);

    impl Write for Line {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let length = text.floor_char_boundary(self.0.len() - self.1);
            self.0[self.1..][..length].copy_from_slice(&text.as_bytes()[..length]);
            self.1 += length;
            Ok(())
        }
    }

    let mut line = Line([0; _], 0);
    let _ = write!(line, "{}", info.message());
    let message = str::from_utf8(&line.0[..line.1]).unwrap_or_default();
    let (file, number) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
    (table().abort)(message.into(), file.into(), number)
}

/// Takes the library's memory from the process's one heap.
pub struct Allocator;

// SAFETY: the table's functions keep the rules of `GlobalAlloc`.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { (table().allocate)(layout.size(), layout.align()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { (table().reallocate)(block, layout.size(), layout.align(), size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { (table().free)(block, layout.size(), layout.align()) }
    }
}
