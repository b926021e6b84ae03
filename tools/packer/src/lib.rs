//! Makes an APK. Android: `aapt2 compile`, `aapt2 link` and `zipalign`.
//!
//! ```text
//! AndroidManifest.xml, res/ ── text.rs ──▶ merger.rs ─▶ compile.rs ── binary.rs ──▶ zip.rs
//! ```
//!
//! The result is read back with the guest's own parser, so what would fail to install fails
//! here, with its file and line.
//!
//! Differs from Android: only the attributes that mean something to Morula are kept, and only the
//! resources that the manifest leads to. What is dropped or not supplied gets a warning.
//!
//! ```
//! let manifest = r#"<manifest package="org.example.hello"/>"#;
//! let packed = packer::Sources::from_text(manifest).pack(None)?;
//! assert_eq!(packed.package, "org.example.hello");
//! # anyhow::Ok(())
//! ```

#![forbid(unsafe_code)]

mod binary;
mod compile;
mod merger;
mod qualifiers;
mod resources;
mod text;
mod values;
pub mod zip;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use apk::limits::MAX_APK_SIZE;
use apk::{Apk, Failure, Kind};
use content::{ComponentName, Intent};

/// How deep the folders under `assets/` may nest. It also ends a loop of symlinks.
const MAX_FOLDER_DEPTH: usize = 16;

/// What an APK is made from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// What messages call the manifest.
    pub manifest_path: PathBuf,
    /// The manifest, as it was saved.
    pub manifest: Vec<u8>,
    /// The files beside it, by paths such as `res/values/strings.xml`.
    pub files: BTreeMap<String, Vec<u8>>,
    /// The package's name, if not the manifest's own. Gradle keeps it elsewhere.
    pub package: Option<String>,
    /// What `${NAME}` stands for in the manifest, besides `${applicationId}`.
    pub placeholders: BTreeMap<String, String>,
}

/// A finished APK.
#[derive(Clone, Debug)]
pub struct Packed {
    /// The package's name.
    pub package: String,
    /// The first activity that a launcher would list.
    pub launcher_activity: Option<ComponentName>,
    /// The file.
    pub bytes: Vec<u8>,
    /// What was left out, each with its file and line.
    pub warnings: Vec<String>,
}

/// Packs the manifest at `path`, the `res/` and `assets/` beside it, and a library.
pub fn pack(manifest: &Path, library: Option<&[u8]>) -> Result<Packed> {
    Sources::read(manifest)?.pack(library)
}

impl Sources {
    /// A manifest with nothing beside it.
    pub fn from_text(manifest: impl Into<Vec<u8>>) -> Self {
        Self {
            manifest_path: apk::MANIFEST.into(),
            manifest: manifest.into(),
            ..Self::default()
        }
    }

    /// Adds a file beside the manifest.
    pub fn with_file(mut self, path: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.files.insert(path.into(), contents.into());
        self
    }

    /// Reads a manifest and what lies beside it.
    pub fn read(manifest: &Path) -> Result<Self> {
        let mut sources = Self::from_text(read_file(manifest)?);
        sources.manifest_path = manifest.into();
        for folder in ["res", "assets", "aidl"] {
            if !is_apk(&sources.manifest) && sources.path_of(folder).is_dir() {
                sources.read_folder(folder)?;
            }
        }
        Ok(sources)
    }

    fn read_folder(&mut self, folder: &str) -> Result<()> {
        let path = self.path_of(folder);
        let unreadable = || format!("cannot read the folder {}", path.display());
        if folder.matches('/').count() > MAX_FOLDER_DEPTH {
            return Err(anyhow!("it is over {MAX_FOLDER_DEPTH} deep").context(unreadable()));
        }
        for entry in path.read_dir().with_context(unreadable)? {
            let entry = entry.with_context(unreadable)?;
            let name = format!("{folder}/{}", entry.file_name().to_string_lossy());
            // As aapt2 does, pass over what editors and file managers leave behind.
            if name.contains("/.") || name.ends_with('~') || name.ends_with("/Thumbs.db") {
                continue;
            } else if entry.path().is_dir() {
                self.read_folder(&name)?;
            } else {
                self.files.insert(name, read_file(&entry.path())?);
            }
        }
        Ok(())
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.manifest_path.with_file_name(name)
    }

