//! The initrd's format: a cpio archive of the "newc" kind, as Linux documents it in
//! `driver-api/early-userspace/buffer-format`.
//!
//! ```text
//! "070701", 13 fields of 8 hex digits, name, NUL, padding to 4, data, padding to 4
//! ```
//!
//! Everything belongs to root and carries no time, so equal files give equal archives. A large
//! file's name is padded with NULs until its data begins a page, which the kernel then uses in
//! place.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::files;

const MAGIC: &[u8] = b"070701";
const HEADER_SIZE: usize = 110;
const PAGE_SIZE: usize = 4096;
/// Linux skips an entry with a longer name.
const MAX_NAME_SIZE: usize = 4096;
const TRAILER: &str = "TRAILER!!!";

const KIND: u32 = 0o170_000;
const FOLDER: u32 = 0o040_000;
const FILE: u32 = 0o100_000;
const SYMLINK: u32 = 0o120_000;

/// A file, folder or symlink.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Its kind and permissions, as in `st_mode`.
    pub mode: u32,
    /// Its group.
    pub gid: u32,
    /// A file's bytes or a symlink's target.
    pub data: Vec<u8>,
}

impl Entry {
    /// A file that all may read.
    pub fn file(data: impl Into<Vec<u8>>) -> Self {
        Self::new(FILE | 0o644, data)
    }

    /// A file that all may run.
    pub fn program(data: impl Into<Vec<u8>>) -> Self {
        Self::new(FILE | 0o755, data)
    }

    /// The same entry with other permissions, in another group.
    pub fn with_access(self, permissions: u32, gid: u32) -> Self {
        let mode = self.mode & KIND | permissions;
        Self { mode, gid, ..self }
    }

    /// A symlink.
    pub fn symlink(target: impl Into<Vec<u8>>) -> Self {
        Self::new(SYMLINK | 0o777, target)
    }

    /// A folder with these permissions.
    pub fn folder(permissions: u32) -> Self {
        Self::new(FOLDER | permissions, [])
    }

    fn new(mode: u32, data: impl Into<Vec<u8>>) -> Self {
        let data = data.into();
        Self { mode, gid: 0, data }
    }

    fn is_folder(&self) -> bool {
        self.mode & KIND == FOLDER
    }
}

/// A tree of entries. Sorting by path puts each folder before what it holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Archive(BTreeMap<String, Entry>);

impl Archive {
    /// Adds or replaces an entry, making the folders above it.
    pub fn insert(&mut self, path: &str, entry: Entry) {
        let path = path.trim_matches('/');
        if let Some((parent, _)) = path.rsplit_once('/')
            && !self.get(parent).is_some_and(Entry::is_folder)
        {
            self.insert(parent, Entry::folder(0o755));
        }
        if !entry.is_folder() && self.get(path).is_some_and(Entry::is_folder) {
            self.remove(path);
        }
        self.0.insert(path.into(), entry);
    }

    /// Looks an entry up.
    pub fn get(&self, path: &str) -> Option<&Entry> {
        self.0.get(path.trim_matches('/'))
    }

    /// Removes an entry and all below it, and returns whether it was there.
    pub fn remove(&mut self, path: &str) -> bool {
        let path = path.trim_matches('/');
        let below = format!("{path}/");
        self.0.retain(|other, _| !other.starts_with(&below));
        self.0.remove(path).is_some()
    }

    /// Lays a folder of the host over the archive's root.
    ///
    /// As in git, only the execute bit is taken from the host, so its umask does not matter.
    /// As with `cp -r`, a folder cannot take the place of a file, nor a file that of a folder.
    pub fn add_folder(&mut self, folder: &Path) -> Result<()> {
        self.add_folder_at(folder, "")
    }

    fn add_folder_at(&mut self, folder: &Path, prefix: &str) -> Result<()> {
        for source in files::list(folder)? {
            let name = source.file_name().and_then(|name| name.to_str());
            let name = name.with_context(|| format!("{} is not UTF-8", source.display()))?;
            let path = format!("{prefix}/{name}");
            let metadata = fs::symlink_metadata(&source)?;
            self.check_replacement(&path, &source, &metadata)?;
            if metadata.is_dir() {
                self.insert(&path, Entry::folder(0o755));
                self.add_folder_at(&source, &path)?;
            } else if metadata.is_symlink() {
                let target = fs::read_link(&source)?.into_os_string();
                self.insert(&path, Entry::symlink(target.into_vec()));
            } else if !metadata.is_file() {
                bail!("{} is no file, folder or symlink", source.display());
            } else if metadata.permissions().mode() & 0o100 != 0 {
                self.insert(&path, Entry::program(files::read(&source)?));
            } else {
                self.insert(&path, Entry::file(files::read(&source)?));
            }
        }
        Ok(())
    }

    /// Catches a slip that would otherwise show only as a system that does not start.
    fn check_replacement(&self, path: &str, source: &Path, new: &fs::Metadata) -> Result<()> {
        let (Some(old), source) = (self.get(path), source.display()) else {
            return Ok(());
        };
        match (old.is_folder(), new.is_dir()) {
            (true, false) if new.is_symlink() => {
                bail!("{source} is a symlink, and cannot replace the folder {path}")
            }
            (true, false) => bail!("{source} is a file, and cannot replace the folder {path}"),
            (false, true) => bail!("{source} is a folder, and cannot replace the file {path}"),
            // It may be meant, as a way to turn a service off.
            (false, false) if new.len() == 0 => {
                eprintln!("warning: {source} is empty, and replaces {path}")
            }
            _ => {}
        }
        Ok(())
    }

