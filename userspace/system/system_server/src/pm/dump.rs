//! `dumpsys package [PACKAGE | packages | permissions | preferred | dexopt]`

use crate::pm::changes::unknown_package;
use crate::pm::dexopt;
use crate::pm::model::{Installed, Packages};
use alloc::{format, string::String, vec::Vec};
use apk::Kind;
use core::fmt::{self, Write};

const PARTS: [&str; 4] = ["packages", "permissions", "preferred", "dexopt"];

const TABLES: [(Kind, &str); 3] = [
    (Kind::Activity, "Activity"),
    (Kind::Receiver, "Receiver"),
    (Kind::Service, "Service"),
];

pub fn dump(packages: &Packages, out: &mut String, arguments: &[String]) -> parcel::Result<()> {
    let mut words = arguments.iter().map(String::as_str);
    let subject = words.find(|word| !word.starts_with('-'));
    let part = subject.filter(|word| PARTS.contains(word));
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
        let is_chosen = |name: &str| chosen.iter().any(|installed| installed.name() == name);
        let preferences = packages.settings.preferences.iter();
        for preference in preferences.filter(|preference| is_chosen(&preference.activity.package)) {
            writeln!(
                out,
                "  User {}: {{ {} }} -> {}",
                preference.user_id, preference.topic, preference.activity
            )?;
        }
    }
    if shows("permissions") {
        writeln!(out, "Permissions:")?;
        let manifests = chosen.iter().map(|installed| &installed.manifest);
        for permission in manifests.flat_map(|manifest| &manifest.info.permissions) {
            let level = format!("{:?}", permission.protection).to_lowercase();
            writeln!(
                out,
                "  Permission [{}]: sourcePackage={} prot={level}",
                permission.name, permission.package_name
            )?;
        }
    }
    if shows("packages") {
        writeln!(out, "Packages:")?;
        chosen
            .iter()
            .try_for_each(|installed| package(out, packages, installed))?;
    }
    if shows("dexopt") {
        writeln!(out, "Dexopt state:")?;
        let mut java = chosen.iter().filter(|installed| installed.is_java);
        java.try_for_each(|installed| dexopt::dump(out, installed))?;
    }
    Ok(())
}

fn resolver_table(
    out: &mut String,
    (kind, title): (Kind, &str),
    chosen: &[&Installed],
) -> fmt::Result {
    writeln!(out, "{title} Resolver Table:")?;
    let components = chosen
        .iter()
        .flat_map(|installed| &installed.manifest.components);
    for component in components.filter(|component| component.declared.kind() == kind) {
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
    let set = flags.map(|(is_set, name)| if is_set { name } else { "" });
    writeln!(out, "    flags=[ {}]", set.concat())?;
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
