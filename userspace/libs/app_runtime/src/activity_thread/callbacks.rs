//! What all of a process's components are told or asked. Android: `ComponentCallbacks2`, and
//! `ActivityThread.collectComponentCallbacks`.

use alloc::{format, rc::Rc, string::String, vec::Vec};
use app_abi::{IActivity, IService};
use content::{Bundle, ComponentName};
use interfaces::IResultReceiver;
use parcel::{Binder, Error, Result, Strong};

use super::ActivityThread;
use crate::loaded_apk::LoadedApk;

/// Where the text of a dump goes.
pub type Answer = Strong<dyn IResultReceiver>;

/// So that the answer fits a one-way call.
const MAX_DUMP_LENGTH: usize = 64 * 1024;

enum Component {
    /// A package's Application, or one of its providers.
    Library(Rc<dyn LoadedApk>, Option<ComponentName>),
    Activity(Strong<dyn IActivity>),
    Service(Strong<dyn IService>),
}

/// An app that was built before a callback existed refuses it, which is no fault.
pub fn if_known(result: Result<()>) -> Result<()> {
    match result {
        Err(Error::UnknownTransaction) => Ok(()),
        result => result,
    }
}

fn send_dump(text: Result<String>, answer: &Answer) -> Result<()> {
    let text = match text {
        Ok(text) if !text.is_empty() => text,
        Ok(_) | Err(Error::UnknownTransaction) => "nothing to dump".into(),
        Err(error) => format!("{error}"),
    };
    let text = &text[..text.floor_char_boundary(MAX_DUMP_LENGTH)];
    answer.send(0, Some(&Bundle::new().with("text", text)))
}

impl ActivityThread {
    /// In Android's order: applications, activities, services and providers.
    fn collect_component_callbacks(&self) -> Vec<Component> {
        let packages = self.packages.borrow();
        let applications = packages.values();
        let mut all = Vec::from_iter(applications.map(|it| Component::Library(it.clone(), None)));
        let activities = self.activities.borrow();
        let activities = activities.values().map(|record| record.activity());
        let activities = activities.filter(|it| it.is_finishing() != Ok(true));
        all.extend(activities.map(Component::Activity));
        all.extend(
            self.services
                .borrow()
                .values()
                .cloned()
                .map(Component::Service),
        );
        for name in self.providers.borrow().keys() {
            let package = packages.get(&name.package).cloned();
            all.extend(package.map(|it| Component::Library(it, Some(name.clone()))));
        }
        all
    }

    #[inline(never)]
    pub fn handle_trim_memory(&self, level: i32) -> Result<()> {
        let all = self.collect_component_callbacks();
        all.into_iter().try_for_each(|component| {
            if_known(match component {
                Component::Library(it, name) => it.library().on_trim_memory(name.as_ref(), level),
                Component::Activity(activity) => activity.on_trim_memory(level),
                Component::Service(service) => service.on_trim_memory(level),
            })
        })
    }

    #[inline(never)]
    pub fn handle_low_memory(&self) -> Result<()> {
        let all = self.collect_component_callbacks();
        all.into_iter().try_for_each(|component| {
            if_known(match component {
                Component::Library(it, name) => it.library().on_low_memory(name.as_ref()),
                Component::Activity(activity) => activity.on_low_memory(),
                Component::Service(service) => service.on_low_memory(),
            })
        })
    }

    pub fn handle_dump_service(&self, token: &Binder, args: &[String], to: &Answer) -> Result<()> {
        let service = self.service(token);
        send_dump(service.map_or(Ok(String::new()), |it| it.on_dump(args)), to)
    }

    pub fn handle_dump_provider(
        &self,
        name: &ComponentName,
        args: &[String],
        to: &Answer,
    ) -> Result<()> {
        let package = self.packages.borrow().get(&name.package).cloned();
        let dump = |package: Rc<dyn LoadedApk>| package.library().dump_provider(name, args);
        send_dump(package.map_or(Ok(String::new()), dump), to)
    }
}
