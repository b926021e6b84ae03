//! `bindService`. Android: `ActiveServices`, `IntentBindRecord` and `ConnectionRecord`.
//!
//! onBind is called once for each distinct intent, and all clients with that intent get the same
//! binder. From then on they call the service directly.

use alloc::{collections::BTreeSet, vec::Vec};
use content::{ComponentName, Intent};
use interfaces::IServiceConnection;
use parcel::{Binder, Result, Strong};
use sys::process::Pid;

use super::{ServiceId, ServiceRecord};
use crate::am::model::activities::ActivityId;
use crate::am::model::limits::{self, MAX_BINDINGS};
use crate::am::model::{ActivityManager, Caller, am};

/// One client's call of `bindService`.
pub(crate) struct Connection {
    pub pid: Pid,
    pub uid: u32,
    /// It ends with this activity.
    pub activity: Option<ActivityId>,
    callback: Strong<dyn IServiceConnection>,
    pub flags: i32,
    /// It ends when the service does. A client that has not opted in waits for the next instance.
    ends_with_service: bool,
}

impl Connection {
    /// Whether it has any of these BIND_* flags.
    pub fn has(&self, flags: i32) -> bool {
        self.flags & flags != 0
    }

    pub(super) fn report_death(&self, name: &ComponentName) {
        let _ = self.callback.binding_died(name);
    }

    /// Passes on what onBind returned.
    fn connect(&self, name: &ComponentName, binder: Option<&Binder>) {
        let _ = match binder {
            Some(_) => self.callback.connected(name, binder),
            None => self.callback.null_binding(name),
        };
    }
}

/// What the instance has been told about one intent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    Unasked,
    /// It has had onBind or onRebind, and is owed onUnbind.
    Bound,
    /// It has had onUnbind. If it answered true, it is owed onRebind for the next client.
    Unbound {
        wants_rebind: bool,
    },
}

/// The clients that have bound with one intent.
pub(crate) struct Binding {
    pub intent: Intent,
    pub stage: Stage,
    /// What onBind returned, once it has.
    pub binder: Option<Option<Binder>>,
    pub connections: Vec<Connection>,
}

impl Binding {
    pub fn keeps_service(&self) -> bool {
        self.connections
            .iter()
            .any(|connection| connection.has(am::BIND_AUTO_CREATE))
    }
}

impl ServiceRecord {
    fn binding(&mut self, intent: &Intent) -> Option<&mut Binding> {
        self.bindings
            .iter_mut()
            .find(|binding| binding.intent.filter_equals(intent))
    }

    pub fn connections(&self) -> impl Iterator<Item = &Connection> {
        self.bindings
            .iter()
            .flat_map(|binding| &binding.connections)
    }

    /// The instance is gone: its clients get onServiceDisconnected, and wait for the next one.
    pub(super) fn disconnect(&mut self) {
        for binding in &mut self.bindings {
            binding.stage = Stage::Unasked;
            if binding.binder.take().flatten().is_some() {
                for connection in &binding.connections {
                    let _ = connection.callback.connected(&self.info.name, None);
                }
            }
        }
        self.bindings
            .retain(|binding| !binding.connections.is_empty());
    }
}

impl ActivityManager {
    /// Binds to a service. False if there is none.
    pub fn bind_service(
        &mut self,
        caller: Caller,
        activity: Option<&Binder>,
        intent: &Intent,
        callback: &Strong<dyn IServiceConnection>,
        flags: i32,
    ) -> Result<bool> {
        caller.enforce_not_isolated("bindService")?;
        let process = self.calling_process(caller, "bindService()")?;
        let (pid, ends_with_service) = (process.pid, process.apps[0].follows_target_sdk);
        let all = || self.services.values().flat_map(ServiceRecord::connections);
        let count = all().filter(|connection| connection.pid == pid).count();
        limits::check_room("bindings", count, MAX_BINDINGS)?;
        limits::shared::BINDINGS.check(count, all().count())?;
        let Some(id) = self.retrieve_service(caller, intent, flags)? else {
            return Ok(false);
        };
        let connection = Connection {
            pid,
            uid: caller.uid,
            activity: activity.and_then(|token| self.activity_of(caller, token)),
            callback: callback.clone(),
            flags,
            ends_with_service,
        };
        if connection.has(am::BIND_AUTO_CREATE) {
            self.unschedule_service_restart(id, caller);
        }
        let service = self.service_mut(id);
        let name = service.info.name.clone();
        match service.binding(intent) {
            Some(binding) => {
                if let Some(binder) = &binding.binder {
                    connection.connect(&name, binder.as_ref());
                }
                let is_same = |known: &Connection| (known.pid, &known.callback) == (pid, callback);
                binding.connections.retain(|known| !is_same(known));
                binding.connections.push(connection);
            }
            None => service.bindings.push(Binding {
                intent: intent.clone(),
                stage: Stage::Unasked,
                binder: None,
                connections: Vec::from([connection]),
            }),
        }
        self.update_service(id);
        if let Some(server) = self.services.get(&id).and_then(ServiceRecord::pid) {
            self.update_lru_process(server, false, Some(pid));
        }
        Ok(self.services.contains_key(&id))
    }

