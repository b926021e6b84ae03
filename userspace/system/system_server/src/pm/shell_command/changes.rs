//! The commands of `pm` that make one small change, or tell one fact.

use super::options::{Options, number, operands, parse_user, user_id};
use super::{Command, usage, user_manager};
use crate::pm::installer;
use crate::user::MAX_USERS;
use alloc::format;
use content::{ComponentName, Intent};
use core::fmt::Write;
use interfaces::IPackageManager;
use parcel::Result;

/// By their `COMPONENT_ENABLED_STATE_*`: the command, and the state's name.
const STATES: [(&str, &str); 5] = [
    ("default-state", "default"),
    ("enable", "enabled"),
    ("disable", "disabled"),
    ("disable-user", "disabled-user"),
    ("disable-until-used", "disabled-until-used"),
];

impl Command<'_> {
    /// Runs a command that has no options but `--user`.
    pub(super) fn change(&mut self, verb: &str) -> Result<()> {
        let options = Options::parse(self.words, "user:")?;
        let (service, user_id, out) = (self.service, user_id(&options)?, &mut self.out);
        let operand = |name| operands(&options, [name]).map(|[word]| word);
        if let Some(state) = STATES.iter().position(|&(own, _)| own == verb) {
            return self.set_enabled(operand("PACKAGE_OR_COMPONENT")?, state, user_id);
        }
        match verb {
            "hide" | "unhide" => {
                let (name, hidden) = (operand("PACKAGE")?, verb == "hide");
                service.set_hidden(name, user_id, hidden)?;
                writeln!(out, "Package {name} new hidden state: {hidden}")?;
            }
            "grant" | "revoke" => {
                let [package, permission] = operands(&options, ["PACKAGE", "PERMISSION"])?;
                match verb {
                    "grant" => service.grant_runtime_permission(package, permission, user_id)?,
                    _ => service.revoke_runtime_permission(package, permission, user_id)?,
                }
            }
            "reset-permissions" => {
                let [] = operands(&options, [])?;
                service.reset_permissions()?;
            }
            "clear" => {
                service.clear_application_user_data(operand("PACKAGE")?, user_id)?;
                writeln!(out, "Success")?;
            }
            "clear-package-preferred-activities" => {
                service.clear_package_preferred_activities(operand("PACKAGE")?, user_id)?;
                writeln!(out, "Success")?;
            }
            "set-home-activity" => self.set_home(operand("PACKAGE_OR_COMPONENT")?, user_id)?,
            "set-installer" => {
                let [package, installer] = operands(&options, ["PACKAGE", "INSTALLER"])?;
                service.set_installer(package, installer)?;
                writeln!(out, "Success")?;
            }
            "get-install-location" => writeln!(out, "0[auto]")?,
            "set-install-location" => {
                if number::<i32>(operand("LOCATION")?)? != 0 {
                    return usage("There is one volume, so the location stays 0[auto]".into());
                }
            }
            "trim-caches" => {
                let bytes = match options.operands[..] {
                    [bytes, "internal"] => size(bytes)?,
                    _ => size(operand("DESIRED_FREE_SPACE")?)?,
                };
                installer::call(|installd| installd.free_cache(bytes))?;
            }
            "remove-user" => {
                let id = parse_user(operand("USER_ID")?)?;
                if !user_manager()?.remove_user(id)? {
                    return usage(format!("couldn't remove user id {id}"));
                }
                writeln!(out, "Success: removed user")?;
            }
            "get-max-users" => writeln!(out, "Maximum supported users: {MAX_USERS}")?,
            "get-max-running-users" => {
                writeln!(out, "Maximum supported running users: {MAX_USERS}")?;
            }
            _ => return usage(format!("Unknown command: {verb}; `pm help` lists them")),
        }
        Ok(())
    }

    fn set_enabled(&mut self, target: &str, state: usize, user_id: i32) -> Result<()> {
        let (service, (_, name), state) = (self.service, STATES[state], state as i32);
        match ComponentName::unflatten_from_string(target) {
            Some(component) => {
                service.set_component_enabled_setting(&component, state, 0, user_id)?;
                write!(self.out, "Component {{{}}}", component.flatten_to_string())?;
            }
            None => {
                service.set_application_enabled_setting(target, state, 0, user_id)?;
                write!(self.out, "Package {target}")?;
            }
        }
        Ok(writeln!(self.out, " new state: {name}")?)
    }

    fn set_home(&mut self, target: &str, user_id: i32) -> Result<()> {
        let home = match ComponentName::unflatten_from_string(target) {
            Some(component) => component,
            None => {
                let theirs = Intent::home().with_package(target);
                let found = self.service.query_intent_activities(&theirs, 0, user_id)?;
                match found.into_iter().find_map(|home| home.activity_info) {
                    Some(activity) => activity.component.name,
                    None => return usage(format!("{target} has no Home activity")),
                }
            }
        };
        self.service
            .add_preferred_activity(&Intent::home(), &home, user_id)?;
        Ok(writeln!(self.out, "Success")?)
    }

    pub(super) fn create_user(&mut self) -> Result<()> {
        let known = "user: profileOf: managed restricted ephemeral guest demo";
        let options = Options::parse(self.words, known)?;
        if let Some((kind, _)) = options.in_order().find(|(name, _)| *name != "user") {
            return usage(format!("--{kind}: Morula has only ordinary users"));
        }
        let user = user_manager()?.create_user(operands(&options, ["NAME"])?[0])?;
        Ok(writeln!(self.out, "Success: created user id {}", user.id)?)
    }
}

/// `1024`, `64K`, `64M` or `1G`, in either case.
fn size(text: &str) -> Result<i64> {
    let mut units = (1..).zip([['K', 'k'], ['M', 'm'], ['G', 'g']]);
    let unit = units.find_map(|(power, letters)| Some((text.strip_suffix(letters)?, power)));
    let (digits, power) = unit.unwrap_or((text, 0));
    Ok(number::<i64>(digits)?.saturating_mul(1 << (10 * power)))
}
