//! Compiles the Java programs of tests and benchmarks.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

use crate::{Jdk, classes, jdk};

impl Jdk {
    /// `None` with `JAVA=0` or with no JDK, after saying that the test is skipped.
    pub fn for_tests() -> Option<Self> {
        let is_wanted = std::env::var_os("JAVA").is_none_or(|java| java != "0");
        let jdk = is_wanted.then(Self::find).and_then(Result::ok);
        if jdk.is_none() {
            // Not by `eprintln!`, which the test runner hides when a test passes.
            let _ = writeln!(std::io::stderr(), "skipped: it needs Java");
        }
        jdk
    }

    /// Compiles every Java file in the folder `sources` into the folder `output`. A warning is an error.
    pub fn compile(&self, sources: &Path, output: &Path) -> Result<()> {
        let mut javac = self.tool("javac");
        javac.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]);
        javac.args([
            "-Xlint:all",
            "-Werror",
            "-encoding",
            "UTF-8",
            "--release",
            "17",
            "-d",
        ]);
        let files = classes::read_sources(sources)?.into_keys();
        jdk::run(javac.arg(output).args(files.map(|file| sources.join(file))))
    }
}
