//! Gathers classes and resources from files, folders and jars.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive};

/// How deep folders may nest. It also ends a loop of symlinks.
const MAX_FOLDER_DEPTH: usize = 32;
/// The most that a file may hold, and a jar once it is unpacked.
const MAX_SIZE: u64 = 1 << 30;

/// What is to be translated.
#[derive(Default)]
pub struct Inputs {
    /// Leaves out the names of local variables, which only a debugger reads.
    pub omits_local_names: bool,
    pub(crate) classes: Vec<(String, Vec<u8>)>,
    pub(crate) resources: BTreeMap<String, Vec<u8>>,
    pub(crate) warnings: Vec<String>,
    passed_over: Option<PathBuf>,
}

impl Inputs {
    /// Adds a class file, which messages call `origin`. Of two for one class, the first counts.
    pub fn add_class(&mut self, origin: impl Into<String>, bytes: Vec<u8>) {
        self.classes.push((origin.into(), bytes));
    }

    /// Adds a file to carry over. Of two with one name, the first counts.
    pub fn add_resource(&mut self, name: impl Into<String>, bytes: Vec<u8>) {
        match self.resources.entry(name.into()) {
            Entry::Vacant(free) => drop(free.insert(bytes)),
            // Every jar has a manifest, so a second is no news.
            Entry::Occupied(first)
                if *first.get() == bytes || first.key() == "META-INF/MANIFEST.MF" => {}
            // A ServiceLoader would have read the lists of both jars.
            Entry::Occupied(first) if first.key().starts_with("META-INF/services/") => {
                first.into_mut().extend([b"\n", &*bytes].concat());
            }
            Entry::Occupied(first) => {
                let warning = format!("{}: of two such files, the first is kept", first.key());
                self.warnings.push(warning);
            }
        }
    }

    /// Keeps an earlier output, which may lie in a folder of inputs, from becoming an input.
    pub fn pass_over(&mut self, output: &Path) {
        self.passed_over = output.canonicalize().ok();
    }

    /// Adds a class file, or all that is in a folder or a jar.
    pub fn add_path(&mut self, path: &Path) -> Result<()> {
        if path.is_dir() {
            return self.add_folder(path, "");
        }
        let (origin, bytes) = (path.display().to_string(), read(path)?);
        ensure!(!self.is_output(path), "{origin} is the output too");
        if origin.ends_with(".class") || bytes.starts_with(b"\xca\xfe\xba\xbe") {
            self.add_class(origin, bytes);
            return Ok(());
        }
        self.add_jar(&origin, &bytes).context(origin)
    }

    fn is_output(&self, path: &Path) -> bool {
        self.passed_over.is_some() && path.canonicalize().ok() == self.passed_over
    }

    fn add_folder(&mut self, folder: &Path, prefix: &str) -> Result<()> {
        let unreadable = || format!("cannot read the folder {}", folder.display());
        if prefix.matches('/').count() > MAX_FOLDER_DEPTH {
            return Err(anyhow!("it is over {MAX_FOLDER_DEPTH} deep").context(unreadable()));
        }
        let entries = folder.read_dir().and_then(Iterator::collect);
        let mut entries: Vec<_> = entries.with_context(unreadable)?;
        entries.sort_by_key(std::fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if path.is_dir() {
                self.add_folder(&path, &format!("{name}/"))?;
            } else if is_wanted(&name) && !self.is_output(&path) {
                if name.ends_with(".jar") {
                    let advice = "is carried over as a resource; name it to have its classes";
                    self.warnings.push(format!("{}: {advice}", path.display()));
                }
                self.add_file(path.display().to_string(), name, read(&path)?);
            }
        }
        Ok(())
    }

    fn add_jar(&mut self, origin: &str, bytes: &[u8]) -> Result<()> {
        let jar = ZipArchive::from_slice(bytes);
        let jar = jar.map_err(|_| anyhow!("it is no class file or jar, or it is cut short"))?;
        let mut room = MAX_SIZE;
        // Of two entries with one name in one jar, a JVM sees only the last.
        let mut files = BTreeMap::new();
        for record in jar.entries() {
            let record =
                record.map_err(|error| anyhow!("its list of files is damaged: {error}"))?;
            let name = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
            if record.is_dir() || !is_wanted(&name) {
                continue;
            }
            let size = record.uncompressed_size_hint();
            room = room.checked_sub(size).context("it unpacks to over 1 GiB")?;
            let damaged = || anyhow!("{name} is damaged");
            let entry = jar.get_entry(record.wayfinder()).map_err(|_| damaged())?;
            let contents = match record.compression_method() {
                CompressionMethod::STORE => entry.data().to_vec(),
                CompressionMethod::DEFLATE => {
                    let unpacked = decompress_to_vec_with_limit(entry.data(), size as usize);
                    unpacked.map_err(|_| damaged())?
                }
                _ => bail!("{name} is neither stored nor deflated"),
            };
            if contents.len() as u64 != size || crc32fast::hash(&contents) != record.crc32() {
                return Err(damaged());
            }
            files.insert(name, contents);
        }
        for (name, contents) in files {
            self.add_file(format!("{origin}:{name}"), name, contents);
        }
        Ok(())
    }

    fn add_file(&mut self, origin: String, name: String, bytes: Vec<u8>) {
        if name.ends_with(".class") {
            self.add_class(origin, bytes);
        } else {
            self.add_resource(name, bytes);
        }
    }
}

/// Android has no modules, and no classes for later versions of Java. macOS leaves `._` files.
fn is_wanted(name: &str) -> bool {
    let file = name.rsplit('/').next().unwrap_or(name);
    !name.starts_with("META-INF/versions/")
        && file != "module-info.class"
        && !file.starts_with("._")
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let metadata = path.metadata()?;
        ensure!(metadata.is_file(), "it is no regular file");
        ensure!(metadata.len() <= MAX_SIZE, "it has over 1 GiB");
        Ok(std::fs::read(path)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
