//! The `Packages:` of `dumpsys package`. Android: `Settings.dumpPackageLPr`.

use super::{Dump, id, protection_level};
use crate::pm::model::{Installed, PackageSetting, View};
use alloc::{format, string::String, vec::Vec};
use content::pm::*;
use core::fmt::{self, Write};
use sys::{fs, time::DateTime};

pub fn all(dump: &Dump, out: &mut String) -> fmt::Result {
    writeln!(out, "Packages:")?;
    for (name, setting) in &dump.packages.settings.packages {
        let package = dump.packages.get(name);
        let asked = package.map_or(&[][..], |it| &it.manifest.info.requested_permissions);
        let is_concerned =
            dump.permissions.is_empty() || asked.iter().any(|it| dump.shows_permission(it));
        if !dump.shows(name) || !is_concerned {
            continue;
        }
        writeln!(out, "  Package [{name}] ({}):", id(name))?;
        writeln!(out, "    userId={}", setting.app_id)?;
        if let Some(user) = &setting.shared_user {
            let (id, app_id) = (id(user), setting.app_id);
            writeln!(
                out,
                "    sharedUser=SharedUserSetting{{{id} {user}/{app_id}}}"
            )?;
        }
        // Only its data is kept.
        let Some(package) = package else {
            writeln!(out, "    pkg=null")?;
            continue;
        };
        code(out, package)?;
        history(out, package, setting)?;
        let users = setting.users.keys();
        let views = Vec::from_iter(users.filter_map(|&user| dump.packages.any_view(name, user)));
        if let Some(&view) = views.first() {
            permissions(dump, out, view)?;
        }
        views
            .into_iter()
            .try_for_each(|view| user(dump, out, view))?;
    }
    Ok(())
}

/// A title with its items beneath, unless there are none.
fn list<T: fmt::Display>(
    out: &mut String,
    indent: usize,
    title: &str,
    items: impl Iterator<Item = T>,
) -> fmt::Result {
    let mut title = Some(format!("{:indent$}{title}:\n", ""));
    for item in items {
        out.extend(title.take());
        writeln!(out, "{:indent$}  {item}", "")?;
    }
    Ok(())
}

/// The words of the flags that are set, each with a space after it.
fn words<const N: usize>(flags: [(bool, &str); N]) -> String {
    let set = flags.iter().filter(|(is_set, _)| *is_set);
    set.flat_map(|(_, name)| [name, " "]).collect()
}

fn flags(package: &Installed) -> String {
    let application = &package.manifest.info.application;
    let has = |name| package.manifest.shown_flags.contains(&name);
    words([
        (package.is_system, "SYSTEM"),
        (application.debuggable, "DEBUGGABLE"),
        (has("hasCode"), "HAS_CODE"),
        (package.is_system && application.persistent, "PERSISTENT"),
        (has("allowTaskReparenting"), "ALLOW_TASK_REPARENTING"),
        (has("allowClearUserData"), "ALLOW_CLEAR_USER_DATA"),
        (
            package.is_system && !package.is_in_image(),
            "UPDATED_SYSTEM_APP",
        ),
        (application.test_only, "TEST_ONLY"),
        (has("vmSafeMode"), "VM_SAFE_MODE"),
        (has("allowBackup"), "ALLOW_BACKUP"),
        (has("largeHeap"), "LARGE_HEAP"),
    ])
}

fn code(out: &mut String, package: &Installed) -> fmt::Result {
    let (name, manifest) = (package.name(), &package.manifest);
    let (info, application) = (&manifest.info, &manifest.info.application);
    // An APK that has a folder to itself is known by that.
    let folder = package.path.rsplit_once('/').map(|(folder, _)| folder);
    let path = folder
        .filter(|it| it.matches('/').count() > 2)
        .unwrap_or(&package.path);
    let abi = if package.is_java { "null" } else { "arm64-v8a" };
    writeln!(out, "    pkg=Package{{{} {name}}}", id(&package.path))?;
    writeln!(out, "    codePath={path}\n    resourcePath={path}")?;
    writeln!(out, "    primaryCpuAbi={abi}\n    secondaryCpuAbi=null")?;
    write!(out, "    versionCode={}", info.version_code)?;
    let (least, target) = (manifest.min_sdk_version, application.target_sdk_version);
    writeln!(out, " minSdk={least} targetSdk={target}")?;
    let version = info.version_name.as_deref().unwrap_or("null");
    writeln!(out, "    versionName={version}\n    splits=[base]")?;
    writeln!(out, "    label={}", application.label)?;
    writeln!(out, "    flags=[ {}]", flags(package))?;
    writeln!(out, "    dataDir=/data/user/0/{name}")?;
    for (title, required) in [("usesLibraries", true), ("usesOptionalLibraries", false)] {
        let used = manifest
            .uses_libraries
            .iter()
            .filter(|it| it.required == required);
        list(out, 4, title, used.map(|library| &library.name))?;
    }
    Ok(())
}

