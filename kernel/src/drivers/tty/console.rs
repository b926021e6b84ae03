//! The serial port as a terminal: `/dev/console`. Linux: `amba-pl011.c`.
//!
//! Differs from Linux: a log line does not land in the middle of what is being typed. The kernel's
//! lines, and writes through a file opened with `O_APPEND`, are shown above the unfinished row.

use alloc::sync::Arc;

use machine::{Board, SpinLock, console};
use spin::Once;

use super::Terminal;
use crate::abi::*;
use crate::fs::Events;
use crate::fs::device::{self, DeviceNumber};
use crate::{boot, interrupt};

pub const NUMBER: DeviceNumber = DeviceNumber(5, 1);

/// What has been written since the cursor was last at the left edge.
struct Row {
    bytes: [u8; 1024],
    /// It may be more than fits, and then the row cannot be drawn again.
    len: usize,
    /// Whether the last write above it stopped in the middle of a line.
    is_hidden: bool,
}

static ROW: SpinLock<Row> = SpinLock::new(Row {
    bytes: [0; _],
    len: 0,
    is_hidden: false,
});

pub(super) fn terminal() -> &'static Arc<Terminal> {
    static TERMINAL: Once<Arc<Terminal>> = Once::new();
    TERMINAL.call_once(|| Terminal::new(NUMBER, None).expect("there is memory at boot"))
}

pub(super) fn init(board: &Board) {
    device::register("console", NUMBER, 0o600, |_| Ok(terminal().open(O_NOCTTY)));
    device::register("ttyAMA0", DeviceNumber(204, 64), 0o600, |flags| {
        Ok(terminal().open(flags))
    });
    let must_answer = boot::option(board.command_line, "pl011.ack").is_some();
    interrupt::register(board.console_irq, "uart-pl011", move || {
        receive(must_answer)
    });
    console::set_receive_interrupt(true);
}

/// While nobody reads, bytes stay in the port and QEMU holds back the rest, so none is lost.
/// A QEMU that records does not hold back. Its sender goes by an answer to each byte instead.
fn receive(must_answer: bool) {
    const ACK: u8 = 0x06;
    let terminal = terminal();
    let mut state = terminal.state.lock();
    while state.discipline.has_room()
        && let Some(byte) = console::read_byte()
    {
        if must_answer {
            console::write(&[ACK]);
        }
        state.receive(byte);
    }
    console::set_receive_interrupt(state.discipline.has_room());
    drop(state);
    terminal.readiness.notify(Events::IN);
}

pub(super) fn write(bytes: &[u8]) {
    let mut row = ROW.lock();
    console::write(bytes);
    let mut lines = bytes.rsplit(|byte| matches!(byte, b'\r' | b'\n'));
    let last = lines.next().unwrap_or(bytes);
    let start = if last.len() < bytes.len() { 0 } else { row.len };
    row.len = start + last.len();
    if let Some(room) = row.bytes.get_mut(start..start + last.len()) {
        room.copy_from_slice(last);
    }
}

/// Shows lines above the unfinished row.
pub fn write_above(lines: &[u8]) {
    let mut row = ROW.lock();
    if row.len > row.bytes.len() {
        console::write(b"\r\n");
        row.len = 0;
    } else if row.len > 0 && !row.is_hidden {
        console::write(b"\r\x1b[K");
    }
    console::write(lines);
    row.is_hidden = !lines.ends_with(b"\n");
    if !row.is_hidden {
        console::write(&row.bytes[..row.len]);
    }
}