    /// The archive as a file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let trailer = Entry::new(0, []);
        let entries = self.0.iter().map(|(path, entry)| (path.as_str(), entry));
        let mut bytes = Vec::new();
        for (inode, (path, entry)) in (1..).zip(entries.chain([(TRAILER, &trailer)])) {
            let size = u32::try_from(entry.data.len());
            let size = size.with_context(|| format!("/{path} is larger than 4 GiB"))?;
            let mut name = format!("{path}\0").into_bytes();
            let aligned = (bytes.len() + HEADER_SIZE + name.len()).next_multiple_of(PAGE_SIZE)
                - bytes.len()
                - HEADER_SIZE;
            if entry.data.len() >= 2 * PAGE_SIZE && aligned <= MAX_NAME_SIZE {
                name.resize(aligned, 0);
            }
            let name_size = name.len() as u32;
            bytes.extend(MAGIC);
            // Inode, mode, uid, gid, links, time, size, four device numbers, name size, checksum.
            for field in [
                inode, entry.mode, 0, entry.gid, 1, 0, size, 0, 0, 0, 0, name_size, 0,
            ] {
                write!(bytes, "{field:08x}")?;
            }
            for part in [&name, &entry.data] {
                bytes.extend_from_slice(part);
                bytes.resize(bytes.len().next_multiple_of(4), 0);
            }
        }
        Ok(bytes)
    }

    /// Reads what [`Self::to_bytes`] wrote.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut archive = Self::default();
        let mut at = 0;
        let mut take = |size: usize, align: usize| {
            let part = bytes.get(at..).and_then(|rest| rest.get(..size));
            at = (at + size).next_multiple_of(align);
            part.context("the cpio archive is cut short")
        };
        loop {
            let header = take(HEADER_SIZE, 1)?;
            ensure!(header.starts_with(MAGIC), "not a newc cpio archive");
            let field = |index: usize| -> Result<u32> {
                let digits = str::from_utf8(&header[MAGIC.len() + 8 * index..][..8])?;
                u32::from_str_radix(digits, 16).context("a cpio header is damaged")
            };
            let path = str::from_utf8(take(field(11)? as usize, 4)?)?.trim_end_matches('\0');
            if path == TRAILER {
                return Ok(archive);
            }
            let (mode, gid) = (field(1)?, field(3)?);
            let data = take(field(6)? as usize, 4)?.into();
            archive.insert(path, Entry { mode, gid, data });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::TempDir;

    fn sample() -> Archive {
        let mut archive = Archive::default();
        archive.insert("/system/bin/toolbox", Entry::program("12345"));
        archive.insert("/system/bin/ls", Entry::symlink("toolbox"));
        let run_as = Entry::program("678").with_access(0o4750, 2000);
        archive.insert("/system/bin/run-as", run_as);
        archive.insert("/system.txt", Entry::file(""));
        archive
    }

    #[test]
    fn an_archive_survives_the_round_trip_and_any_cut_is_noticed() {
        let bytes = sample().to_bytes().unwrap();
        assert_eq!(Archive::parse(&bytes).unwrap(), sample());
        for length in 0..bytes.len() - 4 {
            assert!(Archive::parse(&bytes[..length]).is_err(), "{length}");
        }
    }

    #[test]
    fn a_file_that_replaces_a_folder_takes_its_contents_away() {
        let mut archive = sample();
        archive.insert("system", Entry::file("x"));
        assert_eq!(Vec::from_iter(archive.0.keys()), ["system", "system.txt"]);
    }

    #[test]
    fn an_overlay_that_mistakes_a_folder_for_a_file_or_the_reverse_is_refused_by_name() {
        let refusal = |make: &dyn Fn(&Path)| {
            let overlay = TempDir::new().unwrap();
            make(overlay.path());
            let error = sample().add_folder(overlay.path()).unwrap_err().to_string();
            error.replace(overlay.path().to_str().unwrap(), "OVERLAY")
        };
        assert_eq!(
            refusal(&|root| fs::write(root.join("system"), "x").unwrap()),
            "OVERLAY/system is a file, and cannot replace the folder /system"
        );
        assert_eq!(
            refusal(&|root| std::os::unix::fs::symlink("../mine", root.join("system")).unwrap()),
            "OVERLAY/system is a symlink, and cannot replace the folder /system"
        );
        assert_eq!(
            refusal(&|root| fs::create_dir_all(root.join("system.txt")).unwrap()),
            "OVERLAY/system.txt is a folder, and cannot replace the file /system.txt"
        );
    }

    #[test]
    fn an_overlay_replaces_files_and_keeps_their_neighbours() {
        let overlay = TempDir::new().unwrap();
        files::update(&overlay.path().join("system/bin/ls"), b"mine").unwrap();
        files::update(&overlay.path().join("system/bin/run-as"), b"plain").unwrap();
        let mut archive = sample();
        archive.add_folder(overlay.path()).unwrap();
        assert_eq!(archive.get("/system/bin/ls"), Some(&Entry::file("mine")));
        let run_as = archive.get("/system/bin/run-as");
        assert_eq!(run_as, Some(&Entry::file("plain")), "no mode is inherited");
        assert!(archive.get("/system/bin/toolbox").is_some());
    }
}
