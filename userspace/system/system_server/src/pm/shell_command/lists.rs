//! `pm list`.

use super::options::{Options, number, operands, user_id};
use super::{Command, usage, user_manager};
use crate::common::permission::handle_incoming_user;
use crate::pm::dump::protection_level;
use crate::pm::model::Packages;
use crate::pm::model::system_config::{FEATURES, LIBRARIES};
use alloc::{format, string::String, vec::Vec};
use content::pm::{PermissionGroupInfo, PermissionInfo, Protection};
use content::user_handle;
use core::fmt::{self, Write};
use parcel::Result;

impl Command<'_> {
    pub(super) fn list(&mut self) -> Result<()> {
        let Some((kind, words)) = self.words.split_first() else {
            return usage("didn't specify type of data to list".into());
        };
        let (prefix, names) = match kind.as_str() {
            "packages" | "package" => return self.list_packages(words),
            "permissions" => return self.list_permissions(words),
            "instrumentation" => return self.list_instrumentation(words),
            "users" => return self.list_users(),
            "features" => ("feature", FEATURES.iter().map(|&it| it.into()).collect()),
            "libraries" => ("library", LIBRARIES.iter().map(|&it| it.into()).collect()),
            "permission-groups" => {
                let packages = self.service.packages.lock();
                let names = groups(&packages).map(|group| group.name.clone());
                ("permission group", Vec::<String>::from_iter(names))
            }
            _ => return usage(format!("unknown list type '{kind}'")),
        };
        let [] = operands(&Options::parse(words, "")?, [])?;
        let print = |name| writeln!(self.out, "{prefix}:{name}");
        Ok(names.into_iter().try_for_each(print)?)
    }

    /// Each feature is in its version 0.
    pub(super) fn has_feature(&mut self) -> Result<()> {
        let has_it = match Options::parse(self.words, "")?.operands[..] {
            [name] => FEATURES.contains(&name),
            [name, version] => number::<i32>(version)? <= 0 && FEATURES.contains(&name),
            _ => return usage("expected FEATURE name".into()),
        };
        self.status = (!has_it).into();
        Ok(writeln!(self.out, "{has_it}")?)
    }

    fn list_users(&mut self) -> Result<()> {
        writeln!(self.out, "Users:")?;
        for user in user_manager()?.get_users()? {
            let is_running = crate::am::activity_manager().is_user_running(user.id);
            let running = if is_running { " running" } else { "" };
            writeln!(self.out, "\t{}{running}", crate::user::describe(&user))?;
        }
        Ok(())
    }

    pub(super) fn list_packages(&mut self, words: &[String]) -> Result<()> {
        let options = Options::parse(words, "f d e s 3 i l u U show-versioncode uid: user:")?;
        let user_id = handle_incoming_user(user_id(&options)?, "pm list packages")?;
        let wanted_uid = options.number::<u32>("uid")?;
        let (packages, out) = (self.service.packages.lock(), &mut self.out);
        // The settings also have the packages of which only the data is left.
        for (name, setting) in &packages.settings.packages {
            let view = packages.any_view(name, user_id);
            let is_system = view.is_some_and(|view| view.package.is_system);
            let is_enabled = view.is_none_or(|view| view.is_enabled());
            let uid = user_handle::uid(user_id, setting.app_id);
            let tests = [
                ("d", !is_enabled),
                ("e", is_enabled),
                ("s", is_system),
                ("3", !is_system),
                ("uid", wanted_uid == Some(uid)),
            ];
            let passes = |&(flag, holds): &(&str, bool)| holds || !options.has(flag);
            let is_named = options.operands.iter().all(|filter| name.contains(filter));
            let is_there = packages.view(name, user_id).is_some()
                || options.has("u") && setting.users.contains_key(&user_id);
            if !is_there || !is_named || !tests.iter().all(passes) {
                continue;
            }
            write!(out, "package:")?;
            if options.has("f") {
                write!(out, "{}=", view.map_or("null", |view| &view.package.path))?;
            }
            write!(out, "{name}")?;
            if options.has("show-versioncode") {
                let code = view.map_or(0, |view| view.package.manifest.info.version_code);
                write!(out, " versionCode:{code}")?;
            }
            if options.has("i") {
                let installer = setting.installer.as_deref();
                write!(out, "  installer={}", installer.unwrap_or("null"))?;
            }
            if options.has("U") || options.has("uid") {
                write!(out, " uid:{uid}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn list_instrumentation(&mut self, words: &[String]) -> Result<()> {
        let options = Options::parse(words, "f")?;
        let packages = self.service.packages.lock();
        let mut all = Vec::new();
        for package in packages.all() {
            all.extend(
                package
                    .manifest
                    .instrumentation
                    .iter()
                    .map(|it| (it, package)),
            );
        }
        all.retain(|(it, _)| {
            options
                .operands
                .iter()
                .all(|&name| name == it.target_package)
        });
        all.sort_by_key(|&(it, _)| &it.target_package);
        for (it, package) in all {
            let source = options.has("f").then(|| format!("{}=", package.path));
            let (source, name, target) = (source.unwrap_or_default(), &it.name, &it.target_package);
            writeln!(self.out, "instrumentation:{source}{name} (target={target})")?;
        }
        Ok(())
    }

    fn list_permissions(&mut self, words: &[String]) -> Result<()> {
        use Protection::{Dangerous, Normal, Signature};
        let options = Options::parse(words, "d f g s u user:")?;
        let parts: &[(&str, &[Protection])] = match (options.has("d"), options.has("u")) {
            (true, true) => &[("Dangerous", &[Dangerous]), ("Normal", &[Normal])],
            (true, false) => &[("Dangerous", &[Dangerous])],
            (false, true) => &[("Dangerous and Normal", &[Dangerous, Normal])],
            (false, false) => &[("All", &[Dangerous, Normal, Signature])],
        };
        let (packages, out) = (self.service.packages.lock(), &mut self.out);
        for (title, levels) in parts {
            writeln!(out, "{title} Permissions:\n")?;
            let all = || (packages.permissions()).filter(|it| levels.contains(&it.protection));
            if !options.has("g") && !options.has("s") {
                let named = options.operands.first().copied();
                let mut chosen = all().filter(|it| named.is_none() || it.group.as_deref() == named);
                chosen.try_for_each(|it| permission(out, it, "", options.has("f")))?;
                continue;
            }
            for (index, group) in groups(&packages).map(Some).chain([None]).enumerate() {
                let name = group.map(|group| &group.name);
                let members = Vec::from_iter(all().filter(|it| it.group.as_ref() == name));
                out.extend((index > 0).then_some('\n'));
                permission_group(out, group, &members, &options)?;
            }
        }
        Ok(())
    }
}

fn groups(packages: &Packages) -> impl Iterator<Item = &PermissionGroupInfo> {
    let manifests = packages.all().map(|package| &package.manifest);
    manifests.flat_map(|manifest| &manifest.permission_groups)
}

/// With no `group`, the `members` are the permissions that are in none.
fn permission_group(
    out: &mut String,
    group: Option<&PermissionGroupInfo>,
    members: &[&PermissionInfo],
    options: &Options,
) -> fmt::Result {
    if options.has("s") {
        let labels = Vec::from_iter(members.iter().map(|it| it.label.as_str())).join(", ");
        return match group {
            Some(group) => writeln!(out, "{}: {labels}", group.label),
            None => writeln!(out, "ungrouped:\n{labels}"),
        };
    }
    let is_full = options.has("f");
    out.push_str(if is_full { "+ " } else { "" });
    match group {
        Some(group) => writeln!(out, "group:{}", group.name)?,
        None => writeln!(out, "ungrouped:")?,
    }
    if let Some(group) = group.filter(|_| is_full) {
        let description = group.description.as_deref().unwrap_or("null");
        writeln!(out, "  package:{}", group.package_name)?;
        writeln!(out, "  label:{}\n  description:{description}", group.label)?;
    }
    let mut members = members.iter();
    members.try_for_each(|member| permission(out, member, "  ", is_full))
}

fn permission(out: &mut String, info: &PermissionInfo, indent: &str, is_full: bool) -> fmt::Result {
    if !is_full {
        return writeln!(out, "{indent}permission:{}", info.name);
    }
    let description = info.description.as_deref().unwrap_or("null");
    writeln!(out, "{indent}+ permission:{}", info.name)?;
    writeln!(out, "{indent}  package:{}", info.package_name)?;
    writeln!(out, "{indent}  label:{}", info.label)?;
    writeln!(out, "{indent}  description:{description}")?;
    writeln!(out, "{indent}  protectionLevel:{}", protection_level(info))
}
