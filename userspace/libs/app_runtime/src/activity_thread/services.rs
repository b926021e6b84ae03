//! The process's services. Android: `ActivityThread.handleCreateService` and its like.

use content::{Intent, ServiceInfo};
use parcel::{Binder, Result};

use super::{ActivityThread, class_not_found};

impl ActivityThread {
    #[inline(never)]
    pub fn handle_create_service(&mut self, token: Binder, info: &ServiceInfo) -> Result<()> {
        let service = self
            .library(&info.application)?
            .instantiate_service(&info.name)?;
        let service = service.ok_or_else(|| class_not_found("service", &info.name))?;
        service.on_create(&token)?;
        self.services.insert(token.clone(), service);
        self.manager.service_done_executing(&token, 0, 0)
    }

    pub fn handle_service_args(
        &self,
        token: &Binder,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Result<()> {
        let Some(service) = self.services.get(token) else {
            return Ok(());
        };
        let restart = service.on_start_command(intent, flags, start_id)?;
        self.manager
            .service_done_executing(token, start_id, restart)
    }

    pub fn handle_bind_service(&self, token: &Binder, intent: &Intent, rebind: bool) -> Result<()> {
        let Some(service) = self.services.get(token) else {
            return Ok(());
        };
        if rebind {
            service.on_rebind(intent)?;
            return self.manager.service_done_executing(token, 0, 0);
        }
        self.manager
            .publish_service(token, intent, service.on_bind(intent)?.as_ref())
    }

    pub fn handle_unbind_service(&self, token: &Binder, intent: &Intent) -> Result<()> {
        let Some(service) = self.services.get(token) else {
            return Ok(());
        };
        self.manager
            .unbind_finished(token, intent, service.on_unbind(intent)?)
    }

    pub fn handle_stop_service(&mut self, token: &Binder) -> Result<()> {
        if let Some(service) = self.services.remove(token) {
            service.on_destroy()?;
        }
        self.manager.service_done_executing(token, 0, 0)
    }
}
