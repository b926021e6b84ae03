//! The commands of `pm` that install and uninstall.

use super::options::{Options, number, operands, parse_user, user_id};
use super::{Command, usage};
use crate::common::checks::short_text;
use crate::common::permission::enforce_calling;
use crate::pm::changes::unknown_package;
use crate::pm::dexopt;
use crate::pm::install::{InstallOptions, Stage};
use crate::pm::sessions::Session;
use alloc::{format, string::String, vec::Vec};
use apk::limits::MAX_PACKAGE_NAME_LENGTH;
use binder::calling_uid;
use content::permission::INSTALL_PACKAGES;
use content::{pm::DELETE_KEEP_DATA, user_handle::USER_ALL};
use core::fmt::Write;
use interfaces::IPackageManager;
use parcel::{Error, Result};

/// As in Android 9, an install replaces unless told not to, so `-r` changes nothing. Nor do the
/// options for a verifier and for the choice of a volume, as on a phone that has neither.
const INSTALL_OPTIONS: &str = "r R t d g f l s p: i: S: pkg: abi: user: full force-sdk \
    install-location: force-uuid: originating-uri: referrer: \
    dont-kill instant instantapp ephemeral preload";

/// Of those, the ones that are refused, and why.
const REFUSED: [(&str, &str); 3] = [
    (
        "l s",
        "New installs into ASEC containers no longer supported",
    ),
    ("p dont-kill", "Morula has no split APKs"),
    (
        "instant instantapp ephemeral preload",
        "Morula has no instant or preloaded apps",
    ),
];

const COMPILER_FILTERS: &str = "assume-verified extract verify quicken space-profile space \
    speed-profile speed everything-profile everything verify-none interpret-only";
const COMPILER_REASONS: &str = "first-boot boot install bg-dexopt ab-ota inactive shared";

