//! The zip archive, as PKWARE's APPNOTE.TXT describes it. Android: `libziparchive`.
//!
//! ```text
//! | local header, data | local header, data | … | central directory | end record | comment |
//! ```
//!
//! The end record leads to the directory, and the directory to each file. Only the directory's
//! sizes count: a local header may leave its own empty.
//!
//! `rawzip` parses the directory. Without `std` it takes only what is all in memory, so the steps
//! that reach into a file of any size, to its end record and to each entry's data, are here.

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};
use core::ops::Range;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord};

use crate::chunk::{u16_at, u32_at};
use crate::limits::{MAX_APK_SIZE, MAX_DIRECTORY_SIZE, MAX_UNPACKED_SIZE};
use crate::{Failure, Reason, Result, Source};

const END_RECORD_SIGNATURE: &[u8] = b"PK\x05\x06";
const END_RECORD_SIZE: usize = 22;
const DIRECTORY_RECORD_SIZE: usize = 46;
const LOCAL_HEADER_SIZE: usize = 30;
/// How much is read or unpacked at a time.
const PIECE_SIZE: usize = 32 << 10;

/// An open APK.
pub struct Apk<S> {
    source: S,
    entries: BTreeMap<String, Entry>,
    /// Where the files end and the directory begins.
    directory_offset: u64,
}

/// One file of an APK.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Its size, unpacked.
    pub size: usize,
    packed_size: u32,
    method: CompressionMethod,
    pub(crate) crc: u32,
    header_offset: u32,
}

impl Entry {
    /// `None` if it claims a size or a place beyond 4 GiB, as ZIP64 lets it.
    fn new(record: &ZipFileHeaderRecord) -> Option<Self> {
        Some(Self {
            size: u32::try_from(record.uncompressed_size_hint()).ok()? as usize,
            packed_size: record.compressed_size_hint().try_into().ok()?,
            method: record.compression_method(),
            crc: record.crc32(),
            header_offset: record.local_header_offset().try_into().ok()?,
        })
    }
}

impl<S: Source> Apk<S> {
    /// Reads the list of files.
    pub fn open(source: S) -> Result<Self> {
        let size = source.size()?;
        Failure::check_size("the APK", size, MAX_APK_SIZE)?;
        let directory = find_directory(&source, size)?;
        let entries = read_directory(&source, &directory)?;
        Ok(Self {
            source,
            entries,
            directory_offset: directory.start,
        })
    }

    /// What the bytes are read from.
    pub fn source(&self) -> &S {
        &self.source
    }

    /// The names of the files, sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// The file `name`.
    pub fn entry(&self, name: &str) -> Result<&Entry> {
        let missing = || Reason::INVALID_APK.because(format_args!("the APK has no {name}"));
        self.entries.get(name).ok_or_else(missing)
    }

    /// Where in the source a file lies, unless it is compressed.
    pub fn stored_range(&self, name: &str) -> Result<Option<Range<u64>>> {
        let entry = self.entry(name)?;
        let range = self.packed_range(name, entry)?;
        Ok((entry.method == CompressionMethod::STORE).then_some(range))
    }

