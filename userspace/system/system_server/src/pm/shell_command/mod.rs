//! `pm` and `cmd package`. Android: `PackageManagerShellCommand`.
//!
//! The commands go through `IPackageManager`, so they are checked as any caller's are.

mod options;
mod queries;

use crate::common::SystemService;
use crate::pm::PackageManagerService;
use crate::pm::install::InstallOptions;
use alloc::{format, string::String};
use apk::Kind;
use content::pm::*;
use content::{ComponentName, Intent, permission::INSTALL_PACKAGES};
use core::fmt::Write;
use interfaces::{IPackageManager, IUserManager};
use options::{Options, number, operands, user_id};
use parcel::{Error, Result, Shell, Strong};

const HELP: &str = "\
Package manager (package) commands. Most take --user USER_ID.
  list packages [-f] [-d] [-e] [-s] [-3] [-U] [--show-versioncode] [FILTER]
      -f the APK too, -U the uid too; only -d disabled, -e enabled, -s system, -3 other
  list permissions [-d] [-f]        -d only the dangerous ones, -f with details
  list users
  path PACKAGE
  dump PACKAGE
  install [-R] [-d] [-g] [-S BYTES] [PATH | -]
      -R do not replace, -d allow a lower version code, -g grant all runtime permissions
  uninstall [-k] PACKAGE            -k keep the data
  clear PACKAGE
  enable | disable | disable-user | default-state PACKAGE_OR_COMPONENT
  grant | revoke PACKAGE PERMISSION
  resolve-activity [--brief | --components] INTENT
  query-activities | query-services | query-receivers [--brief | --components] INTENT
  set-home-activity PACKAGE_OR_COMPONENT
  clear-package-preferred-activities PACKAGE
  trim-caches DESIRED_FREE_SPACE    such as 64M
  create-user NAME
  remove-user USER_ID
";

/// By their `COMPONENT_ENABLED_STATE_*`: the command, and the state's name.
const STATES: [(&str, &str); 4] = [
    ("default-state", "default"),
    ("enable", "enabled"),
    ("disable", "disabled"),
    ("disable-user", "disabled-user"),
];

fn usage<T>(message: String) -> Result<T> {
    Err(Error::IllegalArgument(message))
}

pub fn run(service: &PackageManagerService, shell: &mut Shell, words: &[String]) -> Result<i32> {
    let Some((command, words)) = words
        .split_first()
        .filter(|(command, _)| !matches!(command.as_str(), "help" | "-h" | "--help"))
    else {
        write!(shell.out, "{HELP}\n{}", Intent::ARGS_HELP)?;
        return Ok(words.is_empty().into());
    };
    let mut out = String::new();
    let result = match command.as_str() {
        "install" => install(service, shell, words, &mut out),
        "uninstall" => uninstall(service, words, &mut out),
        "list" => queries::list(service, words, &mut out).map(|()| 0),
        "resolve-activity" => queries::intent(service, None, words, &mut out),
        "query-activities" => queries::intent(service, Some(Kind::Activity), words, &mut out),
        "query-services" => queries::intent(service, Some(Kind::Service), words, &mut out),
        "query-receivers" => queries::intent(service, Some(Kind::Receiver), words, &mut out),
        _ => plain(service, command, words, &mut out).map(|()| 0),
    };
    shell.out.write_str(&out)?;
    match result {
        Err(Error::IllegalArgument(why)) => Ok(writeln!(shell.err, "Error: {why}").map(|()| 1)?),
        result => result,
    }
}

