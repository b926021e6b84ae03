//! The pages, and the first one, which lists the others. Each is an activity of the manifest.

mod apps;
mod device;
mod system;
mod virtual_devices;

pub use apps::App;

use sdk::prelude::*;
use sdk::view::icons::{self, Icon};

use crate::controls::{Screen, link};
use crate::{Cx, Settings};

type Describe = fn(&Settings, &Cx) -> Result<Screen>;

pub struct Page {
    class: &'static str,
    pub title: &'static str,
    pub describe: Describe,
    /// Its icon and summary on the first page, if it is listed there.
    entry: Option<(Icon, &'static str)>,
    /// Whether it needs [`Settings::apps`].
    pub shows_apps: bool,
}

impl Page {
    const fn new(class: &'static str, title: &'static str, describe: Describe) -> Self {
        Self {
            class,
            title,
            describe,
            entry: None,
            shows_apps: false,
        }
    }

    const fn listed(mut self, icon: Icon, summary: &'static str) -> Self {
        self.entry = Some((icon, summary));
        self
    }

    const fn with_apps(mut self) -> Self {
        self.shows_apps = true;
        self
    }
}

static PAGES: [Page; 12] = [
    Page::new(".Settings", "Settings", overview),
    Page::new(".Display", "Display", device::display)
        .listed(icons::BRIGHTNESS, "Brightness, sleep, rotation and size"),
    Page::new(".Sound", "Sound", device::sound).listed(icons::VOLUME, "Volumes"),
    Page::new(".Battery", "Battery", device::battery)
        .listed(icons::BATTERY, "Level, and who has used it")
        .with_apps(),
    Page::new(".Storage", "Storage", device::storage).listed(icons::STORAGE, "Room and caches"),
    Page::new(".Location", "Location", device::location)
        .listed(icons::LOCATION, "Who may know where you are")
        .with_apps(),
    Page::new(".Apps", "Apps", apps::all_apps)
        .listed(icons::APPS, "Stop, uninstall and permissions")
        .with_apps(),
    Page::new(".AppInfo", "App info", apps::app_info).with_apps(),
    Page::new(".Users", "Users", system::users).listed(icons::PERSON, "Add, switch and remove"),
    Page::new(
        ".VirtualDevices",
        "Virtual devices",
        virtual_devices::controls,
    )
    .listed(icons::BOLT, "Play the battery, sensors and modem"),
    Page::new(".Developer", "Developer options", system::developer_options),
    Page::new(".System", "System", system::about)
        .listed(icons::INFO, "About, power, reset and developer options"),
];

/// The page of an activity.
pub fn find(class: &str) -> &'static Page {
    PAGES
        .iter()
        .find(|page| class.ends_with(page.class))
        .unwrap_or(&PAGES[0])
}

fn overview(_: &Settings, _: &Cx) -> Result<Screen> {
    let rows = PAGES.iter().filter_map(|page| {
        let (icon, summary) = page.entry?;
        let row = item(Some(badge(icon)), page.title, summary).padding((12, 7));
        Some(link(row, |cx| cx.intent_for(page.class)))
    });
    Ok(scroll(card().children(rows)))
}
