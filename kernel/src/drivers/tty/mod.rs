//! Terminals: the console and the pseudo-terminals. Linux: `tty_io.c` and `tty_jobctrl.c`.
//!
//! A session may control one terminal. Ctrl-C there signals the session's foreground group.
//!
//! Differs from Linux: a background group that reads or writes is not stopped.

pub mod console;
mod discipline;
pub mod pty;

use alloc::collections::VecDeque;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;

use discipline::{Discipline, Patience};
use linux_raw_sys::ioctl::*;
use machine::{Board, SpinLock};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{Events, File, Io, Readiness, UserBuffer, partial};
use crate::memory::{UserAddr, patiently};
use crate::signal;
use crate::task::{self, Pid, Process};
use crate::time::{Duration, Instant};

/// How much of a write is shown in one piece.
const PIECE: usize = 1024;
/// How much output a pseudo-terminal holds for its master.
const OUTPUT_CAPACITY: usize = 8192;

pub struct Terminal {
    number: DeviceNumber,
    state: SpinLock<State>,
    /// For both sides of a pseudo-terminal, so every notice is of all events.
    readiness: Readiness,
}

struct State {
    discipline: Discipline,
    /// `struct winsize`.
    window: [u16; 4],
    /// The leader of the session that it is controlled by.
    leader: Weak<Process>,
    foreground: Pid,
    /// What the master has not read. The console has none.
    output: Option<VecDeque<u8>>,
    is_hung_up: bool,
    /// How many files are open on it, or `None` if none ever was.
    opens: Option<usize>,
}

pub fn init(board: &Board) {
    console::init(board);
    pty::init();
    device::register("tty", DeviceNumber(5, 0), 0o666, |_| {
        let session = task::current().process.session();
        Ok(controlled_by(session).ok_or(Errno::ENXIO)?.open(O_NOCTTY))
    });
}

fn controlled_by(session: Pid) -> Option<Arc<Terminal>> {
    let mut all = pty::terminals()
        .into_iter()
        .chain([console::terminal().clone()]);
    all.find(|terminal| terminal.state.lock().session() == Some(session))
}

/// A session's terminal and foreground group, as `/proc/PID/stat` gives them.
pub fn of_session(session: Pid) -> (u32, Pid) {
    let describe =
        |terminal: Arc<Terminal>| (terminal.number.encode(), terminal.state.lock().foreground);
    controlled_by(session).map_or((0, -1), describe)
}

impl State {
    /// A terminal is free again once its session's leader has exited.
    fn session(&self) -> Option<Pid> {
        let leader = self.leader.upgrade()?;
        (!leader.is_zombie()).then_some(leader.pid)
    }

    fn is_full(&self) -> bool {
        self.output
            .as_ref()
            .is_some_and(|output| output.len() >= OUTPUT_CAPACITY)
    }

    fn show(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.output {
            Some(output) => output
                .try_reserve(bytes.len())
                .map(|()| output.extend(bytes))?,
            None => console::write(bytes),
        }
        Ok(())
    }

    fn signal(&self, signal: u32) {
        if self.session().is_some() {
            signal::send_to_group(self.foreground, signal);
        }
    }

    /// Takes one typed byte. An echo that finds no room is lost.
    fn receive(&mut self, byte: u8) {
        let mut echo = Vec::new();
        let signal = self.discipline.receive(byte, &mut echo);
        if !self.is_full() {
            _ = self.show(&echo);
        }
        if let Some(signal) = signal {
            self.signal(signal);
        }
    }
}

impl Terminal {
    fn new(number: DeviceNumber, output: Option<VecDeque<u8>>) -> Result<Arc<Self>> {
        let state = State {
            discipline: Discipline::new()?,
            window: [0; 4],
            leader: Weak::new(),
            foreground: 0,
            output,
            is_hung_up: false,
            opens: None,
        };
        Ok(Arc::new(Self {
            number,
            state: SpinLock::new(state),
            readiness: Readiness::new(),
        }))
    }

    /// Opens it. A session's leader that has no terminal gets this one, unless it says `O_NOCTTY`.
    fn open(self: &Arc<Self>, flags: u32) -> TerminalFile {
        if flags & O_NOCTTY == 0 && flags & O_ACCMODE != O_WRONLY {
            _ = self.take_control(false);
        }
        *self.state.lock().opens.get_or_insert(0) += 1;
        TerminalFile(self.clone())
    }

    fn take_control(&self, may_steal: bool) -> Result<()> {
        let process = task::current().process.clone();
        let own = controlled_by(process.pid);
        let mut state = self.state.lock();
        if state.session() == Some(process.pid) {
            return Ok(());
        }
        let is_taken = state.session().is_some() && !may_steal;
        if process.session() != process.pid || own.is_some() || is_taken {
            return Err(Errno::EPERM);
        }
        state.leader = Arc::downgrade(&process);
        state.foreground = process.group();
        Ok(())
    }

    /// Lets whoever types go on, and tells those who wait, after any change.
    fn changed(&self) {
        if self.number == console::NUMBER {
            machine::console::set_receive_interrupt(true);
        }
        self.readiness.notify(Events::all());
    }

