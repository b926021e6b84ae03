//! Reads the initrd's format, a "newc" cpio archive. Linux: `init/initramfs.c`.
//!
//! ```text
//! "070701", 13 fields of 8 hex digits, name, NUL, padding to 4, data, padding to 4
//! ```
//!
//! Archives may follow one another, with zeros between them; a later file replaces an earlier one.

use core::fmt;
use core::ops::Range;

const HEADER_SIZE: usize = 110;
const TRAILER: &[u8] = b"TRAILER!!!";

/// A file, directory, link or device node.
pub struct Entry<'a> {
    /// As the archive has it, without the NUL.
    pub path: &'a [u8],
    /// With [`Self::archive`], tells which entries are names of one file.
    pub inode: u32,
    /// How many archives came before this one.
    pub archive: usize,
    /// Its type and permissions, as in `st_mode`.
    pub mode: u32,
    /// Its owner.
    pub uid: u32,
    /// Its group.
    pub gid: u32,
    /// How many names it has.
    pub links: u32,
    /// In seconds since 1970.
    pub modified: u32,
    /// A device node's driver.
    pub major: u32,
    /// Which of that driver's devices it is.
    pub minor: u32,
    /// Where its bytes are in the archive.
    pub data: Range<usize>,
}

/// Why an archive cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// It starts as gzip, zstd, xz or lz4 does.
    Compressed,
    /// It starts as nothing that is known.
    NotCpio,
    /// At this offset.
    BadHeader(usize),
    /// It ends before its trailer.
    CutShort,
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Compressed => write!(f, "is compressed; give a plain cpio archive"),
            Self::NotCpio => write!(f, "is not a newc cpio archive"),
            Self::BadHeader(at) => write!(f, "is damaged: bad cpio header at byte {at}"),
            Self::CutShort => write!(f, "is damaged: the cpio archive is cut short"),
        }
    }
}

/// A place in an archive.
pub struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    archive: usize,
    after_trailer: bool,
}

impl<'a> Reader<'a> {
    /// At the first entry.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            at: 0,
            archive: 0,
            after_trailer: false,
        }
    }

    /// The next entry, or `None` after the last trailer.
    pub fn next_entry(&mut self) -> Result<Option<Entry<'a>>, Damage> {
        loop {
            if self.after_trailer {
                let rest = self.bytes.get(self.at..).unwrap_or_default();
                match rest.iter().position(|&byte| byte != 0) {
                    Some(zeros) => self.at += zeros,
                    None => return Ok(None),
                }
            }
            let entry = self.read()?;
            self.after_trailer = entry.path == TRAILER;
            if !self.after_trailer {
                return Ok(Some(entry));
            }
            self.archive += 1;
        }
    }

    fn read(&mut self) -> Result<Entry<'a>, Damage> {
        let (bytes, start) = (self.bytes, self.at);
        match bytes.get(start..).unwrap_or_default() {
            [b'0', b'7', b'0', b'7', b'0', b'1' | b'2', ..] => {}
            // gzip, zstd, xz and lz4.
            [0x1f, 0x8b, ..] | [0x28, 0xb5, ..] | [0xfd, b'7', ..] | [0x02, 0x21, ..] => {
                return Err(Damage::Compressed);
            }
            _ if start == 0 => return Err(Damage::NotCpio),
            rest if rest.len() < HEADER_SIZE => return Err(Damage::CutShort),
            _ => return Err(Damage::BadHeader(start)),
        }
        let header = &bytes[self.take(HEADER_SIZE)?];
        let mut fields = [0; 13];
        for (field, digits) in fields.iter_mut().zip(header[6..].chunks(8)) {
            let add = |sum: u32, &digit: &u8| Some(sum << 4 | char::from(digit).to_digit(16)?);
            let number = digits.iter().try_fold(0, add);
            *field = number.ok_or(Damage::BadHeader(start))?;
        }
        // Left out: the two numbers of the disk that it was on, and a checksum.
        let [inode, mode, uid, gid, links, modified, size, ..] = fields;
        let [.., major, minor, name_size, _] = fields;
        let name = &bytes[self.take(name_size as usize)?];
        let end = name.iter().position(|&byte| byte == 0);
        let path = &name[..end.ok_or(Damage::BadHeader(start))?];
        self.at = self.at.next_multiple_of(4);
        let data = self.take(size as usize)?;
        self.at = self.at.next_multiple_of(4);
        Ok(Entry {
            path,
            inode,
            archive: self.archive,
            mode,
            uid,
            gid,
            links,
            modified,
            major,
            minor,
            data,
        })
    }

    fn take(&mut self, len: usize) -> Result<Range<usize>, Damage> {
        let range = self.at..self.at + len;
        self.bytes.get(range.clone()).ok_or(Damage::CutShort)?;
        self.at = range.end;
        Ok(range)
    }
}
