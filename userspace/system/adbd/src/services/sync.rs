//! `adb push` and `adb pull`. Android: `file_sync_service.cpp`.
//!
//! A message is four letters and a little-endian word, which is mostly the length of what follows.
//!
//! Differs from Android: a pushed file takes its name only when all of it has come, so a push that
//! fails leaves the old file whole. One that succeeds is on the disk.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use core::cell::Cell;

use sys::abi::{O_CREAT, O_EXCL, O_NOCTTY, O_NONBLOCK, O_RDONLY, O_WRONLY, S_IFLNK, S_IFMT};
use sys::fs::{self, File, Metadata};
use sys::poll::{READABLE, WRITABLE};
use sys::time::Duration;
use sys::{Errno, thread};

use crate::stream::Client;

const MAX_PATH: usize = 1024;
const MAX_DATA: usize = 64 << 10;
/// A path may name a pipe or a device, which must not hold a session whose client has left.
const WITHOUT_WAITING: u32 = O_NONBLOCK | O_NOCTTY;

/// Why the session ends. The client prints it.
struct Failure(String);

type Result<T> = core::result::Result<T, Failure>;

impl From<Errno> for Failure {
    fn from(error: Errno) -> Self {
        Self(format!("{error}"))
    }
}

fn during(what: &str) -> impl Fn(Errno) -> Failure {
    move |error| Failure(format!("{what}: {error}"))
}

struct Session<'a> {
    client: &'a Client,
    /// Whether the client is in the middle of sending a file.
    is_sending: Cell<bool>,
}

pub fn serve(client: &Client) {
    let session = Session {
        client,
        is_sending: Cell::new(false),
    };
    loop {
        match session.serve_one() {
            Ok(true) => {}
            Ok(false) => return,
            Err(Failure(why)) => {
                _ = session.send(b"FAIL", &[why.len() as u32], why.as_bytes());
                // The client reads the answer only when it has sent all that it meant to.
                if session.is_sending.get() {
                    _ = session.receive(|_| Ok(()));
                }
                return;
            }
        }
    }
}

