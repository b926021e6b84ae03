//! The AIDL compiler. Android: `system/tools/aidl`, with its Rust backend.
//!
//! It runs in a build script:
//!
//! ```no_run
//! aidl::Compiler::new().build("aidl");
//! ```
//!
//! and the crate takes the result in with
//! `include!(concat!(env!("OUT_DIR"), "/aidl.rs"));`.
//!
//! Differs from Android: all names share one namespace, and there are no nested types or default
//! values. A parameter that names no direction is `in`, whatever its type. A method marked
//! `@HasDefault` need not be implemented, so it can be added to an interface that others
//! implement already.

#![forbid(unsafe_code)]

mod api;
mod ast;
mod constant;
mod direction;
mod interface;
mod lexer;
mod module;
mod names;
mod outline;
mod parser;
mod types;

pub use api::api;
pub use outline::outline;

use std::path::{Path, PathBuf};
use std::{env, fmt, fs, io, process};

/// What is wrong with an AIDL file, and where.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The cause.
    pub message: String,
}

impl Error {
    /// Stages that know only the line leave the file to [`Self::in_file`].
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self {
            file: String::new(),
            line,
            message: message.into(),
        }
    }

    fn in_file(self, file: &str) -> Self {
        let file = file.into();
        Self { file, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}

impl std::error::Error for Error {}

type Result<T> = std::result::Result<T, Error>;

/// Says where the generated code finds what it uses.
pub struct Compiler {
    parcel_crate: String,
    parcelables_from: Option<String>,
    also_listed: &'static [&'static str],
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new()
    }
}

impl Compiler {
    /// A compiler for a crate that depends on `parcel`.
    pub fn new() -> Self {
        Self {
            parcel_crate: "::parcel".into(),
            parcelables_from: None,
            also_listed: &[],
        }
    }

    /// Gives another path to the `parcel` crate, such as the SDK's re-export.
    pub fn parcel_crate(mut self, path: &str) -> Self {
        self.parcel_crate = path.into();
        self
    }

    /// Takes a name that no file declares for a hand-written parcelable
    /// of the Rust module `path`.
    pub fn parcelables_from(mut self, path: &str) -> Self {
        self.parcelables_from = Some(path.into());
        self
    }

    /// Adds to the table `INTERFACES` some that were compiled elsewhere, and are in scope.
    pub fn also_listing(mut self, interfaces: &'static [&'static str]) -> Self {
        self.also_listed = interfaces;
        self
    }

    /// Compiles files, each given as its name and its text, to one Rust file.
    pub fn compile(&self, files: &[(String, String)]) -> Result<String> {
        let parse = |(name, text): &(String, String)| {
            parser::parse(name, text).map_err(|error| error.in_file(name))
        };
        let documents = files.iter().map(parse).collect::<Result<Vec<_>>>()?;
        module::generate(self, &documents)
    }

    /// For a build script: compiles every `.aidl` file under `folder` to
    /// `$OUT_DIR/aidl.rs`, or prints why not and fails the build.
    pub fn build(&self, folder: impl AsRef<Path>) {
        let folder = folder.as_ref();
        println!("cargo::rerun-if-changed={}", folder.display());
        if let Err(error) = self.try_build(folder) {
            eprintln!("error: {error}");
            process::exit(1);
        }
    }

    fn try_build(&self, folder: &Path) -> std::result::Result<(), Box<dyn std::error::Error>> {
        let mut files = Vec::new();
        read_sources(folder, &mut files).map_err(|e| format!("{}: {e}", folder.display()))?;
        files.sort();
        let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
        Ok(fs::write(out.join("aidl.rs"), self.compile(&files)?)?)
    }
}

fn read_sources(folder: &Path, files: &mut Vec<(String, String)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default();
        let hidden = name.as_encoded_bytes().starts_with(b".");
        if path.is_dir() {
            read_sources(&path, files)?;
        } else if !hidden && path.extension().is_some_and(|ending| ending == "aidl") {
            // Only a comment can hold text in another encoding, and there it does no harm.
            let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
            files.push((path.display().to_string(), text));
        }
    }
    Ok(())
}
