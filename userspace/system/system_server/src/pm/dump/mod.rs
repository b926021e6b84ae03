//! `dumpsys package`. Android: `PackageManagerService.dump`.
//!
//! Scripts and clients search this text, so its lines have Android's words and indents. A line for
//! which there is no fact here is left out.

mod package;
mod resolvers;

use crate::pm::dexopt;
use crate::pm::model::system_config::{FEATURES, LIBRARIES};
use crate::pm::model::{Installed, Packages};
use crate::pm::sessions::Sessions;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, string::String, vec::Vec};
use apk::{Declared, Kind};
use content::pm::{PERMISSION_DENIED, PERMISSION_GRANTED, PermissionInfo};
use core::fmt::{self, Write};
use parcel::{Error, Result};

const HELP: &str = "\
Package manager dump options:
  [-h] [-f] [cmd] ...
    -f: print details of intent filters
  cmd may be one of:
    l[ibraries], f[eatures], perm[issions], pref[erred], prov[iders], p[ackages],
    s[hared-users], dexopt, installs
    r[esolvers] [activity|service|receiver]
    permission NAME...: who declares these, and who holds them
    check-permission PERMISSION PACKAGE [USER]: 0 if it is held, and -1 if not
    PACKAGE: all about that one
";

type Print = fn(&Dump, &mut String) -> fmt::Result;

/// Each part's name, its short name, and what prints it.
const PARTS: [(&str, &str, Print); 9] = [
    ("libraries", "l", |dump, out| {
        dump.names(out, "Libraries", LIBRARIES)
    }),
    ("features", "f", |dump, out| {
        dump.names(out, "Features", FEATURES)
    }),
    ("resolvers", "r", resolvers::tables),
    ("preferred", "pref", |dump, out| dump.preferred(out)),
    ("permissions", "perm", |dump, out| dump.permissions(out)),
    ("providers", "prov", |dump, out| dump.providers(out)),
    ("packages", "p", package::all),
    ("shared-users", "s", |dump, out| dump.shared_users(out)),
    ("dexopt", "dexopt", |dump, out| dump.dexopt(out)),
];

/// What has been asked for.
struct Dump<'a> {
    packages: &'a Packages,
    /// Only this package.
    package: Option<&'a str>,
    /// Only these permissions, unless there are none.
    permissions: &'a [&'a str],
    /// Only the resolvers of these kinds, unless there are none.
    kinds: Vec<Kind>,
    shows_filters: bool,
}

pub fn dump(
    packages: &Packages,
    sessions: &Sessions,
    out: &mut String,
    arguments: &[String],
) -> Result<()> {
    let words = arguments.iter().map(String::as_str);
    let (options, words): (Vec<_>, Vec<_>) = words.partition(|word| word.starts_with('-'));
    let refuse = |why| Err(Error::IllegalArgument(why));
    match options.iter().find(|option| !["-a", "-f"].contains(option)) {
        Some(&"-h") => return Ok(out.write_str(HELP)?),
        Some(option) => return refuse(format!("Unknown argument: {option}; use -h for help")),
        None => {}
    }
    let mut dump = Dump {
        packages,
        package: None,
        permissions: &[],
        kinds: Vec::new(),
        shows_filters: options.contains(&"-f"),
    };
    let mut parts = Vec::from(PARTS);
    match &words[..] {
        [] => {}
        ["installs"] => return Ok(sessions.dump(out)?),
        ["check-permission", permission, package, user @ ..] => {
            let user_id = crate::common::checks::number(user.first().unwrap_or(&"0"))?;
            let view = packages.view(package, user_id);
            let holds = view.is_some_and(|view| packages.uid_holds(permission, view.uid));
            let verdict = if holds {
                PERMISSION_GRANTED
            } else {
                PERMISSION_DENIED
            };
            return Ok(writeln!(out, "{verdict}")?);
        }
        ["permission", names @ ..] if !names.is_empty() => {
            dump.permissions = names;
            parts.retain(|part| ["permissions", "packages"].contains(&part.0));
        }
        [name, ..] if name.contains('.') || *name == "android" => {
            if !packages.settings.packages.contains_key(*name) {
                return refuse(format!("Unable to find package: {name}"));
            }
            (dump.package, dump.shows_filters) = (Some(*name), true);
            parts.retain(|part| !["libraries", "features"].contains(&part.0));
        }
        [name, tables @ ..] => {
            parts.retain(|part| [part.0, part.1].contains(name));
            if parts.is_empty() {
                return refuse(format!("Unknown argument: {name}; use -h for help"));
            }
            dump.kinds = tables
                .iter()
                .copied()
                .map(resolvers::kind)
                .collect::<Result<_>>()?;
        }
    }
    for (_, _, print) in parts {
        let mut part = String::new();
        print(&dump, &mut part)?;
        // A title with nothing under it is left out, and an empty line stands between parts.
        if part.lines().nth(1).is_some() {
            out.extend((!out.is_empty()).then_some('\n'));
            out.push_str(&part);
        }
    }
    Ok(())
}

