//! Backtraces with names. Android: libunwindstack.
//!
//! Each function keeps a frame record, `[caller's record, return address]`, and x29 points at
//! the newest. Names come from the symbol table of the program's file, or of a
//! [registered](register_library) library. Nothing here uses the heap: it runs after crashes.
//!
//! Differs from Android: the process unwinds itself, where `crash_dump` does it with `ptrace`.

pub mod remote;
mod symbols;

use crate::mem::{Mapping, Protection};
use crate::sync::Mutex;
use crate::{abi, env, fd, fs::File};
use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Range};
use symbols::{Symbol, SymbolTable};

const MOST_FRAMES: usize = 48;
const INSTRUCTION: usize = 4;

/// Code that was loaded after the program started.
struct Library {
    path: String,
    addresses: Range<usize>,
    file: &'static [u8],
}

static LIBRARIES: Mutex<Vec<Library>> = Mutex::new(Vec::new());

/// Names the code at `addresses` from `file`, a position-independent ELF loaded at their start.
pub fn register_library(path: &str, addresses: Range<usize>, file: &'static [u8]) {
    LIBRARIES.lock().push(Library {
        path: path.into(),
        addresses,
        file,
    });
}

/// Where a thread was, innermost call first.
pub struct Backtrace {
    addresses: [usize; MOST_FRAMES],
    length: usize,
    /// x30 of an interrupted thread. It alone knows the caller of a function with no record yet.
    link: Option<usize>,
}

impl Backtrace {
    const EMPTY: Self = Self {
        addresses: [0; MOST_FRAMES],
        length: 0,
        link: None,
    };

    /// The calls that led here.
    #[inline(never)]
    pub fn capture() -> Self {
        let mut backtrace = Self::EMPTY;
        backtrace.follow(crate::platform::frame_pointer());
        backtrace
    }

    pub(crate) fn interrupted(pc: usize, link: usize, record: usize) -> Self {
        let mut backtrace = Self {
            length: 1,
            link: link.checked_sub(INSTRUCTION),
            ..Self::EMPTY
        };
        backtrace.addresses[0] = pc;
        backtrace.follow(record);
        backtrace
    }

    fn follow(&mut self, mut record: usize) {
        // The stack may be wrecked. Read through a pipe, a bad address is an error and no fault.
        let Ok((reader, writer)) = fd::pipe() else {
            return;
        };
        let read_record = |address: usize| {
            let mut words = [0_usize; 2];
            let size = size_of_val(&words);
            // SAFETY: the kernel only reads, and checks the address itself.
            let written = unsafe { syscall!(__NR_write, *writer, address, size) };
            if written != Ok(size) {
                return None;
            }
            reader
                .read(zerocopy::IntoBytes::as_mut_bytes(&mut words))
                .ok()?;
            Some(words)
        };
        while self.length < MOST_FRAMES
            && let Some([outer, return_address @ (INSTRUCTION..)]) = read_record(record)
        {
            self.addresses[self.length] = return_address - INSTRUCTION;
            self.length += 1;
            record = outer;
        }
    }

    /// Looks up each frame's name and passes it to `visit`.
    pub fn for_each_frame(&self, mut visit: impl FnMut(Frame)) {
        let program = map_program();
        // SAFETY: the mapping is private and readable, and a running program is not rewritten.
        let program = program
            .as_ref()
            .map_or(&[][..], |mapping| unsafe { mapping.as_slice() });
        let libraries = LIBRARIES.try_lock();
        let libraries = libraries.as_deref().map_or(&[][..], Vec::as_slice);
        let describe = |address: usize| {
            let library = libraries
                .iter()
                .find(|library| library.addresses.contains(&address));
            let (path, file, pc) = match library {
                Some(library) => (
                    &*library.path,
                    library.file,
                    address - library.addresses.start,
                ),
                None => (env::executable().to_str().unwrap_or("?"), program, address),
            };
            let symbol = SymbolTable::of(file).and_then(|table| table.function_at(pc));
            Frame {
                index: 0,
                pc,
                path,
                symbol,
            }
        };

        let Some((&first, outer)) = self.addresses[..self.length].split_first() else {
            return;
        };
        let function = |address| describe(address).symbol.map(|symbol| symbol.name);
        // After the function has made a call of its own, x30 points into the function itself.
        let caller = self.link.filter(|link| {
            outer.first() != Some(link)
                && function(*link).is_some_and(|f| Some(f) != function(first))
        });
        let addresses = [first]
            .into_iter()
            .chain(caller)
            .chain(outer.iter().copied());
        for (index, address) in addresses.enumerate() {
            visit(Frame {
                index,
                ..describe(address)
            });
        }
    }
}

fn map_program() -> Option<Mapping> {
    let open = |path| File::open_c(path, abi::O_RDONLY, 0);
    let file = open(c"/proc/self/exe")
        .or_else(|_| open(env::executable()))
        .ok()?;
    Mapping::private(*file, file.metadata().ok()?.size as usize, Protection::READ).ok()
}

/// One call. It displays as in a tombstone: `#00 pc 0000000001001234  /init (init::main+20)`.
pub struct Frame<'a> {
    index: usize,
    /// The address within the file, as `addr2line` wants it.
    pc: usize,
    path: &'a str,
    symbol: Option<Symbol<'a>>,
}

impl fmt::Display for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02} pc {:016x}  ", self.index, self.pc)?;
        let Some(Symbol { name, address }) = self.symbol else {
            return f.write_str(self.path);
        };
        let name = rustc_demangle::demangle(name);
        write!(f, "{} ({name:#}+{})", self.path, self.pc - address)
    }
}
