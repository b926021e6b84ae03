//! Files, links and directories that the kernel makes up when asked. Linux: `seq_file` and kernfs.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use machine::SpinLock;

use super::directory::Directory;
use super::quota::{Charge, Resource};
use super::{File, Inode, Io, Kind, UserBuffer, seek_target};
use crate::errno::{Errno, Result};

/// The most that can be written to a text file at once.
const MAX_SETTING: usize = 128;

/// Opens a generated file.
pub type Opener = dyn Fn() -> Result<Box<dyn File>> + Send + Sync;

/// Says where a generated link leads now.
pub type Link = dyn Fn() -> Result<Target> + Send + Sync;

/// Where a link leads.
pub enum Target {
    Path(Vec<u8>),
    /// Straight to a file, which need have no path: `/proc/PID/fd/N`.
    Inode(Arc<Inode>),
}

/// The entries of a generated directory: some fixed names, then some numbers.
pub trait Generator: Send + Sync {
    /// Makes the entry called `name`, for `directory`.
    fn find(&self, directory: &Inode, name: &[u8]) -> Option<Inode>;

    /// The fixed name at `index`.
    fn name(&self, _index: usize) -> Option<&'static str> {
        None
    }

    /// The lowest number that is at least `lowest`.
    fn number_from(&self, _lowest: u32) -> Option<u32> {
        None
    }
}

/// A name that is a number, written the one plain way.
pub fn parse_number(name: &[u8]) -> Option<i32> {
    let plain = matches!(name, [b'0'] | [b'1'..=b'9', ..]);
    str::from_utf8(name).ok().filter(|_| plain)?.parse().ok()
}

impl Kind {
    pub fn generated_directory(generator: impl Generator + 'static) -> Self {
        Self::Directory(Directory {
            generator: Some(Box::new(generator)),
            ..Directory::default()
        })
    }

    /// A file that reads as what `show` writes.
    pub fn text(show: impl Fn(&mut Text) -> Result<()> + Send + Sync + 'static) -> Self {
        Self::setting(show, |_| Err(Errno::EIO))
    }

    /// A text file that can be written too. `store` gets the words, with no line break.
    pub fn setting(
        show: impl Fn(&mut Text) -> Result<()> + Send + Sync + 'static,
        store: impl Fn(&str) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let functions = Arc::new((show, store));
        Self::Generated(Box::new(move || {
            let snapshot = SpinLock::default();
            Ok(Box::new(TextFile {
                functions: functions.clone(),
                snapshot,
            }))
        }))
    }
}

/// Text of any length, which fails to grow rather than exhaust the heap. Use `write!` on it.
pub struct Text {
    bytes: Vec<u8>,
    charge: Charge,
}

impl Text {
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.charge.grow(bytes.len()).map_err(|_| Errno::ENOMEM)?;
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    pub fn write_fmt(&mut self, arguments: fmt::Arguments) -> Result<()> {
        fmt::write(self, arguments).map_err(|_| Errno::ENOMEM)
    }
}

impl fmt::Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes()).map_err(|_| fmt::Error)
    }
}

struct TextFile<Show, Store> {
    functions: Arc<(Show, Store)>,
    /// The position, and the text as it was when reading began.
    snapshot: SpinLock<(u64, Option<Text>)>,
}

impl<Show, Store> File for TextFile<Show, Store>
where
    Show: Fn(&mut Text) -> Result<()> + Send + Sync + 'static,
    Store: Fn(&str) -> Result<()> + Send + Sync + 'static,
{
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let mut snapshot = self.snapshot.lock();
        let offset = io.offset.unwrap_or(snapshot.0);
        if offset == 0 || snapshot.1.is_none() {
            drop(snapshot);
            let mut text = Text {
                bytes: Vec::new(),
                charge: Charge::empty(Resource::Buffers),
            };
            self.functions.0(&mut text)?;
            snapshot = self.snapshot.lock();
            snapshot.1 = Some(text);
        }
        let text = snapshot.1.as_ref();
        let rest = text.and_then(|text| text.bytes.get(offset as usize..));
        let len = buffer.put(rest.unwrap_or_default())?;
        if io.offset.is_none() {
            snapshot.0 = offset + len as u64;
        }
        Ok(len)
    }

    fn write(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        let mut bytes = [0; MAX_SETTING];
        let len = buffer.take(&mut bytes)?;
        let words = str::from_utf8(&bytes[..len])
            .ok()
            .filter(|_| buffer.is_empty());
        self.functions.1(words.ok_or(Errno::EINVAL)?.trim_end_matches(['\n', '\0']))?;
        Ok(len)
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut snapshot = self.snapshot.lock();
        snapshot.0 = seek_target(snapshot.0, 0, offset, whence)?;
        Ok(snapshot.0)
    }

    fn has_position(&self) -> bool {
        true
    }
}
