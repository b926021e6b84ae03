//! An install in three calls: create, write and commit. Android: `PackageInstallerService`.
//!
//! Android needs that for an app that comes as several APKs, its *splits*. `adb install-multiple`
//! always takes this way, also for one.
//!
//! Differs from Android: a session must have exactly one APK, and does not outlast system_server.

use crate::pm::install::{InstallOptions, Stage};
use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};
use apk::Reason;
use core::fmt::{self, Write};
use parcel::{Error, Result};

const MOST_SESSIONS: usize = 64;

/// The sessions that are open, by their ids.
#[derive(Default)]
pub struct Sessions(BTreeMap<i32, Session>);

pub struct Session {
    owner: u32,
    options: InstallOptions,
    /// The APK that was written first, and its name.
    apk: Option<(String, Stage)>,
    /// The name of another, which dooms the session.
    split: Option<String>,
}

fn no_access(id: i32) -> Error {
    Error::Security(format!("Caller has no access to session {id}"))
}

impl Sessions {
    /// Opens a session for the caller, and returns its id.
    pub fn create(&mut self, options: InstallOptions) -> Result<i32> {
        let owner = binder::calling_uid();
        if self.0.len() >= MOST_SESSIONS {
            let why = format!("Too many active sessions for UID {owner}");
            return Err(Error::IllegalState(why));
        }
        // From the clock, so that an id from before a restart does not name a new session.
        let mut id = sys::time::since_epoch().as_micros() as i32 & 0x3fff_ffff | 1;
        while self.0.contains_key(&id) {
            id += 1;
        }
        let session = Session {
            owner,
            options,
            apk: None,
            split: None,
        };
        self.0.insert(id, session);
        Ok(id)
    }

    /// A session that the caller has opened. Root may use any.
    pub fn get(&mut self, id: i32) -> Result<&mut Session> {
        let caller = binder::calling_uid();
        let session = self.0.get_mut(&id);
        let session = session.filter(|session| caller == 0 || caller == session.owner);
        session.ok_or_else(|| no_access(id))
    }

    /// Ends such a session. Dropping it removes what was written.
    pub fn take(&mut self, id: i32) -> Result<Session> {
        self.get(id)?;
        self.0.remove(&id).ok_or_else(|| no_access(id))
    }

    /// `dumpsys package installs`.
    pub fn dump(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Active install sessions:")?;
        for (id, session) in &self.0 {
            let installer = session.options.installer.as_deref().unwrap_or("null");
            let names = session.apk.iter().map(|(name, _)| name);
            let names = Vec::from_iter(names.chain(&session.split).map(String::as_str));
            writeln!(out, "  Session {id}:")?;
            write!(out, "    installerPackageName={installer}")?;
            let (owner, names) = (session.owner, names.join(", "));
            writeln!(out, " installerUid={owner} files=[{names}]")?;
        }
        Ok(())
    }
}

impl Session {
    /// Adds an APK, or replaces the one of that name.
    pub fn write(&mut self, name: &str, stage: Stage) {
        match &self.apk {
            // As on Android, what is wrong with the set of files is told at the commit.
            Some((first, _)) if first != name => self.split = Some(name.into()),
            _ => self.apk = Some((name.into(), stage)),
        }
    }

    /// What there is to install.
    pub fn seal(self) -> apk::Result<(Stage, InstallOptions)> {
        match (self.apk, self.split) {
            (Some((_, stage)), None) => Ok((stage, self.options)),
            (Some((first, _)), Some(other)) => Err(Reason::INVALID_APK.because(format_args!(
                "Split APKs are not supported, and the session has both {first} and {other}"
            ))),
            (None, _) => Err(Reason::INVALID_APK.because("No packages staged")),
        }
    }
}
