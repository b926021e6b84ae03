//! The clock on the workspace, which another app's process describes.
//! Android: `LauncherAppWidgetHost`.
//!
//! That app can neither run code here nor make Home wait: only a description comes, one-way.

use sdk::interfaces::i_app_widget_provider::ACTION_APPWIDGET_UPDATE;
use sdk::interfaces::{IAppWidgetHost, IAppWidgetProvider};
use sdk::prelude::*;
use sdk::{BIND_AUTO_CREATE, Connection};

use crate::launcher::Launcher;

/// The package that supplies the widget, and that a tap on it opens.
pub const PROVIDER: &str = "org.morula.clock";

#[derive(Default)]
pub struct WidgetHost {
    /// The last that came. They stay if the provider dies.
    pub views: Option<RemoteViews>,
    connection: Option<Connection>,
    has_died: bool,
}

impl WidgetHost {
    /// Binds to the provider, unless it is bound and alive. Home's first frame goes first.
    pub fn connect(&mut self, cx: &Context<Launcher>) {
        if self.connection.is_some() && !self.has_died {
            return;
        }
        let cx = cx.clone();
        sdk::os::Handler::main().post_idle(move || {
            cx.post(|launcher, cx| {
                let intent = Intent::new(ACTION_APPWIDGET_UPDATE).with_package(PROVIDER);
                launcher.widget.has_died = false;
                launcher.widget.connection =
                    cx.bind_service(&intent, BIND_AUTO_CREATE, on_change).ok();
            });
        });
    }
}

fn on_change(
    launcher: &mut Launcher,
    cx: &Context<Launcher>,
    _: &ComponentName,
    service: Option<Binder>,
) {
    let host = Strong::new(Arc::new(Host(cx.clone())) as _);
    let provider = service.map(Binder::into_interface::<dyn IAppWidgetProvider>);
    launcher.widget.has_died =
        provider.is_none_or(|provider| provider.start_listening(&host).is_err());
}

struct Host(Context<Launcher>);

impl Interface for Host {}

impl IAppWidgetHost for Host {
    fn update_app_widget(&self, views: &[u8]) -> Result<()> {
        let views = RemoteViews::from_bytes(views);
        self.0.post(|launcher, _| launcher.widget.views = views);
        Ok(())
    }
}
