//! Points descriptors elsewhere for the time of one command.

use super::Shell;
use crate::language::expand;
use crate::language::syntax::{Redirect, Target};
use alloc::{format, string::String, vec::Vec};
use sys::abi::{O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY};
use sys::fd::{Fd, OwnedFd};
use sys::fs::File;

/// Scripts name descriptors by one digit, so the shell keeps its own above those.
const FIRST_PRIVATE: i32 = 10;

/// What descriptors were before, which they are again when this is dropped.
#[derive(Default)]
pub struct Saved(Vec<(Fd, Option<OwnedFd>)>);

impl Saved {
    /// Lets the changes last.
    pub fn forget(&mut self) {
        self.0.clear();
    }
}

impl Drop for Saved {
    fn drop(&mut self) {
        while let Some((fd, before)) = self.0.pop() {
            let _ = before.map_or_else(|| fd.close(), |before| before.duplicate_to(fd));
        }
    }
}

impl Shell {
    pub(super) fn redirect(&mut self, all: &[Redirect], saved: &mut Saved) -> Result<(), String> {
        for Redirect { fd, target } in all {
            let fd = Fd(*fd);
            saved.0.push((fd, fd.duplicate_from(FIRST_PRIVATE).ok()));
            let Some(source) = self.open(target)? else {
                let _ = fd.close();
                continue;
            };
            let moved = source.duplicate_to(fd);
            moved.map_err(|error| format!("{}: {error}", fd.0))?;
            if *source == fd {
                source.into_raw_fd();
            }
        }
        Ok(())
    }

    /// The file that a descriptor is to be, or `None` if it is to be closed.
    fn open(&mut self, target: &Target) -> Result<Option<OwnedFd>, String> {
        let (word, flags) = match target {
            Target::Read(word) => (word, O_RDONLY),
            Target::Write(word) => (word, O_WRONLY | O_CREAT | O_TRUNC),
            Target::Append(word) => (word, O_WRONLY | O_CREAT | O_APPEND),
            Target::ReadWrite(word) => (word, O_RDWR | O_CREAT),
            Target::Duplicate(word) => return duplicate(&expand::text(word, self)?),
            Target::Text(word) => {
                let text = word
                    .get()
                    .map(|word| expand::text(word, self))
                    .transpose()?;
                let file = File::in_memory("here-document").and_then(|file| {
                    file.write_all(text.unwrap_or_default().as_bytes())?;
                    file.seek(sys::fd::SeekFrom::Start(0)).map(|_| file)
                });
                return file
                    .map(|file| Some(file.into()))
                    .map_err(|error| format!("<<: {error}"));
            }
        };
        let path = expand::text(word, self)?;
        let verb = if flags == O_RDONLY { "open" } else { "create" };
        match path.as_str() {
            "/dev/stdin" => duplicate("0"),
            "/dev/stdout" => duplicate("1"),
            "/dev/stderr" => duplicate("2"),
            _ => File::open_with(&path, flags, 0o666)
                .map(|file| Some(file.into()))
                .map_err(|error| format!("can't {verb} {path}: {error}")),
        }
    }
}

fn duplicate(number: &str) -> Result<Option<OwnedFd>, String> {
    if number == "-" {
        return Ok(None);
    }
    let copy = Fd(number.parse().unwrap_or(-1)).duplicate_from(FIRST_PRIVATE);
    copy.map(Some).map_err(|error| format!("{number}: {error}"))
}
