//! init's side of the system properties. Android: `property_service.cpp`.

mod access;
mod service;
mod sources;

pub use service::{PropertyService, Request};

use crate::{Init, rc};
use alloc::collections::BTreeMap;
use properties::Error;
use properties::area::{self, Area};
use sys::abi::{O_CREAT, O_EXCL, O_RDWR};
use sys::fs::File;
use sys::mem::{Mapping, Protection};
use sys::{Errno, users};

/// Where the first values come from. Of two for one name, the later counts.
const FILES: [&str; 4] = [
    "/default.prop",
    "/system/build.prop",
    "/vendor/build.prop",
    "/data/local.prop",
];

/// The last bytes of the area are kept for root and the system, so that the shell cannot fill it.
const RESERVE: usize = area::SIZE / 4;

/// The only writable mapping of the property area.
pub struct Store(Mapping);

impl Store {
    pub fn create() -> sys::Result<Self> {
        let file = File::open_with(area::PATH, O_RDWR | O_CREAT | O_EXCL, 0o444)?;
        file.set_len(area::SIZE as u64)?;
        Mapping::shared(*file, area::SIZE, Protection::READ_WRITE).map(Self)
    }

    fn area(&self) -> Area<'_> {
        Area::new(self.0.as_atomics())
    }

    pub fn load_command_line(&self, line: &str) {
        for (name, value) in sources::command_line(line) {
            if let Err(error) = self.area().set(&name, &value) {
                log::error!("Kernel command line: {name}: {error}");
            }
        }
    }

    /// Loads the `.prop` files. What the command line has set stays.
    pub fn load_files(&self) {
        let mut values = BTreeMap::new();
        for path in FILES {
            let text = match rc::read_file(path) {
                Ok(bytes) => sys::io::decode_text(&bytes),
                Err(Errno::ENOENT) => continue,
                Err(error) => {
                    log::error!("{path}: Unable to read: {error}");
                    continue;
                }
            };
            for (line, pair) in sources::file(&text) {
                match pair {
                    Ok((name, value)) => values.extend([(name, value)]),
                    Err(message) => log::error!("{path}: {line}: {message}"),
                }
            }
        }
        values.retain(|name, _| self.area().get(name).is_none());
        for (name, value) in values {
            if let Err(error) = self.area().set(&name, &value) {
                log::error!("Unable to set property '{name}': {error}");
            }
        }
    }
}

impl Init {
    /// Sets a property for another process, if its uid may.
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
        self.properties.area().set(name, value)?;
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
