//! `logcat -f`: the log in a file, and in the older ones `FILE.1`, `FILE.2` and so on.

use super::time;
use crate::failure::{About, Outcome};
use alloc::{format, string::String, vec};
use sys::abi::{O_APPEND, O_CREAT, O_WRONLY};
use sys::fs::{self, File};
use sys::{Errno, time::Duration};

/// How much of a file's end is searched for its last time.
const TAIL: u64 = 16 << 10;

pub struct FileSet<'a> {
    pub path: &'a str,
    /// The size at which a file becomes an old one.
    pub most_bytes: Option<u64>,
    /// How many old ones stay.
    pub kept: u16,
    /// What the files are of, such as a build. They are removed when it changes.
    pub id: Option<&'a str>,
}

fn unless_missing(result: sys::Result<()>) -> sys::Result<()> {
    result.or_else(|error| {
        if error == Errno::ENOENT {
            Ok(())
        } else {
            Err(error)
        }
    })
}

impl FileSet<'_> {
    /// The numbers all have as many digits as the last, so that the names sort.
    fn name(&self, age: u16) -> String {
        let digits = self.kept.ilog10() as usize + 1;
        match age {
            0 => self.path.into(),
            _ => format!("{}.{age:0digits$}", self.path),
        }
    }

    pub fn remove(&self) -> Outcome {
        let mut names = (0..=self.kept).map(|age| self.name(age));
        names.try_for_each(|name| unless_missing(fs::remove_file(&name)).about(name))
    }

    fn append(&self) -> Outcome<File> {
        File::open_with(self.path, O_WRONLY | O_APPEND | O_CREAT, 0o600).about(self.path)
    }
}

pub struct LogFile<'a> {
    set: &'a FileSet<'a>,
    file: File,
    size: u64,
}

impl<'a> LogFile<'a> {
    pub fn open(set: &'a FileSet<'a>) -> Outcome<Self> {
        if let Some(id) = set.id {
            let path = format!("{}.id", set.path);
            if fs::read(&path).is_ok_and(|old| old != id.as_bytes()) {
                set.remove()?;
            }
            fs::write(&path, id).about(path)?;
        }
        let file = set.append()?;
        let size = file.metadata()?.size;
        Ok(Self { set, file, size })
    }

    /// The moment after the last line that an earlier run has left, if its lines have times.
    pub fn end_time(&self) -> Option<Duration> {
        [0, 1].into_iter().find_map(|age| {
            let name = self.set.name(age);
            let size = fs::metadata(&name).ok().filter(|it| it.is_file())?.size;
            let mut tail = vec![0; size.min(TAIL) as usize];
            File::open(&name)
                .ok()?
                .read_at(&mut tail, size.saturating_sub(TAIL))
                .ok()?;
            let (text, year) = (String::from_utf8_lossy(&tail), time::this_year());
            let moments = text.lines().filter_map(|line| time::parse(line, year));
            // One in the future is of last year.
            let past = moments.filter(|moment| moment.time <= sys::time::since_epoch());
            past.map(|moment| moment.time + moment.precision).max()
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        let set = self.set;
        self.file.write_all(bytes).about(set.path)?;
        self.size += bytes.len() as u64;
        if set.most_bytes.is_some_and(|most| self.size >= most) {
            for age in (0..set.kept).rev() {
                unless_missing(fs::rename(&set.name(age), &set.name(age + 1))).about(set.path)?;
            }
            (self.file, self.size) = (set.append()?, 0);
        }
        Ok(())
    }
}
