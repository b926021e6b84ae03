//! The four kinds of component. Android: `ComponentInfo` and its subclasses.
//!
//! Each record holds a [`ComponentInfo`] and dereferences to it. Defaults that a manifest inherits
//! from its `<application>` are already filled in.

use super::ApplicationInfo;
use crate::{Bundle, ComponentName, PatternMatcher};
use alloc::{string::String, vec::Vec};
use core::ops::{Deref, DerefMut};
use parcel::parcelable;

parcelable! {
    /// What every component has.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ComponentInfo {
        /// Its package and class.
        pub name: ComponentName,
        /// Its name for people.
        pub label: String,
        /// The path of its icon inside the APK.
        pub icon: Option<String>,
        /// The process it runs in.
        pub process_name: String,
        /// What a caller of another uid must hold.
        pub permission: Option<String>,
        /// Other uids may use it.
        pub exported: bool,
        /// It may be used.
        pub enabled: bool,
        /// Its `<meta-data>`.
        pub meta_data: Bundle,
        /// The application it belongs to.
        pub application: ApplicationInfo,
    }
}

parcelable! {
    /// `android:launchMode`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub enum LaunchMode {
        /// A new instance for each start.
        #[default]
        Standard = 0,
        /// The same, unless one is already on top.
        SingleTop = 1,
        /// One instance, in the task of its affinity.
        SingleTask = 2,
        /// One instance, alone in its task.
        SingleInstance = 3,
    }
}

parcelable! {
    /// An `<activity>`, an `<activity-alias>` or, as on Android, a `<receiver>`.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ActivityInfo {
        /// What every component has.
        pub component: ComponentInfo,
        /// For an alias, the full name of the class that really runs.
        pub target_activity: Option<String>,
        /// How it is placed in a task.
        pub launch_mode: LaunchMode,
        /// The task it prefers, if any.
        pub task_affinity: Option<String>,
        /// It moves to the task of its affinity when that is reset.
        pub allow_task_reparenting: bool,
        /// As a root, it keeps its task from being cleared with age.
        pub always_retain_task_state: bool,
        /// As a root, it has all above it finished when its task is reset.
        pub clear_task_on_launch: bool,
        /// As a root, it keeps its task out of Recents.
        pub exclude_from_recents: bool,
        /// It is finished when its task is reset.
        pub finish_on_task_launch: bool,
        /// It is finished as soon as the user leaves it.
        pub no_history: bool,
        /// It is resumed without waiting for the previous activity to pause.
        pub resume_while_pausing: bool,
        /// It can be re-created without saved state.
        pub state_not_needed: bool,
        /// Its theme is translucent or floating, so what lies below stays visible.
        pub translucent: bool,
        /// One of `SCREEN_ORIENTATION_*`, or another of Android's values.
        pub screen_orientation: i32,
        /// The `CONFIG_*` changes that it handles without being re-created.
        pub config_changes: u32,
        /// One of `DOCUMENT_LAUNCH_*`: whether each of its documents gets a task.
        pub document_launch_mode: i32,
        /// How many of its document tasks Recents keeps, if it says so.
        pub max_recents: Option<i32>,
        /// As a root, it has its task leave Recents with the last activity.
        pub auto_remove_from_recents: bool,
        /// As a root, it lets the activity above it name the task.
        pub relinquish_task_identity: bool,
    }
}

#[allow(missing_docs)]
impl ActivityInfo {
    pub const SCREEN_ORIENTATION_UNSPECIFIED: i32 = -1;
    pub const SCREEN_ORIENTATION_LANDSCAPE: i32 = 0;
    pub const SCREEN_ORIENTATION_PORTRAIT: i32 = 1;
    pub const SCREEN_ORIENTATION_SENSOR: i32 = 4;
    pub const SCREEN_ORIENTATION_NOSENSOR: i32 = 5;
    pub const CONFIG_ORIENTATION: u32 = 0x80;
    pub const CONFIG_SCREEN_SIZE: u32 = 0x400;
    pub const CONFIG_SMALLEST_SCREEN_SIZE: u32 = 0x800;
    pub const CONFIG_DENSITY: u32 = 0x1000;
    pub const DOCUMENT_LAUNCH_NONE: i32 = 0;
    pub const DOCUMENT_LAUNCH_INTO_EXISTING: i32 = 1;
    pub const DOCUMENT_LAUNCH_ALWAYS: i32 = 2;
    pub const DOCUMENT_LAUNCH_NEVER: i32 = 3;

    /// The component whose class runs: an alias's target, or else this one.
    pub fn real_activity(&self) -> ComponentName {
        let class = self.target_activity.as_ref().unwrap_or(&self.name.class);
        ComponentName::new(&self.name.package, class)
    }
}

parcelable! {
    /// A `<service>`.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ServiceInfo {
        /// What every component has.
        pub component: ComponentInfo,
        /// It is stopped when a task of its package is removed.
        pub stop_with_task: bool,
        /// It runs in a process of its own, under a uid that has no permissions and no files.
        pub isolated_process: bool,
        /// Each app that binds to it, with BIND_EXTERNAL_SERVICE, gets an instance of its own.
        pub external_service: bool,
    }
}

parcelable! {
    /// A `<provider>`.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ProviderInfo {
        /// What every component has.
        pub component: ComponentInfo,
        /// The hosts of the `content://` URIs that it serves.
        pub authorities: Vec<String>,
        /// What a reader of another uid must hold.
        pub read_permission: Option<String>,
        /// What a writer of another uid must hold.
        pub write_permission: Option<String>,
        /// An intent may carry access to its URIs.
        pub grant_uri_permissions: bool,
        /// If there are any, only URIs with these paths can be granted.
        pub uri_permission_patterns: Vec<PatternMatcher>,
        /// The permissions of some of its paths.
        pub path_permissions: Vec<PathPermission>,
        /// Among the providers of a process, the highest is created first.
        pub init_order: i32,
    }
}

parcelable! {
    /// A `<path-permission>`: it opens some paths of a provider that is guarded as a whole, or
    /// guards some of one that is open.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct PathPermission {
        /// The paths that it is about.
        pub path: Option<PatternMatcher>,
        /// What lets another uid read them.
        pub read_permission: Option<String>,
        /// What lets another uid write them.
        pub write_permission: Option<String>,
    }
}

macro_rules! extends_component_info {
    ($($info:ty),*) => {$(
        impl Deref for $info {
            type Target = ComponentInfo;

            fn deref(&self) -> &ComponentInfo {
                &self.component
            }
        }

        impl DerefMut for $info {
            fn deref_mut(&mut self) -> &mut ComponentInfo {
                &mut self.component
            }
        }
    )*};
}

extends_component_info!(ActivityInfo, ServiceInfo, ProviderInfo);
