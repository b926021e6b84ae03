//! QEMU's record and replay, as its command line.
//!
//! QEMU counts the guest's instructions, and notes at which of them anything came from outside: the
//! time, a key, the disk's answer. Given the same again, the guest does the same again.

use std::path::{Path, PathBuf};
use std::process::Command;

/// What the kernel must do for a recording. QEMU hands input to a recorded guest only when that
/// runs, so an idle CPU keeps its tick. And it lets the serial port overrun meanwhile, so the
/// kernel answers each byte that it has taken.
pub(super) const KERNEL_OPTIONS: &str = "nohz=off pl011.ack";

/// The files of a run that is being recorded or replayed. The paths are absolute.
#[derive(Clone, Debug)]
pub struct Tape {
    /// Whether `events` is read, and not written.
    pub is_replay: bool,
    /// All that came from outside.
    pub events: PathBuf,
    /// The disk as it was at the start. The guest's writes, and snapshots, go to a temporary file.
    pub disk: PathBuf,
    /// Where QEMU looks for firmware first. The guest can list what it finds, so that must not
    /// depend on the host.
    pub firmware: PathBuf,
}

impl Tape {
    pub(super) fn add_to(&self, qemu: &mut Command) {
        let mode = if self.is_replay { "replay" } else { "record" };
        let (events, disk) = (escaped(&self.events), escaped(&self.disk));
        // On the guest's clock an instruction takes 2² ns.
        qemu.args(["-icount", &format!("shift=2,rr={mode},rrfile={events}")]);
        qemu.arg("-L").arg(&self.firmware);
        let raw = format!("file={disk},format=raw,if=none,snapshot=on,id=raw");
        qemu.args(["-drive", &raw]);
        qemu.args(["-drive", "driver=blkreplay,if=none,image=raw,id=data"]);
        qemu.args(["-device", "virtio-blk-device,drive=data"]);
    }
}

/// A path as the value of one of QEMU's options.
fn escaped(path: &Path) -> String {
    path.to_string_lossy().replace(',', ",,")
}
