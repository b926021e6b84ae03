//! `run-as`: lets a developer into their own app's folder, with no root. Android: `run-as.cpp`.
//!
//! The shell cannot change its uid. So this is the one program that is set-user-ID root, and only
//! the shell's group may run it: see `Cargo.toml`. It is apart from the toolbox so that all the
//! code that has those rights is on this page. It makes its checks, gives the rights up, and only
//! then looks at the command.
//!
//! Differs from Android, where the file has had two capabilities in place of that bit since 4.3,
//! and where it reads a list of the packages. This one asks the package manager. Android
//! also keeps all of the shell's groups, and leaves it to SELinux to make them useless.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};
use content::ApplicationInfo;
use content::user_handle::{self, FIRST_APPLICATION_UID, ROOT_UID, SHELL_UID};
use core::convert::Infallible;
use interfaces::IPackageManager;
use sys::{fs, process, users};

const USAGE: &str = "usage: run-as <package-name> [--user <uid>] <command> [<args>]";
/// The one that `init.rc` exports.
const PATH: &str = "/system/bin:/odm/bin:/vendor/bin";
/// The app's code can take over what runs with its uid. So the groups that read all logs and inject
/// input must go. These stay, so that a file can be copied to `/sdcard`.
const KEPT_GROUPS: [u32; 3] = [users::SDCARD_R, users::SDCARD_RW, users::INET];

sys::main!(main);

fn main() -> i32 {
    let Err(why) = run(&sys::env::args());
    sys::eprintln!("run-as: {why}");
    1
}

fn run(words: &[String]) -> Result<Infallible, String> {
    // This is the real uid, which the bit has not changed.
    if ![SHELL_UID, ROOT_UID].contains(&process::uid()) {
        return Err("only 'shell' or 'root' users can run this program".into());
    }
    let (package, user, command) = match words {
        [_, package, flag, user, command @ ..] if flag == "--user" => (package, &**user, command),
        [_, package, command @ ..] if !package.starts_with('-') => (package, "0", command),
        _ => return Err(USAGE.into()),
    };
    let user_id = user
        .parse::<u16>()
        .map_err(|_| format!("bad user id: {user}"))?;
    let app = find_debuggable(package, user_id.into())?;

    become_app(app.uid).map_err(|error| format!("couldn't become uid {}: {error}", app.uid))?;
    fs::set_current_dir(&app.data_dir)
        .map_err(|error| format!("couldn't chdir to package's data directory: {error}"))?;

    let shell = ["sh".into()];
    let command = if command.is_empty() { &shell } else { command };
    let program = match &command[0] {
        path if path.contains('/') => path.clone(),
        name => (PATH.split(':').map(|folder| format!("{folder}/{name}")))
            .find(|path| fs::exists(path))
            .ok_or(format!("exec failed for {name}: {}", sys::Errno::ENOENT))?,
    };
    let error = process::exec(&program, command, &environment(&app));
    Err(format!("exec failed for {}: {error}", command[0]))
}

/// Sets the real, the effective and the saved ids, so there is no way back.
fn become_app(uid: u32) -> sys::Result<()> {
    let mut groups = process::groups()?;
    groups.retain(|group| KEPT_GROUPS.contains(group));
    process::set_groups(&groups)?;
    process::set_gid(uid)?;
    process::set_uid(uid)
}

fn find_debuggable(package: &str, user_id: i32) -> Result<ApplicationInfo, String> {
    let service = binder::services::check("package").ok_or("Can't find service: package")?;
    let packages = service.into_interface::<dyn IPackageManager>();
    let found = packages.get_application_info(package, 0, user_id);
    let found = found.map_err(|error| format!("{error}"))?;
    let app = found.ok_or(format!("unknown package: {package}"))?;
    let is_own = |folder: fs::Metadata| folder.is_dir() && folder.uid == app.uid;
    if user_handle::app_id(app.uid) < FIRST_APPLICATION_UID {
        Err(format!("package not an application: {package}"))
    } else if !app.debuggable {
        Err(format!("package not debuggable: {package}"))
    } else if !fs::symlink_metadata(&app.data_dir).is_ok_and(is_own) {
        Err(format!("package has corrupt installation: {package}"))
    } else {
        Ok(app)
    }
}

/// The caller's, with what a login would set.
fn environment(app: &ApplicationInfo) -> Vec<String> {
    let user = users::name(app.uid);
    let own = [
        ("HOME", &*app.data_dir),
        ("PATH", PATH),
        ("SHELL", "/system/bin/sh"),
        ("USER", &user),
        ("LOGNAME", &user),
    ];
    let mut variables = sys::env::vars();
    variables.retain(|(name, _)| name != "IFS" && own.iter().all(|(own, _)| own != name));
    variables.extend(own.map(|(name, value)| (name.into(), value.into())));
    let assignment = |(name, value)| format!("{name}={value}");
    variables.into_iter().map(assignment).collect()
}
