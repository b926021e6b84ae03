//! What pulling the status bar down shows. Android: `NotificationPanelView`.

use core::sync::atomic::{AtomicBool, Ordering::SeqCst};
use sdk::Window;
use sdk::interfaces::i_power_manager::ACTION_SCREEN_OFF;
use sdk::interfaces::notification::FLAG_ONGOING_EVENT;
use sdk::interfaces::phone_state::{CALL_STATE_IDLE, CALL_STATE_OFFHOOK};
use sdk::interfaces::{
    INotificationListener, INotificationManager, StatusBarNotification, WindowType,
};
use sdk::prelude::*;

use crate::alerts::set_call_state;
use crate::application::{SystemUi, report};
use crate::quick_settings::{self, QuickSettings};
use crate::status_bar;

#[derive(Default)]
pub struct Shade {
    /// The newest first.
    pub notifications: Vec<StatusBarNotification>,
    pub settings: QuickSettings,
    window: Option<Window>,
}

fn manager(cx: &BaseContext) -> Result<Strong<dyn INotificationManager>> {
    cx.system_service("notification")
}

impl Shade {
    pub fn start(this: &mut SystemUi, cx: &Context<SystemUi>) -> Result<()> {
        let filter =
            IntentFilter::new(Intent::ACTION_CLOSE_SYSTEM_DIALOGS).with_action(ACTION_SCREEN_OFF);
        this.receivers
            .push(cx.register_receiver(&filter, |this, _, _| this.shade.close())?);
        manager(cx)?.register_listener(&Strong::new(Arc::new(Listener(cx.clone())) as _))?;
        this.shade.reload(cx);
        Ok(())
    }

    fn reload(&mut self, cx: &BaseContext) {
        let visible = manager(cx).and_then(|manager| manager.get_visible_notifications());
        self.notifications = report(visible).unwrap_or_default();
    }

    pub fn open(&mut self, cx: &Context<SystemUi>) {
        if self.window.is_none() {
            self.settings = QuickSettings::read(cx);
            let shade = Window::builder(WindowType::Panel, "NotificationShade", view);
            self.window = report(shade.on_cancel(|this, _| this.shade.close()).show(cx));
        }
    }

    pub fn close(&mut self) {
        self.window = None;
    }

    /// Tells the service what the user did, and shows the result in the same frame.
    fn tell(
        &mut self,
        cx: &BaseContext,
        call: impl FnOnce(&dyn INotificationManager) -> Result<()>,
    ) {
        report(manager(cx).and_then(|manager| call(&*manager)));
        self.reload(cx);
    }
}

struct Listener(Context<SystemUi>);

impl Interface for Listener {}

impl INotificationListener for Listener {
    fn on_notifications_changed(&self) -> Result<()> {
        // However fast an app posts, only one reload waits for the main thread.
        static IS_QUEUED: AtomicBool = AtomicBool::new(false);
        if !IS_QUEUED.swap(true, SeqCst) {
            self.0.post(|this, cx| {
                IS_QUEUED.store(false, SeqCst);
                this.shade.reload(cx);
            });
        }
        Ok(())
    }
}

pub fn icon_of<A>(posted: &StatusBarNotification) -> View<A> {
    match posted.notification.icon.as_str() {
        "" => icon(icons::BELL),
        path => drawing(24).stroke_path(path, theme::TEXT, 2.0),
    }
}

fn is_clearable(posted: &StatusBarNotification) -> bool {
    posted.notification.flags & FLAG_ONGOING_EVENT == 0
}

fn view(this: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let time = text(status_bar::time())
        .text_size(32)
        .color(Color::WHITE)
        .weight(1);
    let head = row()
        .fill_width()
        .padding((8, 4, 4, 0))
        .child(time)
        .child(status_bar::system_icons(this));
    let notifications = &this.shade.notifications;
    let foot = if notifications.iter().any(is_clearable) {
        text_button("Clear all")
            .color(Color::WHITE)
            .on_click(|this: &mut SystemUi, cx| {
                this.shade
                    .tell(cx, |manager| manager.on_clear_all_notifications());
                this.shade.close();
            })
    } else if notifications.is_empty() {
        caption("No notifications")
            .color(theme::OUTLINE)
            .padding(12)
    } else {
        stack()
    };
    let call = this
        .phone
        .as_ref()
        .filter(|phone| phone.call_state == CALL_STATE_OFFHOOK)
        .map(|phone| {
            let end =
                tonal_button("End call").on_click(|_, cx| set_call_state(cx, CALL_STATE_IDLE));
            item(Some(badge(icons::PHONE)), "Ongoing call", &phone.number)
                .background(theme::SURFACE)
                .child(end)
        });
    let sheet = column()
        .fill_width()
        .padding((12, 12, 12, 4))
        .gap(theme::GAP)
        .align(Align::Center, Align::Start)
        .child(head)
        .child(quick_settings::view(this.shade.settings))
        .children(call)
        .children(notifications.iter().map(notification))
        .child(foot);
    // The sheet begins above the screen, so that only its lower corners are round.
    let sheet = scroll(sheet)
        .height(Size::Wrap)
        .padding((0, 28, 0, 0))
        .offset(0, -28);
    let scrim = stack()
        .fill()
        .background(SCRIM)
        .description("Close notifications");
    let scrim = scrim
        .on_touch_down(|_, _, _| ())
        .on_touch_up(|this: &mut SystemUi, _, _| this.shade.close());
    stack()
        .fill()
        .child(scrim)
        .child(sheet.radius(28).background(theme::NIGHT))
}

fn notification(posted: &StatusBarNotification) -> View<SystemUi> {
    let key = posted.key;
    let picture = icon_of(posted)
        .size(40)
        .padding(9)
        .round()
        .background(theme::TONAL);
    let words = column()
        .weight(1)
        .child(caption(&posted.app_label).max_lines(1))
        .child(text(&posted.notification.title).medium().max_lines(1))
        .child(
            text(&posted.notification.text)
                .text_size(theme::LABEL)
                .color(theme::MUTED)
                .max_lines(2),
        );
    let card = row()
        .key(key)
        .fill_width()
        .padding((16, 12))
        .gap(14)
        .radius(20)
        .background(theme::SURFACE);
    card.child(picture.color(theme::PRIMARY))
        .child(words)
        .on_click(move |this: &mut SystemUi, cx| {
            this.shade.close();
            this.shade
                .tell(cx, |manager| manager.on_notification_click(key));
        })
        .when(is_clearable(posted), |card| {
            card.on_swipe_away(move |this, cx| {
                this.shade
                    .tell(cx, |manager| manager.on_notification_clear(key))
            })
        })
}
