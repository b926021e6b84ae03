//! `/dev/kmsg`: the kernel's log, which init writes to until logd runs. Linux: `devkmsg_read`.
//!
//! Differs from Linux: a reader gets the log as it was at its first read, and does not wait for
//! more.

use alloc::format;
use alloc::string::String;

use machine::SpinLock;

use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{File, Io, UserBuffer};
use crate::printk;

/// The longest line that can be written, as on Linux.
const MAX_LINE: usize = 1024;

#[derive(Default)]
struct Kmsg(SpinLock<Option<Reader>>);

struct Reader {
    log: String,
    at: usize,
    sequence: usize,
}

pub fn init() {
    device::register("kmsg", DeviceNumber(1, 11), 0o600, |_| Ok(Kmsg::default()));
}

/// Turns `<6>[    0.012345] text` into `6,SEQUENCE,12345,-;text`.
fn record(line: &str, sequence: usize) -> Option<String> {
    let (level, rest) = line.strip_prefix('<')?.split_once(">[")?;
    let (time, text) = rest.split_once("] ")?;
    let micros: u64 = time.trim().replace('.', "").parse().ok()?;
    Some(format!("{level},{sequence},{micros},-;{text}"))
}

impl File for Kmsg {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let mut reader = self.0.lock();
        let reader = match &mut *reader {
            Some(reader) => reader,
            unread => unread.insert(Reader {
                log: printk::read_all()?,
                at: 0,
                sequence: 0,
            }),
        };
        for line in reader.log[reader.at..].split_inclusive('\n') {
            let record = record(line, reader.sequence);
            if matches!(&record, Some(record) if record.len() > buffer.len()) {
                return Err(Errno::EINVAL);
            }
            let copied = record.map(|record| buffer.put(record.as_bytes()));
            let copied = copied.transpose()?;
            reader.at += line.len();
            if let Some(len) = copied {
                reader.sequence += 1;
                return Ok(len);
            }
        }
        if io.may_block() {
            Ok(0)
        } else {
            Err(Errno::EAGAIN)
        }
    }

    fn write(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        if buffer.len() > MAX_LINE {
            return Err(Errno::EINVAL);
        }
        let mut line = [0; MAX_LINE];
        let len = buffer.take(&mut line)?;
        printk::write_from_user(&line[..len]);
        Ok(len)
    }
}