    /// The requests that both sides of a pseudo-terminal take.
    fn ioctl(&self, request: u32, argument: UserAddr) -> Result<usize> {
        let mut state = self.state.lock();
        match request {
            TCGETS => {
                let termios = state.discipline.termios();
                drop(state);
                argument.cast().write(&termios)?;
            }
            TCSETS | TCSETSW | TCSETSF => {
                let termios = argument.cast().read_under(&mut state)?;
                state.discipline.set_termios(termios);
                if request == TCSETSF {
                    state.discipline.discard();
                }
                self.changed();
            }
            TCFLSH if argument.0 > TCIOFLUSH as usize => return Err(Errno::EINVAL),
            TCFLSH if argument.0 != TCOFLUSH as usize => {
                state.discipline.discard();
                self.changed();
            }
            // Output is never held back, so there is none to drain or to discard.
            TCFLSH | TCSBRK => {}
            TIOCGWINSZ => {
                let window = state.window;
                drop(state);
                argument.cast().write(&window)?;
            }
            TIOCSWINSZ => {
                let window = argument.cast().read_under(&mut state)?;
                if core::mem::replace(&mut state.window, window) != window {
                    state.signal(SIGWINCH);
                }
            }
            _ => return Err(Errno::ENOTTY),
        }
        Ok(0)
    }
}

/// The side of a terminal that programs use.
pub struct TerminalFile(Arc<Terminal>);

impl TerminalFile {
    /// The requests that only the controlling session may make.
    fn control_jobs(&self, request: u32, argument: UserAddr) -> Result<()> {
        let process = task::current().process.clone();
        let (mut state, session) = (self.0.state.lock(), process.session());
        if state.session() != Some(session) {
            return Err(Errno::ENOTTY);
        }
        match request {
            TIOCGSID | TIOCGPGRP => {
                let number = if request == TIOCGSID {
                    session
                } else {
                    state.foreground
                };
                drop(state);
                argument.cast().write(&number)?;
            }
            TIOCSPGRP => {
                let group: Pid = argument.cast().read_under(&mut state)?;
                match task::members_of_group(group).next() {
                    _ if group < 0 => return Err(Errno::EINVAL),
                    None => return Err(Errno::ESRCH),
                    Some(member) if member.session() != session => return Err(Errno::EPERM),
                    Some(_) => state.foreground = group,
                }
            }
            _ if process.pid == session => state.leader = Weak::new(),
            _ => {}
        }
        Ok(())
    }

    fn write_all(&self, buffer: &mut UserBuffer, io: Io) -> Result<()> {
        let terminal = &self.0;
        while !buffer.is_empty() {
            terminal.readiness.retry("tty_write", Events::OUT, io, || {
                let mut state = terminal.state.lock();
                if state.is_hung_up {
                    return Err(Errno::EIO);
                } else if state.is_full() {
                    return Err(Errno::EAGAIN);
                }
                let (mut piece, mut shown) = ([0; PIECE], Vec::new());
                let len = buffer.take(&mut piece)?;
                state.discipline.termios().show(&piece[..len], &mut shown);
                if state.output.is_none() && io.flags & O_APPEND != 0 {
                    console::write_above(&shown);
                    return Ok(());
                }
                state.show(&shown)
            })?;
            if terminal.number != console::NUMBER {
                terminal.changed();
            }
            task::checkpoint()?;
        }
        Ok(())
    }
}

impl File for TerminalFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let (terminal, room) = (&self.0, buffer.len());
        let Patience { least, tenths } = terminal.state.lock().discipline.termios().patience();
        let patience = Duration::from_millis(100 * u64::from(tenths));
        let mut deadline = (least == 0).then(|| Instant::now() + patience);
        while !buffer.is_empty() {
            let read = terminal
                .readiness
                .retry_until(deadline, "tty_read", Events::IN, io, || {
                    let mut state = terminal.state.lock();
                    if !state.discipline.is_readable() && !state.is_hung_up {
                        return Err(Errno::EAGAIN);
                    }
                    let bytes = state.discipline.read(buffer.len());
                    terminal.changed();
                    drop(state);
                    patiently(|| buffer.put(&bytes))
                });
            match read {
                Err(Errno::EAGAIN) if io.may_block() => break,
                Err(error) => return partial(room - buffer.len(), Err(error)),
                Ok(len) if len == 0 || room - buffer.len() >= least => break,
                Ok(_) => deadline = (tenths > 0).then(|| Instant::now() + patience),
            }
        }
        Ok(room - buffer.len())
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let wanted = buffer.len();
        let outcome = self.write_all(buffer, io);
        partial(wanted - buffer.len(), outcome)
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        match request {
            TIOCSCTTY => {
                let may_steal = argument.0 == 1 && task::current().credentials().can(CAP_SYS_ADMIN);
                self.0.take_control(may_steal)?;
            }
            TIOCGSID | TIOCGPGRP | TIOCSPGRP | TIOCNOTTY => self.control_jobs(request, argument)?,
            FIONREAD => {
                let len = self.0.state.lock().discipline.unread();
                argument.cast().write(&(len as i32))?;
            }
            _ => return self.0.ioctl(request, argument),
        }
        Ok(0)
    }

    fn poll(&self) -> Events {
        let state = self.0.state.lock();
        Events::IN.when(state.discipline.is_readable())
            | Events::OUT.when(!state.is_full())
            | (Events::IN | Events::OUT | Events::ERR | Events::HUP).when(state.is_hung_up)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.0.readiness)
    }
}

impl Drop for TerminalFile {
    fn drop(&mut self) {
        *self.0.state.lock().opens.get_or_insert(1) -= 1;
        self.0.changed();
    }
}
