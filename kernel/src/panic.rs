//! The kernel's last words. Linux: `kernel/panic.c`.
//!
//! PSCI cannot give QEMU an exit status, so the host tool looks for the line's first words.

use core::fmt::Arguments;
use core::panic::PanicInfo;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use machine::{backtrace, console, psci};

/// Ends the run with one line, for a cause that is no bug of the kernel's.
#[macro_export]
macro_rules! fatal {
    ($($message:tt)*) => {
        $crate::panic::fatal(format_args!($($message)*))
    };
}

pub fn fatal(message: Arguments) -> ! {
    console::emergency(format_args!("Kernel panic - not syncing: {message}"));
    halt()
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    static PANICKING_CPU: AtomicUsize = AtomicUsize::new(usize::MAX);
    let cpu = machine::cpu_id();
    match PANICKING_CPU.compare_exchange(usize::MAX, cpu, Relaxed, Relaxed) {
        Ok(_) => {
            let message = info.message();
            console::emergency(format_args!("Kernel panic - not syncing: {message}"));
            if let Some(location) = info.location() {
                console::emergency(format_args!("CPU {cpu}, at {location}"));
            }
            backtrace::print();
            halt()
        }
        // The report itself has failed.
        Err(first) if first == cpu => halt(),
        Err(_) => loop {
            machine::wait_for_interrupt();
        },
    }
}

/// `make gdb` keeps a breakpoint here.
#[inline(never)]
fn halt() -> ! {
    psci::power_off()
}