    /// What a trace needs to read the calls of the app's own AIDL.
    fn outline_interfaces(&self, warnings: &mut Vec<String>) -> String {
        let is_aidl = |name: &str| name.starts_with("aidl/") && name.ends_with(".aidl");
        let mut outline = String::new();
        for (name, bytes) in self.files.iter().filter(|(name, _)| is_aidl(name)) {
            let file = self.path_of(name).display().to_string();
            match aidl::outline(&file, &String::from_utf8_lossy(bytes)) {
                Ok(lines) => outline += &lines,
                Err(error) => {
                    warnings.push(format!("{error}; traces will show its calls as bytes"))
                }
            }
        }
        outline
    }

    /// Makes the APK. Only the package `android` can do without a library.
    pub fn pack(&self, library: Option<&[u8]>) -> Result<Packed> {
        let compiled = compile::compile(self)?;
        let (mut files, mut warnings) = (compiled.files, compiled.warnings);
        let sources = self.files.iter();
        let assets = sources.filter(|(path, _)| path.starts_with("assets/"));
        files.extend(assets.map(|(name, bytes)| (name.clone(), bytes.clone())));
        let outline = self.outline_interfaces(&mut warnings);
        files.extend((!outline.is_empty()).then(|| (apk::INTERFACES.into(), outline.into())));
        files.extend(library.map(|bytes| (apk::LIBRARY.into(), bytes.to_vec())));
        read_back(&self.manifest_path, zip::write(&files)?, warnings)
    }
}

/// Whether a file is a zip archive, as an APK is.
pub fn is_apk(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Makes an APK of a built one, which messages call `path`, with `library` in place of its code.
pub fn replace_code(path: &Path, built: &[u8], library: &[u8]) -> Result<Packed> {
    let explain = |failure| explain(path, failure);
    let apk = Apk::open(built).map_err(explain)?;
    apk.parse_package().map_err(explain)?;
    let mut files = BTreeMap::from([(apk::LIBRARY.into(), library.to_vec())]);
    let mut size = 0;
    for name in apk.names() {
        // The signature, in `META-INF`, would no longer be true.
        let is_code = name.starts_with("lib/") || name.ends_with(".dex") && !name.contains('/');
        if !is_code && !name.starts_with("META-INF/") && !name.ends_with('/') {
            size += apk.entry(name).map_err(explain)?.size as u64;
            Failure::check_size("its resources' total", size, MAX_APK_SIZE).map_err(explain)?;
            files.insert(name.into(), apk.read(name).map_err(explain)?);
        }
    }
    read_back(path, zip::write(&files)?, Vec::new())
}

fn explain(path: &Path, failure: Failure) -> anyhow::Error {
    match failure.line {
        Some(line) => anyhow!("{}:{line}: {}", path.display(), failure.message),
        None => anyhow!("{}: {}", path.display(), failure.message),
    }
}

/// Reads a new APK as the package manager will.
fn read_back(path: &Path, bytes: Vec<u8>, mut warnings: Vec<String>) -> Result<Packed> {
    let apk = Apk::open(bytes.as_slice()).map_err(|failure| explain(path, failure))?;
    let package = apk
        .parse_package()
        .map_err(|failure| explain(path, failure))?;
    if apk.entry(apk::LIBRARY).is_ok() {
        let checked = apk.check_library(true);
        checked.map_err(|failure| anyhow!(failure.message))?;
    }
    let (file, components) = (path.display(), &package.components);
    let icons = components
        .iter()
        .map(|component| &component.declared.info().icon);
    let icons = icons.chain([&package.info.application.icon]).flatten();
    for icon in BTreeSet::from_iter(icons) {
        if let Err(failure) = apk.load_drawable(icon) {
            warnings.push(format!("{file}: {}; it will not show", failure.message));
        }
    }
    let dropped = package.warnings.iter();
    warnings.extend(dropped.map(|(line, what)| format!("{file}:{line}: {what}")));
    let launcher = Intent::launcher();
    let launcher_activity = components.iter().find(|component| {
        let mut filters = component.filters.iter();
        component.declared.kind() == Kind::Activity
            && component.declared.info().enabled
            && filters.any(|offered| offered.filter.matches(&launcher).is_ok())
    });
    Ok(Packed {
        launcher_activity: launcher_activity.map(|activity| activity.declared.info().name.clone()),
        package: package.info.package_name,
        bytes,
        warnings,
    })
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        Failure::check_size("it", path.metadata()?.len(), MAX_APK_SIZE)
            .map_err(|failure| anyhow!(failure.message))?;
        anyhow::Ok(std::fs::read(path)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
