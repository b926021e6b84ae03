//! The changes to foreground services' notifications that the notification manager has yet to get.
//!
//! They cannot be made under the activity manager's lock, so they wait for its handler. Android
//! posts each as a message. Here a later change takes the place of an earlier one, so that an app
//! which calls `startForeground` in a loop cannot fill the memory.

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use content::ApplicationInfo;
use sys::process::Pid;

use crate::am::model::NotificationChange;

/// A notification's uid, package and id.
type Key = (u32, String, i32);

/// For each notification, the process that last asked, and what is to be done: one change, or a
/// post and then its release.
#[derive(Default)]
pub struct PendingNotifications(BTreeMap<Key, (Pid, Vec<NotificationChange>)>);

impl PendingNotifications {
    /// Adds a change. True if none was waiting, and so [`take`](Self::take) has to be arranged.
    pub fn add(
        &mut self,
        pid: Pid,
        app: &ApplicationInfo,
        id: i32,
        to: NotificationChange,
    ) -> bool {
        let is_first = self.0.is_empty();
        let key = (app.uid, app.package_name.clone(), id);
        let (asker, changes) = self.0.entry(key).or_default();
        let is_release =
            |change: &NotificationChange| matches!(change, NotificationChange::Release);
        // A release builds on what came before it. The others make that pointless.
        changes.retain(|earlier| is_release(&to) && !is_release(earlier));
        changes.push(to);
        *asker = pid;
        is_first
    }

    /// All that waits. What goes comes first, since it may make room for what is posted.
    pub fn take(&mut self) -> Vec<(Key, Pid, NotificationChange)> {
        let mut all = Vec::new();
        for (key, (pid, changes)) in core::mem::take(&mut self.0) {
            all.extend(changes.into_iter().map(|change| (key.clone(), pid, change)));
        }
        all.sort_by_key(|(_, _, change)| !matches!(change, NotificationChange::Cancel));
        all
    }
}
