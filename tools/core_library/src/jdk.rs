//! The installed JDK: finding it, running its tools, and reading its classes and data.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail};

use crate::classes::{self, Files};

/// The versions whose classes fit ours. `tools/setup` knows them too.
const VERSIONS: [u32; 2] = [17, 21];

/// Folders that hold JDKs: Linux's, macOS's and Homebrew's.
const SHELVES: [&str; 4] = [
    "/usr/lib/jvm",
    "/Library/Java/JavaVirtualMachines",
    "/opt/homebrew/opt",
    "/usr/local/opt",
];
/// Where the home may be, inside one of those.
const HOMES: [&str; 3] = ["", "Contents/Home", "libexec/openjdk.jdk/Contents/Home"];

/// A JDK that the library can be built from.
#[derive(Clone, Debug, Hash)]
pub struct Jdk {
    /// Its folder.
    pub home: PathBuf,
    /// 17 or 21.
    pub version: u32,
    /// Its file `release`, which names the exact build.
    release: String,
}

impl Jdk {
    /// The first that fits: `JAVA_HOME`, that of the `javac` on `PATH`, or any that is installed.
    pub fn find() -> Result<Self> {
        let chosen = env::var_os("JAVA_HOME").map(PathBuf::from);
        let path = env::var_os("PATH").unwrap_or_default();
        let on_path = env::split_paths(&path).filter_map(|folder| {
            let javac = folder.join("javac").canonicalize().ok()?;
            Some(javac.parent()?.parent()?.to_owned())
        });
        let shelved: BTreeSet<PathBuf> = SHELVES
            .iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten()
            .flat_map(|entry| HOMES.map(|home| entry.path().join(home)))
            .collect();
        let mut homes = chosen.into_iter().chain(on_path).chain(shelved);
        let found = homes.find_map(|home| Self::at(&home));
        found.context("no JDK 17 or 21 is installed")
    }

    /// The JDK in that folder, if it is one that fits.
    pub fn at(home: &Path) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = major_version(&release)?;
        let home = home.canonicalize().ok()?;
        // A runtime alone has no compiler.
        (VERSIONS.contains(&version) && home.join("bin/javac").exists()).then_some(Self {
            home,
            version,
            release,
        })
    }

    /// One of its programs, such as `javac`.
    pub fn tool(&self, name: &str) -> Command {
        let mut tool = Command::new(self.home.join("bin").join(name));
        // Many a profile has one that names what is gone, and javac's lint would warn of it.
        tool.env_remove("CLASSPATH");
        tool
    }

    /// The classes and resources of some packages, by way of the folder `scratch`.
    pub(crate) fn extract<'a>(
        &self,
        packages: impl Iterator<Item = &'a str>,
        scratch: &Path,
    ) -> Result<Files> {
        let packages: Vec<_> = packages.map(|name| name.replace('*', "[^/]*")).collect();
        let pattern = format!("regex:/java[^/]*/({})/[^/]*", packages.join("|"));
        let mut jimage = self.tool("jimage");
        jimage.args(["extract", "--include", &pattern, "--dir"]);
        run(jimage.arg(scratch).arg(self.home.join("lib/modules")))?;

        // Each path starts with the name of a module.
        let files = classes::read_folder(scratch)?.into_iter();
        let within_module =
            |(path, bytes): (String, _)| Some((path.split_once('/')?.1.into(), bytes));
        Ok(files.filter_map(within_module).collect())
    }

    pub(crate) fn time_zones(&self) -> Result<Vec<u8>> {
        let path = self.home.join("lib/tzdb.dat");
        fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
    }

    /// What must go with a copy of its classes: where they are from, and their licences.
    pub(crate) fn notice(&self) -> Result<String> {
        let mut notice = format!("{}\n{}", include_str!("notice.txt"), self.release);
        let legal = self.home.join("legal/java.base");
        let mut licences = classes::read_folder(&legal)?;
        // The interfaces of DOM are from another module.
        if let Ok(text) = fs::read(self.home.join("legal/java.xml/dom.md")) {
            licences.insert("dom.md".into(), text);
        }
        // Debian moves these two out of the JDK's folder.
        for moved in ["docs/copyright", "/usr/share/common-licenses/GPL-2"] {
            if !licences.contains_key("LICENSE")
                && let Ok(text) = fs::read(self.home.join(moved))
            {
                licences.insert(moved.into(), text);
            }
        }
        for (name, text) in licences {
            notice += &format!("\n==== {name} ====\n\n{}", String::from_utf8_lossy(&text));
        }
        Ok(notice)
    }
}

fn major_version(release: &str) -> Option<u32> {
    let mut lines = release.lines();
    let version = lines.find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    let mut numbers = version.split(|letter: char| !letter.is_ascii_digit());
    numbers.next()?.parse().ok()
}

/// Runs a tool. If it fails, the error is what it printed.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let output = command.output();
    let output = output.with_context(|| format!("cannot run {name}"))?;
    if !output.status.success() {
        let printed = [output.stdout, output.stderr].concat();
        bail!("{name} failed:\n{}", String::from_utf8_lossy(&printed));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_version_is_the_first_number() {
        for (version, major) in [("17.0.15", 17), ("21", 21), ("21-ea", 21), ("1.8.0_402", 1)] {
            let release = format!("IMPLEMENTOR=\"Debian\"\nJAVA_VERSION=\"{version}\"\n");
            assert_eq!(major_version(&release), Some(major));
        }
        assert_eq!(major_version("JAVA_VERSION_DATE=\"2025-04-15\""), None);
    }
}
