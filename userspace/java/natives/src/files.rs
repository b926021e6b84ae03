//! Files and descriptors, for `libcore.io.Linux`. Android: `libcore_io_Linux.cpp`.
//!
//! Nearly each is one system call, and a failure is its negated errno. The call is made `blocking`, so
//! that a collection need not wait for it. The heap is out of reach meanwhile, so bytes are copied.

use alloc::{string::String, string::ToString, vec, vec::Vec};
use core::time::Duration;
use sys::fd::{Fd, OwnedFd, SeekFrom};
use sys::fs::{self, File, Metadata};
use sys::terminal::{self, Termios};
use sys::{Errno, abi};
use vm::{Outcome, Ref, Thread, natives, natives::Natives};

/// The most that one system call moves, which bounds the copy.
const MAX_TRANSFER: i32 = 64 << 10;

pub const NATIVES: &[Natives] = natives! {
    "Llibcore/io/Linux;" {
        "strerror" => |_: &mut Thread, errno: i32| Ok(Errno(errno).to_string()),
        "open" => open,
        "close" => |thread: &mut Thread, fd: i32| {
            Ok(status(thread.blocking(|| Fd(fd).close())))
        },
        "read" => read,
        "write" => write,
        "lseek" => lseek,
        "bytesWaiting" => |_: &mut Thread, fd: i32| Ok(Fd(fd).bytes_waiting().unwrap_or(0) as i32),
        "isTerminal" => |_: &mut Thread, fd: i32| Ok(terminal::is_terminal(Fd(fd))),
        "setEcho" => |_: &mut Thread, fd: i32, echoes: bool| {
            Ok(set_echo(Fd(fd), echoes).unwrap_or(false))
        },
        "ftruncate" => |thread: &mut Thread, fd: i32, length: i64| {
            act(thread, || Fd(fd).set_len(length as u64))
        },
        "fsync" => |thread: &mut Thread, fd: i32| act(thread, || Fd(fd).sync_all()),
        "stat" => stat,
        "fstat" => |thread: &mut Thread, fd: i32, fields: Ref| {
            describe(thread, fields, || Fd(fd).metadata())
        },
        "statfs" => statfs,
        "access" => |thread: &mut Thread, path: String, uses: i32| {
            act(thread, || fs::access(&path, uses as u32))
        },
        "chmod" => |thread: &mut Thread, path: String, mode: i32| {
            act(thread, || fs::set_permissions(&path, mode as u32))
        },
        "setModified" => |thread: &mut Thread, path: String, millis: i64| {
            let time = Duration::from_millis(millis.max(0) as u64);
            act(thread, || fs::set_modified(&path, time))
        },
        "mkdir" => |thread: &mut Thread, path: String, mode: i32| {
            act(thread, || fs::create_dir(&path, mode as u32))
        },
        "rmdir" => |thread: &mut Thread, path: String| act(thread, || fs::remove_dir(&path)),
        "unlink" => |thread: &mut Thread, path: String| act(thread, || fs::remove_file(&path)),
        "rename" => |thread: &mut Thread, from: String, to: String| {
            act(thread, || fs::rename(&from, &to))
        },
        "link" => |thread: &mut Thread, original: String, link: String| {
            act(thread, || fs::hard_link(&original, &link))
        },
        "symlink" => |thread: &mut Thread, target: String, link: String| {
            act(thread, || fs::symlink(&target, &link))
        },
        "readlink" => |thread: &mut Thread, path: String| {
            Ok(thread.blocking(|| fs::read_link(&path)).ok())
        },
        "list" => list,
        "getcwd" => |_: &mut Thread| Ok(fs::current_dir().unwrap_or_else(|_| "/".into())),
    }
};

/// Makes a call that may wait. A signal that interrupts it is none of Java's business.
fn call<T>(thread: &mut Thread, work: impl FnMut() -> sys::Result<T>) -> sys::Result<T> {
    thread.blocking(|| sys::raw::retry(work))
}

/// The same, for a call that gives nothing but success or failure.
fn act(thread: &mut Thread, work: impl FnMut() -> sys::Result<()>) -> Outcome<i32> {
    Ok(status(call(thread, work)))
}

fn status(result: sys::Result<()>) -> i32 {
    result.map_or_else(negated, |()| 0)
}

