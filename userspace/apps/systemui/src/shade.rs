//! Notifications: their icons in the status bar, and the shade that is pulled down from it.
//! Android: `NotificationIconAreaController` and `NotificationPanelView`.

use core::sync::atomic::{AtomicBool, Ordering};
use sdk::interfaces::notification::FLAG_ONGOING_EVENT;
use sdk::interfaces::{INotificationListener, INotificationManager};
use sdk::interfaces::{StatusBarNotification, WindowType};
use sdk::{Registration, Window, prelude::*};

use crate::application::SystemUi;
use crate::status_bar;

/// More icons than this would reach the battery's side of the bar.
const MAX_ICONS: usize = 6;
const ROW_HEIGHT: i32 = 84;
/// The shade scrolls when it has more rows than this.
const MAX_ROWS: i32 = 5;

#[derive(Default)]
pub struct Shade {
    /// Newest first.
    notifications: Vec<StatusBarNotification>,
    /// It is there while the shade is down.
    window: Option<Window>,
    /// The Home key closes it.
    home_key: Option<Registration>,
}

struct Listener {
    cx: Context<SystemUi>,
    /// However fast an app posts, only one reload waits for the main thread.
    is_queued: Arc<AtomicBool>,
}

impl Interface for Listener {}

impl INotificationListener for Listener {
    fn on_notifications_changed(&self) -> Result<()> {
        let is_queued = self.is_queued.clone();
        if !is_queued.swap(true, Ordering::SeqCst) {
            self.cx.post(move |system_ui, cx| {
                is_queued.store(false, Ordering::SeqCst);
                let visible = ask(cx, |service| service.get_visible_notifications());
                system_ui.shade.notifications = visible.unwrap_or_default();
            });
        }
        Ok(())
    }
}

fn ask<T>(
    cx: &BaseContext,
    call: impl FnOnce(&dyn INotificationManager) -> Result<T>,
) -> Option<T> {
    let service = cx.system_service::<dyn INotificationManager>("notification");
    let answer = service.and_then(|service| call(&*service));
    (answer.inspect_err(|error| log::error!("The notification service failed: {error}"))).ok()
}

impl Shade {
    /// Follows the notifications, beginning with those that an earlier SystemUI showed.
    pub fn listen(&mut self, cx: &Context<SystemUi>) {
        let listener = Listener {
            cx: cx.clone(),
            is_queued: Arc::default(),
        };
        let listener = Strong::<dyn INotificationListener>::new(Arc::new(listener));
        ask(cx, |service| {
            service.register_listener(&listener)?;
            listener.on_notifications_changed()
        });
        let filter = IntentFilter::new(Intent::ACTION_CLOSE_SYSTEM_DIALOGS);
        self.home_key =
            (cx.register_receiver(&filter, |system_ui, cx, _| close(system_ui, cx))).ok();
    }
}

pub fn open(system_ui: &mut SystemUi, cx: &Context<SystemUi>) {
    let builder = Window::builder(WindowType::Panel, "NotificationShade", view).on_cancel(close);
    system_ui.shade.window = builder.show(cx).ok();
}

fn close(system_ui: &mut SystemUi, _: &Context<SystemUi>) {
    system_ui.shade.window = None;
}

fn symbol(posted: &StatusBarNotification, color: Color) -> View<SystemUi> {
    let path = Some(&*posted.notification.icon).filter(|path| !path.is_empty());
    drawing(24).stroke_path(path.unwrap_or(icons::BELL.0), color, 2.0)
}

/// An app's notifications that have the same icon show it once.
pub fn status_icons(system_ui: &SystemUi) -> View<SystemUi> {
    let all = &system_ui.shade.notifications;
    let is_newest_of_its_kind = |(index, posted): &(usize, &StatusBarNotification)| {
        let is_like = |other: &StatusBarNotification| {
            other.uid == posted.uid && other.notification.icon == posted.notification.icon
        };
        !all[..*index].iter().any(is_like)
    };
    let shown = all.iter().enumerate().filter(is_newest_of_its_kind);
    let icons = shown.take(MAX_ICONS).map(|(_, posted)| {
        let name = format!("{} notification", posted.app_label);
        symbol(posted, Color::WHITE).size(15).description(name)
    });
    row().gap(5).children(icons)
}

fn is_clearable(posted: &StatusBarNotification) -> bool {
    posted.notification.flags & FLAG_ONGOING_EVENT == 0
}

fn view(system_ui: &SystemUi, cx: &Context<SystemUi>) -> View<SystemUi> {
    let all = &system_ui.shade.notifications;
    let clear_all = text_button("Clear all")
        .color(theme::TONAL)
        .on_click(|system_ui, cx| {
            ask(cx, |service| service.on_clear_all_notifications());
            close(system_ui, cx);
        });
    let time = text(status_bar::time())
        .text_size(theme::TITLE)
        .medium()
        .color(Color::WHITE);
    let header = (row()
        .fill_width()
        .height(52)
        .padding((8, 4, 0, 0))
        .child(time.weight(1)))
    .children(all.iter().any(is_clearable).then_some(clear_all));

    let rows = if cx
        .configuration()
        .is_ok_and(|it| it.screen_width > it.screen_height)
    {
        2
    } else {
        MAX_ROWS
    };
    let body = match all.len() as i32 {
        0 => text("No notifications")
            .color(theme::OUTLINE)
            .fill_width()
            .height(56)
            .center(),
        count => list(all.len(), ROW_HEIGHT, |system_ui: &SystemUi, index| {
            let posted = system_ui.shade.notifications.get(index);
            stack()
                .fill()
                .padding((0, 3))
                .children(posted.map(notification_card))
        })
        .height(count.min(rows) * ROW_HEIGHT),
    };
    let panel = (column()
        .fill_width()
        .background(theme::NIGHT)
        .padding((12, 8, 12, 12)))
    .on_touch_down(|_, _, _| ())
    .children([header, body]);
    let outside = stack()
        .fill_width()
        .weight(1)
        .description("Close notifications");
    (column().fill().background(SCRIM)).children([panel, outside.on_click(close)])
}

fn notification_card(posted: &StatusBarNotification) -> View<SystemUi> {
    let (key, notification) = (posted.key, &posted.notification);
    let disc = stack().size(40).round().center().background(theme::TONAL);
    let words = column()
        .weight(1)
        .child(caption(&posted.app_label).max_lines(1))
        .child(text(&notification.title).medium().max_lines(1))
        .child(
            text(&notification.text)
                .text_size(theme::LABEL)
                .color(theme::MUTED)
                .max_lines(1),
        );
    let card = (row().fill().padding((14, 0)).gap(14).key(key))
        .background(theme::SURFACE)
        .radius(theme::RADIUS)
        .children([disc.child(symbol(posted, theme::PRIMARY).size(22)), words]);
    let card = card.when(notification.content_intent.is_some(), |card| {
        card.on_click(move |system_ui, cx| {
            ask(cx, |service| service.on_notification_click(key));
            close(system_ui, cx);
        })
    });
    card.when(is_clearable(posted), |card| {
        card.on_swipe_away(move |_, cx| _ = ask(cx, |service| service.on_notification_clear(key)))
    })
}
