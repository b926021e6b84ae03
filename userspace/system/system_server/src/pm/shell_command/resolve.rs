//! The commands of `pm` that tell who would take an intent.

use super::Command;
use super::options::parse_user;
use crate::am::activity_manager;
use alloc::{format, string::String};
use apk::Kind;
use content::pm::*;
use content::{ArgumentError, Intent};
use core::fmt::{self, Write};
use interfaces::IPackageManager;
use parcel::{Error, Result};

impl Command<'_> {
    /// Lists the components of one `kind` that take an intent, or else resolves it.
    pub(super) fn resolve(&mut self, kind: Option<Kind>) -> Result<()> {
        let (mut style, mut user) = (String::new(), activity_manager().current_user());
        let intent = Intent::parse_command_args(self.words, |option, rest| {
            match option {
                "--brief" if style == "--components" => {}
                "--brief" | "--components" => style = option.into(),
                "--user" => {
                    let id = parse_user(rest.value()?);
                    user = id.map_err(|why| ArgumentError(format!("{why}")))?;
                }
                _ => return Ok(false),
            }
            Ok(true)
        });
        let intent = &intent.map_err(|why| Error::IllegalArgument(why.0))?;
        let (service, out) = (self.service, &mut self.out);
        let (found, many) = match kind {
            None => (
                service
                    .resolve_intent(intent, 0, user)?
                    .into_iter()
                    .collect(),
                "activity",
            ),
            Some(Kind::Service) => (service.query_intent_services(intent, 0, user)?, "services"),
            Some(Kind::Receiver) => (
                service.query_intent_receivers(intent, 0, user)?,
                "receivers",
            ),
            Some(_) => (
                service.query_intent_activities(intent, 0, user)?,
                "activities",
            ),
        };
        let numbered = kind.filter(|_| style != "--components");
        if found.is_empty() {
            writeln!(out, "No {many} found")?;
            self.status = kind.is_none().into();
        } else if numbered.is_some() {
            writeln!(out, "{} {many} found:", found.len())?;
        }
        for (index, info) in found.iter().enumerate() {
            if let Some(kind) = numbered {
                writeln!(out, "  {kind:?} #{index}:")?;
            }
            print(
                out,
                info,
                if numbered.is_some() { "    " } else { "" },
                &style,
            )?;
        }
        Ok(())
    }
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
    line(format_args!("  nonLocalizedLabel={}", info.label))?;
    if *process_name != name.package {
        line(format_args!("  processName={process_name}"))?;
    }
    line(format_args!("  enabled={enabled} exported={exported}"))?;
    if let Some(permission) = &component.permission {
        line(format_args!("  permission={permission}"))?;
    }
    if let Some(activity) = &info.activity_info {
        let affinity = activity.task_affinity.as_deref().unwrap_or("null");
        let target = activity.target_activity.as_deref().unwrap_or("null");
        line(format_args!(
            "  taskAffinity={affinity} targetActivity={target}"
        ))?;
        line(format_args!("  launchMode={}", activity.launch_mode as i32))?;
        let (orientation, changes) = (activity.screen_orientation, activity.config_changes);
        line(format_args!(
            "  screenOrientation={orientation} configChanges={changes:#x}"
        ))?;
    }
    line(format_args!("  ApplicationInfo:"))?;
    line(format_args!("    packageName={}", name.package))?;
    line(format_args!("    processName={}", application.process_name))?;
    line(format_args!("    uid={}", application.uid))?;
    line(format_args!("    sourceDir={}", application.source_dir))?;
    line(format_args!("    dataDir={}", application.data_dir))?;
    let (enabled, target) = (application.enabled, application.target_sdk_version);
    let least = application.min_sdk_version;
    line(format_args!(
        "    enabled={enabled} minSdkVersion={least} targetSdkVersion={target}"
    ))
}