    /// Ends each binding that the caller made with `callback`. False if there was none.
    pub fn unbind_service(
        &mut self,
        caller: Caller,
        callback: &Strong<dyn IServiceConnection>,
    ) -> bool {
        self.remove_connections(|known| known.pid == caller.pid && known.callback == *callback)
    }

    pub(crate) fn remove_connections(&mut self, test: impl Fn(&Connection) -> bool) -> bool {
        let affected = self.select_services(|service| service.connections().any(&test));
        for &id in &affected {
            for binding in &mut self.service_mut(id).bindings {
                binding.connections.retain(|connection| !test(connection));
            }
            self.update_service(id);
        }
        !affected.is_empty()
    }

    /// Calls onBind, onRebind or onUnbind for each intent that has gained or lost its clients.
    pub(super) fn update_bindings(&mut self, id: ServiceId) {
        for index in 0..self.services[&id].bindings.len() {
            let binding = &self.services[&id].bindings[index];
            match (binding.stage, binding.connections.is_empty()) {
                (Stage::Unasked, false) => self.request_binding(id, index, false),
                (Stage::Unbound { wants_rebind: true }, false) => {
                    self.request_binding(id, index, true);
                }
                (Stage::Bound, true) => self.request_unbinding(id, index),
                _ => {}
            }
        }
        // An intent that nobody uses is remembered for its binder, but not without bound.
        let bindings = &mut self.service_mut(id).bindings;
        if bindings.len() > MAX_BINDINGS {
            bindings.retain(|binding| !binding.connections.is_empty());
        }
    }

    fn request_binding(&mut self, id: ServiceId, index: usize, rebind: bool) {
        let binding = &mut self.service_mut(id).bindings[index];
        binding.stage = Stage::Bound;
        let intent = binding.intent.clone();
        self.execute(id, |app, token| {
            app.schedule_bind_service(token, &intent, rebind)
        });
    }

    fn request_unbinding(&mut self, id: ServiceId, index: usize) {
        let binding = &mut self.service_mut(id).bindings[index];
        let wants_rebind = false;
        binding.stage = Stage::Unbound { wants_rebind };
        let intent = binding.intent.clone();
        // The client has left, so nobody waits for this.
        self.execute_for(false, id, |app, token| {
            app.schedule_unbind_service(token, &intent)
        });
    }

    /// The instance is about to be destroyed.
    pub(super) fn unbind_all(&mut self, id: ServiceId) {
        for index in 0..self.services[&id].bindings.len() {
            if self.services[&id].bindings[index].stage == Stage::Bound {
                self.request_unbinding(id, index);
            }
        }
        let service = self.service_mut(id);
        let has_ended = service.was_brought_up;
        service.disconnect();
        for binding in service.bindings.iter_mut().filter(|_| has_ended) {
            let ended = binding
                .connections
                .extract_if(.., |it| it.ends_with_service);
            ended.for_each(|connection| connection.report_death(&service.info.name));
        }
        service.bindings.retain(|it| !it.connections.is_empty());
    }

    /// onBind has returned: its clients get onServiceConnected.
    pub fn publish_service(
        &mut self,
        caller: Caller,
        token: &Binder,
        intent: &Intent,
        binder: Option<&Binder>,
    ) {
        let Some(id) = self.done_executing(caller, token) else {
            return;
        };
        let name = self.services[&id].info.name.clone();
        if let Some(binding) = self.service_mut(id).binding(intent) {
            binding.binder = Some(binder.cloned());
            for connection in &binding.connections {
                connection.connect(&name, binder);
            }
        }
    }

    /// onUnbind has returned.
    pub fn unbind_finished(
        &mut self,
        caller: Caller,
        token: &Binder,
        intent: &Intent,
        again: bool,
    ) {
        if let Some(id) = self.done_executing(caller, token)
            && let Some(binding) = self.service_mut(id).binding(intent)
            && let Stage::Unbound { wants_rebind } = &mut binding.stage
        {
            *wants_rebind = again;
            self.update_service(id);
        }
    }

    /// The processes that have bound with BIND_ABOVE_CLIENT.
    pub(crate) fn clients_below_their_services(&self) -> BTreeSet<Pid> {
        let connections = self.services.values().flat_map(ServiceRecord::connections);
        let humble = connections.filter(|connection| connection.has(am::BIND_ABOVE_CLIENT));
        humble.map(|connection| connection.pid).collect()
    }
}
