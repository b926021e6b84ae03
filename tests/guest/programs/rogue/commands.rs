//! Random binder commands, between workers that talk to each other.
//!
//! It needs a system without servicemanager: whichever worker asks first becomes handle 0, and the
//! others' objects spread from there.

use alloc::string::String;
use alloc::vec::Vec;

use binder_uapi::*;
use dice::Dice;
use sys::abi::{O_NONBLOCK, O_RDWR};
use sys::fd::Fd;
use sys::fs::File;
use sys::mem::{Mapping, Protection};
use sys::{Result, process, thread};
use zerocopy::{FromBytes, IntoBytes};

use crate::{Abuse, Tally, on_two_threads};

const LIFE: usize = 6000;

macro_rules! named {
    ($($code:ident)*) => { [$(($code, stringify!($code))),*] };
}

/// What is sent, and then what is only counted as it comes.
const CODES: [(u32, &str); 32] = named!(
    BC_TRANSACTION BC_REPLY BC_FREE_BUFFER BC_INCREFS BC_ACQUIRE BC_RELEASE BC_DECREFS
    BC_INCREFS_DONE BC_ACQUIRE_DONE BC_REGISTER_LOOPER BC_ENTER_LOOPER BC_EXIT_LOOPER
    BC_REQUEST_DEATH_NOTIFICATION BC_CLEAR_DEATH_NOTIFICATION BC_DEAD_BINDER_DONE
    BINDER_SET_MAX_THREADS BINDER_SET_CONTEXT_MGR BINDER_THREAD_EXIT BINDER_VERSION
    BINDER_GET_NODE_INFO_FOR_REF BINDER_SET_CONTEXT_MGR_EXT
    BR_TRANSACTION BR_REPLY BR_DEAD_REPLY BR_INCREFS BR_ACQUIRE BR_RELEASE BR_DECREFS
    BR_SPAWN_LOOPER BR_DEAD_BINDER BR_CLEAR_DEATH_NOTIFICATION_DONE BR_FAILED_REPLY
);
const SENT: usize = 21;

pub struct Commands;

struct Talker {
    driver: Fd,
    dice: Dice,
    tally: Tally,
    /// The commands that the driver expects, each with its argument.
    owed: Vec<(u32, [u64; 2])>,
    /// For a reply.
    is_waiting: bool,
}

impl Abuse for Commands {
    fn names(&self) -> Vec<String> {
        CODES.iter().map(|code| code.1.into()).collect()
    }

    fn work(&'static self, dice: Dice, tally: Tally) {
        let file = File::open_with("/dev/binder", O_RDWR | O_NONBLOCK, 0).expect("there is binder");
        let (_window, driver) = (Mapping::private(*file, 128 << 10, Protection::READ), *file);
        on_two_threads(dice, move |dice| {
            let mut talker = Talker {
                driver,
                dice,
                tally,
                owed: Vec::new(),
                is_waiting: false,
            };
            talker.send(BC_ENTER_LOOPER, [0; 2]);
            (0..talker.dice.below(LIFE)).for_each(|_| talker.step());
            process::exit(0);
        });
    }

    fn patience(&self) -> u32 {
        100
    }
}

impl Talker {
    fn step(&mut self) {
        let dice = &mut self.dice;
        let (code, argument) = match dice.below(8) {
            0..5 if !self.owed.is_empty() => self.owed.swap_remove(dice.below(self.owed.len())),
            0..3 if !self.is_waiting => (BC_TRANSACTION, [0; 2]),
            _ => {
                let (handle, cookie) = (dice.below(6) as u64, dice.below(3) as u64);
                match dice.pick(&CODES[..SENT]).0 {
                    code if argument_size(code) == 12 => (code, [handle | cookie << 32, 0]),
                    BINDER_THREAD_EXIT | BC_TRANSACTION | BC_REPLY if !dice.one_in(10) => {
                        (BC_ENTER_LOOPER, [0; 2])
                    }
                    code => (code, [handle, 0]),
                }
            }
        };
        self.send(code, argument);
        if self.dice.one_in(8) {
            thread::yield_now();
        }
    }

    fn note(&self, code: u32, succeeded: bool) {
        if let Some(index) = CODES.iter().position(|known| known.0 == code) {
            self.tally.note(index, succeeded);
        }
    }

