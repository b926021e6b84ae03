//! Pseudo-terminals: `/dev/ptmx` and `/dev/pts/N`. Linux: `pty.c` and devpts.
//!
//! The master plays the keyboard and the screen. adbd holds one for each `adb shell`.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::sync::Arc;
use alloc::vec::Vec;

use linux_raw_sys::ioctl::{FIONREAD, TIOCGPGRP, TIOCGPTN, TIOCSPTLCK};
use machine::SpinLock;

use super::{PIECE, Terminal, TerminalFile};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::generated::{Generator, parse_number};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, File, Inode, Io, Kind, Readiness, UserBuffer, partial};
use crate::memory::UserAddr;
use crate::{signal, task};

const SLAVE_MAJOR: u32 = 136;
const MAX_PAIRS: u32 = 256;

struct Pair {
    terminal: Arc<Terminal>,
    owner: (u32, u32),
    /// The slave cannot be opened until `unlockpt`.
    is_locked: bool,
}

static PAIRS: SpinLock<BTreeMap<u32, Pair>> = SpinLock::new(BTreeMap::new());

struct Master {
    terminal: Arc<Terminal>,
    _charge: Charge,
}

pub(super) fn init() {
    device::register("ptmx", DeviceNumber(5, 2), 0o666, |_| {
        let _charge = Charge::new(Resource::Terminals, 1)?;
        let who = task::current().credentials();
        let mut pairs = PAIRS.lock();
        let index = (0..MAX_PAIRS)
            .find(|index| !pairs.contains_key(index))
            .ok_or(Errno::ENOSPC)?;
        let terminal = Terminal::new(DeviceNumber(SLAVE_MAJOR, index), Some(VecDeque::new()))?;
        let owner = (who.uid.effective, who.gid.effective);
        pairs.insert(
            index,
            Pair {
                terminal: terminal.clone(),
                owner,
                is_locked: true,
            },
        );
        Ok(Master { terminal, _charge })
    });
}

pub(super) fn terminals() -> Vec<Arc<Terminal>> {
    let pairs = PAIRS.lock();
    pairs.values().map(|pair| pair.terminal.clone()).collect()
}

/// Opens a slave, if `number` is of that kind.
pub fn open_by_number(number: DeviceNumber, flags: u32) -> Option<Result<TerminalFile>> {
    (number.0 == SLAVE_MAJOR).then(|| {
        // An inode can outlive its pair, so its permissions do not speak for the next one.
        let who = task::current().credentials();
        let may_open =
            |pair: &&Pair| pair.owner.0 == who.uid.effective || who.can(CAP_DAC_OVERRIDE);
        let pairs = PAIRS.lock();
        let pair = pairs.get(&number.1).filter(may_open);
        let pair = pair.filter(|pair| !pair.is_locked);
        let terminal = pair.ok_or(Errno::EIO)?.terminal.clone();
        drop(pairs);
        Ok(terminal.open(flags))
    })
}

/// The entries of `/dev/pts`.
pub struct Slaves;

impl Generator for Slaves {
    fn find(&self, directory: &Inode, name: &[u8]) -> Option<Inode> {
        let index = parse_number(name)? as u32;
        let (uid, gid) = PAIRS.lock().get(&index)?.owner;
        let kind = Kind::Device(DeviceNumber(SLAVE_MAJOR, index));
        let mut inode = Inode::new(&directory.volume, kind, 0o600);
        inode.number = u64::from(index) + 3;
        Some(inode.owned_by(uid, gid))
    }

    fn number_from(&self, lowest: u32) -> Option<u32> {
        PAIRS.lock().range(lowest..).next().map(|(&index, _)| index)
    }
}

impl Master {
    fn type_all(&self, buffer: &mut UserBuffer, io: Io) -> Result<()> {
        let terminal = &self.terminal;
        while !buffer.is_empty() {
            terminal.readiness.retry("pty_write", Events::OUT, io, || {
                let (mut state, mut piece) = (terminal.state.lock(), [0; PIECE]);
                let len = buffer.clone().take(&mut piece)?;
                let mut typed = 0;
                while typed < len && state.discipline.has_room() {
                    state.receive(piece[typed]);
                    typed += 1;
                }
                buffer.skip(typed);
                if typed == 0 {
                    Err(Errno::EAGAIN)
                } else {
                    Ok(())
                }
            })?;
            terminal.changed();
            task::checkpoint()?;
        }
        Ok(())
    }
}

impl File for Master {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.terminal
            .readiness
            .retry("pty_read", Events::IN, io, || {
                let mut state = self.terminal.state.lock();
                let is_deserted = state.opens == Some(0);
                let Some(output) = state.output.as_mut().filter(|output| !output.is_empty()) else {
                    return Err(if is_deserted {
                        Errno::EIO
                    } else {
                        Errno::EAGAIN
                    });
                };
                let len = buffer.put(output.make_contiguous())?;
                output.drain(..len);
                self.terminal.changed();
                Ok(len)
            })
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let wanted = buffer.len();
        let outcome = self.type_all(buffer, io);
        partial(wanted - buffer.len(), outcome)
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        let (index, state) = (self.terminal.number.1, &self.terminal.state);
        match request {
            TIOCGPTN => argument.cast().write(&index)?,
            TIOCSPTLCK => {
                let is_locked = argument.cast::<i32>().read()? != 0;
                PAIRS
                    .lock()
                    .entry(index)
                    .and_modify(|pair| pair.is_locked = is_locked);
            }
            TIOCGPGRP => {
                let group = state.lock().foreground;
                argument.cast().write(&group)?;
            }
            FIONREAD => {
                let len = state.lock().output.as_ref().map_or(0, VecDeque::len);
                argument.cast().write(&(len as i32))?;
            }
            _ => return self.terminal.ioctl(request, argument),
        }
        Ok(0)
    }

    fn poll(&self) -> Events {
        let state = self.terminal.state.lock();
        Events::IN.when(
            state
                .output
                .as_ref()
                .is_some_and(|output| !output.is_empty()),
        ) | Events::OUT.when(state.discipline.has_room())
            | Events::HUP.when(state.opens == Some(0))
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.terminal.readiness)
    }
}

impl Drop for Master {
    /// Hangs up, which ends the shell and what it runs in the foreground.
    fn drop(&mut self) {
        PAIRS.lock().remove(&self.terminal.number.1);
        let mut state = self.terminal.state.lock();
        state.is_hung_up = true;
        state.discipline.discard();
        if let Some(session) = state.session() {
            for group in [session, state.foreground] {
                signal::send_to_group(group, SIGHUP);
                signal::send_to_group(group, SIGCONT);
            }
        }
        self.terminal.changed();
    }
}
