//! The pages for users, and for the system as a whole.

use sdk::content::user_handle::USER_SYSTEM;
use sdk::interfaces::SettingsTable::{Global, Secure};
use sdk::interfaces::UserInfo;
use sdk::{UserManager, os, prelude::*};

use crate::controls::*;
use crate::{Cx, Settings};

pub fn users(this: &Settings, cx: &Cx) -> Result<Screen> {
    let rows = UserManager::new(cx)?
        .users()?
        .into_iter()
        .map(|user| user_row(cx, user));
    let add = |this: &mut Settings, cx: &Cx| {
        this.attempt(cx, |this, cx| {
            UserManager::new(cx)?.create_user(this.draft.trim())?;
            this.draft.clear();
            Ok(())
        });
    };
    let name = text_field(&this.draft, "Name")
        .on_text(|this: &mut Settings, _, name| this.draft = name)
        .on_submit(add);
    let form = row().fill_width().gap(theme::GAP).child(name.weight(1));
    Ok(sections([
        card().children(rows),
        form.child(button("Add user").on_click(add)),
    ]))
}

fn user_row(cx: &Cx, UserInfo { id, name }: UserInfo) -> Screen {
    let picture = Some(badge(icons::PERSON));
    if id == cx.user_id() {
        return item(picture, &name, "You");
    }
    let remove = confirm(
        icon_button(icons::DELETE, &format!("Remove {name}")),
        (
            format!("Remove {name}?"),
            "All their apps' data is deleted.",
        ),
        move |cx| UserManager::new(cx)?.remove_user(id).map(drop),
    );
    let row = item(picture, &name, "Tap to switch").children((id != USER_SYSTEM).then_some(remove));
    tap(row, move |cx| {
        UserManager::new(cx)?.switch_user(id).map(drop)
    })
}

pub fn about(_: &Settings, cx: &Cx) -> Result<Screen> {
    let property = |name| os::get_property(name).unwrap_or("unknown".into());
    let screen = cx.display_manager()?.get_display_state()?;
    let (release, level) = (
        property("ro.build.version.release"),
        property("ro.build.version.sdk"),
    );
    let facts = [
        ("Model", property("ro.product.model")),
        (
            "Behaves as",
            format!("Android {release}, API level {level}"),
        ),
        (
            "Screen",
            format!(
                "{} × {} at {} dpi",
                screen.width, screen.height, screen.density_dpi
            ),
        ),
        ("Up time", duration(os::uptime().as_millis() as i64)),
    ];
    let has_disk = os::get_property("dev.mnt.blk.data").is_some();
    let warning = if has_disk {
        "Apps close. All that they have saved is kept."
    } else {
        "/data is in memory, so installed apps and all settings are lost."
    };
    let restart = confirm(
        item(Some(badge(icons::ROTATE)), "Restart", ""),
        ("Restart?".into(), warning),
        |cx| cx.power_manager()?.reboot("userrequested"),
    );
    let power_off = confirm(
        item(Some(badge(icons::POWER)), "Power off", ""),
        ("Power off?".into(), warning),
        |cx| cx.power_manager()?.shutdown("userrequested"),
    );
    let reset = confirm(
        item(Some(badge(icons::DELETE)), "Factory reset", ""),
        (
            "Erase all data?".into(),
            "Installed apps, users, files and settings are erased. This cannot be undone.",
        ),
        |cx| cx.power_manager()?.reboot("factory_reset"),
    );
    // As on Android, only the owner may. With no disk in use, there is nothing to erase.
    let reset = (cx.user_id() == USER_SYSTEM && has_disk).then_some(reset);
    let facts = facts.map(|(name, value)| item(None, name, &value));
    let developer = link(
        item(Some(badge(icons::BOLT)), "Developer options", ""),
        |cx| cx.intent_for(".Developer"),
    );
    Ok(sections([
        card().children(facts),
        card().children([restart, power_off]).children(reset),
        card().child(developer),
    ]))
}

pub fn developer_options(_: &Settings, cx: &Cx) -> Result<Screen> {
    let switches = [
        (
            Setting(Global, "always_finish_activities"),
            "Don't keep activities",
            "Destroy each as soon as you leave it",
        ),
        (
            Setting(Secure, "anr_show_background"),
            "Show background ANRs",
            "Also ask about apps that are out of sight",
        ),
        (
            Setting(Secure, "show_first_crash_dialog_dev_option"),
            "Always show crash dialog",
            "Also for a first crash in the background",
        ),
    ];
    let rows = switches.map(|(setting, title, summary)| setting.toggle(cx, title, summary, 1));
    let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(sections([card().children(rows)]))
}
