//! Finds the DEX files at a path, and maps them. Android: `OatFileManager::OpenDexFilesFromOat`.
//!
//! | in a jar or an APK, a DEX file is | so its bytes are |
//! | --- | --- |
//! | stored, and aligned | mapped from the archive |
//! | deflated, and installed | mapped from the [`vdex`] that installd has made |
//! | deflated, with no such file or a stale one | unpacked in memory, by each process for itself |

use alloc::{format, string::String, vec, vec::Vec};
use apk::vdex::{self, Vdex};
use dex::DexFile;
use sys::fs::{self, File};

/// A DEX file whose header is sound, and which belongs to no loader yet.
pub struct DexSource {
    pub(super) location: String,
    pub(super) file: DexFile<'static>,
    /// installd has checked its CRC.
    is_known_whole: bool,
}

impl DexSource {
    /// `location` names it in messages.
    pub fn new(location: String, bytes: &'static [u8]) -> Result<Self, String> {
        match DexFile::open(bytes) {
            Ok(file) => Ok(Self {
                location,
                file,
                is_known_whole: false,
            }),
            Err(damage) => Err(format!("{location}: {damage}")),
        }
    }

    /// Maps a `.dex` file, or a jar or an APK that has some.
    pub fn open(path: &str) -> Result<Vec<Self>, String> {
        let mapped = File::open(path).and_then(|file| sys::mem::map_for_good(*file));
        let bytes = mapped.map_err(|errno| format!("{path}: {errno}"))?;
        Self::find(path, bytes, |wanted| map_vdex(path, wanted))
    }

    /// The DEX files in the bytes of such a file: `classes.dex`, `classes2.dex` and so on.
    pub fn all_in(name: &str, bytes: &'static [u8]) -> Result<Vec<Self>, String> {
        Self::find(name, bytes, |_| None)
    }

    fn find(
        path: &str,
        bytes: &'static [u8],
        map_vdex: impl FnOnce(&Vdex) -> Option<&'static [u8]>,
    ) -> Result<Vec<Self>, String> {
        if !bytes.starts_with(b"PK") {
            return Ok(vec![Self::new(path.into(), bytes)?]);
        }
        let failed = |failure: apk::Failure| format!("{path}: {}", failure.message);
        let archive = apk::Apk::open(bytes).map_err(failed)?;
        let code = Vdex::of(&archive).map_err(failed)?;
        if code.files.is_empty() {
            return Err(format!(
                "{path}: it has no classes.dex; `morula dex` makes one of class files"
            ));
        }
        let unpacked = code.is_needed().then(|| map_vdex(&code)).flatten();
        let open = |dex: vdex::Dex| {
            let (bytes, is_known_whole) = match (unpacked, dex.in_apk) {
                (Some(unpacked), _) => (&unpacked[dex.in_vdex], true),
                (None, Some(stored)) => (bytes.get(stored).unwrap_or_default(), false),
                (None, None) => (&*archive.read(&dex.name).map_err(failed)?.leak(), false),
            };
            Ok(Self {
                is_known_whole,
                ..Self::new(format!("{path}!{}", dex.name), bytes)?
            })
        };
        code.files.into_iter().map(open).collect()
    }

    /// Reads all of it, to see that it has not been damaged since it was made. One from a vdex is
    /// left unread, so that only the pages in use come into memory.
    pub fn verified(self) -> Result<Self, String> {
        if !self.is_known_whole
            && let Err(damage) = self.file.verify_checksum()
        {
            return Err(format!("{}: {damage}", self.location));
        }
        Ok(self)
    }
}

/// The vdex of the archive at `path`, if it has one that is up to date.
fn map_vdex(path: &str, wanted: &Vdex) -> Option<&'static [u8]> {
    let absolute = if path.starts_with('/') {
        path.into()
    } else {
        let relative = path.trim_start_matches("./");
        format!("{}/{relative}", fs::current_dir().ok()?)
    };
    let place = vdex::path_for(&absolute);
    let file = File::open(&place).ok()?;
    if wanted.recognise(&file).is_none() {
        log::warn!("{place} is stale, so {path} is unpacked in memory");
        return None;
    }
    let mapped = sys::mem::map_for_good(*file).ok();
    mapped.filter(|bytes| bytes.len() == wanted.size)
}