impl Session<'_> {
    fn header(&self) -> Result<([u8; 4], u32)> {
        let mut header = [[0; 4]; 2];
        self.client.read_exact(header.as_flattened_mut())?;
        Ok((header[0], u32::from_le_bytes(header[1])))
    }

    fn bytes(&self, len: u32, limit: usize, what: &str) -> Result<Vec<u8>> {
        if len as usize > limit {
            return Err(Failure(format!("{what} too long")));
        }
        let mut bytes = vec![0; len as usize];
        self.client.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn send(&self, id: &[u8; 4], words: &[u32], data: &[u8]) -> Result<()> {
        let mut message = Vec::from(*id);
        message.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        message.extend_from_slice(data);
        Ok(self.client.send(&message)?)
    }

    /// Serves a request, and returns whether more may follow.
    fn serve_one(&self) -> Result<bool> {
        let (id, len) = self.header()?;
        let path = text(self.bytes(len, MAX_PATH, "path")?)?;
        match &id {
            b"STAT" => self.send(
                &id,
                &fs::symlink_metadata(&path).as_ref().map_or([0; 3], summary),
                &[],
            )?,
            b"STA2" => self.describe(&id, fs::metadata(&path))?,
            b"LST2" => self.describe(&id, fs::symlink_metadata(&path))?,
            b"LIST" => self.list(&path)?,
            b"RECV" => self.pull(&path)?,
            b"SEND" => self.push(&path)?,
            b"QUIT" => return Ok(false),
            _ => return Err(Failure(format!("unknown command {}", id.escape_ascii()))),
        }
        Ok(true)
    }

    fn describe(&self, id: &[u8; 4], metadata: sys::Result<Metadata>) -> Result<()> {
        let it = match metadata {
            Ok(metadata) => metadata,
            Err(error) => return self.send(id, &[error.0 as u32], &[0; 64]),
        };
        let pair = |low: u32, high: u32| u64::from(low) | u64::from(high) << 32;
        let time = it.modified().as_secs();
        let fields = [
            it.dev,
            it.ino,
            pair(it.mode, it.nlink),
            pair(it.uid, it.gid),
            it.size,
            time,
            time,
            time,
        ];
        self.send(id, &[0], fields.map(u64::to_le_bytes).as_flattened())
    }

    fn list(&self, path: &str) -> Result<()> {
        // The protocol has no way to say that a directory cannot be read.
        for name in fs::read_dir(path).unwrap_or_default() {
            if let Ok(metadata) = fs::symlink_metadata(&format!("{path}/{name}")) {
                let [mode, size, time] = summary(&metadata);
                self.send(
                    b"DENT",
                    &[mode, size, time, name.len() as u32],
                    name.as_bytes(),
                )?;
            }
        }
        self.send(b"DONE", &[0; 4], &[])
    }

    fn pull(&self, path: &str) -> Result<()> {
        let file = File::open_with(path, O_RDONLY | WITHOUT_WAITING, 0);
        let file = file.map_err(during("open failed"))?;
        let mut data = vec![0; MAX_DATA];
        loop {
            match file.read(&mut data) {
                Ok(0) => return self.send(b"DONE", &[0], &[]),
                Ok(len) => self.send(b"DATA", &[len as u32], &data[..len])?,
                Err(Errno::EAGAIN) => self.client.wait_for(*file, READABLE)?,
                Err(error) => return Err(during("read failed")(error)),
            }
        }
    }

    fn write_to_device(&self, device: &File, mut data: &[u8]) -> sys::Result<()> {
        while !data.is_empty() {
            match device.write(data) {
                Err(Errno::EAGAIN) => self.client.wait_for(**device, WRITABLE)?,
                written => data = &data[written?..],
            }
        }
        Ok(())
    }

    fn push(&self, path_and_mode: &str) -> Result<()> {
        self.is_sending.set(true);
        let parsed = path_and_mode
            .rsplit_once(',')
            .and_then(|(path, mode)| Some((path, mode.parse().ok()?)));
        let (path, mode): (_, u32) = parsed.ok_or(Failure("bad mode".into()))?;
        if fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir())
            && mode & S_IFMT != S_IFLNK
        {
            let device = File::open_with(path, O_WRONLY | WITHOUT_WAITING, 0);
            let device = device.map_err(during("couldn't open file"))?;
            self.receive(|data| self.write_to_device(&device, data))?;
            return self.send(b"OKAY", &[0], &[]);
        }
        let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        if !folder.is_empty() && !fs::exists(folder) {
            fs::create_dir_all(folder, 0o775).map_err(during("secure_mkdirs failed"))?;
        }
        let draft = format!("{folder}.adb-push-{}", thread::id());
        _ = fs::remove_file(&draft);
        let renamed = |()| fs::rename(&draft, path).map_err(during("couldn't create file"));
        self.write_draft(&draft, mode)
            .and_then(renamed)
            .inspect_err(|_| _ = fs::remove_file(&draft))?;
        state_file::sync_name(path)?;
        self.send(b"OKAY", &[0], &[])
    }

    fn write_draft(&self, draft: &str, mode: u32) -> Result<()> {
        if mode & S_IFMT == S_IFLNK {
            let mut target = Vec::new();
            self.receive(|data| {
                target.extend_from_slice(data);
                if target.len() > MAX_DATA {
                    Err(Errno::ENAMETOOLONG)
                } else {
                    Ok(())
                }
            })?;
            return fs::symlink(text(target)?.trim_end_matches('\0'), draft)
                .map_err(during("symlink failed"));
        }
        let file = File::open_with(draft, O_WRONLY | O_CREAT | O_EXCL, 0o600)
            .map_err(during("couldn't create file"))?;
        let modified = self.receive(|data| file.write_all(data))?;
        // As on Android, everybody gets the owner's rights, so that the package manager can read
        // it.
        let with_group = mode & 0o777 | mode >> 3 & 0o70;
        fs::set_permissions(draft, with_group | with_group >> 3 & 0o7)?;
        fs::set_modified(draft, modified)?;
        Ok(file.sync_all()?)
    }

    /// Passes a file's pieces to `write`, and returns its time.
    fn receive(&self, mut write: impl FnMut(&[u8]) -> sys::Result<()>) -> Result<Duration> {
        loop {
            let header = self.header()?;
            self.is_sending.set(header.0 == *b"DATA");
            match header {
                (id, len) if id == *b"DATA" => {
                    write(&self.bytes(len, MAX_DATA, "data message")?)
                        .map_err(during("write failed"))?;
                }
                (id, time) if id == *b"DONE" => return Ok(Duration::from_secs(time.into())),
                _ => return Err(Failure("invalid data message".into())),
            }
        }
    }
}

fn text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|_| Failure("the name is not UTF-8".into()))
}

/// What the first version of the protocol says of a file.
fn summary(metadata: &Metadata) -> [u32; 3] {
    [
        metadata.mode,
        metadata.size as u32,
        metadata.modified().as_secs() as u32,
    ]
}
