//! Files. An open one crosses to the library as an object, as it would in a parcel.

use alloc::string::String;
use app_abi::{Metadata, Sink, Text};
use parcel::Object;
use sys::fd::{Fd, OwnedFd, SeekFrom};
use sys::fs::{self, File};
use sys::{Errno, Result};

use super::number;

fn status(result: Result<()>) -> i64 {
    number(result.map(|()| 0))
}

fn object(file: impl Into<OwnedFd>) -> Object {
    Object::File(binder::file::wrap(file))
}

pub extern "C" fn open(path: Text, flags: u32, file: Sink) -> i64 {
    status(File::open_with(&path, flags, 0o600).map(|opened| file.put_objects([object(opened)])))
}

pub extern "C" fn pipe(ends: Sink) -> i64 {
    status(sys::io::pipe().map(|(read, write)| ends.put_objects([read, write].map(object))))
}

pub extern "C" fn seek(fd: i32, offset: i64, whence: u32) -> i64 {
    let to = match whence {
        0 => Ok(SeekFrom::Start(offset as u64)),
        1 => Ok(SeekFrom::Current(offset)),
        2 => Ok(SeekFrom::End(offset)),
        _ => Err(Errno::EINVAL),
    };
    number(
        to.and_then(|to| Fd(fd).seek(to))
            .map(|position| position as i64),
    )
}

pub extern "C" fn metadata(path: Text, metadata: &mut Metadata) -> i64 {
    status(fs::metadata(&path).map(|found| {
        *metadata = Metadata {
            size: found.size,
            modified: found.modified().as_nanos() as u64,
            mode: found.mode,
            uid: found.uid,
        };
    }))
}

pub extern "C" fn read_dir(path: Text, names: Sink) -> i64 {
    let join = |name: String| name + "\0";
    status(
        fs::read_dir(&path)
            .map(|all| names.put_text(&String::from_iter(all.into_iter().map(join)))),
    )
}

pub extern "C" fn create_dir(path: Text) -> i64 {
    status(fs::create_dir_all(&path, 0o700))
}

pub extern "C" fn remove(path: Text) -> i64 {
    status(match fs::remove_file(&path) {
        Err(Errno::EISDIR) => fs::remove_dir(&path),
        removed => removed,
    })
}

pub extern "C" fn rename(from: Text, to: Text) -> i64 {
    status(fs::rename(&from, &to))
}

pub extern "C" fn sync(fd: i32) -> i64 {
    status(Fd(fd).sync_all())
}
