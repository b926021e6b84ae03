//! What other services ask of the package manager. Android: `PackageManagerInternal`.

use alloc::{string::String, vec::Vec};
use content::{
    ActivityInfo, ApplicationInfo, Intent, PermissionInfo, ProviderInfo, ResolveInfo, ServiceInfo,
};

/// The activity manager holds its lock across these calls. They find only what is enabled, and
/// their records carry the uid and the data folder of `user_id`.
pub trait PackageManagerInternal: Send + Sync {
    /// The activity that `start_activity` would start, which may be the chooser.
    fn resolve_activity(&self, intent: &Intent, user_id: i32) -> Option<ActivityInfo>;

    /// The manifests' receivers of an intent, the best first, those of stopped packages too.
    fn query_receivers(&self, intent: &Intent, user_id: i32) -> Vec<ResolveInfo>;

    /// The best service for an intent.
    fn resolve_service(&self, intent: &Intent, user_id: i32) -> Option<ServiceInfo>;

    /// The provider of an authority.
    fn resolve_provider(&self, authority: &str, user_id: i32) -> Option<ProviderInfo>;

    /// The providers that run in one process.
    fn query_providers(&self, process_name: &str, uid: u32) -> Vec<ProviderInfo>;

    /// One package's application.
    fn application_info(&self, package: &str, user_id: i32) -> Option<ApplicationInfo>;

    /// The applications that run for as long as the system does, as user 0.
    fn persistent_applications(&self) -> Vec<ApplicationInfo>;

    /// The packages that run as `uid`.
    fn packages_for_uid(&self, uid: u32) -> Vec<String>;

    /// The declaration of a permission.
    fn permission_info(&self, name: &str) -> Option<PermissionInfo>;

    /// Whether only the system may broadcast `action`.
    fn is_protected_broadcast(&self, action: &str) -> bool;

    /// Sets [`ApplicationInfo::stopped`].
    fn set_package_stopped(&self, package: &str, user_id: i32, stopped: bool);

    /// Forgets each "Always" that was chosen for one of a package's activities.
    fn clear_preferred_activities(&self, package: &str, user_id: i32);

    /// The users for whom it keeps settings.
    fn known_users(&self) -> Vec<i32>;

    /// Whether it keeps a user's settings for a package, which need not be installed.
    fn has_settings_for(&self, package: &str, user_id: i32) -> bool;

    /// Gives a user the installed packages and their data folders, if they lack them.
    fn create_user(&self, user_id: i32);

    /// Deletes a user's data and settings.
    fn remove_user(&self, user_id: i32);
}