/// Stands where Android prints an object's hash code: a number that tells it from the others.
fn id(name: impl fmt::Display) -> String {
    let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619);
    format!(
        "{:x}",
        format!("{name}").bytes().fold(2_166_136_261, mix) >> 4
    )
}

/// Such as `signature|privileged`. Android: `PermissionInfo.protectionToString`.
pub fn protection_level(permission: &PermissionInfo) -> String {
    // By their bits, from 0x10 on.
    const FLAGS: &str = "privileged development appop pre23 installer verifier preinstalled setup \
        instant runtime oem vendorPrivileged textClassifier";
    let mut level = format!("{:?}", permission.protection).to_lowercase();
    for (name, bit) in FLAGS.split(' ').zip(4..) {
        if permission.protection_flags >> bit & 1 != 0 {
            level.extend(["|", name]);
        }
    }
    level
}

impl Dump<'_> {
    fn shows(&self, package: &str) -> bool {
        self.package.is_none_or(|only| only == package)
    }

    fn shows_permission(&self, name: &str) -> bool {
        self.permissions.is_empty() || self.permissions.contains(&name)
    }

    fn chosen(&self) -> impl Iterator<Item = &Installed> {
        self.packages.all().filter(|it| self.shows(it.name()))
    }

    fn names(&self, out: &mut String, title: &str, names: &[&str]) -> fmt::Result {
        writeln!(out, "{title}:\n  {}", names.join("\n  "))
    }

    fn preferred(&self, out: &mut String) -> fmt::Result {
        let settings = &self.packages.settings;
        for &user_id in &settings.users {
            let mut title = Some(format!("Preferred Activities User {user_id}:\n"));
            for saved in &settings.preferences {
                if saved.user_id == user_id && self.shows(&saved.activity.package) {
                    out.extend(title.take());
                    writeln!(out, "  {{ {} }} -> {}", saved.topic, saved.activity)?;
                }
            }
        }
        Ok(())
    }

    fn permissions(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Permissions:")?;
        for package in self.chosen() {
            let uid = self.packages.settings.packages[package.name()].app_id;
            let declared = package.manifest.info.permissions.iter();
            for permission in declared.filter(|it| self.shows_permission(&it.name)) {
                let (name, level) = (&permission.name, protection_level(permission));
                writeln!(out, "  Permission [{name}] ({}):", id(name))?;
                writeln!(out, "    sourcePackage={}", package.name())?;
                writeln!(out, "    uid={uid} gids=null type=0 prot={level}")?;
            }
        }
        Ok(())
    }

    fn providers(&self, out: &mut String) -> fmt::Result {
        let mut authorities = BTreeMap::new();
        writeln!(out, "Registered ContentProviders:")?;
        for component in self.chosen().flat_map(|it| &it.manifest.components) {
            if let Declared::Provider(provider) = &component.declared {
                let name = &provider.component.name;
                let record = format!("    Provider{{{} {name}}}", id(name));
                writeln!(out, "  {name}:\n{record}")?;
                authorities.extend(provider.authorities.iter().map(|it| (it, record.clone())));
            }
        }
        if !authorities.is_empty() {
            writeln!(out, "\nContentProvider Authorities:")?;
        }
        let print = |(authority, record)| writeln!(out, "  [{authority}]:\n{record}");
        authorities.into_iter().try_for_each(print)
    }

    fn shared_users(&self, out: &mut String) -> fmt::Result {
        let settings = self.packages.settings.packages.iter();
        let settings = settings.filter(|(name, _)| self.shows(name));
        let users = settings.filter_map(|(_, it)| Some((it.shared_user.as_ref()?, it.app_id)));
        writeln!(out, "Shared users:")?;
        for (name, app_id) in BTreeSet::from_iter(users) {
            writeln!(out, "  SharedUser [{name}] ({}):", id(name))?;
            writeln!(out, "    userId={app_id}")?;
        }
        Ok(())
    }

    fn dexopt(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Dexopt state:")?;
        let mut java = self.chosen().filter(|package| package.is_java);
        java.try_for_each(|package| dexopt::dump(out, package))
    }
}
