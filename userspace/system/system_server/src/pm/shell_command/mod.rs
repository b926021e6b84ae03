//! `pm` and `cmd package`. Android: `PackageManagerShellCommand`.
//!
//! Only root, the system and the shell get this far. What `IPackageManager` has a method for goes
//! through that, so it is checked as any caller's call is.

mod changes;
mod install;
mod lists;
mod options;
mod resolve;

use crate::common::SystemService;
use crate::pm::PackageManagerService;
use alloc::{format, string::String, vec::Vec};
use apk::Kind;
use content::Intent;
use core::fmt::Write;
use interfaces::{IPackageManager, IUserManager};
use options::{Options, operands, user_id};
use parcel::{Error, Result, Shell, Strong};

const HELP: &str = "\
Package manager (package) commands. Most take --user USER_ID.
  list packages [-f] [-i] [-U] [--show-versioncode] [-d] [-e] [-s] [-3] [-u] [--uid UID] [FILTER]
      with -f the APK, -i the installer, -U the uid; -u uninstalled ones too;
      only -d disabled, -e enabled, -s system, -3 other
  list permissions [-g] [-f] [-s] [-d] [-u] [GROUP]
      -g by group, -f with details, -s in short; only -d dangerous, -u what users see
  list permission-groups | features | libraries | users
  list instrumentation [-f] [TARGET_PACKAGE]
  has-feature FEATURE [VERSION]
  path PACKAGE
  dump PACKAGE
  install [-R] [-t] [-d] [-g] [-i INSTALLER] [--pkg PACKAGE] [--abi ABI] [-S BYTES] [PATH | -]
      -R do not replace, -t allow a test package, -d allow a lower version code,
      -g grant all runtime permissions
  install-create [the options of install]
  install-write [-S BYTES] SESSION_ID NAME [PATH | -]
  install-commit | install-abandon SESSION_ID
  uninstall [-k] [--versionCode CODE] PACKAGE
      -k keep the data. With --user, for that user alone, which works on a system app too
  install-existing PACKAGE          undoes that
  uninstall-system-updates
  set-installer PACKAGE INSTALLER
  get-install-location
  clear PACKAGE
  enable | disable | disable-user | disable-until-used | default-state PACKAGE_OR_COMPONENT
  hide | unhide PACKAGE
  grant | revoke PACKAGE PERMISSION
  reset-permissions
  resolve-activity [--brief | --components] INTENT
  query-activities | query-services | query-receivers [--brief | --components] INTENT
  set-home-activity PACKAGE_OR_COMPONENT
  clear-package-preferred-activities PACKAGE
  compile [-m FILTER | -r REASON | --reset] [-f] (-a | PACKAGE)
  force-dex-opt PACKAGE
  bg-dexopt-job [PACKAGE...]
  trim-caches DESIRED_FREE_SPACE    such as 64M
  create-user NAME
  remove-user USER_ID
  get-max-users | get-max-running-users
";

/// Android's other commands, after what each would need.
const ABSENT: [(&str, &str); 9] = [
    ("split APKs", "install-remove"),
    ("other volumes", "move-package move-primary-storage"),
    ("suspended apps", "suspend unsuspend"),
    ("verified app links", "set-app-link get-app-link"),
    ("user restrictions", "set-user-restriction"),
    ("instant apps", "get-instantapp-resolver"),
    (
        "profiles or secondary DEX files",
        "dump-profiles snapshot-profile reconcile-secondary-dex-files",
    ),
    (
        "warnings of harmful apps",
        "set-harmful-app-warning get-harmful-app-warning",
    ),
    (
        "lists of privileged or optional permissions",
        "get-privapp-permissions get-privapp-deny-permissions get-oem-permissions \
         set-permission-enforced",
    ),
];

/// One command line, as it runs.
struct Command<'a> {
    service: &'a PackageManagerService,
    shell: &'a mut Shell,
    /// What follows the command's name.
    words: &'a [String],
    /// It is printed at the end, when no lock is held.
    out: String,
    status: i32,
}

fn usage<T>(message: String) -> Result<T> {
    Err(Error::IllegalArgument(message))
}

