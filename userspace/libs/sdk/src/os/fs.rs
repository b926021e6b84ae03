//! Files. An app may write only in its [`data_dir`](crate::BaseContext::data_dir).
//!
//! A failure is an [`Error::ServiceSpecific`] with the errno.

use alloc::{format, string::String, vec::Vec};
use app_abi::{Closure, Sink, table};
use parcel::Object;

pub use app_abi::{Metadata, open_flags};
pub use parcel::ParcelFileDescriptor as File;

use super::check;
use crate::{Error, Result};

/// Opens a file with some [`open_flags`].
pub fn open(path: &str, flags: u32) -> Result<File> {
    let [file] = files(path, |file| (table().open)(path.into(), flags, file))?;
    Ok(file)
}

/// A pipe: the end to read, and the end to write.
pub fn pipe() -> Result<(File, File)> {
    files::<2>("pipe", |ends| (table().pipe)(ends)).map(Into::into)
}

fn files<const N: usize>(subject: &str, call: impl FnOnce(Sink) -> i64) -> Result<[File; N]> {
    let (result, objects) = Sink::collect_objects(call);
    check(result, subject)?;
    let files = objects.into_iter().filter_map(|object| match object {
        Object::File(file) => Some(file),
        Object::Binder(_) => None,
    });
    let files = Vec::from_iter(files).try_into();
    files.map_err(|_| Error::IllegalState(format!("{subject}: the runtime gave no file")))
}

/// Moves a file's position to `offset` bytes from its start.
pub fn seek(file: &File, offset: u64) -> Result<()> {
    check((table().seek)(file.raw(), offset as i64, 0), "seek").map(drop)
}

/// Returns when all that was written to a file would outlast a power cut. Without this, it takes
/// up to five seconds. A file's name belongs to its folder, which can be opened and synced too.
/// Android: `FileDescriptor.sync`.
pub fn sync(file: &File) -> Result<()> {
    check((table().sync)(file.raw()), "sync").map(drop)
}

/// All that is left to read of an open file.
pub fn read_to_end(file: &File) -> Result<Vec<u8>> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 4096]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(bytes),
            count => bytes.extend(&buffer[..count]),
        }
    }
}

/// A whole file.
pub fn read(path: &str) -> Result<Vec<u8>> {
    read_to_end(&open(path, open_flags::READ)?)
}

/// A whole file as text. What is not UTF-8 becomes U+FFFD.
pub fn read_to_string(path: &str) -> Result<String> {
    Ok(String::from_utf8_lossy(&read(path)?).into())
}

/// Replaces a file in one step, so that a death, a full disk or a power cut leaves the old one
/// whole. The new one is on the disk when this returns. Android: `AtomicFile`.
pub fn write(path: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    use open_flags::{CREATE, TRUNCATE, WRITE};
    static WRITING: super::Mutex<()> = super::Mutex::new(());
    let _one_at_a_time = WRITING.lock();
    let draft = format!("{path}.new{}", super::my_pid());
    let file = open(&draft, WRITE | CREATE | TRUNCATE)?;
    let written = file.write_all(contents.as_ref()).and_then(|()| sync(&file));
    let replaced = written.and_then(|()| rename(&draft, path));
    replaced.inspect_err(|_| _ = remove(&draft))?;
    // If the folder may not be read, the file will do: ext4 counts a rename as a change of both.
    let folder = path.rfind('/').map_or(".", |slash| &path[..=slash]);
    sync(&open(folder, open_flags::READ).unwrap_or(file))
}

/// What is at `path`.
pub fn metadata(path: &str) -> Result<Metadata> {
    let mut metadata = Metadata::default();
    check((table().metadata)(path.into(), &mut metadata), path).map(|_| metadata)
}

/// The names in a folder.
pub fn read_dir(path: &str) -> Result<Vec<String>> {
    let (result, names) = Sink::collect_text(|names| (table().read_dir)(path.into(), names));
    check(result, path).map(|_| names.split_terminator('\0').map(Into::into).collect())
}

/// Makes a folder, and those above it that are missing.
pub fn create_dir_all(path: &str) -> Result<()> {
    check((table().create_dir)(path.into()), path).map(drop)
}

/// Removes a file or an empty folder.
pub fn remove(path: &str) -> Result<()> {
    check((table().remove)(path.into()), path).map(drop)
}

/// Renames a file, replacing what is at `to`.
pub fn rename(from: &str, to: &str) -> Result<()> {
    check((table().rename)(from.into(), to.into()), from).map(drop)
}

/// Waits for a file until this is dropped, on the thread that made it.
#[must_use = "dropping the watch ends it"]
pub struct Watch {
    handle: i64,
    _file: File,
    _same_thread: core::marker::PhantomData<*const ()>,
}

/// Has the calling thread's looper run `work` once, when reading `file` would not wait.
pub fn when_readable(file: &File, work: impl FnOnce() + Send + 'static) -> Result<Watch> {
    Ok(Watch {
        handle: check((table().watch)(file.raw(), Closure::new(work)), "watch")?,
        _file: file.clone(),
        _same_thread: core::marker::PhantomData,
    })
}

impl Drop for Watch {
    fn drop(&mut self) {
        (table().unwatch)(self.handle);
    }
}