fn negated(errno: Errno) -> i32 {
    -errno.0
}

fn open(thread: &mut Thread, path: String, flags: i32, mode: i32) -> Outcome<i32> {
    let file = call(thread, || File::open_with(&path, flags as u32, mode as u32));
    Ok(file.map_or_else(negated, |file| OwnedFd::from(file).into_raw_fd()))
}

/// Programs expect one read of a file to fill their array, so it goes on while more is there.
fn read(thread: &mut Thread, fd: i32, array: Ref, start: i32, count: i32) -> Outcome<i32> {
    let mut piece = vec![0; count.clamp(0, MAX_TRANSFER) as usize];
    let mut done = 0;
    loop {
        piece.truncate((count - done) as usize);
        let got = match call(thread, || Fd(fd).read(&mut piece)) {
            Ok(got) => got,
            Err(errno) => return Ok(if done > 0 { done } else { negated(errno) }),
        };
        thread.write_array(array, start + done, &piece[..got])?;
        done += got as i32;
        if got < piece.len() || done >= count || Fd(fd).bytes_waiting().unwrap_or(0) == 0 {
            return Ok(done);
        }
    }
}

/// Writes all, unless an error comes between.
fn write(thread: &mut Thread, fd: i32, array: Ref, start: i32, count: i32) -> Outcome<i32> {
    let mut done = 0;
    while done < count {
        let piece = thread.read_array(array, start + done, (count - done).min(MAX_TRANSFER))?;
        match call(thread, || Fd(fd).write(&piece)) {
            Ok(written) => done += written as i32,
            Err(errno) => return Ok(if done > 0 { done } else { negated(errno) }),
        }
    }
    Ok(done)
}

fn set_echo(terminal: Fd, echoes: bool) -> sys::Result<bool> {
    let mut modes = Termios::get(terminal)?;
    let echoed = modes.local_flags & abi::ECHO != 0;
    modes.local_flags = modes.local_flags & !abi::ECHO | if echoes { abi::ECHO } else { 0 };
    modes.set(terminal).map(|()| echoed)
}

fn lseek(thread: &mut Thread, fd: i32, offset: i64, whence: i32) -> Outcome<i64> {
    let to = || match whence as u32 {
        abi::SEEK_SET => SeekFrom::Start(offset as u64),
        abi::SEEK_CUR => SeekFrom::Current(offset),
        _ => SeekFrom::End(offset),
    };
    let position = call(thread, || Fd(fd).seek(to()));
    Ok(position.map_or_else(|errno| negated(errno).into(), |at| at as i64))
}

fn stat(thread: &mut Thread, path: String, follows: bool, fields: Ref) -> Outcome<i32> {
    let stat = if follows {
        fs::metadata
    } else {
        fs::symlink_metadata
    };
    describe(thread, fields, || stat(&path))
}

/// Fills a `long[]` in the order that `libcore.io.Stat` reads it.
fn describe(
    thread: &mut Thread,
    fields: Ref,
    stat: impl FnMut() -> sys::Result<Metadata>,
) -> Outcome<i32> {
    let numbers = call(thread, stat).map(|file| {
        let modified = file.modified().as_millis() as u64;
        [file.mode.into(), file.size, modified, file.dev, file.ino]
    });
    fill(thread, fields, numbers)
}

fn statfs(thread: &mut Thread, path: String, fields: Ref) -> Outcome<i32> {
    let space = call(thread, || fs::space(&path));
    let numbers = space.map(|space| [space.total, space.available]);
    fill(thread, fields, numbers)
}

fn fill<const N: usize>(
    thread: &mut Thread,
    array: Ref,
    numbers: sys::Result<[u64; N]>,
) -> Outcome<i32> {
    if let Ok(numbers) = numbers {
        let bytes: Vec<u8> = numbers.into_iter().flat_map(u64::to_le_bytes).collect();
        thread.write_array(array, 0, &bytes)?;
    }
    Ok(status(numbers.map(drop)))
}

fn list(thread: &mut Thread, path: String) -> Outcome<Option<Ref>> {
    let names = call(thread, || fs::read_dir(&path)).ok();
    names.map(|names| thread.new_strings(&names)).transpose()
}