fn user_manager() -> Result<Strong<dyn IUserManager>> {
    let service = binder::services::check("user").map(parcel::Binder::into_interface);
    service.ok_or(Error::IllegalState("Can't find service: user".into()))
}

pub fn run(service: &PackageManagerService, shell: &mut Shell, words: &[String]) -> Result<i32> {
    let Some((name, words)) = words
        .split_first()
        .filter(|(name, _)| !matches!(name.as_str(), "help" | "-h" | "--help"))
    else {
        write!(shell.out, "{HELP}\n{}", Intent::ARGS_HELP)?;
        return Ok(words.is_empty().into());
    };
    let mut command = Command {
        service,
        shell,
        words,
        out: String::new(),
        status: 0,
    };
    let result = command.run(name);
    let Command { out, status, .. } = command;
    shell.out.write_str(&out)?;
    match result {
        Err(Error::IllegalArgument(why)) => Ok(writeln!(shell.err, "Error: {why}").map(|()| 1)?),
        result => result.map(|()| status),
    }
}

impl Command<'_> {
    fn run(&mut self, name: &str) -> Result<()> {
        match name {
            "list" => self.list(),
            "-l" => self.list_packages(self.words),
            "-lf" => self.list_packages(&["-f".into()]),
            "has-feature" => self.has_feature(),
            "path" | "-p" => self.path(),
            "dump" => self.dump(),
            "resolve-activity" => self.resolve(None),
            "query-activities" => self.resolve(Some(Kind::Activity)),
            "query-services" => self.resolve(Some(Kind::Service)),
            "query-receivers" => self.resolve(Some(Kind::Receiver)),
            "install" => self.install(),
            "install-create" => self.create_session(),
            "install-write" => self.write_session(),
            "install-commit" => self.commit_session(),
            "install-abandon" | "install-destroy" => self.abandon_session(),
            "install-existing" => self.install_existing(),
            "uninstall" => self.uninstall(),
            "uninstall-system-updates" => self.uninstall_system_updates(),
            "compile" | "force-dex-opt" | "bg-dexopt-job" => self.compile(name),
            "create-user" => self.create_user(),
            _ => {
                let is_among = |names: &str| names.split(' ').any(|absent| absent == name);
                match ABSENT.iter().find(|(_, names)| is_among(names)) {
                    Some((what, _)) => usage(format!("{name}: Morula has no {what}")),
                    None => self.change(name),
                }
            }
        }
    }

    /// Prints `Success` or `Failure [WHY]`, which are what `adb install` and its kin look for.
    fn report(&mut self, result: core::result::Result<(), impl core::fmt::Display>) -> Result<()> {
        self.status = result.is_err().into();
        Ok(match result {
            Ok(()) => writeln!(self.out, "Success"),
            Err(why) => writeln!(self.out, "Failure [{why}]"),
        }?)
    }

    /// Of an unknown package it says nothing: clients take any `package:` in the output for a yes.
    fn path(&mut self) -> Result<()> {
        let options = Options::parse(self.words, "user:")?;
        let ([name], user_id) = (operands(&options, ["PACKAGE"])?, user_id(&options)?);
        match self.service.get_application_info(name, 0, user_id)? {
            Some(info) => writeln!(self.out, "package:{}", info.source_dir)?,
            None => self.status = 1,
        }
        Ok(())
    }

    /// What several services know of a package. Android: `dumpPackageStateStatic`.
    fn dump(&mut self) -> Result<()> {
        let [name] = operands(&Options::parse(self.words, "user:")?, ["PACKAGE"])?;
        let mut own = String::new();
        self.service.dump(&mut own, &[name.into()])?;
        write!(self.shell.out, "DUMP OF SERVICE package:\n{own}")?;
        let others = [
            ("activity", &["-a", "package", name][..]),
            ("meminfo", &[name]),
        ];
        for (service, words) in others {
            writeln!(self.shell.out, "\nDUMP OF SERVICE {service}:")?;
            let words = Vec::from_iter(words.iter().map(|&word| String::from(word)));
            if let Some(service) = binder::services::check(service) {
                // One that has nothing to tell, as of an app that does not run, has said so.
                let _told = service.dump(&self.shell.out, &words);
            }
        }
        Ok(())
    }
}
