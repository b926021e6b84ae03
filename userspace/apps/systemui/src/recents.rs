//! The tasks that the user can go back to. Android: `RecentsActivity`.

use sdk::interfaces::{ITaskStackListener, IWindowManager, RunningTaskInfo};
use sdk::os::Mutex;
use sdk::prelude::*;
use sdk::{Bitmap, Picture};

use crate::application::report;

const MAX_TASKS: i32 = 48;
/// The width that a card would like.
const CARD: i32 = 160;
const MARGIN: i32 = 16;

/// The instance that hears of changes. The listener stays for as long as the process.
static SHOWING: Mutex<Option<Context<RecentsActivity>>> = Mutex::new(None);

struct Task {
    id: i32,
    label: String,
    icon: Picture,
    thumbnail: Option<Bitmap>,
}

#[derive(Default)]
pub struct RecentsActivity {
    tasks: Vec<Task>,
}

impl Activity for RecentsActivity {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        if SHOWING.lock().replace(cx.clone()).is_none() {
            let listener = Strong::new(Arc::new(TaskListener) as _);
            report(
                cx.activity_manager()
                    .register_task_stack_listener(&listener),
            );
        }
        let mut recents = Self::default();
        recents.load(cx);
        recents
    }

    fn view(&self, cx: &Context<Self>) -> View<Self> {
        let (width, height) = cx.window_size();
        let columns = ((width - MARGIN) / (CARD + MARGIN)).max(1);
        let card_width = (width - MARGIN) / columns - MARGIN;
        let size = (card_width, card_width * height / width.max(1));
        let cards = grid(columns as usize)
            .gap(MARGIN)
            .padding((MARGIN, 4, MARGIN, MARGIN));
        let body = if self.tasks.is_empty() {
            stack()
                .fill()
                .center()
                .child(text("No recent items").color(theme::TONAL))
        } else {
            scroll(cards.children(self.tasks.iter().map(|task| task.card(size))))
        };
        let title = text("Recent apps")
            .text_size(theme::TITLE)
            .medium()
            .color(Color::WHITE);
        let clear = tonal_button("Clear all").height(36).color(Color::WHITE);
        let clear = clear
            .background(Color::WHITE.with_alpha(0x2c))
            .on_click(Self::clear_all);
        let bar = row()
            .fill_width()
            .height(64)
            .padding((20, 0, MARGIN, 0))
            .child(title.weight(1));
        let bar = bar.children((!self.tasks.is_empty()).then_some(clear));
        column()
            .fill()
            .gradient(theme::NIGHT, Color::rgb(0x4a2569))
            .child(bar)
            .child(body)
    }

    /// The Recents key again: back to where the user was.
    fn on_new_intent(&mut self, cx: &Context<Self>, _: &Intent) {
        cx.finish();
    }

    /// It keeps no pictures while it is out of sight, and is never a task to come back to.
    fn on_pause(&mut self, cx: &Context<Self>) {
        cx.finish();
    }
}

impl RecentsActivity {
    fn load(&mut self, cx: &Context<Self>) {
        let tasks = cx
            .activity_manager()
            .get_recent_tasks(MAX_TASKS)
            .unwrap_or_default();
        let tasks = tasks.into_iter().filter(|task| !task.exclude_from_recents);
        let mut known = core::mem::take(&mut self.tasks);
        let load = |task: RunningTaskInfo| {
            let kept = known.extract_if(.., |old| old.id == task.id).next();
            kept.or_else(|| Task::load(cx, task))
        };
        self.tasks = tasks.filter_map(load).collect();
    }

    fn remove(&mut self, cx: &Context<Self>, id: i32) {
        report(cx.activity_manager().remove_task(id));
        self.tasks.retain(|task| task.id != id);
    }

    fn clear_all(&mut self, cx: &Context<Self>) {
        while let Some(task) = self.tasks.last() {
            self.remove(cx, task.id);
        }
        cx.finish();
    }
}

impl Task {
    fn load(cx: &BaseContext, task: RunningTaskInfo) -> Option<Self> {
        let windows = cx.system_service::<dyn IWindowManager>("window");
        let snapshot = windows
            .and_then(|manager| manager.get_task_snapshot(task.id))
            .ok()
            .flatten();
        Some(Self {
            id: task.id,
            icon: cx.load_icon(&task.activities.first()?.package, task.icon.as_deref()),
            label: task.label,
            thumbnail: snapshot.and_then(|snapshot| {
                Bitmap::from_pixels(snapshot.width, snapshot.height, &snapshot.pixels).ok()
            }),
        })
    }

    fn card(&self, (width, height): (i32, i32)) -> View<RecentsActivity> {
        let id = self.id;
        let label = text(&self.label)
            .text_size(theme::LABEL)
            .medium()
            .max_lines(1);
        let close = icon_button(icons::CLOSE, &format!("Dismiss {}", self.label)).size(32);
        let close = close
            .color(theme::TONAL)
            .on_click(move |recents: &mut RecentsActivity, cx| recents.remove(cx, id));
        let header = row().fill_width().gap(8).child(self.icon.view(24));
        let header = header
            .child(label.color(Color::WHITE).weight(1))
            .child(close);
        let picture = match &self.thumbnail {
            Some(thumbnail) => image(thumbnail).description(format!("Picture of {}", self.label)),
            None => stack()
                .center()
                .background(theme::BACKGROUND)
                .child(self.icon.view(52)),
        };
        let card = column()
            .key(id)
            .gap(4)
            .radius(theme::RADIUS)
            .color(Color::WHITE)
            .child(header);
        card.child(picture.width(width).height(height).radius(theme::RADIUS))
            .on_click(move |_, cx| {
                _ = report(cx.activity_manager().start_activity_from_recents(id))
            })
            .on_swipe_away(move |recents, cx| recents.remove(cx, id))
    }
}

struct TaskListener;

impl Interface for TaskListener {}

impl ITaskStackListener for TaskListener {
    fn on_task_stack_changed(&self) -> Result<()> {
        if let Some(cx) = &*SHOWING.lock() {
            cx.post(RecentsActivity::load);
        }
        Ok(())
    }
}
