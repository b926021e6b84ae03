//! Who has published what, and who waits for it. Android: `ServiceManager.cpp`.
//!
//! Differs from Android: with no SELinux to say who may use a name, a service can be replaced only
//! by its own uid or by root.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::fmt::Write;

use content::user_handle::{FIRST_APPLICATION_UID, ROOT_UID, app_id, is_isolated};
use parcel::service_manager::{ConnectionInfo, IServiceCallback, IServiceManager};
use parcel::service_manager::{Service, ServiceDebugInfo, ServiceWithMetadata};
use parcel::{Binder, DeathLink, Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex, Weak};

/// How many notifications one uid may wait for.
const MAX_WATCHERS_PER_UID: usize = 256;

pub struct ServiceManager {
    this: Weak<Self>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    services: BTreeMap<String, Published>,
    watchers: Vec<Watcher>,
}

struct Published {
    service: Binder,
    allow_isolated: bool,
    dump_priority: i32,
    pid: i32,
    uid: u32,
    _death: DeathLink,
}

impl Published {
    fn is_for(&self, uid: u32) -> bool {
        self.allow_isolated || !is_isolated(uid)
    }
}

struct Watcher {
    name: String,
    callback: Strong<dyn IServiceCallback>,
    uid: u32,
    _death: DeathLink,
}

impl ServiceManager {
    pub fn new() -> Arc<Self> {
        Arc::new_cyclic(|this| Self {
            this: this.clone(),
            state: Mutex::default(),
        })
    }

    fn forget_at_death(&self, object: &Binder) -> Result<DeathLink> {
        let (this, id) = (self.this.clone(), object.id());
        object.link_to_death(move || {
            let Some(this) = this.upgrade() else { return };
            let State { services, watchers } = &mut *this.state.lock();
            services.retain(|_, entry| entry.service.id() != id);
            watchers.retain(|watcher| watcher.callback.as_binder().id() != id);
        })
    }
}

fn check_name(name: &str) -> Result<()> {
    let is_legal = |byte: u8| byte.is_ascii_alphanumeric() || b"_-./".contains(&byte);
    if (1..=127).contains(&name.len()) && name.bytes().all(is_legal) {
        return Ok(());
    }
    let rule = "Invalid service name: it takes 1 to 127 letters, digits and _-./";
    Err(Error::IllegalArgument(rule.into()))
}

fn no_lazy_services() -> Result<()> {
    Err(Error::UnsupportedOperation(
        "There are no lazy services".into(),
    ))
}

impl Interface for ServiceManager {
    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.state.lock();
        for (name, Published { pid, uid, .. }) in &state.services {
            writeln!(out, "{name}: pid {pid}, uid {uid}")?;
        }
        for Watcher { name, uid, .. } in &state.watchers {
            writeln!(out, "uid {uid} watches {name}")?;
        }
        Ok(())
    }
}

impl IServiceManager for ServiceManager {
    fn get_service(&self, name: &str) -> Result<Option<Binder>> {
        self.check_service(name)
    }

    fn get_service2(&self, name: &str) -> Result<Service> {
        self.check_service2(name)
    }

    /// AOSP: `do_find_service`.
    #[inline(never)]
    fn check_service(&self, name: &str) -> Result<Option<Binder>> {
        let state = self.state.lock();
        let entry = state.services.get(name);
        let entry = entry.filter(|entry| entry.is_for(binder::calling_uid()));
        Ok(entry.map(|entry| entry.service.clone()))
    }

    fn check_service2(&self, name: &str) -> Result<Service> {
        Ok(Service::ServiceWithMetadata(ServiceWithMetadata {
            service: self.check_service(name)?,
            is_lazy_service: false,
        }))
    }

