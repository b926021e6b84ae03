//! Takes the steps of [`mke2fs`] on a device. Android: `fs_mgr_format.cpp`.

use alloc::{string::String, string::ToString, vec, vec::Vec};
use core::ops::Range;
use mke2fs::{BLANK_SIZE, BLOCK_SIZE, Step};
use sys::fs::{File, SeekFrom};
use sys::{Errno, Result};

/// How much is read at a time.
const CHUNK: usize = 128 << 10;

struct Disk {
    file: File,
    buffer: Vec<u8>,
    /// All before this is known to be zero, but for what has been written here.
    zero_until: u64,
}

/// Formats a disk that is blank, or that an unfinished format or a factory reset has marked.
pub fn if_blank(device: &str) -> Result<(), String> {
    let text = |error: Errno| error.to_string();
    let mut disk = Disk::open(device).map_err(text)?;
    let size = disk.file.seek(SeekFrom::End(0)).map_err(text)?;
    let Some(state) = disk.why_format(size).map_err(text)? else {
        return Ok(());
    };
    let steps = mke2fs::format(size, random_uuid().map_err(text)?, sys::time::since_epoch());
    let steps = steps.map_err(|too_small| too_small.to_string())?;
    disk.take(&steps).map_err(text)?;
    log::info!("Formatted {device}, which was {state}: {} MiB", size >> 20);
    Ok(())
}

/// Gives up the file system on a disk that is not mounted.
pub fn wipe(device: &str) -> Result<()> {
    Disk::open(device)?.take(&mke2fs::wipe())
}

impl Disk {
    fn open(device: &str) -> Result<Self> {
        Ok(Self {
            file: File::open_read_write(device)?,
            buffer: Vec::new(),
            zero_until: 0,
        })
    }

    fn why_format(&mut self, size: u64) -> Result<Option<&'static str>> {
        // At a later boot, the first block settles it.
        let first = self.read(0..size.min(BLOCK_SIZE as u64))?;
        if mke2fs::is_marked(first) {
            return Ok(Some("marked for that"));
        } else if !is_zero(first) {
            return Ok(None);
        }
        for chunk in chunks(0..size.min(BLANK_SIZE as u64)) {
            if !is_zero(self.read(chunk)?) {
                return Ok(None);
            }
        }
        self.zero_until = BLANK_SIZE as u64;
        Ok(Some("blank"))
    }

    fn take(&mut self, steps: &[Step]) -> Result<()> {
        let offset = |block: u32| u64::from(block) * BLOCK_SIZE as u64;
        steps.iter().try_for_each(|step| match step {
            Step::Write { block, bytes } => self.write(offset(*block), bytes),
            Step::Clear(blocks) => self.clear(offset(blocks.start)..offset(blocks.end)),
            Step::Flush => self.file.sync_all(),
        })
    }

    /// Writes zeros only where there are none, so that the host's file stays sparse.
    fn clear(&mut self, range: Range<u64>) -> Result<()> {
        for chunk in chunks(range.start.max(self.zero_until)..range.end) {
            let (start, old) = (chunk.start, self.read(chunk)?);
            if !is_zero(old) {
                let zeros = vec![0; old.len()];
                self.write(start, &zeros)?;
            }
        }
        Ok(())
    }

    fn read(&mut self, range: Range<u64>) -> Result<&[u8]> {
        self.buffer.resize((range.end - range.start) as usize, 0);
        self.file.seek(SeekFrom::Start(range.start))?;
        self.file.read_exact(&mut self.buffer)?;
        Ok(&self.buffer)
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(bytes)
    }
}

fn chunks(Range { start, end }: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let starts = (start..end).step_by(CHUNK);
    starts.map(move |start| start..end.min(start + CHUNK as u64))
}

/// Each first boot asks this of 4 MiB, so it looks at sixteen bytes a step.
fn is_zero(bytes: &[u8]) -> bool {
    let (words, rest) = bytes.as_chunks();
    words.iter().all(|word| u128::from_ne_bytes(*word) == 0) && rest.iter().all(|byte| *byte == 0)
}

/// One of version 4, which is random but for the six bits that say so.
fn random_uuid() -> Result<[u8; 16]> {
    let mut uuid = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut uuid)?;
    uuid[6] = uuid[6] & 0x0f | 0x40;
    uuid[8] = uuid[8] & 0x3f | 0x80;
    Ok(uuid)
}
