//! What can be traced, and how each reads. The formats are those of Linux's trace events.

use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter, Write};

use machine::heap_cost;

use super::Sample;
use crate::syscall;
use crate::task::Pid;

/// Bytes from a program, cut to a length. They show as one line of plain text, whatever they are.
#[derive(Clone, Copy)]
pub struct Text<const N: usize>([u8; N]);

impl<const N: usize> Text<N> {
    pub fn new(bytes: &[u8]) -> Self {
        let (mut text, len) = ([0; N], bytes.len().min(N));
        text[..len].copy_from_slice(&bytes[..len]);
        Self(text)
    }
}

impl<const N: usize> Display for Text<N> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write_printable(f, &self.0)
    }
}

fn write_printable(f: &mut Formatter, bytes: &[u8]) -> fmt::Result {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let printable = |letter: char| if letter.is_control() { '?' } else { letter };
    characters.try_for_each(|letter| f.write_char(printable(letter)))
}

pub enum Event {
    Switch {
        /// `R` if the thread could go on, `S` if it sleeps, and `X` if it has exited.
        state: char,
        next: Pid,
        next_name: Text<16>,
    },
    Fork(Pid),
    Exec(Text<64>),
    Exit,
    CallEntry {
        number: usize,
        arguments: [usize; 6],
        /// What some arguments point at, each with its place.
        samples: Vec<(usize, Sample)>,
    },
    CallExit {
        number: usize,
        result: usize,
        /// What it has put where the argument at that place points.
        sample: Option<(usize, Sample)>,
    },
    BinderSent {
        /// Unlike on Linux, a reply has its call's number.
        call: u32,
        to: Pid,
        is_reply: bool,
        flags: u32,
        code: u32,
    },
    /// The start of what the thread has just sent. Linux has no such event.
    BinderData(Sample),
    BinderReceived(u32),
    Marker(Vec<u8>),
}

impl Event {
    /// The memory that it takes besides its own.
    pub fn extra_size(&self) -> usize {
        let size = |(_, sample): &(usize, Sample)| heap_cost(sample.bytes.capacity());
        match self {
            Self::CallEntry { samples, .. } => {
                let list = heap_cost(samples.capacity() * size_of::<(usize, Sample)>());
                list + samples.iter().map(size).sum::<usize>()
            }
            Self::CallExit { sample, .. } => sample.iter().map(size).sum(),
            Self::BinderData(Sample { bytes, .. }) | Self::Marker(bytes) => {
                heap_cost(bytes.capacity())
            }
            _ => 0,
        }
    }

    /// Writes the event's name and fields. `name` and `tid` are the thread's that it happened in.
    pub fn write(&self, f: &mut Formatter, name: Text<16>, tid: Pid) -> fmt::Result {
        match *self {
            Self::Switch {
                state,
                next,
                next_name,
            } => write!(
                f,
                "sched_switch: prev_comm={name} prev_pid={tid} prev_prio=120 prev_state={state} \
                 ==> next_comm={next_name} next_pid={next} next_prio=120"
            ),
            Self::Fork(child) => write!(
                f,
                "sched_process_fork: comm={name} pid={tid} child_comm={name} child_pid={child}"
            ),
            Self::Exec(path) => write!(
                f,
                "sched_process_exec: filename={path} pid={tid} old_pid={tid}"
            ),
            Self::Exit => write!(f, "sched_process_exit: comm={name} pid={tid} prio=120"),
            Self::CallEntry {
                number,
                arguments,
                ref samples,
            } => {
                write!(f, "sys_{}(", CallName(number))?;
                for (index, &parameter) in syscall::describe(number).1.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { ", " })?;
                    match samples.iter().find(|(place, _)| *place == index) {
                        Some((_, sample)) => write!(f, "{parameter}: {sample}")?,
                        None => write!(f, "{parameter}: {:#x}", arguments[index])?,
                    }
                }
                f.write_str(")")
            }
            Self::CallExit {
                number,
                result,
                ref sample,
            } => {
                write!(f, "sys_{} -> {result:#x}", CallName(number))?;
                sample.iter().try_for_each(|(place, sample)| {
                    write!(f, ", {}: {sample}", syscall::describe(number).1[*place])
                })
            }
            Self::BinderSent {
                call,
                to,
                is_reply,
                flags,
                code,
            } => write!(
                f,
                "binder_transaction: transaction={call} dest_node=0 dest_proc={to} dest_thread=0 \
                 reply={} flags={flags:#x} code={code:#x}",
                u8::from(is_reply)
            ),
            Self::BinderData(ref sample) => {
                write!(f, "binder_data: cut={} bytes=", u8::from(sample.is_cut))?;
                sample.write_hexadecimal(f)
            }
            Self::BinderReceived(call) => {
                write!(f, "binder_transaction_received: transaction={call}")
            }
            Self::Marker(ref text) => {
                f.write_str("tracing_mark_write: ")?;
                write_printable(f, text)
            }
        }
    }
}

struct CallName(usize);

impl Display for CallName {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match syscall::describe(self.0).0 {
            "" => write!(f, "syscall_{}", self.0),
            name => f.write_str(name),
        }
    }
}
