//! An APK's DEX files, and the file that holds them unpacked. Android: `VdexFile`, and
//! `OatFileAssistant`, which finds one and judges it.
//!
//! Deflated code cannot be mapped, so each process would need a copy of its own. installd unpacks
//! it once, into a *vdex* file, whose pages all processes share:
//!
//! ```text
//! | magic | count | CRC-32 and size of each | why it was made | classes.dex | classes2.dex | …
//! ```
//!
//! The APK's list of files determines the length, and all that stands before the reason. A file
//! that differs in either is stale, and is not used.
//!
//! Differs from Android: the format is ours, and no `.odex` lies beside it, as nothing is compiled.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use crate::limits::{MAX_DEX_FILES, MAX_DEX_SIZE};
use crate::{Apk, CLASSES, Failure, Reason, Result, Source};

/// Where the vdex of an APK goes that has no folder of its own in `/data/app`.
pub const DALVIK_CACHE: &str = "/data/dalvik-cache/arm64";
const CACHE_SUFFIX: &str = "@classes.vdex";

const MAGIC: &[u8] = b"vdexM01\0";
const REASON_SIZE: usize = 12;
/// A DEX file's tables are read in place, as words.
const ALIGNMENT: usize = 4;

/// Where the vdex of the APK at an absolute path belongs.
pub fn path_for(apk: &str) -> String {
    match apk.rsplit_once('/') {
        Some((folder, file)) if folder.starts_with("/data/app/") => {
            let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
            format!("{folder}/oat/arm64/{stem}.vdex")
        }
        _ => {
            let flat = apk.trim_start_matches('/').replace('/', "@");
            format!("{DALVIK_CACHE}/{flat}{CACHE_SUFFIX}")
        }
    }
}

/// The APK that a file of this name in [`DALVIK_CACHE`] was made of.
pub fn apk_for(name: &str) -> Option<String> {
    let flat = name.strip_suffix(CACHE_SUFFIX)?;
    Some(format!("/{}", flat.replace('@', "/")))
}

/// One DEX file of an APK.
pub struct Dex {
    /// Its name there.
    pub name: String,
    /// Where it lies in the APK, if it can be mapped from there as it is.
    pub in_apk: Option<Range<usize>>,
    /// Where it lies in the vdex.
    pub in_vdex: Range<usize>,
}

/// What an APK's vdex must be like.
pub struct Vdex {
    /// `classes.dex`, `classes2.dex` and so on, up to the first number that is missing.
    pub files: Vec<Dex>,
    /// Its length.
    pub size: usize,
    header: Vec<u8>,
}

impl Vdex {
    /// Unpacks nothing, so an APK that is past the limits costs little.
    pub fn of(apk: &Apk<impl Source>) -> Result<Self> {
        let later = (2..).map(|number| format!("classes{number}.dex"));
        let names = [CLASSES.into()].into_iter().chain(later);
        let entries = Vec::from_iter(names.map_while(|name| Some((*apk.entry(&name).ok()?, name))));
        if entries.len() > MAX_DEX_FILES {
            let count = entries.len();
            let why = format_args!("it has {count} DEX files, and the limit is {MAX_DEX_FILES}");
            return Err(Reason::INVALID_APK.because(why));
        }
        let total = entries.iter().map(|(entry, _)| entry.size as u64).sum();
        Failure::check_size("its DEX code, unpacked,", total, MAX_DEX_SIZE as u64)?;

        let mut header = [MAGIC, &(entries.len() as u32).to_le_bytes()].concat();
        for (entry, _) in &entries {
            header.extend(entry.crc.to_le_bytes());
            header.extend((entry.size as u32).to_le_bytes());
        }
        let (mut files, mut size) = (Vec::new(), header.len() + REASON_SIZE);
        for (entry, name) in entries {
            let stored = apk.stored_range(&name)?;
            let stored = stored.map(|at| at.start as usize..at.end as usize);
            let start = size.next_multiple_of(ALIGNMENT);
            size = start + entry.size;
            files.push(Dex {
                name,
                in_apk: stored.filter(|at| at.start.is_multiple_of(ALIGNMENT)),
                in_vdex: start..size,
            });
        }
        Ok(Self {
            files,
            size,
            header,
        })
    }

    /// False if all the code can be mapped from the APK itself.
    pub fn is_needed(&self) -> bool {
        self.files.iter().any(|dex| dex.in_apk.is_none())
    }

    /// Gives `sink` the vdex, piece by piece. It fails if a file's size or CRC is not as listed.
    pub fn write(
        &self,
        apk: &Apk<impl Source>,
        reason: &str,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        let padded = reason.bytes().chain(core::iter::repeat(0));
        sink(&self.header);
        sink(&Vec::from_iter(padded.take(REASON_SIZE)));
        let mut end = self.header.len() + REASON_SIZE;
        for dex in &self.files {
            sink(&[0; ALIGNMENT][..dex.in_vdex.start - end]);
            apk.stream(&dex.name, sink)?;
            end = dex.in_vdex.end;
        }
        Ok(())
    }

    /// Why `file` was made, if it is this vdex. `None` if it is stale or cut short.
    pub fn recognise(&self, file: &impl Source) -> Option<String> {
        let mut start = alloc::vec![0; self.header.len() + REASON_SIZE];
        file.read_exact_at(&mut start, 0).ok()?;
        let reason = start.strip_prefix(self.header.as_slice())?;
        let reason = String::from_utf8_lossy(reason);
        (file.size() == Ok(self.size as u64)).then(|| reason.trim_end_matches('\0').into())
    }
}
