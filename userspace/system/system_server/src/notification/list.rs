//! The notifications, and the limits on them.

use alloc::{format, vec::Vec};
use content::{pm::PLATFORM_PACKAGE, user_handle};
use interfaces::i_notification_manager::{MAX_FIELD_LENGTH, MAX_PACKAGE_NOTIFICATIONS};
use interfaces::notification::FLAG_FOREGROUND_SERVICE;
use interfaces::{Notification, StatusBarNotification};
use parcel::{Error, Result};

use crate::common::shared_limits;

/// As many as are sure to fit the status bar's binder buffer.
const MAX_VISIBLE: usize = 100;

/// One package of one user.
#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub package: &'a str,
    pub uid: u32,
}

impl Owner<'_> {
    pub fn owns(self, posted: &StatusBarNotification) -> bool {
        posted.package_name == self.package && posted.uid as u32 == self.uid
    }
}

pub fn user_of(posted: &StatusBarNotification) -> i32 {
    user_handle::user_id(posted.uid as u32)
}

pub fn is_visible(posted: &StatusBarNotification, user_id: i32) -> bool {
    user_of(posted) == user_id || posted.package_name == PLATFORM_PACKAGE
}

#[derive(Default)]
pub struct NotificationList {
    posted: Vec<StatusBarNotification>,
    last_key: i32,
}

impl NotificationList {
    /// Adds a notification. An update keeps its key and its place.
    pub fn post(
        &mut self,
        owner: Owner,
        id: i32,
        notification: &Notification,
        (label, post_time): (&str, i64),
    ) -> Result<()> {
        shared_limits::check_notification(notification)?;
        let all = self.posted.iter_mut();
        let mut own: Vec<_> = all.filter(|posted| owner.owns(posted)).collect();
        if let Some(known) = own.iter_mut().find(|known| known.id == id) {
            // An update does not set a foreground service's notification free.
            let kept = known.notification.flags & FLAG_FOREGROUND_SERVICE;
            known.notification = notification.clone();
            known.notification.flags |= kept;
            known.post_time = post_time;
            return Ok(());
        }
        if own.len() >= MAX_PACKAGE_NOTIFICATIONS as usize {
            let (package, most) = (owner.package, MAX_PACKAGE_NOTIFICATIONS);
            let why = format!("{package} has posted {most} notifications, which is the most");
            return Err(Error::IllegalState(why));
        }
        self.last_key = self.last_key.wrapping_add(1);
        self.posted.push(StatusBarNotification {
            key: self.last_key,
            package_name: owner.package.into(),
            app_label: label[..label.floor_char_boundary(MAX_FIELD_LENGTH as usize)].into(),
            uid: owner.uid as i32,
            id,
            post_time,
            notification: notification.clone(),
        });
        Ok(())
    }

    /// Makes a foreground service's notification an ordinary one.
    pub fn release(&mut self, owner: Owner, id: i32) {
        let mut all = self.posted.iter_mut();
        if let Some(posted) = all.find(|posted| owner.owns(posted) && posted.id == id) {
            posted.notification.flags &= !FLAG_FOREGROUND_SERVICE;
        }
    }

    /// False if none passed the test.
    pub fn remove(&mut self, test: impl Fn(&StatusBarNotification) -> bool) -> bool {
        self.posted.extract_if(.., |posted| test(posted)).count() > 0
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &StatusBarNotification> {
        self.posted.iter().rev()
    }

    pub fn visible_to(&self, user_id: i32) -> Vec<StatusBarNotification> {
        let visible = self
            .newest_first()
            .filter(|posted| is_visible(posted, user_id));
        visible.take(MAX_VISIBLE).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn post(
        list: &mut NotificationList,
        (package, uid): (&str, u32),
        id: i32,
        title: &str,
    ) -> bool {
        let notification = Notification {
            title: title.into(),
            ..Default::default()
        };
        list.post(Owner { package, uid }, id, &notification, ("", 0))
            .is_ok()
    }

    #[test]
    fn an_update_keeps_its_place_and_each_user_sees_their_own_and_the_systems() {
        let mut list = NotificationList::default();
        post(&mut list, ("a", 10_000), 1, "old");
        post(&mut list, ("android", 1000), 1, "system");
        post(&mut list, ("a", 1_010_000), 1, "theirs");
        post(&mut list, ("a", 10_000), 1, "new");
        let titles = |user| {
            list.visible_to(user)
                .into_iter()
                .map(|posted| posted.notification.title)
        };
        assert!(titles(0).eq(["system", "new"]) && titles(10).eq(["theirs", "system"]));
    }

    #[test]
    fn one_too_many_or_too_long_is_refused() {
        let mut list = NotificationList::default();
        assert_eq!(
            (0..60)
                .filter(|&id| post(&mut list, ("a", 10_000), id, ""))
                .count(),
            50
        );
        assert!(post(&mut list, ("a", 10_000), 0, &"x".repeat(512)));
        assert!(!post(&mut list, ("a", 10_000), 0, &"x".repeat(513)));
    }
}
