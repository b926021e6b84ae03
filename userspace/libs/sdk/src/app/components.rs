//! Which type stands behind each name of the manifest. Android: the class loader, and
//! `AppComponentFactory`.

use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use app_abi::{IActivity, ILibrary, IRuntime, IService};
use content::{ApplicationInfo, ProviderInfo};
use interfaces::Broadcast;

use super::{activity, process, provider, service};
use crate::os::Mutex;
use crate::{
    Activity, BaseContext, Binder, ComponentName, ContentProvider, Context, Interface, Received,
    Result, Service, Strong,
};

/// State that lasts as long as the process, and is made before any activity, service or receiver.
#[allow(unused_variables)]
pub trait Application: Sized + 'static {
    /// The process has started, and its providers have been created.
    fn on_create(cx: &Context<Self>) -> Self;

    /// The screen has turned.
    fn on_configuration_changed(&mut self, cx: &Context<Self>) {}

    /// It should free what it can. `level` is one of the [`TRIM_MEMORY_*`](crate::memory) values.
    fn on_trim_memory(&mut self, cx: &Context<Self>, level: i32) {}

    /// No cached process is left to kill, so it should free all that it can.
    fn on_low_memory(&mut self, cx: &Context<Self>) {}
}

type Classes<F> = Vec<(&'static str, F)>;
type Instantiate<I> = fn(&ComponentName) -> Strong<I>;
type InstantiateProvider = fn(&ProviderInfo) -> (Binder, Listener);

/// What an application or a provider is told about its process. Android: `ComponentCallbacks2`.
pub(super) trait ComponentCallbacks: Send + Sync {
    fn configuration_changed(&self) {}
    fn trim_memory(&self, level: i32);
    fn low_memory(&self);
    fn dump(&self, _arguments: &[String]) -> String {
        String::new()
    }
}

pub(super) type Listener = Arc<dyn ComponentCallbacks>;

impl<A: Application> ComponentCallbacks for Context<A> {
    fn configuration_changed(&self) {
        self.call(A::on_configuration_changed);
    }

    fn trim_memory(&self, level: i32) {
        self.call(|application, cx| application.on_trim_memory(cx, level));
    }

    fn low_memory(&self) {
        self.call(A::on_low_memory);
    }
}

/// An app's classes. A name is spelt as in the manifest, such as `.Main`. The name `*` stands for
/// any that was not given before it.
#[derive(Default)]
#[must_use]
pub struct Components {
    application: Option<fn() -> Listener>,
    /// The providers that exist, by name, and with no name the application.
    listeners: Mutex<BTreeMap<Option<ComponentName>, Listener>>,
    activities: Classes<Instantiate<dyn IActivity>>,
    services: Classes<Instantiate<dyn IService>>,
    receivers: Classes<fn(&BaseContext, Received)>,
    providers: Classes<InstantiateProvider>,
}

impl Components {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the app an [`Application`].
    pub fn application<A: Application>(mut self) -> Self {
        self.application = Some(|| {
            let cx = Context::new(BaseContext::application());
            cx.create(A::on_create(&cx));
            Arc::new(cx)
        });
        self
    }

    /// Puts `A` behind an `<activity>`.
    pub fn activity<A: Activity>(mut self, name: &'static str) -> Self {
        self.activities.push((name, activity::instantiate::<A>));
        self
    }

    /// Puts `S` behind a `<service>`.
    pub fn service<S: Service>(mut self, name: &'static str) -> Self {
        self.services.push((name, service::instantiate::<S>));
        self
    }

    /// Puts a function behind a `<receiver>`. It runs on the main thread.
    pub fn receiver(mut self, name: &'static str, on_receive: fn(&BaseContext, Received)) -> Self {
        self.receivers.push((name, on_receive));
        self
    }

    /// Puts `P` behind a `<provider>`.
    pub fn provider<P: ContentProvider>(mut self, name: &'static str) -> Self {
        self.providers.push((name, provider::instantiate::<P>));
        self
    }

    fn listener(&self, provider: Option<&ComponentName>) -> Option<Listener> {
        self.listeners.lock().get(&provider.cloned()).cloned()
    }
}

fn find<F: Copy>(classes: &Classes<F>, wanted: &ComponentName) -> Option<F> {
    let in_package = wanted.class.strip_prefix(wanted.package.as_str());
    let is_wanted = |name: &str| {
        let without_dot = in_package.and_then(|rest| rest.strip_prefix('.'));
        [Some("*"), Some(&wanted.class), in_package, without_dot].contains(&Some(name))
    };
    classes
        .iter()
        .find(|class| is_wanted(class.0))
        .map(|class| class.1)
}

impl Interface for Components {}

impl ILibrary for Components {
    fn attach(
        &self,
        runtime: &Strong<dyn IRuntime>,
        process_name: &str,
        info: &ApplicationInfo,
    ) -> Result<()> {
        process::attach(runtime, process_name, info);
        Ok(())
    }

    /// AOSP: `Instrumentation.newApplication`, `Instrumentation.callApplicationOnCreate`,
    /// `Application.onCreate`. A native app's `Application` is made by its `on_create`, so after
    /// its providers.
    #[inline(never)]
    fn on_create(&self) -> Result<()> {
        if let Some(application) = self.application.map(|create| create()) {
            self.listeners.lock().insert(None, application);
        }
        Ok(())
    }

    fn on_configuration_changed(&self) -> Result<()> {
        self.listener(None).inspect(|it| it.configuration_changed());
        Ok(())
    }

    fn on_trim_memory(&self, provider: Option<&ComponentName>, level: i32) -> Result<()> {
        self.listener(provider).inspect(|it| it.trim_memory(level));
        Ok(())
    }

    fn on_low_memory(&self, provider: Option<&ComponentName>) -> Result<()> {
        self.listener(provider).inspect(|it| it.low_memory());
        Ok(())
    }

    fn dump_provider(&self, provider: &ComponentName, arguments: &[String]) -> Result<String> {
        let listener = self.listener(Some(provider));
        Ok(listener.map(|it| it.dump(arguments)).unwrap_or_default())
    }

    fn instantiate_activity(&self, name: &ComponentName) -> Result<Option<Strong<dyn IActivity>>> {
        Ok(find(&self.activities, name).map(|instantiate| instantiate(name)))
    }

    fn instantiate_service(&self, name: &ComponentName) -> Result<Option<Strong<dyn IService>>> {
        Ok(find(&self.services, name).map(|instantiate| instantiate(name)))
    }

    fn instantiate_provider(&self, info: &ProviderInfo) -> Result<Option<Binder>> {
        Ok(find(&self.providers, &info.name).map(|instantiate| {
            let (binder, listener) = instantiate(info);
            let name = Some(info.name.clone());
            self.listeners.lock().insert(name, listener);
            binder
        }))
    }

    fn on_receive(&self, name: &ComponentName, broadcast: &Broadcast) -> Result<bool> {
        let Some(on_receive) = find(&self.receivers, name) else {
            return Ok(false);
        };
        on_receive(&BaseContext::new(name), Received::new(broadcast));
        Ok(true)
    }
}

#[test]
fn a_class_is_found_by_each_spelling_that_a_manifest_allows() {
    let main = ComponentName::new("org.example", ".Main");
    for name in [".Main", "Main", "org.example.Main", "*"] {
        assert_eq!(
            find(&vec![(".Other", 1), (name, 2), ("*", 3)], &main),
            Some(2),
            "{name}"
        );
    }
    assert_eq!(
        find(&vec![(".ui.Main", 1), ("org.other.Main", 2)], &main),
        None
    );
}