/// The commands that have no flags of their own.
fn plain(
    service: &PackageManagerService,
    command: &str,
    words: &[String],
    out: &mut String,
) -> Result<()> {
    let options = Options::parse(words, "user:")?;
    let user_id = user_id(&options)?;
    if let Some(state) = STATES.iter().position(|&(verb, _)| verb == command) {
        let ([target], (_, name)) = (operands(&options, ["PACKAGE_OR_COMPONENT"])?, STATES[state]);
        return Ok(match ComponentName::unflatten_from_string(target) {
            Some(component) => {
                service.set_component_enabled_setting(&component, state as i32, 0, user_id)?;
                writeln!(
                    out,
                    "Component {{{}}} new state: {name}",
                    component.flatten_to_string()
                )
            }
            None => {
                service.set_application_enabled_setting(target, state as i32, 0, user_id)?;
                writeln!(out, "Package {target} new state: {name}")
            }
        }?);
    }
    let package = || operands(&options, ["PACKAGE"]).map(|[name]| name);
    match command {
        "path" => {
            let (name, unknown) = (package()?, crate::pm::changes::unknown_package);
            let info = service.get_application_info(name, 0, user_id)?;
            return Ok(writeln!(
                out,
                "package:{}",
                info.ok_or_else(|| unknown(name))?.source_dir
            )?);
        }
        "dump" => return service.dump(out, &[package()?.into()]),
        "grant" | "revoke" => {
            let [package, permission] = operands(&options, ["PACKAGE", "PERMISSION"])?;
            return match command {
                "grant" => service.grant_runtime_permission(package, permission, user_id),
                _ => service.revoke_runtime_permission(package, permission, user_id),
            };
        }
        "trim-caches" => {
            let bytes = size(operands(&options, ["DESIRED_FREE_SPACE"])?[0])?;
            return crate::pm::installer::call(|installd| installd.free_cache(bytes));
        }
        "create-user" => {
            let user = user_manager()?.create_user(operands(&options, ["NAME"])?[0])?;
            return Ok(writeln!(out, "Success: created user id {}", user.id)?);
        }
        "remove-user" => {
            let id = number(operands(&options, ["USER_ID"])?[0])?;
            return if user_manager()?.remove_user(id)? {
                Ok(writeln!(out, "Success: removed user")?)
            } else {
                usage(format!("couldn't remove user id {id}"))
            };
        }
        "clear" => service.clear_application_user_data(package()?, user_id)?,
        "clear-package-preferred-activities" => {
            service.clear_package_preferred_activities(package()?, user_id)?
        }
        "set-home-activity" => set_home(
            service,
            operands(&options, ["PACKAGE_OR_COMPONENT"])?[0],
            user_id,
        )?,
        _ => return usage(format!("Unknown command: {command}; `pm help` lists them")),
    }
    Ok(writeln!(out, "Success")?)
}

fn user_manager() -> Result<Strong<dyn IUserManager>> {
    let service = binder::services::check("user").map(parcel::Binder::into_interface);
    service.ok_or(Error::IllegalState("Can't find service: user".into()))
}

/// `1024`, `64K`, `64M` or `1G`.
fn size(text: &str) -> Result<i64> {
    let mut units = (1..).zip(['K', 'M', 'G']);
    let unit = units.find_map(|(power, letter)| Some((text.strip_suffix(letter)?, power)));
    let (digits, power) = unit.unwrap_or((text, 0));
    Ok(number::<i64>(digits)?.saturating_mul(1 << (10 * power)))
}

fn set_home(service: &PackageManagerService, target: &str, user_id: i32) -> Result<()> {
    let home = match ComponentName::unflatten_from_string(target) {
        Some(component) => component,
        None => {
            let found = service.query_intent_activities(
                &Intent::home().with_package(target),
                0,
                user_id,
            )?;
            let first = found.into_iter().find_map(|home| home.activity_info);
            first.map_or_else(
                || usage(format!("{target} has no Home activity")),
                |activity| Ok(activity.component.name),
            )?
        }
    };
    service.add_preferred_activity(&Intent::home(), &home, user_id)
}

fn report(
    out: &mut String,
    result: core::result::Result<(), impl core::fmt::Display>,
) -> Result<i32> {
    match &result {
        Ok(()) => writeln!(out, "Success")?,
        Err(why) => writeln!(out, "Failure [{why}]")?,
    }
    Ok(result.is_err().into())
}

fn install(
    service: &PackageManagerService,
    shell: &Shell,
    words: &[String],
    out: &mut String,
) -> Result<i32> {
    crate::common::permission::enforce_calling(INSTALL_PACKAGES, "pm install")?;
    // As in Android 9, an install replaces unless told not to, so -r changes nothing.
    let options = Options::parse(words, "r R d g t S: user:")?;
    let (size, files) = (options.number("S")?, &options.operands);
    if *files != ["-"] && (size.is_none() || !files.is_empty()) {
        return usage("Expected one APK: its PATH, or - for the input".into());
    }
    let options = InstallOptions {
        must_be_new: options.has("R"),
        may_downgrade: options.has("d"),
        grants_permissions: options.has("g"),
        size,
    };
    report(out, service.install_package(&shell.input, &options))
}

fn uninstall(service: &PackageManagerService, words: &[String], out: &mut String) -> Result<i32> {
    let options = Options::parse(words, "k user:")?;
    let flags = if options.has("k") {
        DELETE_KEEP_DATA
    } else {
        0
    };
    match service.delete_package(operands(&options, ["PACKAGE"])?[0], flags) {
        Err(Error::IllegalState(why)) => report(out, Err(why)),
        result => report(out, Ok::<(), &str>(result?)),
    }
}