    fn send(&mut self, code: u32, argument: [u64; 2]) {
        let (mut objects, mut offsets) = ([FlatObject::default(); 64], [0, 24, 48, 72]);
        let mut bytes = [0_u8; 4 + size_of::<TransactionData>()];
        bytes[..4].copy_from_slice(code.as_bytes());
        let is_call = matches!(code, BC_TRANSACTION | BC_REPLY);
        if is_call {
            bytes[4..].copy_from_slice(self.call(&mut objects, &mut offsets).as_bytes());
        } else {
            bytes[4..20].copy_from_slice(argument.as_bytes());
        }
        let len = 4 + argument_size(code);
        if self.dice.one_in(20) {
            self.dice.scribble(&mut bytes[..len]);
            // A buffer that is never freed would hold up all later one-way calls.
            self.owed
                .extend((code == BC_FREE_BUFFER).then_some((code, argument)));
        }
        if code.to_le_bytes()[1] == b'b' {
            // SAFETY: it is as large as any of these requests' structures.
            let result = unsafe { self.driver.ioctl(code, bytes[4..].as_mut_ptr()) };
            return self.note(code, result.is_ok());
        }
        let written = self.exchange(&bytes[..len], &mut []).is_ok();
        self.is_waiting |= code == BC_TRANSACTION && u32::from(bytes[24]) & TF_ONE_WAY == 0;
        let completed = self.receive();
        self.note(code, written && (completed || !is_call));
    }

    fn call(&mut self, objects: &mut [FlatObject], offsets: &mut [u64]) -> TransactionData {
        let dice = &mut self.dice;
        let count = dice.below(offsets.len());
        for object in &mut objects[..count] {
            let kinds = [
                BINDER_TYPE_BINDER,
                BINDER_TYPE_WEAK_BINDER,
                BINDER_TYPE_HANDLE,
                BINDER_TYPE_WEAK_HANDLE,
            ];
            let among = if dice.one_in(4) { 4 } else { 2 };
            let kind = if dice.one_in(12) {
                BINDER_TYPE_FD
            } else {
                *dice.pick(&kinds[..among])
            };
            let flags = if dice.one_in(8) {
                0
            } else {
                FLAT_BINDER_FLAG_ACCEPTS_FDS
            };
            *object = FlatObject {
                kind,
                flags,
                value: dice.below(5) as u64,
                cookie: 0,
            };
        }
        match dice.below(20) {
            0 => dice.scribble(objects[..count].as_mut_bytes()),
            1 => dice.scribble(offsets.as_mut_bytes()),
            _ => {}
        }
        TransactionData {
            target: if dice.one_in(4) {
                dice.below(6) as u64
            } else {
                0
            },
            flags: *dice.pick(&[TF_ACCEPT_FDS, TF_ONE_WAY, TF_ONE_WAY | TF_CLEAR_BUF, 0]),
            data_size: (size_of::<FlatObject>() * count + dice.below(1000)) as u64,
            offsets_size: 8 * count as u64,
            buffer: objects.as_ptr() as u64,
            offsets: offsets.as_ptr() as u64,
            ..TransactionData::default()
        }
    }

    fn exchange(&self, write: &[u8], read: &mut [u8]) -> Result<usize> {
        let mut exchange = WriteRead::new(write, read);
        // SAFETY: the driver writes only to `exchange` and `read`.
        unsafe { self.driver.ioctl(BINDER_WRITE_READ, &raw mut exchange) }?;
        Ok(exchange.read_consumed as usize)
    }

    /// Reads what has come, and returns whether a call or a reply was accepted.
    fn receive(&mut self) -> bool {
        let (mut returns, mut completed) = ([0; 256], false);
        let len = self.exchange(&[], &mut returns).unwrap_or(0);
        let mut rest = &returns[..len];
        while let Ok((code, after)) = u32::read_from_prefix(rest) {
            let (argument, after) = after.split_at(argument_size(code));
            rest = after;
            self.note(code, true);
            self.is_waiting &= !matches!(code, BR_REPLY | BR_DEAD_REPLY | BR_FAILED_REPLY);
            let mut words = [0_u64; 8];
            words.as_mut_bytes()[..argument.len()].copy_from_slice(argument);
            let (call, pair): (TransactionData, _) =
                (zerocopy::transmute!(words), [words[0], words[1]]);
            match code {
                BR_TRANSACTION_COMPLETE => completed = true,
                BR_TRANSACTION | BR_REPLY => {
                    self.owed.push((BC_FREE_BUFFER, [call.buffer, 0]));
                    if code == BR_TRANSACTION && call.flags & TF_ONE_WAY == 0 {
                        self.owed.push((BC_REPLY, [0; 2]));
                    }
                }
                BR_INCREFS => self.owed.push((BC_INCREFS_DONE, pair)),
                BR_ACQUIRE => self.owed.push((BC_ACQUIRE_DONE, pair)),
                BR_DEAD_BINDER => self.owed.push((BC_DEAD_BINDER_DONE, pair)),
                _ => {}
            }
        }
        completed
    }
}
