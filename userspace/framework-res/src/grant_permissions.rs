//! The dialog in which the user gives an app a dangerous permission. Android: the package
//! installer's `GrantPermissionsActivity`.
//!
//! The app that asks is the one that will get the result, so no app can ask in another's name.
//! Differs from Android: there is no "Don't ask again".

use sdk::content::permission::{ACCESS_COARSE_LOCATION, ACCESS_FINE_LOCATION};
use sdk::content::pm::{self, PermissionInfo, Protection};
use sdk::{RESULT_OK, prelude::*};

#[derive(Default)]
pub struct GrantPermissionsActivity {
    package: String,
    label: String,
    /// What is still to be asked. The last is asked first.
    pending: Vec<PermissionInfo>,
}

impl Activity for GrantPermissionsActivity {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        let this = Self::for_caller(cx).unwrap_or_else(|error| {
            log::error!(target: "GrantPermissions", "Cannot ask for permissions: {error}");
            Self::default()
        });
        this.finish_if_done(cx);
        this
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let Some(permission) = self.pending.last() else {
            return stack();
        };
        let answer = |label, allow| {
            text_button(label).on_click(move |this: &mut Self, cx| this.answer(cx, allow))
        };
        // Any app can take any label, but not any package name.
        let body = caption(format!("Asked by {}", self.package));
        let title = format!("Allow {} to {}?", self.label, permission.label);
        dialog(title, body, [answer("Deny", false), answer("Allow", true)])
    }

    fn on_back_pressed(&mut self, cx: &Context<Self>) {
        self.answer(cx, false);
    }
}

impl GrantPermissionsActivity {
    fn for_caller(cx: &Context<Self>) -> Result<Self> {
        let nobody = || Error::IllegalState("no app waits for the result".into());
        let (package, manager) = (
            cx.calling_package()?.ok_or_else(nobody)?,
            cx.package_manager()?,
        );
        let info = manager.get_package_info(&package, pm::GET_PERMISSIONS, cx.user_id())?;
        let (info, wanted) = (info.ok_or_else(nobody)?, cx.intent().extras);
        let mut pending = Vec::new();
        for name in info
            .requested_permissions
            .iter()
            .filter(|name| wanted.contains_key(name))
        {
            if !cx.check_permission(name, info.application.uid)? {
                pending.extend(manager.get_permission_info(name)?);
            }
        }
        pending.retain(|info| info.protection == Protection::Dangerous);
        pending.sort_by_key(|info| info.name == ACCESS_FINE_LOCATION);
        Ok(Self {
            package,
            label: info.application.label,
            pending,
        })
    }

    fn answer(&mut self, cx: &Context<Self>, allow: bool) {
        let Some(asked) = self.pending.last().map(|info| info.name.clone()) else {
            return;
        };
        // The two kinds of location are one group, and so one question.
        let is_answered = |info: &mut PermissionInfo| {
            info.name == asked
                || (asked == ACCESS_FINE_LOCATION && info.name == ACCESS_COARSE_LOCATION)
        };
        for permission in self.pending.extract_if(.., is_answered).filter(|_| allow) {
            let granted = cx.package_manager().and_then(|manager| {
                manager.grant_runtime_permission(&self.package, &permission.name, cx.user_id())
            });
            if let Err(error) = granted {
                cx.toast(error.to_string());
            }
        }
        self.finish_if_done(cx);
    }

    fn finish_if_done(&self, cx: &Context<Self>) {
        if !self.pending.is_empty() {
            return;
        }
        let check = |name| {
            cx.package_manager()?
                .check_permission(name, &self.package, cx.user_id())
        };
        let (wanted, mut answers) = (cx.intent().extras, Intent::default());
        for (name, _) in wanted.iter() {
            answers
                .extras
                .put(name, check(name) == Ok(pm::PERMISSION_GRANTED));
        }
        cx.set_result(RESULT_OK, Some(answers));
        cx.finish();
    }
}
