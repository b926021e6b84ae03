//! The commands of `pm` that only print.

use super::options::{Options, parse_user, user_id};
use super::{usage, user_manager};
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
            for user in user_manager()?.get_users()? {
                writeln!(out, "\tUserInfo{{{}:{}}}", user.id, user.name)?;
            }
            Ok(())
        }
        _ => usage("Expected packages, permissions or users".into()),
    }
}

fn list_packages(
    service: &PackageManagerService,
    words: &[String],
    out: &mut String,
) -> Result<()> {
    let options = Options::parse(words, "f d e s 3 U show-versioncode user:")?;
    for info in service.get_installed_packages(0, user_id(&options)?)? {
        let (app, name) = (&info.application, &info.package_name);
        let tests = [
            ("d", !app.enabled),
            ("e", app.enabled),
            ("s", app.system),
            ("3", !app.system),
        ];
        let passes = |&(flag, holds): &(&str, bool)| holds || !options.has(flag);
        let is_named = options.operands.iter().all(|filter| name.contains(filter));
        if !is_named || !tests.iter().all(passes) {
            continue;
        }
        write!(out, "package:")?;
        if options.has("f") {
            write!(out, "{}=", app.source_dir)?;
        }
        write!(out, "{name}")?;
        if options.has("show-versioncode") {
            write!(out, " versionCode:{}", info.version_code)?;
        }
        if options.has("U") {
            write!(out, " uid:{}", app.uid)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn list_permissions(
    service: &PackageManagerService,
    words: &[String],
    out: &mut String,
) -> Result<()> {
    let options = Options::parse(words, "d f g user:")?;
    let title = if options.has("d") { "Dangerous" } else { "All" };
    writeln!(out, "{title} Permissions:\n")?;
    let is_listed =
        |info: &&PermissionInfo| !options.has("d") || info.protection == Protection::Dangerous;
    for permission in service.packages.lock().permissions().filter(is_listed) {
        writeln!(out, "permission:{}", permission.name)?;
        if options.has("f") {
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
                user = parse_user(rest.value()?).map_err(|why| ArgumentError(format!("{why}")))?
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
    let Some(component) = info.component_info() else {
        return Ok(());
    };
    let mut line = |text: fmt::Arguments| writeln!(out, "{indent}{text}");
    if style != "--components" {
        line(format_args!(
            "priority={} preferredOrder=0 match={:#x} specificIndex=-1 isDefault={}",
            info.priority, info.match_quality, info.is_default
        ))?;
    }
    let ComponentInfo {
        name,
        enabled,
        exported,
        process_name,
        application,
        ..
    } = component;
    if !style.is_empty() {
        return line(format_args!("{name}"));
    }
    let title = if info.service_info.is_some() {
        "Service"
    } else {
        "Activity"
    };
    line(format_args!("{title}Info:"))?;
    line(format_args!("  name={}", name.class))?;
    line(format_args!("  packageName={}", name.package))?;
    line(format_args!("  label={}", info.label))?;
    line(format_args!("  enabled={enabled} exported={exported}"))?;
    let uid = application.uid;
    line(format_args!("  processName={process_name} uid={uid}"))?;
    if let Some(permission) = &component.permission {
        line(format_args!("  permission={permission}"))?;
    }
    if let Some(activity) = &info.activity_info {
        let affinity = activity.task_affinity.as_deref().unwrap_or("null");
        let mode = activity.launch_mode as i32;
        line(format_args!("  taskAffinity={affinity} launchMode={mode}"))?;
    }
    Ok(())
}