impl Command<'_> {
    /// The user that `--user` names, unless the command is for all.
    fn one_user(&self, options: &Options) -> Result<Option<i32>> {
        match options.value("user").map(parse_user).transpose()? {
            None | Some(USER_ALL) => Ok(None),
            Some(id) if self.service.users().contains(&id) => Ok(Some(id)),
            Some(id) => usage(format!("No such user: {id}")),
        }
    }

    fn install_options(&self, options: &Options) -> Result<InstallOptions> {
        enforce_calling(INSTALL_PACKAGES, "pm install")?;
        for (names, why) in REFUSED {
            if let Some(name) = names.split(' ').find(|name| options.has(name)) {
                let dashes = if name.len() == 1 { "-" } else { "--" };
                return usage(format!("{dashes}{name}: {why}"));
            }
        }
        let other = |name, known: [&str; 2]| options.value(name).filter(|it| !known.contains(it));
        if let Some(abi) = other("abi", ["arm64-v8a", "-"]) {
            return usage(format!("ABI {abi} not supported on this device"));
        } else if let Some(volume) = other("force-uuid", ["internal", "0"]) {
            return usage(format!("--force-uuid: there is no volume {volume}"));
        }
        let name = |option| -> Result<_> {
            let checked = |name| short_text("A package's name", name, MAX_PACKAGE_NAME_LENGTH);
            let name = options.value(option).map(checked).transpose()?;
            Ok(name.filter(|name| !name.is_empty()).map(String::from))
        };
        Ok(InstallOptions {
            must_be_new: options.has("R"),
            may_be_test: options.has("t"),
            may_downgrade: options.has("d"),
            grants_permissions: options.has("g"),
            installer: name("i")?,
            package: name("pkg")?,
            user_id: self.one_user(options)?,
        })
    }

    /// `cmd` has opened a PATH as our input, and has put `-` in its place.
    fn receive(&self, options: &Options, paths: &[&str]) -> Result<apk::Result<Stage>> {
        let size = options.number("S")?;
        if paths != ["-"] && (size.is_none() || !paths.is_empty()) {
            return usage("Expected one APK: its PATH, or - for the input".into());
        }
        Ok(Stage::receive(&self.shell.input, size))
    }

    pub(super) fn install(&mut self) -> Result<()> {
        let options = Options::parse(self.words, INSTALL_OPTIONS)?;
        let wishes = self.install_options(&options)?;
        let stage = self.receive(&options, &options.operands)?;
        self.report(stage.and_then(|stage| self.service.install_package(stage, &wishes)))
    }

    pub(super) fn create_session(&mut self) -> Result<()> {
        let options = Options::parse(self.words, INSTALL_OPTIONS)?;
        let [] = operands(&options, [])?;
        let wishes = self.install_options(&options)?;
        let (owner, now) = (calling_uid(), sys::time::since_epoch());
        let id = self.service.sessions.lock().create(owner, wishes, now)?;
        Ok(writeln!(
            self.out,
            "Success: created install session [{id}]"
        )?)
    }

    pub(super) fn write_session(&mut self) -> Result<()> {
        let options = Options::parse(self.words, "S:")?;
        let [id, name, paths @ ..] = &options.operands[..] else {
            return usage("Expected SESSION_ID NAME".into());
        };
        let (id, name) = (number(id)?, short_text("An APK's name", name, 255)?);
        // No lock is held while the bytes come, so the session is looked up twice.
        let (sessions, caller) = (&self.service.sessions, calling_uid());
        let _busy = sessions.lock().get(caller, id)?.keep_busy();
        let received = self.receive(&options, paths)?;
        let stage = match received.and_then(Stage::unless_low_on_room) {
            Ok(stage) => stage,
            Err(failure) => return self.report(Err(failure)),
        };
        let size = stage.size;
        sessions.lock().get(caller, id)?.write(name, stage);
        Ok(writeln!(self.out, "Success: streamed {size} bytes")?)
    }

    fn end_session(&self) -> Result<Session> {
        let [id] = operands(&Options::parse(self.words, "")?, ["SESSION_ID"])?;
        self.service
            .sessions
            .lock()
            .take(calling_uid(), number(id)?)
    }

    pub(super) fn commit_session(&mut self) -> Result<()> {
        let sealed = self.end_session()?.seal();
        self.report(sealed.and_then(|(stage, wishes)| self.service.install_package(stage, &wishes)))
    }

    pub(super) fn abandon_session(&mut self) -> Result<()> {
        self.end_session()?;
        Ok(writeln!(self.out, "Success")?)
    }

    pub(super) fn install_existing(&mut self) -> Result<()> {
        let options = Options::parse(self.words, "full user:")?;
        let ([name], user_id) = (operands(&options, ["PACKAGE"])?, user_id(&options)?);
        self.service.install_existing(name, user_id)?;
        Ok(writeln!(
            self.out,
            "Package {name} installed for user: {user_id}"
        )?)
    }

    pub(super) fn uninstall(&mut self) -> Result<()> {
        let options = Options::parse(self.words, "k user: versionCode:")?;
        let ([name], service) = (operands(&options, ["PACKAGE"])?, self.service);
        if let Some(wanted) = options.number::<i32>("versionCode")? {
            let version =
                (service.packages.lock().get(name)).map(|it| it.manifest.info.version_code);
            if wanted != -1 && version != Some(wanted) {
                let why = format!("{name} is not installed in version {wanted}");
                return self.report(Err(format!("DELETE_FAILED_INTERNAL_ERROR: {why}")));
            }
        }
        if let Some(user_id) = self.one_user(&options)? {
            // Also if only data is left of it, since the delete below is for all users.
            if service.uid_of(name, user_id).is_err() {
                return self.report(Err(format!("not installed for {user_id}")));
            } else if service.is_wanted_beyond(name, user_id) {
                return self.report(service.uninstall_for(name, user_id, options.has("k")));
            }
        }
        self.delete(
            name,
            if options.has("k") {
                DELETE_KEEP_DATA
            } else {
                0
            },
        )
    }

    fn delete(&mut self, name: &str, flags: i32) -> Result<()> {
        match self.service.delete_package(name, flags) {
            Err(Error::IllegalState(why)) => self.report(Err(why)),
            result => self.report(Ok::<(), &str>(result?)),
        }
    }

    pub(super) fn uninstall_system_updates(&mut self) -> Result<()> {
        let [] = operands(&Options::parse(self.words, "")?, [])?;
        let packages = self.service.packages.lock().clone();
        for update in packages
            .all()
            .filter(|it| it.is_system && !it.is_in_image())
        {
            writeln!(self.out, "Uninstalling updates to {}...", update.name())?;
            if let Err(why) = self.service.uninstall(update.name(), false) {
                return self.report(Err(why));
            }
        }
        Ok(writeln!(self.out, "Success")?)
    }

    /// Makes any vdex that is missing or stale. It would make the same again, so `-f` adds nothing.
    pub(super) fn compile(&mut self, verb: &str) -> Result<()> {
        let options = Options::parse(self.words, "a c f m: r: reset check-prof:")?;
        let unknown = |option, known: &str| {
            let given = options.value(option);
            given.filter(|given| !known.split(' ').any(|name| name == *given))
        };
        let ways = ["m", "r", "reset"].map(|option| options.has(option));
        let is_for_all = options.has("a") || verb == "bg-dexopt-job" && options.operands.is_empty();
        if let Some(filter) = unknown("m", COMPILER_FILTERS) {
            return usage(format!("\"{filter}\" is not a valid compilation filter."));
        } else if let Some(reason) = unknown("r", COMPILER_REASONS) {
            return usage(format!("Unknown compilation reason: {reason}"));
        } else if verb == "compile" && ways.iter().filter(|&&is_given| is_given).count() != 1 {
            return usage("Expected one of -m FILTER, -r REASON and --reset".into());
        } else if !is_for_all && options.operands.is_empty() {
            return usage("Expected PACKAGE".into());
        } else if let Some(filter) = unknown("m", "extract") {
            let why = "there is no compiler, so the filter is extract";
            writeln!(self.shell.err, "Warning: -m {filter}: {why}")?;
        }
        let _installing = self.service.installing.lock();
        let packages = self.service.packages.lock().clone();
        let mut chosen = Vec::from_iter(packages.all().filter(|_| is_for_all));
        for name in &options.operands {
            chosen.push(packages.get(name).ok_or_else(|| unknown_package(name))?);
        }
        let mut chosen = chosen.into_iter();
        match chosen.try_for_each(|package| dexopt::perform_dex_opt(package, "cmdline")) {
            Ok(()) if verb != "compile" => Ok(()),
            result => self.report(result),
        }
    }
}
