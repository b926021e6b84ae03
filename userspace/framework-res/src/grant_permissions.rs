//! The dialog in which the user gives an app dangerous permissions. Android: the package
//! installer's `GrantPermissionsActivity`.
//!
//! The app that asks is the one that will get the result, so no app can ask in another's name.
//! The user is asked about groups, never about single permissions. For each group in the request:
//!
//! ```text
//! "Don't ask again" was chosen     refused, with no dialog
//! the app holds another of it      granted, with no dialog
//! else                             asked; after one refusal, with "Don't ask again"
//! ```

use sdk::content::pm::{self, FLAG_PERMISSION_USER_FIXED, FLAG_PERMISSION_USER_SET};
use sdk::device::permissions::AppPermissionGroup;
use sdk::{RESULT_OK, prelude::*};

const TAG: &str = "GrantPermissions";
/// Android 8.0. An app that targets an earlier one gets all of a group that its manifest names.
const ONLY_WHAT_IS_ASKED_SDK: i32 = 26;

#[derive(Default)]
pub struct GrantPermissionsActivity {
    package: String,
    label: String,
    /// The permissions that the app will get an answer for.
    wanted: Vec<String>,
    questions: Vec<AppPermissionGroup>,
    /// How many of those the user has answered.
    answered: usize,
    dont_ask_again: bool,
}

impl Activity for GrantPermissionsActivity {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        let mut this = Self::default();
        this.wanted
            .extend(cx.intent().extras.iter().map(|(name, _)| name.into()));
        if let Err(error) = this.read_request(cx) {
            log::error!(target: TAG, "Cannot ask for permissions: {error}");
        }
        this.finish_if_done(cx);
        this
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let Some(group) = self.questions.get(self.answered) else {
            return stack();
        };
        // Any app can take any label, but not any package name.
        let mut asker = format!("Asked by {}", self.package);
        if self.questions.len() > 1 {
            asker += &format!(" · {} of {}", self.answered + 1, self.questions.len());
        }
        let was_denied = group.flags & FLAG_PERMISSION_USER_SET != 0;
        let body = column().fill_width().gap(12).child(caption(asker));
        let body = body.children(was_denied.then(|| self.check_box()));
        let answer = |label, allow| {
            text_button(label).on_click(move |this: &mut Self, cx| this.answer(cx, allow))
        };
        let allow = if self.dont_ask_again {
            text_button("Allow").color(theme::MUTED)
        } else {
            answer("Allow", true)
        };
        let title = format!("Allow {} to {}?", self.label, group.description);
        dialog(title, body, [answer("Deny", false), allow])
    }

    /// Back is no answer, so nothing is stored.
    fn on_back_pressed(&mut self, cx: &Context<Self>) {
        self.go_on(cx);
    }
}

impl GrantPermissionsActivity {
    /// Settles what needs no question, and lists the rest.
    fn read_request(&mut self, cx: &Context<Self>) -> Result<()> {
        let nobody = || Error::IllegalState("no app waits for the result".into());
        self.package = cx.calling_package()?.ok_or_else(nobody)?;
        let manager = cx.package_manager()?;
        let info = manager.get_package_info(&self.package, pm::GET_PERMISSIONS, cx.user_id())?;
        let info = info.ok_or_else(nobody)?;
        let app = &info.application;
        self.label = app.label.clone();
        if app.target_sdk_version < pm::RUNTIME_PERMISSIONS_SDK && app.follows_target_sdk {
            // It has all that it can get. An empty answer says that the request was cancelled.
            self.wanted.clear();
        }
        for mut group in AppPermissionGroup::all_of(cx, &info)? {
            let is_wanted =
                |permission: &pm::PermissionInfo| self.wanted.contains(&permission.name);
            let is_fixed = group.flags & FLAG_PERMISSION_USER_FIXED != 0;
            if is_fixed || !group.permissions.iter().any(is_wanted) {
                continue;
            }
            if app.target_sdk_version >= ONLY_WHAT_IS_ASKED_SDK {
                group.permissions.retain(is_wanted);
            }
            if group.is_granted {
                group.grant(cx)?;
            } else {
                self.questions.push(group);
            }
        }
        let request = &cx.intent().extras;
        self.questions.sort_by_key(|group| {
            let names = group.permissions.iter().map(|permission| &permission.name);
            names.filter_map(|name| request.get_int(name)).min()
        });
        Ok(())
    }

    fn check_box(&self) -> View<Self> {
        let flip = |this: &mut Self| this.dont_ask_again = !this.dont_ask_again;
        let switch = switch(self.dont_ask_again).on_toggle(move |this, _, _| flip(this));
        let row = row()
            .fill_width()
            .gap(12)
            .align(Align::Start, Align::Center);
        row.child(switch)
            .child(text("Don't ask again"))
            .on_click(move |this, _| flip(this))
    }

    fn answer(&mut self, cx: &Context<Self>, allow: bool) {
        let Some(group) = self.questions.get(self.answered) else {
            return;
        };
        let saved = if allow {
            group.grant(cx)
        } else {
            group.revoke(cx, self.dont_ask_again)
        };
        if let Err(error) = saved {
            cx.toast(error.to_string());
        }
        self.go_on(cx);
    }

    fn go_on(&mut self, cx: &Context<Self>) {
        self.answered += 1;
        self.dont_ask_again = false;
        self.finish_if_done(cx);
    }

    fn finish_if_done(&self, cx: &Context<Self>) {
        if self.answered < self.questions.len() {
            return;
        }
        let check = |name| {
            cx.package_manager()?
                .check_permission(name, &self.package, cx.user_id())
        };
        let mut answers = Intent::default();
        for name in &self.wanted {
            let is_held = check(name) == Ok(pm::PERMISSION_GRANTED);
            answers.extras.put(name, is_held);
        }
        cx.set_result(RESULT_OK, Some(answers));
        cx.finish();
    }
}
