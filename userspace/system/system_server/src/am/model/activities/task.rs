//! A pile of activities that the user goes back through. Android: `TaskRecord`.

use alloc::{string::String, vec::Vec};
use content::{ActivityInfo, ComponentName, Intent};
use core::time::Duration;

use super::ActivityRecord;
use crate::am::model::limits::{MAX_RECENT_TASKS, SMALL_PARCEL_SIZE, parcel_size};
use crate::wm::internal::RECENTS;

pub(crate) type TaskId = i32;

/// What a task stands for. Starts find it by this, and Recents shows it and starts it again.
#[derive(Clone)]
pub(crate) struct Identity {
    pub affinity: Option<String>,
    /// Its component is `activity`.
    pub intent: Intent,
    pub activity: ComponentName,
    /// The name that the intent had, which differs from `activity` if it was an alias.
    pub orig_activity: ComponentName,
    /// The uid of `activity`, and that which started it. The intent counts against both.
    pub uid: u32,
    pub calling_uid: u32,
    pub label: String,
    pub icon: Option<String>,
    /// The task leaves Recents with its last activity.
    pub auto_remove: bool,
}

impl Identity {
    /// Android: `TaskRecord.setIntent`.
    fn of(record: &ActivityRecord) -> Self {
        let ActivityRecord { info, intent, .. } = record;
        // A document that only the caller's flag has made is not worth keeping, unless it says so.
        let is_passing_document = intent.has_flags(Intent::FLAG_ACTIVITY_NEW_DOCUMENT)
            && !intent.has_flags(Intent::FLAG_ACTIVITY_RETAIN_IN_RECENTS)
            && info.document_launch_mode == ActivityInfo::DOCUMENT_LAUNCH_NONE;
        let mut intent = intent.clone().with_component(record.real_activity.clone());
        intent.source_bounds = None;
        intent.selector = None;
        Self {
            affinity: info.task_affinity.clone(),
            intent,
            activity: record.real_activity.clone(),
            orig_activity: info.name.clone(),
            uid: record.uid(),
            calling_uid: record.launched_from_uid,
            label: info.label.clone(),
            icon: info.icon.clone(),
            auto_remove: info.auto_remove_from_recents || is_passing_document,
        }
    }

    /// Drops the extras of a large intent, for a copy that no app's quota has let in. False if it
    /// is too large even so.
    pub fn make_small(&mut self) -> bool {
        if parcel_size(&self.intent.extras) > SMALL_PARCEL_SIZE {
            self.intent.extras = Default::default();
        }
        parcel_size(&self.intent) <= 2 * SMALL_PARCEL_SIZE
    }
}

pub(crate) struct Task {
    pub id: TaskId,
    pub user_id: i32,
    /// The affinity that it began with, by which NEW_TASK finds it.
    pub root_affinity: Option<String>,
    pub base: Identity,
    /// Unless its first root had `relinquishTaskIdentity`, `base` never changes.
    relinquishes: bool,
    is_home: bool,
    /// One of its activities has drawn.
    pub has_been_visible: bool,
    /// How many document tasks of its activity Recents keeps.
    pub max_recents: usize,
    /// When one of its activities was last resumed.
    pub last_active: Duration,
    /// From the root to the top.
    pub activities: Vec<ActivityRecord>,
}

impl Task {
    /// One that stands for its root, or else for what it has `inherited`.
    pub fn new(id: TaskId, root: ActivityRecord, inherited: Option<Identity>) -> Self {
        let max_recents = root.info.max_recents.map(|count| count.max(1) as usize);
        let relinquishes = inherited.is_none() && root.info.relinquish_task_identity;
        let base = inherited.unwrap_or_else(|| Identity::of(&root));
        Self {
            id,
            user_id: root.user_id(),
            root_affinity: base.affinity.clone(),
            base,
            relinquishes,
            is_home: root.is_home,
            has_been_visible: false,
            max_recents: max_recents.map_or(MAX_RECENT_TASKS / 6, |count| {
                count.min(MAX_RECENT_TASKS / 2)
            }),
            last_active: Duration::ZERO,
            activities: Vec::from([root]),
        }
    }

    /// Its activities that are not finishing, from the root to the top.
    pub fn running(&self) -> impl DoubleEndedIterator<Item = &ActivityRecord> {
        self.activities.iter().filter(|record| !record.finishing)
    }

    /// The lowest activity that does not pass the task's identity on to the one above it.
    /// Android: `findEffectiveRootIndex`.
    pub fn effective_root(&self) -> Option<&ActivityRecord> {
        let keeps = |record: &&ActivityRecord| !record.info.relinquish_task_identity;
        let root = self.running().find(keeps);
        root.or_else(|| self.running().next_back())
    }

    /// Android: `updateEffectiveIntent`.
    pub fn update_effective_intent(&mut self) {
        if self.relinquishes
            && let Some(root) = self.effective_root()
        {
            self.base = Identity::of(root);
        }
    }

    pub fn is_home(&self) -> bool {
        self.is_home
    }

    /// Whether it is the screen that shows the other tasks.
    pub fn is_recents(&self) -> bool {
        (&*self.base.activity.package, &*self.base.activity.class) == RECENTS
    }

    pub fn is_document(&self) -> bool {
        (self.base.intent).has_flags(Intent::FLAG_ACTIVITY_NEW_DOCUMENT)
    }

    pub fn is_excluded_from_recents(&self) -> bool {
        (self.base.intent).has_flags(Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS)
    }
}
