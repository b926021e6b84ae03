//! The list of apps, and the page of one. Android: `ManageApplications` and
//! `AppInfoDashboardFragment`.

use alloc::collections::BTreeSet;

use sdk::content::pm::{self, PackageInfo};
use sdk::device::permissions::AppPermissionGroup;
use sdk::interfaces::IUsageStatsManager;
use sdk::{Picture, prelude::*};

use crate::controls::*;
use crate::{Cx, Settings};

const ROW_HEIGHT: i32 = 58;

/// An installed package.
pub struct App {
    pub info: PackageInfo,
    icon: Picture,
}

impl App {
    /// All of this user's, by label.
    pub fn all(cx: &Cx) -> Result<Vec<Self>> {
        let flags = pm::GET_PERMISSIONS | pm::MATCH_DISABLED_COMPONENTS;
        let packages = cx
            .package_manager()?
            .get_installed_packages(flags, cx.user_id())?;
        let mut apps = Vec::from_iter(packages.into_iter().map(|info| Self {
            icon: cx.load_icon(&info.package_name, info.application.icon.as_deref()),
            info,
        }));
        apps.sort_by_cached_key(|app| app.info.application.label.to_lowercase());
        Ok(apps)
    }

    pub fn asks_for(&self, permission: &str) -> bool {
        self.info
            .requested_permissions
            .iter()
            .any(|requested| requested == permission)
    }

    pub fn holds(&self, cx: &Cx, permission: &str) -> Result<bool> {
        cx.check_permission(permission, self.info.application.uid)
    }

    /// A row of a list, which opens the app's own page.
    pub fn row(&self, summary: &str) -> Screen {
        let uri = Uri::parse(&format!("package:{}", self.info.package_name));
        let row = item(
            Some(self.icon.view(40)),
            &self.info.application.label,
            summary,
        );
        link(row, move |cx| {
            cx.intent_for(".AppInfo").with_data(uri.clone())
        })
    }
}

pub fn all_apps(this: &Settings, _: &Cx) -> Result<Screen> {
    let row = |this: &Settings, index: usize| {
        let app = &this.apps[index];
        app.row(&app.info.package_name)
            .padding((8, 0))
            .height(ROW_HEIGHT)
    };
    Ok(list(this.apps.len(), ROW_HEIGHT, row))
}

pub fn app_info(this: &Settings, cx: &Cx) -> Result<Screen> {
    let name = cx
        .intent()
        .data
        .map(|uri| uri.scheme_specific_part())
        .unwrap_or_default();
    let Some(app) = this.apps.iter().find(|app| app.info.package_name == name) else {
        return Ok(empty_view(icons::APPS, "This app is not installed"));
    };
    let PackageInfo {
        application,
        version_name,
        ..
    } = &app.info;
    let version = version_name
        .as_ref()
        .map_or(String::new(), |version| format!(" · version {version}"));
    let summary = format!("{name}\nuid {}{version}", application.uid);
    let head = item(Some(app.icon.view(48)), &application.label, &summary);
    let usage = cx
        .system_service::<dyn IUsageStatsManager>("usagestats")?
        .query_usage_stats()?;
    let usage = usage.iter().find(|stats| stats.package_name == name);
    let usage = usage.map(|stats| {
        let time = duration(stats.total_time_in_foreground);
        format!("Launches: {} · in front for {time}", stats.launch_count)
    });
    let usage = caption(usage.unwrap_or("Not used yet".into())).padding((16, 0, 16, 12));
    let mut parts = vec![card().child(head).child(usage)];
    // The package `android` is the system itself.
    if name != pm::PLATFORM_PACKAGE {
        parts.extend([actions(app), heading("Permissions"), permissions(app, cx)?]);
        let forget = item(
            None,
            "Clear defaults",
            "Ask again before opening things with it",
        );
        parts.push(card().child(tap(forget, move |cx| {
            cx.package_manager()?
                .clear_package_preferred_activities(&name, cx.user_id())?;
            cx.toast("Defaults cleared");
            Ok(())
        })));
    }
    Ok(sections(parts))
}

fn actions(app: &App) -> Screen {
    let action = |label, warning, act: fn(&Cx, &str) -> Result<()>| {
        let package = app.info.package_name.clone();
        let title = format!("{label}: {}?", app.info.application.label);
        let button = tonal_button(label).padding(0).weight(1);
        confirm(button, (title, warning), move |cx| act(cx, &package))
    };
    let stop = action(
        "Force stop",
        "What it has not saved is lost.",
        |cx, package| cx.activity_manager().force_stop_package(package),
    );
    let clear = action(
        "Clear data",
        "All its files and settings are deleted.",
        |cx, package| {
            cx.package_manager()?
                .clear_application_user_data(package, cx.user_id())
        },
    );
    let uninstall = action(
        "Uninstall",
        "It is removed for all users.",
        |cx, package| {
            cx.package_manager()?.delete_package(package, 0)?;
            cx.finish();
            Ok(())
        },
    );
    let is_removable = app.info.application.source_dir.starts_with("/data/");
    row()
        .fill_width()
        .gap(theme::GAP)
        .children([stop, clear])
        .children(is_removable.then_some(uninstall))
}

/// A switch for each group that is the user's to give, and a line for all other permissions.
fn permissions(app: &App, cx: &Cx) -> Result<Screen> {
    let is_legacy = app.info.application.target_sdk_version < pm::RUNTIME_PERMISSIONS_SDK;
    let mut others = BTreeSet::from_iter(app.info.requested_permissions.iter().cloned());
    let mut rows = Vec::new();
    for group in AppPermissionGroup::all_of(cx, &app.info)? {
        let mut held = Vec::new();
        for permission in &group.permissions {
            others.remove(&permission.name);
            if app.holds(cx, &permission.name)? {
                held.push(short_name(&permission.name));
            }
        }
        let (label, summary, is_on) = (group.label.clone(), held.join(", "), group.is_granted);
        let set = move |cx: &Cx, is_on| {
            if is_on {
                group.grant(cx)
            } else {
                group.revoke(cx, false)
            }
        };
        rows.push(if is_legacy {
            item(
                None,
                &label,
                "Granted at install: made for an older Android",
            )
        } else {
            toggle(&label, &summary, is_on, set)
        });
    }
    let mut fixed = Vec::new();
    for name in &others {
        fixed.extend(app.holds(cx, name)?.then(|| short_name(name)));
    }
    if !fixed.is_empty() {
        rows.push(caption(format!("Granted at install: {}", fixed.join(", "))).padding(16));
    } else if rows.is_empty() {
        rows.push(caption("It has none").padding(16));
    }
    Ok(card().children(rows))
}

fn short_name(permission: &str) -> &str {
    permission.rsplit('.').next().unwrap_or(permission)
}
