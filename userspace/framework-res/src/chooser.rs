//! The chooser. Android: `ResolverActivity`.
//!
//! When several activities take an intent equally well and the user has chosen none for good, the
//! package manager answers with this one. It runs as the system's uid in the process `android:ui`,
//! and starts the user's choice in the name of whoever sent the intent.

use sdk::content::pm;
use sdk::{Picture, prelude::*};

const ROW_HEIGHT: i32 = 58;
const MAX_ROWS_IN_SIGHT: i32 = 5;

struct Choice {
    component: ComponentName,
    label: String,
    icon: Picture,
}

pub struct ResolverActivity {
    /// The intent as its sender wrote it.
    intent: Intent,
    choices: Vec<Choice>,
    chosen: Option<usize>,
}

impl Activity for ResolverActivity {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        let mut intent = cx.intent();
        intent.component = None;
        intent.flags &= !Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
        Self {
            intent,
            choices: Vec::new(),
            chosen: None,
        }
    }

    /// Apps may have come and gone while it was stopped.
    fn on_start(&mut self, cx: &Context<Self>) {
        self.choices = choices(cx, &self.intent).unwrap_or_default();
        self.chosen = None;
        if self.choices.len() == 1 {
            self.chosen = Some(0);
            self.start_selected(cx, false);
        }
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let answer = |label, always| match self.chosen {
            Some(_) => text_button(label)
                .on_click(move |this: &mut Self, cx| this.start_selected(cx, always)),
            None => text_button(label).color(theme::OUTLINE),
        };
        let rows = (self.choices.len() as i32).min(MAX_ROWS_IN_SIGHT);
        if rows == 0 {
            let body = text("No apps can perform this action.").color(theme::MUTED);
            let close = text_button("Close").on_click(|_, cx: &Context<Self>| cx.finish());
            return dialog(self.title(), body, [close]);
        }
        let body = list(self.choices.len(), ROW_HEIGHT, Self::row).height(rows * ROW_HEIGHT);
        dialog(
            self.title(),
            body,
            [answer("Just once", false), answer("Always", true)],
        )
    }

    /// With no Home chosen, there is nothing to go back to.
    fn on_back_pressed(&mut self, cx: &Context<Self>) {
        if !self.intent.has_category(Intent::CATEGORY_HOME) {
            cx.finish();
        }
    }
}

impl ResolverActivity {
    fn title(&self) -> &'static str {
        match self.intent.action.as_deref() {
            _ if self.intent.has_category(Intent::CATEGORY_HOME) => "Select a Home app",
            Some(Intent::ACTION_VIEW) => "Open with",
            Some(Intent::ACTION_EDIT) => "Edit with",
            Some(Intent::ACTION_SEND) => "Share with",
            _ => "Complete action using",
        }
    }

    fn row(&self, index: usize) -> View<Self> {
        let Choice {
            component,
            label,
            icon,
        } = &self.choices[index];
        item(Some(icon.view(40)), label, &component.package)
            .height(ROW_HEIGHT)
            .padding((10, 0))
            .when(self.chosen == Some(index), |row| {
                row.background(theme::TONAL)
            })
            .on_click(move |this: &mut Self, cx| {
                // A second tap means "Just once".
                if this.chosen.replace(index) == Some(index) {
                    this.start_selected(cx, false);
                }
            })
    }

    fn start_selected(&self, cx: &Context<Self>, always: bool) {
        let Some(Choice { component, .. }) = self.chosen.map(|index| &self.choices[index]) else {
            return;
        };
        let start = || {
            if always {
                cx.package_manager()?.add_preferred_activity(
                    &self.intent,
                    component,
                    cx.user_id(),
                )?;
            }
            // The result, if one is wanted, goes past the chooser to whoever asked.
            let flags =
                Intent::FLAG_ACTIVITY_FORWARD_RESULT | Intent::FLAG_ACTIVITY_PREVIOUS_IS_TOP;
            let intent = self.intent.clone().with_component(component.clone());
            cx.start_activity_as_caller(&intent.with_flags(flags))
        };
        if let Err(error) = start() {
            log::error!(target: "ResolverActivity", "Unable to launch {component}: {error}");
        }
        cx.finish();
    }
}

/// The activities that share the highest priority, by label.
fn choices(cx: &BaseContext, intent: &Intent) -> Result<Vec<Choice>> {
    let manager = cx.package_manager()?;
    let found = manager.query_intent_activities(intent, pm::MATCH_DEFAULT_ONLY, cx.user_id())?;
    let best = found
        .iter()
        .take_while(|resolved| resolved.priority == found[0].priority);
    let mut choices = Vec::from_iter(best.filter_map(|resolved| {
        let info = resolved.component_info()?;
        Some(Choice {
            component: info.name.clone(),
            label: resolved.label.clone(),
            icon: cx.load_icon(&info.name.package, info.icon.as_deref()),
        })
    }));
    choices.sort_by_cached_key(|choice| choice.label.to_lowercase());
    Ok(choices)
}