    /// AOSP: `do_add_service`.
    #[inline(never)]
    fn add_service(
        &self,
        name: &str,
        service: &Binder,
        allow_isolated: bool,
        dump_priority: i32,
    ) -> Result<()> {
        let (pid, uid) = (binder::calling_pid(), binder::calling_uid());
        if app_id(uid) >= FIRST_APPLICATION_UID {
            return Err(Error::Security("App UIDs cannot add services".into()));
        }
        check_name(name)?;
        let mut state = self.state.lock();
        if let Some(Published { uid: owner, .. }) = state.services.get(name)
            && ![*owner, ROOT_UID].contains(&uid)
        {
            return Err(Error::Security(format!("{name} belongs to uid {owner}")));
        }
        let entry = Published {
            service: service.clone(),
            allow_isolated,
            dump_priority,
            pid,
            uid,
            _death: self.forget_at_death(service)?,
        };
        state.services.insert(name.into(), entry);
        log::debug!("Added service {name} of pid {pid}");
        let is_told = |it: &&Watcher| it.name == name && state.services[name].is_for(it.uid);
        for watcher in state.watchers.iter().filter(is_told) {
            // The call is one-way, and a watcher that cannot take it hurts only itself.
            let _ = watcher.callback.on_registration(name, service);
        }
        Ok(())
    }

    fn list_services(&self, dump_priority: i32) -> Result<Vec<String>> {
        let state = self.state.lock();
        let services = state.services.iter();
        let services = services.filter(|(_, service)| service.is_for(binder::calling_uid()));
        let wanted = services.filter(|(_, service)| service.dump_priority & dump_priority != 0);
        Ok(wanted.map(|(name, _)| name.clone()).collect())
    }

    fn register_for_notifications(
        &self,
        name: &str,
        callback: &Strong<dyn IServiceCallback>,
    ) -> Result<()> {
        check_name(name)?;
        let uid = binder::calling_uid();
        let mut state = self.state.lock();
        let own = state.watchers.iter().filter(|watcher| watcher.uid == uid);
        if own.count() == MAX_WATCHERS_PER_UID {
            let why = format!("uid {uid} already watches {MAX_WATCHERS_PER_UID} services");
            return Err(Error::IllegalState(why));
        }
        state.watchers.push(Watcher {
            name: name.into(),
            callback: callback.clone(),
            uid,
            _death: self.forget_at_death(callback.as_binder())?,
        });
        match state.services.get(name).filter(|entry| entry.is_for(uid)) {
            Some(entry) => callback.on_registration(name, &entry.service),
            None => Ok(()),
        }
    }

    fn unregister_for_notifications(
        &self,
        name: &str,
        callback: &Strong<dyn IServiceCallback>,
    ) -> Result<()> {
        let watchers = &mut self.state.lock().watchers;
        let is_meant = |watcher: &Watcher| watcher.name == name && watcher.callback == *callback;
        let index = watchers.iter().position(is_meant);
        let index = index.ok_or_else(|| Error::IllegalState("Nothing to unregister".into()))?;
        watchers.remove(index);
        Ok(())
    }

    fn is_declared(&self, _name: &str) -> Result<bool> {
        Ok(false)
    }

    fn get_declared_instances(&self, _interface: &str) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn updatable_via_apex(&self, _name: &str) -> Result<Option<String>> {
        Ok(None)
    }

    fn get_updatable_names(&self, _apex: &str) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn get_connection_info(&self, _name: &str) -> Result<Option<ConnectionInfo>> {
        Ok(None)
    }

    fn register_client_callback(&self, _: &str, _: &Binder, _: &Binder) -> Result<()> {
        no_lazy_services()
    }

    fn try_unregister_service(&self, _name: &str, _service: &Binder) -> Result<()> {
        no_lazy_services()
    }

    fn get_service_debug_info(&self) -> Result<Vec<ServiceDebugInfo>> {
        let describe = |(name, entry): (&String, &Published)| ServiceDebugInfo {
            name: name.clone(),
            debug_pid: entry.pid,
        };
        Ok(self.state.lock().services.iter().map(describe).collect())
    }
}
