//! How a program begins and how it ends badly. Android: bionic's `__libc_init` and `abort`.

use crate::abi::{O_RDONLY, O_WRONLY, POLLNVAL};
use crate::backtrace::Backtrace;
use crate::fd::{Fd, OwnedFd};
use crate::fs::File;
use crate::io::StackText;
use crate::poll::{PollFd, poll};
use crate::sync::OnceLock;
use crate::time::Duration;
use crate::{env, eprintln, process};
use core::fmt::{Display, Write};
use core::panic::PanicInfo;
use core::sync::atomic::{AtomicU32, Ordering};

/// Makes `$main` the program's entry point, and gives the program a heap and a panic handler.
///
/// `$main` takes nothing and returns a [`Termination`]: `()`, `!`, a status or a `Result`.
#[macro_export]
macro_rules! main {
    ($main:path) => {
        const _: () = {
            #[global_allocator]
            static ALLOCATOR: $crate::heap::Allocator = $crate::heap::Allocator;

            #[panic_handler]
            fn panic(info: &::core::panic::PanicInfo) -> ! {
                $crate::rt::panic(info)
            }

            #[unsafe(no_mangle)]
            fn sys_program_main() -> i32 {
                $crate::rt::run($main)
            }
        };
    };
}

/// What `main` may return.
pub trait Termination {
    /// The exit status, after printing the error if there is one.
    fn report(self) -> i32;
}

impl Termination for () {
    fn report(self) -> i32 {
        0
    }
}

impl Termination for i32 {
    fn report(self) -> i32 {
        self
    }
}

impl<T: Termination, E: Display> Termination for Result<T, E> {
    fn report(self) -> i32 {
        self.map(T::report).unwrap_or_else(|error| {
            eprintln!("{}: {error}", env::program_name());
            1
        })
    }
}

/// Stable Rust can name the type `!` only as what a function returns.
#[doc(hidden)]
pub trait Function {
    type Output;
}

impl<T> Function for fn() -> T {
    type Output = T;
}

impl Termination for <fn() -> ! as Function>::Output {
    fn report(self) -> i32 {
        self
    }
}

#[doc(hidden)]
pub fn run<T: Termination>(main: fn() -> T) -> i32 {
    occupy_closed_streams();
    crate::signal::answer_requests_for_stacks();
    main().report()
}

static PANIC_HOOK: OnceLock<fn(&PanicInfo)> = OnceLock::new();

/// Has `hook` report panics, which otherwise go to standard error. Only the first call counts.
pub fn set_panic_hook(hook: fn(&PanicInfo)) {
    let _ = PANIC_HOOK.set(hook);
}

#[doc(hidden)]
pub fn panic(info: &PanicInfo) -> ! {
    static PANICKING_THREAD: AtomicU32 = AtomicU32::new(0);
    let tid = crate::thread::id() as u32;
    // A second panic of the same thread comes from the report itself.
    if PANICKING_THREAD.swap(tid, Ordering::Relaxed) != tid {
        match PANIC_HOOK.get() {
            Some(hook) => hook(info),
            None => print_panic(info),
        }
    }
    process::abort()
}

/// Uses no heap, since the panic may be about the heap.
fn print_panic(info: &PanicInfo) {
    let mut text = StackText::<4096>::new();
    let _ = writeln!(text, "{info}");
    Backtrace::capture().for_each_frame(|frame| {
        let _ = writeln!(text, "    {frame}");
    });
    let _ = Fd::STDERR.write_all(text.as_bytes());
}

/// After `command <&-`, the first file that the program opens would become its standard input. So
/// `/dev/null` takes each free place, opened the wrong way round to keep failing as a closed one
/// does. glibc does the same for set-user-id programs.
fn occupy_closed_streams() {
    let mut streams = [Fd::STDIN, Fd::STDOUT, Fd::STDERR].map(|stream| PollFd::new(stream, 0));
    let _ = poll(&mut streams, Some(Duration::ZERO));
    for (stream, wrong_way) in streams.iter().zip([O_WRONLY, O_RDONLY, O_RDONLY]) {
        // `open` takes the lowest free number. Only init starts where there is no `/dev`.
        if stream.ready() & POLLNVAL != 0
            && let Ok(null) = File::open_c(c"/dev/null", wrong_way, 0)
        {
            OwnedFd::from(null).into_raw_fd();
        }
    }
}
