//! What all tests share: the images, built once, and the settings from the environment.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use core_library::Jdk;
use morula::files;
use morula::image::{Builder, Images, Installed, Java};
use morula::qemu::QEMU;
use morula::workspace::Workspace;

/// A variable of the environment, unless it is empty.
pub(crate) fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The root of the checkout.
pub fn root() -> &'static Path {
    Workspace::own_root()
}

/// Whether `KERNEL=linux` is set.
pub fn on_linux() -> bool {
    match setting("KERNEL").as_deref() {
        None | Some("morula") => false,
        Some("linux") => true,
        Some(other) => panic!("KERNEL cannot be {other:?}: the kernels are morula and linux"),
    }
}

/// How long one wait may take. It only bounds a hang, so it is generous.
pub fn timeout() -> Duration {
    let seconds = setting("TIMEOUT").map(|text| text.parse().expect("TIMEOUT is in seconds"));
    Duration::from_secs(seconds.unwrap_or(120))
}

/// The JDK that the images are built with, unless `JAVA` is 0 or none is installed.
pub fn jdk() -> Option<&'static Jdk> {
    static JDK: LazyLock<Option<Jdk>> = LazyLock::new(|| {
        let Ok(java) = setting("JAVA").unwrap_or_default().parse::<Java>();
        java.jdk()
    });
    JDK.as_ref()
}

fn builder() -> &'static Builder {
    static BUILDER: LazyLock<Result<Builder>> = LazyLock::new(|| {
        let builder = Builder::new(root(), setting("PROFILE").unwrap_or_default().parse()?)?;
        builder.build_rootfs(jdk())?;
        if !on_linux() {
            builder.build_kernel()?;
        }
        Ok(builder)
    });
    let builder = BUILDER.as_ref();
    builder.unwrap_or_else(|error| panic!("cannot build the images: {error:#}"))
}

/// The images, up to date.
pub fn images() -> &'static Images {
    &builder().images
}

/// A program or an app under `tests/guest`, by the name of its bin. It is built at first use.
pub fn built(name: &str) -> Installed {
    static BUILT: Mutex<BTreeMap<String, Installed>> = Mutex::new(BTreeMap::new());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = built.entry(name.into());
    let build = || builder().build_for_tests(name).expect("cannot build");
    entry.or_insert_with(build).clone()
}

/// Finds a program that not every host has. Without it, the test says that it is skipped and
/// should return; in CI it fails.
#[track_caller]
pub fn optional_tool(name: &str) -> Option<PathBuf> {
    let path = files::find_program(name);
    if path.is_none() {
        assert!(setting("CI").is_none(), "CI must install {name}");
        report_skip(&format!("{name} is not installed"));
    }
    path
}

/// A QEMU of today, to try beside the host's own. `CURRENT_QEMU` names one; otherwise the first
/// call downloads Debian's. Without one, the test says that it is skipped and should return. That
/// holds in CI too, as Debian's testing suite is sometimes not installable.
#[track_caller]
pub fn current_qemu() -> Option<PathBuf> {
    if let Some(path) = setting("CURRENT_QEMU") {
        return Some(path.into());
    }
    let mut fetch = Command::new(root().join("tests/reference/fetch-qemu"));
    let output = fetch.stderr(Stdio::inherit()).output();
    let output = output.expect("the script starts");
    if !output.status.success() {
        report_skip("a current QEMU cannot be downloaded here; CURRENT_QEMU=PATH names one");
        return None;
    }
    Some(Path::new(String::from_utf8_lossy(&output.stdout).trim()).join(QEMU))
}

/// Finds a sample in the `shared` folder beside the checkout. Without it, the test says that it
/// is skipped and should return.
pub fn shared_file(name: &str) -> Option<PathBuf> {
    let path = Some(root().join("../shared").join(name)).filter(|path| path.exists());
    if path.is_none() {
        report_skip(&format!("../shared/{name} is absent"));
    }
    path
}

pub(crate) fn report_skip(reason: &str) {
    let thread = std::thread::current();
    let test = thread.name().unwrap_or("a test");
    // Unlike `eprintln!`, this is shown even though the test passes.
    let _ = writeln!(std::io::stderr(), "SKIPPED {test}: {reason}");
}
