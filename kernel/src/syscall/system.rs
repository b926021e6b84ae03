//! The machine as a whole: its name, its memory, its log, its limits and its power.

use machine::psci;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{STACK, UserAddr, UserPtr};
use crate::task::{self, Pid, current};
use crate::time::Instant;
use crate::{fs, printk, random};

pub fn uname(name: UserPtr<[[u8; 65]; 6]>) -> Result<()> {
    // C libraries refuse to start on a release that is too old, so this is the one that we follow.
    let version = concat!("Morula ", env!("CARGO_PKG_VERSION"));
    let fields = [
        "Linux",
        "localhost",
        "6.1.0-morula",
        version,
        "aarch64",
        "localdomain",
    ];
    name.write(&fields.map(|text| {
        let mut field = [0; 65];
        field[..text.len()].copy_from_slice(text.as_bytes());
        field
    }))
}

pub fn sysinfo(info: UserPtr<[usize; 14]>) -> Result<()> {
    let (memory, mut words) = (machine::memory_usage(), [0; 14]);
    words[0] = Instant::now().since_boot().as_secs() as usize;
    // Here the averages have 16 bits after the point.
    let loads = task::load_averages().map(|load| ((load << 16) / task::LOAD_OF_ONE) as usize);
    words[1..4].copy_from_slice(&loads);
    words[4] = memory.total;
    words[5] = memory.free;
    words[10] = task::count_threads();
    // The unit of those sizes.
    words[13] = 1;
    info.write(&words)
}

pub fn syslog(action: u32, buffer: UserAddr, len: i32) -> Result<usize> {
    const READ_ALL: u32 = 3;
    const READ_AND_CLEAR: u32 = 4;
    const CLEAR: u32 = 5;
    const SIZE: u32 = 10;
    // As with Android's `dmesg_restrict`.
    current().credentials().require(CAP_SYSLOG)?;
    let copied = match (action, usize::try_from(len)) {
        (READ_ALL | READ_AND_CLEAR, Ok(room)) => {
            let text = printk::read_all()?;
            let newest = &text.as_bytes()[text.len().saturating_sub(room)..];
            buffer.write_bytes(newest)?;
            newest.len()
        }
        (CLEAR, _) => 0,
        (SIZE, _) => return Ok(printk::RING_SIZE),
        _ => return Err(Errno::EINVAL),
    };
    if action != READ_ALL {
        printk::clear();
    }
    Ok(copied)
}

pub fn reboot(magic: u32, second_magic: u32, command: u32) -> Result<()> {
    current().credentials().require(CAP_SYS_BOOT)?;
    let second = [
        LINUX_REBOOT_MAGIC2,
        LINUX_REBOOT_MAGIC2A,
        LINUX_REBOOT_MAGIC2B,
        LINUX_REBOOT_MAGIC2C,
    ];
    match command {
        _ if magic != LINUX_REBOOT_MAGIC1 || !second.contains(&second_magic) => Err(Errno::EINVAL),
        LINUX_REBOOT_CMD_POWER_OFF | LINUX_REBOOT_CMD_HALT => {
            log::info!("reboot: Power down");
            psci::power_off()
        }
        LINUX_REBOOT_CMD_RESTART | LINUX_REBOOT_CMD_RESTART2 => {
            log::info!("reboot: Restarting system");
            psci::restart()
        }
        _ => Err(Errno::EINVAL),
    }
}

pub fn getrandom(buffer: UserAddr, len: usize, flags: u32) -> Result<usize> {
    if flags & !(GRND_NONBLOCK | GRND_RANDOM | GRND_INSECURE) != 0 {
        return Err(Errno::EINVAL);
    }
    let (len, mut piece) = (len.min(1 << 25), [0; 256]);
    for done in (0..len).step_by(piece.len()) {
        let piece = &mut piece[..(len - done).min(256)];
        random::fill(piece);
        buffer.add(done).write_bytes(piece)?;
        task::checkpoint()?;
    }
    Ok(len)
}

/// `struct rlimit`: the limit, and how far it may be raised.
type Limit = [usize; 2];

pub fn prlimit64(pid: Pid, resource: u32, new: UserPtr<Limit>, old: UserPtr<Limit>) -> Result<()> {
    let (process, me) = (super::process::named(pid)?, current().credentials());
    if pid != 0 && !process.may_be_inspected_by(&me) {
        return Err(Errno::EPERM);
    }
    let now = match resource {
        RLIMIT_NOFILE => [process.files.limit(), fs::MAX_DESCRIPTORS],
        RLIMIT_STACK => [STACK.len(); 2],
        RLIMIT_NPROC => [task::most_threads_of(process.credentials().uid.real); 2],
        RLIMIT_CORE | RLIMIT_MEMLOCK | RLIMIT_NICE | RLIMIT_RTPRIO => [0; 2],
        ..RLIM_NLIMITS => [usize::MAX; 2],
        _ => return Err(Errno::EINVAL),
    };
    match new.read_optional()? {
        Some([limit, ceiling]) if limit > ceiling => return Err(Errno::EINVAL),
        Some([_, ceiling]) if ceiling > now[1] => return Err(Errno::EPERM),
        Some([limit, _]) if resource == RLIMIT_NOFILE => process.files.set_limit(limit),
        Some(other) if other != now => return Err(Errno::EINVAL),
        _ => {}
    }
    old.write_optional(&now)
}
