//! The process's services. Android: `ActivityThread.handleCreateService` and its like.

use app_abi::IService;
use content::{Intent, ServiceInfo};
use interfaces::i_activity_manager::START_TASK_REMOVED_COMPLETE;
use parcel::{Binder, Result, Strong};

use super::{ActivityThread, callbacks::if_known, class_not_found};

impl ActivityThread {
    pub(super) fn service(&self, token: &Binder) -> Option<Strong<dyn IService>> {
        self.services.borrow().get(token).cloned()
    }

    /// AOSP: `ActivityThread.handleCreateService`.
    #[inline(never)]
    pub fn handle_create_service(&self, token: Binder, info: &ServiceInfo) -> Result<()> {
        let package = self.package(&info.application)?;
        let service = package.library().instantiate_service(&info.name)?;
        let service = service.ok_or_else(|| class_not_found("service", &info.name))?;
        service.on_create(&token)?;
        self.services.borrow_mut().insert(token.clone(), service);
        self.manager.service_done_executing(&token, 0, 0)
    }

    /// AOSP: `ActivityThread.handleServiceArgs`.
    #[inline(never)]
    pub fn handle_service_args(
        &self,
        token: &Binder,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Result<()> {
        let Some(service) = self.service(token) else {
            return Ok(());
        };
        let restart = service.on_start_command(intent, flags, start_id)?;
        self.manager
            .service_done_executing(token, start_id, restart)
    }

    pub fn handle_task_removed(&self, token: &Binder, root: &Intent, start_id: i32) -> Result<()> {
        let Some(service) = self.service(token) else {
            return Ok(());
        };
        if_known(service.on_task_removed(root))?;
        self.manager
            .service_done_executing(token, start_id, START_TASK_REMOVED_COMPLETE)
    }

    /// AOSP: `ActivityThread.handleBindService`.
    #[inline(never)]
    pub fn handle_bind_service(&self, token: &Binder, intent: &Intent, rebind: bool) -> Result<()> {
        let Some(service) = self.service(token) else {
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
        let Some(service) = self.service(token) else {
            return Ok(());
        };
        self.manager
            .unbind_finished(token, intent, service.on_unbind(intent)?)
    }

    pub fn handle_stop_service(&self, token: &Binder) -> Result<()> {
        let service = self.services.borrow_mut().remove(token);
        if let Some(service) = service {
            service.on_destroy()?;
        }
        self.manager.service_done_executing(token, 0, 0)
    }
}