fn history(out: &mut String, package: &Installed, setting: &PackageSetting) -> fmt::Result {
    let times = setting.times.unwrap_or_default();
    let [first, last] = [times.first_install, times.last_update].map(DateTime::from_epoch);
    writeln!(out, "    timeStamp={last}")?;
    writeln!(
        out,
        "    firstInstallTime={first}\n    lastUpdateTime={last}"
    )?;
    if let Some(installer) = &setting.installer {
        writeln!(out, "    installerPackageName={installer}")?;
    }
    // Two packages have the same number here if they count as having the same signer.
    let signer = id(if package.is_system {
        "platform"
    } else {
        "debug"
    });
    write!(
        out,
        "    signatures=PackageSignatures{{{signer} version:0, "
    )?;
    writeln!(out, "signatures:[{signer}], past signatures:[]}}")?;
    writeln!(out, "    pkgFlags=[ {}]", flags(package))
}

/// What a package asks for: those that the user decides on, or else all the others.
fn requested<'a>(
    dump: &'a Dump,
    view: View<'a>,
    at_run_time: bool,
) -> impl Iterator<Item = &'a String> {
    let info = &view.package.manifest.info;
    info.requested_permissions.iter().filter(move |name| {
        let declared = dump.packages.permission(name);
        let is_dangerous = declared.is_some_and(|(it, _)| it.protection == Protection::Dangerous);
        let is_asked_for = is_dangerous && info.application.target_sdk_version >= 23;
        dump.shows_permission(name) && is_asked_for == at_run_time
    })
}

fn permissions(dump: &Dump, out: &mut String, view: View) -> fmt::Result {
    let info = &view.package.manifest.info;
    let declared = info
        .permissions
        .iter()
        .filter(|it| dump.shows_permission(&it.name));
    let declared =
        declared.map(|it| format!("{}: prot={}, INSTALLED", it.name, protection_level(it)));
    list(out, 4, "declared permissions", declared)?;
    let asked = info.requested_permissions.iter();
    list(
        out,
        4,
        "requested permissions",
        asked.filter(|it| dump.shows_permission(it)),
    )?;
    let held = requested(dump, view, false).filter(|name| dump.packages.holds(view, name));
    list(
        out,
        4,
        "install permissions",
        held.map(|name| format!("{name}: granted=true")),
    )
}

fn user(dump: &Dump, out: &mut String, view: View) -> fmt::Result {
    let (state, user_id) = (view.state, content::user_handle::user_id(view.uid));
    let inode = fs::metadata(&view.application().data_dir).map_or(0, |folder| folder.ino);
    write!(out, "    User {user_id}: ceDataInode={inode}")?;
    write!(
        out,
        " installed={} hidden={}",
        !state.uninstalled, state.hidden
    )?;
    write!(out, " suspended=false stopped={}", state.stopped)?;
    writeln!(
        out,
        " enabled={} instant=false virtual=false",
        state.enabled
    )?;
    let line = |name: &String| {
        let bits = state.permission_flags.get(name).copied().unwrap_or(0);
        let flags = words([
            (bits & FLAG_PERMISSION_USER_SET != 0, "USER_SET"),
            (bits & FLAG_PERMISSION_USER_FIXED != 0, "USER_FIXED"),
        ]);
        let flags = (!flags.is_empty()).then(|| format!(", flags=[ {flags}]"));
        let granted = dump.packages.holds(view, name);
        format!("{name}: granted={granted}{}", flags.unwrap_or_default())
    };
    list(
        out,
        6,
        "runtime permissions",
        requested(dump, view, true).map(line),
    )?;
    for (title, wanted) in [
        ("disabledComponents", COMPONENT_ENABLED_STATE_DISABLED),
        ("enabledComponents", COMPONENT_ENABLED_STATE_ENABLED),
    ] {
        let classes = state.components.iter().filter(|(_, own)| **own == wanted);
        list(out, 6, title, classes.map(|(class, _)| class))?;
    }
    Ok(())
}