    /// A whole file, unpacked and checked.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        self.read_at_most(name, MAX_UNPACKED_SIZE)
    }

    /// The same, unless it is larger than `limit`.
    pub fn read_at_most(&self, name: &str, limit: usize) -> Result<Vec<u8>> {
        let size = self.entry(name)?.size;
        Failure::check_size(name, size as u64, limit as u64)?;
        let mut bytes = Vec::new();
        let no_room = |_| Reason::INSUFFICIENT_STORAGE.because(format!("no memory for {name}"));
        bytes.try_reserve_exact(size).map_err(no_room)?;
        self.stream(name, &mut |piece| bytes.extend_from_slice(piece))?;
        Ok(bytes)
    }

    /// A part of a file. If that is stored, no more of it is read.
    pub(crate) fn read_part(&self, name: &str, start: usize, length: usize) -> Result<Vec<u8>> {
        let size = self.entry(name)?.size;
        if start > size || length > size - start {
            return Err(Failure::damaged(name));
        }
        let mut part = Vec::new();
        if let Some(stored) = self.stored_range(name)? {
            part.resize(length, 0);
            let offset = stored.start + start as u64;
            return self.source.read_exact_at(&mut part, offset).map(|()| part);
        }
        let mut to_skip = start;
        self.stream(name, &mut |piece| {
            let wanted = piece.get(to_skip..).unwrap_or_default();
            to_skip = to_skip.saturating_sub(piece.len());
            part.extend(wanted.iter().take(length - part.len()));
        })?;
        Ok(part)
    }

    /// Unpacks a file piece by piece, never more than its stated size, and checks it at the end.
    pub(crate) fn stream(&self, name: &str, sink: &mut dyn FnMut(&[u8])) -> Result<()> {
        let entry = self.entry(name)?;
        Failure::check_size(name, entry.size as u64, MAX_UNPACKED_SIZE as u64)?;
        let packed = self.packed_range(name, entry)?;
        let mut inflater = match entry.method {
            CompressionMethod::STORE => None,
            CompressionMethod::DEFLATE => Some(InflateState::new_boxed(DataFormat::Raw)),
            _ => {
                let message = format!("{name} is neither stored nor deflated");
                return Err(Reason::INVALID_APK.because(message));
            }
        };
        let (mut left, mut crc) = (entry.size, crc32fast::Hasher::new());
        let mut take = |piece: &[u8]| {
            left = left.checked_sub(piece.len())?;
            crc.update(piece);
            sink(piece);
            Some(())
        };
        let mut buffer = vec![0; PIECE_SIZE.min(entry.packed_size as usize)];
        for offset in packed.clone().step_by(PIECE_SIZE) {
            let piece = &mut buffer[..PIECE_SIZE.min((packed.end - offset) as usize)];
            self.source.read_exact_at(piece, offset)?;
            match &mut inflater {
                Some(state) => inflate_piece(state, piece, &mut take),
                None => take(piece),
            }
            .ok_or_else(|| Failure::damaged(name))?;
        }
        let whole = left == 0 && crc.finalize() == entry.crc;
        whole.then_some(()).ok_or_else(|| Failure::damaged(name))
    }

    fn packed_range(&self, name: &str, entry: &Entry) -> Result<Range<u64>> {
        let mut header = [0; LOCAL_HEADER_SIZE];
        let offset = u64::from(entry.header_offset);
        self.source.read_exact_at(&mut header, offset)?;
        let length = |at| u64::from(u16_at(&header, at).unwrap_or_default());
        let start = offset + LOCAL_HEADER_SIZE as u64 + length(26) + length(28);
        let end = start + u64::from(entry.packed_size);
        let sound = header.starts_with(b"PK\x03\x04") && end <= self.directory_offset;
        let range = sound.then_some(start..end);
        range.ok_or_else(|| Failure::damaged(name))
    }
}

/// Where the end record says that the directory lies.
fn find_directory(source: &impl Source, size: u64) -> Result<Range<u64>> {
    // Few archives have a comment, so the first try reads only the end record.
    for longest_comment in [0, u64::from(u16::MAX)] {
        let start = size.saturating_sub(END_RECORD_SIZE as u64 + longest_comment);
        let mut tail = vec![0; (size - start) as usize];
        source.read_exact_at(&mut tail, start)?;
        let mut records = tail.windows(END_RECORD_SIZE).rev();
        if let Some(record) = records.find(|record| record.starts_with(END_RECORD_SIGNATURE))
            && let Some((length, offset)) = u32_at(record, 12).zip(u32_at(record, 16))
        {
            return Ok(offset.into()..u64::from(offset) + u64::from(length));
        }
    }
    Err(Reason::NOT_APK.because("the file is no zip archive, or it is cut short"))
}

fn read_directory(source: &impl Source, place: &Range<u64>) -> Result<BTreeMap<String, Entry>> {
    let size = place.end - place.start;
    Failure::check_size("the list of files", size, MAX_DIRECTORY_SIZE as u64)?;
    // With an end record of zeros after it, the directory is an archive that begins with it.
    let mut archive = vec![0; size as usize + END_RECORD_SIZE];
    let (directory, end_record) = archive.split_at_mut(size as usize);
    source.read_exact_at(directory, place.start)?;
    end_record[..END_RECORD_SIGNATURE.len()].copy_from_slice(END_RECORD_SIGNATURE);

    let damaged = || Failure::damaged("the list of files");
    let records = ZipArchive::from_slice(&archive).map_err(|_| damaged())?;
    let mut entries = BTreeMap::new();
    let mut read = 0;
    for record in records.entries() {
        let record = record.map_err(|_| damaged())?;
        let name = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
        let entry = Entry::new(&record).ok_or_else(damaged)?;
        // Two readers might each take another of the two.
        if entries.insert(name, entry).is_some() {
            return Err(Reason::INVALID_APK.because("two files have the same name"));
        }
        // A record ends with its name, its extra fields and its comment, whose lengths it gives.
        let length = |at| usize::from(u16_at(&archive, read + at).unwrap_or_default());
        read += DIRECTORY_RECORD_SIZE + length(28) + length(30) + length(32);
    }
    // `rawzip` stops at what looks like a signature, which would hide the files after it.
    (read as u64 == size).then_some(entries).ok_or_else(damaged)
}

fn inflate_piece(
    state: &mut InflateState,
    mut input: &[u8],
    take: &mut impl FnMut(&[u8]) -> Option<()>,
) -> Option<()> {
    let mut output = [0; 4096];
    loop {
        let step = inflate(state, input, &mut output, MZFlush::None);
        input = &input[step.bytes_consumed..];
        take(&output[..step.bytes_written])?;
        let progress = step.bytes_consumed + step.bytes_written > 0;
        // Bad data stops it too. The size and the checksum then give that away.
        if step.status != Ok(MZStatus::Ok) || !progress {
            return Some(());
        }
    }
}
