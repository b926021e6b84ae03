//! An install in three calls: create, write and commit. Android: `PackageInstallerService`.
//!
//! Android needs that for an app that comes as several APKs, its *splits*. `adb install-multiple`
//! always takes this way, also for one.
//!
//! Differs from Android: a session must have exactly one APK, and does not outlast system_server.
//! Android ends one after three days, and refuses new ones at its limit.

use crate::pm::TAG;
use crate::pm::install::{InstallOptions, Stage};
use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};
use apk::Reason;
use core::fmt::{self, Write};
use parcel::{Error, Result};
use sys::{sync::Arc, time::Duration};

/// For each uid.
const MOST_SESSIONS: usize = 64;

/// The sessions that are open.
#[derive(Default)]
pub struct Sessions {
    /// By their ids.
    open: BTreeMap<i32, Session>,
    /// Counts the calls, which orders them even if the clock is set.
    uses: u64,
}

pub struct Session {
    owner: u32,
    options: InstallOptions,
    last_use: u64,
    /// Each write that is under way holds a clone.
    busy: Arc<()>,
    /// The APK that was written first, and its name.
    apk: Option<(String, Stage)>,
    /// The name of another, which dooms the session.
    split: Option<String>,
}

fn no_access(id: i32) -> Error {
    Error::Security(format!("Caller has no access to session {id}"))
}

impl Sessions {
    /// Opens a session, and returns its id. An interrupted `adb` leaves its session open, so at
    /// the limit the owner's idle one that was used longest ago gives way.
    pub fn create(&mut self, owner: u32, options: InstallOptions, now: Duration) -> Result<i32> {
        let owned = || self.open.iter().filter(|(_, it)| it.owner == owner);
        if owned().count() >= MOST_SESSIONS {
            let idle = owned().filter(|(_, it)| Arc::strong_count(&it.busy) == 1);
            let Some((&oldest, _)) = idle.min_by_key(|(_, it)| it.last_use) else {
                let why = format!("Too many active sessions for UID {owner}");
                return Err(Error::IllegalState(why));
            };
            log::warn!(target: TAG, "Abandoning the idle install session {oldest} of UID {owner}");
            self.open.remove(&oldest);
        }
        // From the clock, so that an id from before a restart does not name a new session.
        let mut id = now.as_micros() as i32 & 0x3fff_ffff | 1;
        while self.open.contains_key(&id) {
            id += 1;
        }
        self.uses += 1;
        let session = Session {
            owner,
            options,
            last_use: self.uses,
            busy: Arc::new(()),
            apk: None,
            split: None,
        };
        self.open.insert(id, session);
        Ok(id)
    }

    /// A session that the caller has opened. Root may use any.
    pub fn get(&mut self, caller: u32, id: i32) -> Result<&mut Session> {
        let session = self.open.get_mut(&id);
        let session = session.filter(|session| caller == 0 || caller == session.owner);
        let session = session.ok_or_else(|| no_access(id))?;
        self.uses += 1;
        session.last_use = self.uses;
        Ok(session)
    }

    /// Ends such a session. Dropping it removes what was written.
    pub fn take(&mut self, caller: u32, id: i32) -> Result<Session> {
        self.get(caller, id)?;
        self.open.remove(&id).ok_or_else(|| no_access(id))
    }

    /// `dumpsys package installs`.
    pub fn dump(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Active install sessions:")?;
        for (id, session) in &self.open {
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
    /// It does not count as idle until the result is dropped.
    pub fn keep_busy(&self) -> Arc<()> {
        self.busy.clone()
    }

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

#[test]
fn a_session_is_its_owners_and_the_oldest_idle_one_gives_way() {
    let (mut sessions, shell, store) = (Sessions::default(), 2000, 10_001);
    let mut clock = (0..).map(Duration::from_millis);
    let mut create = |sessions: &mut Sessions, owner| {
        sessions.create(owner, InstallOptions::default(), clock.next().unwrap())
    };
    let stores = create(&mut sessions, store).unwrap();
    assert!(sessions.get(shell, stores).is_err() && sessions.take(shell, stores).is_err());

    let first = create(&mut sessions, shell).unwrap();
    let _writing = sessions.get(shell, first).unwrap().keep_busy();
    let ids = Vec::from_iter((0..MOST_SESSIONS).map(|_| create(&mut sessions, shell).unwrap()));
    let are_open = [stores, first, ids[0], ids[1]].map(|id| sessions.get(0, id).is_ok());
    assert_eq!(are_open, [true, true, false, true]);

    let _all_writing = Vec::from_iter(sessions.open.values().map(Session::keep_busy));
    assert!(create(&mut sessions, shell).is_err() && create(&mut sessions, 0).is_ok());
    assert!(sessions.take(store, stores).is_ok() && sessions.take(store, stores).is_err());
}
