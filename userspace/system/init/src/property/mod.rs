//! init's side of the system properties. Android: `property_service.cpp`.

mod access;
mod files;
mod persistent;
mod service;
mod sources;

pub use service::{PropertyService, Request};

use crate::{Init, rc};
use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use persistent::Persistent;
use properties::Error;
use properties::area::{self, Area};
use sys::abi::{O_CREAT, O_EXCL, O_RDWR};
use sys::fs::File;
use sys::mem::{Mapping, Protection};
use sys::users;

/// The last bytes of the area are kept for root and the system, so that the shell cannot fill it.
const RESERVE: usize = area::SIZE / 4;

/// The only writable mapping of the property area.
pub struct Store {
    mapping: Mapping,
    /// What the kernel's command line has set, which no `.prop` file overrides.
    given: Vec<String>,
    /// What the `build.prop` files have said so far.
    heard: BTreeSet<String>,
    /// `None` until `load_persist_props`. What is set before that is not saved, as on Android.
    persistent: Option<Persistent>,
}

impl Store {
    pub fn create() -> sys::Result<Self> {
        let file = File::open_with(area::PATH, O_RDWR | O_CREAT | O_EXCL, 0o444)?;
        file.set_len(area::SIZE as u64)?;
        Ok(Self {
            mapping: Mapping::shared(*file, area::SIZE, Protection::READ_WRITE)?,
            given: Vec::new(),
            heard: BTreeSet::new(),
            persistent: None,
        })
    }

    fn area(&self) -> Area<'_> {
        Area::new(self.mapping.as_atomics())
    }

    pub fn load_command_line(&mut self, line: &str) {
        for (name, value) in sources::command_line(line) {
            if let Err(error) = self.area().set(&name, &value) {
                log::error!("Kernel command line: {name}: {error}");
            }
            self.given.push(name);
        }
    }

    /// A `persist.*` property is saved first, so whoever sees the new value can rely on it.
    fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let area = Area::new(self.mapping.as_atomics());
        match &mut self.persistent {
            Some(saved) if persistent::is_persistent(name) => {
                let before = saved.save(name, Some(value))?;
                let set = area.set(name, value);
                set.inspect_err(|_| _ = saved.save(name, before.as_deref()))
            }
            _ => area.set(name, value),
        }
    }
}

impl Init {
    /// Loads what rc files may rely on from the start. Android: `property_load_boot_defaults`.
    pub(crate) fn load_boot_defaults(&mut self) {
        self.apply(files::read(&rc::System, files::BOOT_DEFAULTS));
    }

    /// Loads the `build.prop` files. A later call takes only what is new, as after a mount.
    pub(crate) fn load_system_props(&mut self) {
        let mut loaded = files::read(&rc::System, files::SYSTEM);
        loaded.keep_news(&mut self.properties.heard);
        self.apply(loaded);
    }

    /// Loads the properties that are in `/data`.
    pub(crate) fn load_persist_props(&mut self) {
        // Nothing is saved while it is being loaded.
        self.properties.persistent = None;
        self.apply(files::read(&rc::System, files::OVERRIDES));
        let saved = Persistent::load();
        for (name, value) in &saved.values {
            if let Err(error) = self.set_property(name, value) {
                log::error!("Unable to set property '{name}': {error}");
            }
        }
        self.properties.persistent = Some(saved);
        let _set_before = self.set_property("ro.persistent_properties.ready", "true");
    }

    /// Each line is a set like any other. So of two for one name the later counts, but for an
    /// `ro.*` the first.
    fn apply(&mut self, loaded: files::Loaded) {
        for problem in &loaded.problems {
            log::log!(problem.level, "{problem}");
        }
        for files::Assignment { name, value, file } in loaded.assignments {
            let is_so = self.properties.area().get(&name).as_ref() == Some(&value);
            if !is_so
                && !self.properties.given.contains(&name)
                && let Err(error) = self.set_property(&name, &value)
            {
                let what = format!("property '{name}' to '{value}' in property file '{file}'");
                log::error!("Unable to set {what}: {error}");
            }
        }
    }

    /// Sets a property for another process, if its uid may.
    ///
    /// AOSP: `handle_property_set_fd`, `HandlePropertySet`.
    #[inline(never)]
    pub(crate) fn handle_property_set(&mut self, request: &Request) -> Result<(), Error> {
        let Request { name, value, .. } = request;
        let (uid, pid) = (request.sender.uid, request.sender.pid);
        let area = self.properties.area();
        let result = if !access::may_set(uid, name) {
            Err(Error::PermissionDenied)
        } else if uid > users::SYSTEM && area.room() < RESERVE && area.get(name).is_none() {
            Err(Error::Full)
        } else {
            self.set_property(name, value)
        };
        result.inspect_err(|error| {
            log::warn!("Unable to set property '{name}' from uid:{uid} pid:{pid}: {error}");
        })
    }

    /// Sets a property, and sets off what waits for it.
    pub(crate) fn set_property(&mut self, name: &str, value: &str) -> Result<(), Error> {
        properties::check(name, value)?;
        if let Some(order) = name.strip_prefix("ctl.") {
            return self.handle_control_message(order, value);
        }
        if name == "sys.powerctl" {
            self.handle_powerctl_message(value)?;
        }
        self.properties.set(name, value)?;
        self.actions.property_changed(name, value);
        self.hold
            .take_if(|hold| hold.ends_with_property(name, value));
        Ok(())
    }

    fn handle_control_message(&mut self, order: &str, name: &str) -> Result<(), Error> {
        let act = match order {
            "start" => Self::start_service,
            "stop" => Self::stop_service,
            "restart" => Self::restart_service,
            _ => return Err(Error::InvalidName),
        };
        let service = self.find_service(name).ok_or(Error::NoSuchService)?;
        log::debug!("Received control message '{order}' for '{name}'");
        act(self, service);
        Ok(())
    }
}
