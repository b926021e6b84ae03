//! Whether an image has Java, and what that adds to it.

use std::convert::Infallible;
use std::path::Path;
use std::str::FromStr;

use anyhow::Result;
use core_library::{Jdk, Library};

use super::Images;
use super::cpio::{Archive, Entry};
use crate::files;

const FRAMEWORK: &str = "/system/framework";

/// What `JAVA` asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Java {
    /// Java, if there is a JDK to build its library from.
    #[default]
    Wanted,
    /// No Java, and no use of a JDK.
    Off,
}

impl FromStr for Java {
    type Err = Infallible;

    /// Only 0 turns it off, as many a shell has the path of a JVM in `JAVA`.
    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(if text == "0" { Self::Off } else { Self::Wanted })
    }
}

impl Java {
    /// The JDK to build with. If there is to be none, this says so.
    pub fn jdk(self) -> Option<Jdk> {
        let reason = match (self == Self::Wanted).then(Jdk::find) {
            Some(Ok(jdk)) => return Some(jdk),
            Some(Err(error)) => error.to_string(),
            None => "JAVA is 0".into(),
        };
        eprintln!("Morula is without Java, because {reason}.");
        None
    }
}

/// Puts the core library into a rootfs, and what apps compile against beside the images.
pub(super) fn install(library: &Library, rootfs: &mut Archive, images: &Images) -> Result<()> {
    for name in Library::FRAMEWORK_FILES {
        let bytes = files::read(&library.framework().join(name))?;
        rootfs.insert(&format!("{FRAMEWORK}/{name}"), Entry::file(bytes));
    }
    for path in [library.classes(), library.notice()] {
        let name = Path::new(path.file_name().unwrap_or_default());
        files::update(&images.java().join(name), &files::read(&path)?)?;
    }
    Ok(())
}

/// Takes the core library out of a rootfs that was built with it.
pub fn remove_java(rootfs: &mut Archive) {
    for name in Library::FRAMEWORK_FILES {
        rootfs.remove(&format!("{FRAMEWORK}/{name}"));
    }
}
