//! A system call while it is traced. Linux: `trace_syscalls.c`.
//!
//! Besides its registers, the trace gets the names that it is given, and the start of the bytes
//! that it sends or receives.

use alloc::vec::Vec;

use machine::Registers;

use super::{describe, dispatch};
use crate::errno::{Errno, Result};
use crate::fs::IoVec;
use crate::memory::UserAddr;
use crate::trace::{self, Event, Group, Sample};

/// The most that is kept of one name or buffer.
const LIMIT: usize = 256;
/// The most pieces of a vector that are looked at.
const MAX_PIECES: usize = 16;

/// How an argument leads to bytes.
#[derive(Clone, Copy)]
enum Shape {
    /// It points at them, and the next argument counts them.
    Plain,
    /// It points at `struct iovec`s, and the next argument counts those.
    Vector,
    /// It points at a `struct msghdr`.
    Message,
}

/// The place of the argument that has the bytes which a call sends.
fn sends(call: &str) -> Option<(usize, Shape)> {
    Some(match call {
        "write" | "pwrite64" | "sendto" => (1, Shape::Plain),
        "writev" | "pwritev" => (1, Shape::Vector),
        "sendmsg" => (1, Shape::Message),
        _ => return None,
    })
}

/// The place of the argument that a call fills. Its result says how far.
fn fills(call: &str) -> Option<(usize, Shape)> {
    Some(match call {
        "getcwd" | "getrandom" => (0, Shape::Plain),
        "read" | "pread64" | "recvfrom" | "getdents64" => (1, Shape::Plain),
        "readlinkat" => (2, Shape::Plain),
        "readv" | "preadv" => (1, Shape::Vector),
        "recvmsg" => (1, Shape::Message),
        _ => return None,
    })
}

fn is_string(call: &str, parameter: &str) -> bool {
    match call {
        "linkat" | "renameat" | "renameat2" => matches!(parameter, "old" | "new"),
        "memfd_create" => parameter == "name",
        "mount" => parameter != "flags",
        _ => matches!(parameter, "path" | "target"),
    }
}

#[cold]
#[inline(never)]
pub fn dispatch_traced(registers: &mut Registers) -> Result<usize> {
    if !trace::covers_this_process() {
        return dispatch(registers);
    }
    let number = registers.x[8] as u32 as usize;
    let arguments: [usize; 6] = core::array::from_fn(|index| registers.x[index]);
    let (call, parameters) = describe(number);
    trace::record(Group::Syscalls, || {
        let places = (0..parameters.len()).filter(|&place| is_string(call, parameters[place]));
        let strings = places.filter_map(|place| Some((place, string(arguments[place])?)));
        let sent = sends(call).map(|(place, shape)| {
            let bytes = buffer(shape, &arguments[place..], usize::MAX);
            (place, bytes)
        });
        Event::CallEntry {
            number,
            arguments,
            samples: Vec::from_iter(strings.chain(sent)),
        }
    });
    let outcome = dispatch(registers);
    trace::record(Group::Syscalls, || {
        let filled = fills(call).zip(outcome.ok());
        Event::CallExit {
            number,
            result: outcome.unwrap_or_else(|error| usize::from(error.0).wrapping_neg()),
            sample: filled.map(|((at, shape), len)| (at, buffer(shape, &arguments[at..], len))),
        }
    });
    outcome
}

fn string(address: usize) -> Option<Sample> {
    let mut bytes = UserAddr(address).read_c_string(4096).ok()?;
    let is_cut = bytes.len() > LIMIT;
    bytes.truncate(LIMIT);
    Some(Sample { bytes, is_cut })
}

/// The start of the first `len` bytes that `arguments[0]` leads to.
fn buffer(shape: Shape, arguments: &[usize], len: usize) -> Sample {
    let (address, count, mut sample) = (UserAddr(arguments[0]), arguments[1], Sample::default());
    let gathered = match shape {
        Shape::Plain => {
            sample.add(address, count.min(len), LIMIT);
            Ok(())
        }
        Shape::Vector => gather(&mut sample, address, count, len),
        // The header begins with the peer's address and that one's length.
        Shape::Message => (address.cast::<[usize; 4]>().read())
            .and_then(|[_, _, vector, count]| gather(&mut sample, UserAddr(vector), count, len)),
    };
    sample.is_cut |= gathered.is_err();
    sample
}

fn gather(sample: &mut Sample, vector: UserAddr, count: usize, mut len: usize) -> Result<()> {
    for index in 0..count.min(MAX_PIECES) {
        let piece: IoVec = vector.cast().add(index).read()?;
        sample.add(UserAddr(piece.base), piece.len.min(len), LIMIT);
        len = len.saturating_sub(piece.len);
    }
    if count > MAX_PIECES && len > 0 {
        Err(Errno::E2BIG)
    } else {
        Ok(())
    }
}
