//! Builds the core library: `java.*`, as DEX.
//!
//! ```text
//! the JDK's classes ── take.txt, drop.txt ──┐
//!                                           ├── check against absent.txt ── dex ── core.jar
//! userspace/java/core/src ── javac ─────────┘
//! ```
//!
//! Android: libcore, which is a changed copy of OpenJDK's sources. Here the JDK's classes are taken
//! from where they are installed, so none of its code is in the tree. `docs/core-library.md` has the rest.

#![forbid(unsafe_code)]

mod classes;
mod jdk;
mod links;
mod modules;
mod names;
mod programs;
mod var_handles;

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use classes::Files;
pub use jdk::Jdk;
use names::Names;

// This crate compiles in the path of its checkout.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

/// Our sources and the three lists, in a checkout.
const SOURCES: &str = "userspace/java/core";
const LISTS: [&str; 3] = ["take.txt", "drop.txt", "absent.txt"];

const JAR: &str = "core.jar";
const NOTICE: &str = "core.NOTICE";
const TIME_ZONES: &str = "lib/tzdb.dat";

/// What javac must see to compile a lambda or a record. The dexer leaves no call to them.
const FOR_JAVAC: &str = "java.lang.invoke: CallSite Lambda*Exception LambdaMetafactory MethodHandle
    MethodType StringConcat* TypeDescriptor\njava.lang.runtime: ObjectMethods";

/// A built library.
#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

impl Library {
    /// What is in [`framework`](Self::framework).
    pub const FRAMEWORK_FILES: [&str; 3] = [JAR, NOTICE, TIME_ZONES];

    /// Builds the library of a checkout in the folder `cache`, unless it is there already.
    /// Of several callers at once, one builds and the others wait.
    pub fn build(checkout: &Path, jdk: &Jdk, cache: &Path) -> Result<Self> {
        let folder = cache.join(jdk.version.to_string());
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;

        let library = Self { folder };
        let stamp = library.folder.join("stamp");
        let sources = checkout.join(SOURCES);
        let inputs = fingerprint(&sources, jdk)?;
        if fs::read_to_string(&stamp).ok().as_ref() != Some(&inputs) {
            eprintln!("Building the core library from JDK {}", jdk.version);
            fs::write(&stamp, "")?;
            library.make(&sources, jdk).with_context(|| {
                let home = jdk.home.display();
                format!("cannot build the core library from {home}; JAVA=0 does without it")
            })?;
            fs::write(&stamp, inputs)?;
        }
        Ok(library)
    }

    /// What goes into `/system/framework`: the jar, its licence notice, and the time zones.
    pub fn framework(&self) -> PathBuf {
        self.folder.join("framework")
    }

    /// The boot class path.
    pub fn jar(&self) -> PathBuf {
        self.framework().join(JAR)
    }

    /// Where the JDK's part is from, and its licences.
    pub fn notice(&self) -> PathBuf {
        self.framework().join(NOTICE)
    }

    /// The same classes as class files, for javac's `-bootclasspath`.
    pub fn classes(&self) -> PathBuf {
        self.folder.join("core-classes.jar")
    }

    fn make(&self, sources: &Path, jdk: &Jdk) -> Result<()> {
        let work = self.folder.join("work");
        if work.exists() {
            fs::remove_dir_all(&work)?;
        }
        let [take, drop, absent] = LISTS.map(|list| Names::read(&sources.join(list)));
        let (take, drop, absent) = (take?, drop?, absent?);
        let for_javac = Names::parse(FOR_JAVAC)?;
        let installed = jdk.extract(
            take.packages().chain(for_javac.packages()),
            &work.join("jdk"),
        )?;

        let own = |path: &str| {
            let source = format!("src/{}.java", names::outermost(path));
            sources.join(source).exists()
        };
        let (mut files, rest): (Files, Files) = installed
            .into_iter()
            .partition(|(path, _)| take.has(path) && !drop.has(path) && !own(path));
        modules::ask_for_loaders_instead(&mut files);
        files.extend(compile(sources, &files, jdk, &work)?);
        links::check(&files, &absent)?;

        replace(&self.jar(), &dex(&files)?)?;
        replace(&self.framework().join(TIME_ZONES), &jdk.time_zones()?)?;
        replace(&self.notice(), jdk.notice()?.as_bytes())?;
        files.extend(rest.into_iter().filter(|(path, _)| for_javac.has(path)));
        let plain = dexer::Dexed {
            files: Vec::new(),
            resources: files,
            warnings: Vec::new(),
        };
        replace(&self.classes(), &plain.jar()?)?;
        Ok(fs::remove_dir_all(&work)?)
    }
}

/// The library of the checkout that this crate was compiled in, built if need be. For tests.
pub fn of_this_checkout() -> Result<Library> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let checkout = checkout.canonicalize()?;
    let cache = checkout.join("target/core-library");
    Library::build(&checkout, &Jdk::find()?, &cache)
}

/// Changes whenever the library would.
fn fingerprint(sources: &Path, jdk: &Jdk) -> Result<String> {
    let mut hasher = DefaultHasher::new();
    (jdk, env!("TOOLS_HASH")).hash(&mut hasher);
    classes::read_sources(&sources.join("src"))?.hash(&mut hasher);
    for list in LISTS {
        fs::read(sources.join(list)).ok().hash(&mut hasher);
    }
    Ok(format!("{:016x}", hasher.finish()))
}

/// Compiles our classes as a part of `java.base`, so that they can use what is private to it.
fn compile(sources: &Path, taken: &Files, jdk: &Jdk, work: &Path) -> Result<Files> {
    let (ours, beside, output) = (sources.join("src"), work.join("beside"), work.join("ours"));
    let generated = beside.join("java/lang/invoke/VarHandleCalls.java");
    replace(&generated, var_handles::source(taken)?.as_bytes())?;
    // javac is shown no module but java.base, so it needs what was taken from the others.
    let elsewhere = |path: &&String| path.starts_with("java/util/logging/");
    for path in taken.keys().filter(elsewhere) {
        replace(&beside.join(path), &taken[path])?;
    }

    let mut javac = jdk.tool("javac");
    // A run this short is over before the JVM's better compiler would pay.
    javac.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]);
    javac.args(["-Xlint:all", "-Werror", "-encoding", "UTF-8"]);
    // As the JDK's own build does: internal classes are ours to use, and `+` needs no bootstrap.
    javac.args(["-XDignore.symbol.file", "-XDstringConcat=inline"]);
    javac.args(["--limit-modules", "java.base", "--patch-module"]);
    javac.arg(format!("java.base={}:{}", ours.display(), beside.display()));
    javac.arg("-d").arg(&output).arg(generated);
    javac.args(
        classes::read_sources(&ours)?
            .keys()
            .map(|path| ours.join(path)),
    );
    jdk::run(&mut javac)?;
    classes::read_folder(&output)
}

fn dex(files: &Files) -> Result<Vec<u8>> {
    let mut inputs = dexer::Inputs::default();
    inputs.omits_local_names = true;
    for (path, bytes) in files {
        if path.ends_with(".class") {
            inputs.add_class(path, bytes.clone());
        } else {
            inputs.add_resource(path, bytes.clone());
        }
    }
    let dexed = inputs.dex()?;
    ensure!(dexed.warnings.is_empty(), "{}", dexed.warnings.join("\n"));
    dexed.jar()
}

/// Writes a file in one step, so that a VM that has the old one mapped keeps it whole.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = path.with_extension("draft");
    fs::create_dir_all(path.parent().context("a file needs a folder")?)
        .and_then(|()| fs::write(&draft, bytes))
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}
