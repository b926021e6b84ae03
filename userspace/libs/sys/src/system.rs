//! The machine and its kernel as a whole.

use crate::abi::*;
use crate::io::StackText;
use crate::raw::c_string;
use crate::{Errno, Result, calls, fd::Fd};
use alloc::string::String;

/// What the kernel calls itself.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Uname {
    pub system: String,
    pub node: String,
    pub release: String,
    pub version: String,
    pub machine: String,
}

/// Asks the kernel for its names.
pub fn uname() -> Result<Uname> {
    let mut fields = [[0_u8; 65]; 6];
    calls::uname(&mut fields)?;
    let [system, node, release, version, machine, _domain] =
        fields.map(|field| String::from(&*StackText::<65>::until_nul(&field)));
    Ok(Uname {
        system,
        node,
        release,
        version,
        machine,
    })
}

/// The size of the machine's memory, in bytes.
pub fn total_memory() -> Result<usize> {
    // `struct sysinfo`, whose unit is a byte on a 64-bit machine. Uptime and loads come first.
    const TOTAL_RAM: usize = 4;
    let mut fields = [0_usize; 14];
    calls::sysinfo(&mut fields).map(|_| fields[TOTAL_RAM])
}

/// Turns the machine off at once, and returns only if that fails.
///
/// Programs set the property `sys.powerctl` instead, so that init stops the services first.
pub fn power_off() -> Errno {
    reboot_call(LINUX_REBOOT_CMD_POWER_OFF)
}

/// Like [`power_off`], but the machine starts again.
pub fn reboot() -> Errno {
    reboot_call(LINUX_REBOOT_CMD_RESTART)
}

fn reboot_call(command: u32) -> Errno {
    let result = calls::reboot(LINUX_REBOOT_MAGIC1, LINUX_REBOOT_MAGIC2, command);
    result.err().unwrap_or(Errno::EINVAL)
}

/// Loads the kernel module in `file`. Only Linux has modules.
pub fn load_module(file: Fd, options: &str) -> Result<()> {
    calls::finit_module(file, &c_string(options)?, 0).map(drop)
}
