//! `dumpsys package [PACKAGE | packages | permissions | preferred]`

use crate::pm::changes::unknown_package;
use crate::pm::model::{Installed, Packages};
use alloc::{format, string::String, vec::Vec};
use apk::Kind;
use core::fmt::{self, Write};

const TABLES: [(Kind, &str); 3] = [
    (Kind::Activity, "Activity"),
    (Kind::Receiver, "Receiver"),
    (Kind::Service, "Service"),
];

pub fn dump(packages: &Packages, out: &mut String, arguments: &[String]) -> parcel::Result<()> {
    let subject = arguments
        .iter()
        .find(|it| !it.starts_with('-'))
        .map(String::as_str);
    let part = subject.filter(|it| ["packages", "permissions", "preferred"].contains(it));
    let chosen = match subject.filter(|_| part.is_none()) {
        Some(name) => Vec::from([packages.get(name).ok_or_else(|| unknown_package(name))?]),
        None => packages.all().collect(),
    };
    let shows = |name| part.is_none_or(|part| part == name);
    if part.is_none() {
        TABLES
            .iter()
            .try_for_each(|table| resolver_table(out, *table, &chosen))?;
    }
    if shows("preferred") {
        writeln!(out, "Preferred Activities:")?;
        let is_chosen = |name: &str| chosen.iter().any(|it| it.name() == name);
        for it in packages
            .settings
            .preferences
            .iter()
            .filter(|it| is_chosen(&it.activity.package))
        {
            writeln!(
                out,
                "  User {}: {{ {} }} -> {}",
                it.user_id, it.topic, it.activity
            )?;
        }
    }
    if shows("permissions") {
        writeln!(out, "Permissions:")?;
        for it in chosen.iter().flat_map(|it| &it.manifest.info.permissions) {
            let level = format!("{:?}", it.protection).to_lowercase();
            writeln!(
                out,
                "  Permission [{}]: sourcePackage={} prot={level}",
                it.name, it.package_name
            )?;
        }
    }
    if shows("packages") {
        writeln!(out, "Packages:")?;
        chosen
            .iter()
            .try_for_each(|it| package(out, packages, it))?;
    }
    Ok(())
}

fn resolver_table(
    out: &mut String,
    (kind, title): (Kind, &str),
    chosen: &[&Installed],
) -> fmt::Result {
    writeln!(out, "{title} Resolver Table:")?;
    let components = chosen.iter().flat_map(|it| &it.manifest.components);
    for component in components.filter(|it| it.declared.kind() == kind) {
        for entry in &component.filters {
            write!(
                out,
                "  {} filter\n{:4}",
                component.declared.info().name,
                entry.filter
            )?;
        }
    }
    Ok(())
}

fn package(out: &mut String, packages: &Packages, package: &Installed) -> fmt::Result {
    let (name, info) = (package.name(), &package.manifest.info);
    let (setting, application) = (&packages.settings.packages[name], &info.application);
    writeln!(out, "  Package [{name}]:\n    userId={}", setting.app_id)?;
    if let Some(shared) = &info.shared_user_id {
        writeln!(out, "    sharedUser={shared}")?;
    }
    writeln!(
        out,
        "    codePath={}\n    label={}",
        package.path, application.label
    )?;
    write!(
        out,
        "    versionCode={} minSdk={}",
        info.version_code, package.manifest.min_sdk_version
    )?;
    writeln!(out, " targetSdk={}", application.target_sdk_version)?;
    writeln!(
        out,
        "    versionName={}",
        info.version_name.as_deref().unwrap_or("null")
    )?;
    let flags = [
        (package.is_system, "SYSTEM "),
        (
            package.is_system && !package.is_in_image(),
            "UPDATED_SYSTEM_APP ",
        ),
        (package.is_system && application.persistent, "PERSISTENT "),
        (application.debuggable, "DEBUGGABLE "),
    ];
    writeln!(
        out,
        "    flags=[ {}]",
        String::from_iter(flags.iter().filter(|it| it.0).map(|it| it.1))
    )?;
    for (user_id, view) in setting
        .users
        .keys()
        .filter_map(|&id| Some((id, packages.view(name, id)?)))
    {
        write!(
            out,
            "    User {user_id}: dataDir={}",
            view.application().data_dir
        )?;
        writeln!(
            out,
            " stopped={} enabled={}",
            view.state.stopped, view.state.enabled
        )?;
        for (class, state) in &view.state.components {
            writeln!(out, "      {class}: enabled={state}")?;
        }
        for permission in &info.requested_permissions {
            writeln!(
                out,
                "      {permission}: granted={}",
                packages.holds(view, permission)
            )?;
        }
    }
    Ok(())
}
