//! The serial port, a PL011 (Arm DDI 0183). Linux: `amba-pl011.c`.
//!
//! Input raises an interrupt. Output waits for the device, which under QEMU is always ready.

use core::fmt::{self, Write};

use spin::Once;

use crate::{Mmio, SpinLock, timer};

const DATA: usize = 0x00;
const FLAGS: usize = 0x18;
const CONTROL: usize = 0x30;
const INTERRUPT_MASK: usize = 0x38;

const RECEIVER_EMPTY: u32 = 1 << 4;
const TRANSMITTER_FULL: u32 = 1 << 5;
/// The UART, its transmitter and its receiver.
const ENABLE: u32 = 0x301;
/// Input has arrived, or has lain there for a while.
const RECEIVE_INTERRUPTS: u32 = 0x50;

// SAFETY: QEMU's `virt` has a PL011 there.
const EARLY: Mmio = unsafe { Mmio::new(stub::EARLY_UART..stub::EARLY_UART + 0x1000) }.unwrap();

static UART: Once<Mmio> = Once::new();
static WRITING: SpinLock<()> = SpinLock::new(());

fn uart() -> &'static Mmio {
    UART.get().unwrap_or(&EARLY)
}

/// The line's settings stay as they are: to change the FIFO's would drop what was typed ahead.
pub(crate) fn init(registers: Mmio) {
    UART.call_once(|| registers).write(CONTROL, ENABLE);
}

/// Sends bytes, with no other CPU's in between.
pub fn write(bytes: &[u8]) {
    let _writing = WRITING.lock();
    send(bytes);
}

fn send(bytes: &[u8]) {
    let uart = uart();
    for &byte in bytes {
        while uart.read(FLAGS) & TRANSMITTER_FULL != 0 {}
        uart.write(DATA, byte.into());
    }
}

/// The next byte of input.
pub fn read_byte() -> Option<u8> {
    (uart().read(FLAGS) & RECEIVER_EMPTY == 0).then(|| uart().read(DATA) as u8)
}

/// Turns the input interrupt on or off. While nobody reads, QEMU holds further input back.
pub fn set_receive_interrupt(on: bool) {
    uart().write(INTERRUPT_MASK, if on { RECEIVE_INTERRUPTS } else { 0 });
}

/// Prints a line of the kernel's log when locks and memory cannot be trusted.
pub fn emergency(line: fmt::Arguments) {
    struct Unlocked;
    impl Write for Unlocked {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            send(text.as_bytes());
            Ok(())
        }
    }
    // Let another CPU finish its line, unless it is stuck too.
    let _writing = (0..1 << 22).find_map(|_| WRITING.try_lock());
    let _ = write!(Unlocked, "\r{} {line}\r\n", Timestamp(timer::now()));
}

/// Nanoseconds since the boot, shown as the start of a line in the kernel's log.
pub struct Timestamp(pub u64);

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let micros = self.0 / 1000;
        write!(f, "[{:5}.{:06}]", micros / 1_000_000, micros % 1_000_000)
    }
}
