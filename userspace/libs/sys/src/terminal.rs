//! Terminals: their modes, their size, and which processes they belong to.

use crate::abi::{ECHO, ICANON, ICRNL, IEXTEN, ISIG, IXON, O_NOCTTY, O_RDWR, VMIN, VTIME};
use crate::{Result, fd::Fd, fd::OwnedFd, fs::File, process::Pid};
use linux_raw_sys::ioctl::*;
use zerocopy::{FromBytes, FromZeros, Immutable};

/// A terminal's modes: the kernel's `struct termios`.
#[derive(Clone, Copy, Debug, FromBytes, Immutable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Termios {
    pub input_flags: u32,
    pub output_flags: u32,
    pub control_flags: u32,
    pub local_flags: u32,
    pub line_discipline: u8,
    pub control_characters: [u8; 19],
}

impl Termios {
    /// The modes of `terminal`.
    pub fn get(terminal: Fd) -> Result<Self> {
        let mut modes = Self::new_zeroed();
        // SAFETY: this request writes one `struct termios`.
        unsafe { terminal.ioctl(TCGETS, &mut modes) }?;
        Ok(modes)
    }

    /// Gives `terminal` these modes. What has been typed is kept.
    pub fn set(&self, terminal: Fd) -> Result<()> {
        // SAFETY: this request reads one `struct termios`.
        unsafe { syscall!(__NR_ioctl, terminal, TCSETS, self) }.map(drop)
    }

    /// These modes, but with each key passed on as it is typed, unechoed. Output is as before.
    pub fn raw(mut self) -> Self {
        self.input_flags &= !(ICRNL | IXON);
        self.local_flags &= !(ICANON | ECHO | ISIG | IEXTEN);
        self.control_characters[VMIN as usize] = 1;
        self.control_characters[VTIME as usize] = 0;
        self
    }
}

/// Whether `fd` is a terminal.
pub fn is_terminal(fd: Fd) -> bool {
    Termios::get(fd).is_ok()
}

/// How much text fits on a terminal. A serial line, which cannot know, says 0.
#[allow(missing_docs)]
pub struct Size {
    pub rows: u16,
    pub columns: u16,
}

/// The size of `terminal`.
pub fn size(terminal: Fd) -> Result<Size> {
    let mut size = [0_u16; 4];
    // SAFETY: this request writes one `struct winsize`, which is four `u16`.
    unsafe { terminal.ioctl(TIOCGWINSZ, &mut size) }?;
    let [rows, columns, ..] = size;
    Ok(Size { rows, columns })
}

/// Makes `terminal` the controlling terminal of the session that the caller leads.
pub fn make_controlling(terminal: Fd) -> Result<()> {
    // SAFETY: this request takes only a number.
    unsafe { syscall!(__NR_ioctl, terminal, TIOCSCTTY, 0) }.map(drop)
}

/// The process group that Ctrl-C goes to.
pub fn foreground_group(terminal: Fd) -> Result<Pid> {
    let mut group: Pid = 0;
    // SAFETY: this request writes one pid.
    unsafe { terminal.ioctl(TIOCGPGRP, &mut group) }?;
    Ok(group)
}

/// Tells a terminal its rows and columns.
pub fn set_size(terminal: Fd, rows: u16, columns: u16) -> Result<()> {
    // SAFETY: this request reads one `struct winsize`, which is four `u16`.
    unsafe { terminal.ioctl(TIOCSWINSZ, &mut [rows, columns, 0, 0]) }.map(drop)
}

/// A new pseudo-terminal's master and slave: `openpty`.
pub fn open_pair() -> Result<(OwnedFd, OwnedFd)> {
    let open = |path: &str| File::open_with(path, O_RDWR | O_NOCTTY, 0);
    let master = open("/dev/ptmx")?;
    // SAFETY: this request reads one `int`. 0 unlocks the slave.
    unsafe { master.ioctl(TIOCSPTLCK, &mut 0_i32) }?;
    let mut number = 0_u32;
    // SAFETY: this request writes one `unsigned int`.
    unsafe { master.ioctl(TIOCGPTN, &mut number) }?;
    let slave = open(&alloc::format!("/dev/pts/{number}"))?;
    Ok((master.into(), slave.into()))
}
