//! The commands of `pm` that only print.

use super::{Arguments, usage, user_id, user_manager};
use crate::pm::PackageManagerService;
use alloc::{format, string::String};
use apk::Kind;
use content::pm::*;
use content::{ArgumentError, Intent};
use core::fmt::{self, Write};
use interfaces::IPackageManager;
use parcel::{Error, Result};

pub fn list(service: &PackageManagerService, words: &[String], out: &mut String) -> Result<()> {
    match words
        .split_first()
        .map(|(what, rest)| (what.as_str(), rest))
    {
        Some(("packages" | "package", rest)) => list_packages(service, rest, out),
        Some(("permissions", rest)) => list_permissions(service, rest, out),
        Some(("users", _)) => {
            writeln!(out, "Users:")?;
            let users = user_manager()?.get_users()?;
            Ok((users.iter())
                .try_for_each(|it| writeln!(out, "\tUserInfo{{{}:{}}}", it.id, it.name))?)
        }
        _ => usage("Expected packages, permissions or users".into()),
    }
}

fn list_packages(
    service: &PackageManagerService,
    words: &[String],
    out: &mut String,
) -> Result<()> {
    let arguments = Arguments::parse(words, "-f -d -e -s -3 -U --show-versioncode")?;
    for info in service.get_installed_packages(0, arguments.user_id)? {
        let app = &info.application;
        let tests = [
            ("-d", !app.enabled),
            ("-e", app.enabled),
            ("-s", app.system),
            ("-3", !app.system),
        ];
        if tests
            .iter()
            .any(|&(flag, holds)| arguments.has(flag) && !holds)
            || !arguments
                .operands
                .iter()
                .all(|it| info.package_name.contains(it))
        {
            continue;
        }
        let part = |flag, text| {
            if arguments.has(flag) {
                text
            } else {
                String::new()
            }
        };
        let path = part("-f", format!("{}=", app.source_dir));
        let version = part(
            "--show-versioncode",
            format!(" versionCode:{}", info.version_code),
        );
        let uid = part("-U", format!(" uid:{}", app.uid));
        writeln!(out, "package:{path}{}{version}{uid}", info.package_name)?;
    }
    Ok(())
}

fn list_permissions(
    service: &PackageManagerService,
    words: &[String],
    out: &mut String,
) -> Result<()> {
    let arguments = Arguments::parse(words, "-d -f -g")?;
    writeln!(
        out,
        "{} Permissions:\n",
        if arguments.has("-d") {
            "Dangerous"
        } else {
            "All"
        }
    )?;
    let is_listed =
        |it: &&PermissionInfo| !arguments.has("-d") || it.protection == Protection::Dangerous;
    for permission in service.packages.lock().permissions().filter(is_listed) {
        writeln!(out, "permission:{}", permission.name)?;
        if arguments.has("-f") {
            writeln!(
                out,
                "  package:{}\n  label:{}",
                permission.package_name, permission.label
            )?;
            let level = format!("{:?}", permission.protection).to_lowercase();
            writeln!(out, "  protectionLevel:{level}")?;
        }
    }
    Ok(())
}

/// Lists the components of one `kind` that take an intent, or else resolves it.
pub fn intent(
    service: &PackageManagerService,
    kind: Option<Kind>,
    words: &[String],
    out: &mut String,
) -> Result<i32> {
    let (mut style, mut user) = (String::new(), 0);
    let intent = Intent::parse_command_args(words, |option, rest| {
        match option {
            "--brief" | "--components" => style = option.into(),
            "--user" => {
                user = user_id(Some(rest.value()?)).map_err(|it| ArgumentError(format!("{it}")))?
            }
            _ => return Ok(false),
        }
        Ok(true)
    });
    let intent = &intent.map_err(|why| Error::IllegalArgument(why.0))?;
    let (found, one, many) = match kind {
        None => (
            service
                .resolve_intent(intent, 0, user)?
                .into_iter()
                .collect(),
            "",
            "activity",
        ),
        Some(Kind::Service) => (
            service.query_intent_services(intent, 0, user)?,
            "Service",
            "services",
        ),
        Some(Kind::Receiver) => (
            service.query_intent_receivers(intent, 0, user)?,
            "Receiver",
            "receivers",
        ),
        Some(_) => (
            service.query_intent_activities(intent, 0, user)?,
            "Activity",
            "activities",
        ),
    };
    let is_numbered = kind.is_some() && style != "--components";
    if found.is_empty() {
        writeln!(out, "No {many} found")?;
    } else if is_numbered {
        writeln!(out, "{} {many} found:", found.len())?;
    }
    for (index, info) in found.iter().enumerate() {
        if is_numbered {
            writeln!(out, "  {one} #{index}:")?;
        }
        print(out, info, if is_numbered { "    " } else { "" }, &style)?;
    }
    Ok((found.is_empty() && kind.is_none()).into())
}

fn print(out: &mut String, info: &ResolveInfo, indent: &str, style: &str) -> fmt::Result {
    let Some(it) = info.component_info() else {
        return Ok(());
    };
    if style != "--components" {
        write!(
            out,
            "{indent}priority={} preferredOrder=0 match={:#x}",
            info.priority, info.match_quality
        )?;
        writeln!(out, " specificIndex=-1 isDefault={}", info.is_default)?;
    }
    if !style.is_empty() {
        return writeln!(out, "{indent}{}", it.name);
    }
    let title = if info.service_info.is_some() {
        "Service"
    } else {
        "Activity"
    };
    writeln!(
        out,
        "{indent}{title}Info:\n{indent}  name={}",
        it.name.class
    )?;
    writeln!(
        out,
        "{indent}  packageName={}\n{indent}  label={}",
        it.name.package, info.label
    )?;
    writeln!(
        out,
        "{indent}  enabled={} exported={}",
        it.enabled, it.exported
    )?;
    writeln!(
        out,
        "{indent}  processName={} uid={}",
        it.process_name, it.application.uid
    )?;
    if let Some(permission) = &it.permission {
        writeln!(out, "{indent}  permission={permission}")?;
    }
    if let Some(activity) = &info.activity_info {
        let affinity = activity.task_affinity.as_deref().unwrap_or("null");
        writeln!(
            out,
            "{indent}  taskAffinity={affinity} launchMode={}",
            activity.launch_mode as i32
        )?;
    }
    Ok(())
}
