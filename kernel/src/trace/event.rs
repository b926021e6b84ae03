//! What can be traced, and how each reads. The formats are those of Linux's trace events.

use core::fmt::{self, Display, Formatter, Write};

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
        let bytes = self.0.split(|&byte| byte == 0).next().unwrap_or_default();
        let mut characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        let printable = |letter: char| if letter.is_control() { '?' } else { letter };
        characters.try_for_each(|letter| f.write_char(printable(letter)))
    }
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
        /// What its argument `path` points at.
        path: Text<64>,
    },
    CallExit {
        number: usize,
        result: usize,
    },
    BinderSent {
        /// Unlike on Linux, a reply has its call's number.
        call: u32,
        to: Pid,
        is_reply: bool,
        flags: u32,
        code: u32,
    },
    BinderReceived(u32),
    Marker(Text<120>),
}

impl Event {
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
                path,
            } => {
                write!(f, "sys_{}(", CallName(number))?;
                for (index, &parameter) in syscall::describe(number).1.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { ", " })?;
                    match parameter {
                        "path" => write!(f, "path: \"{path}\"")?,
                        _ => write!(f, "{parameter}: {:#x}", arguments[index])?,
                    }
                }
                f.write_str(")")
            }
            Self::CallExit { number, result } => {
                write!(f, "sys_{} -> {result:#x}", CallName(number))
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
            Self::BinderReceived(call) => {
                write!(f, "binder_transaction_received: transaction={call}")
            }
            Self::Marker(text) => write!(f, "tracing_mark_write: {text}"),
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
