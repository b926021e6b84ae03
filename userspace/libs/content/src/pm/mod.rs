//! What the package manager tells about packages. Android: `android.content.pm`.
//!
//! Differs from Android: labels arrive as text and icons as paths inside the APK, not as resource
//! ids, and what Android packs into `flags` is spelled out as fields.

mod component_info;
mod package_info;
mod resolve_info;

pub use component_info::PathPermission;
pub use component_info::{ActivityInfo, ComponentInfo, LaunchMode, ProviderInfo, ServiceInfo};
pub use package_info::{
    ApplicationInfo, PackageInfo, PermissionGroupInfo, PermissionInfo, Protection,
};
pub use resolve_info::ResolveInfo;

/// Fill in [`PackageInfo::activities`].
pub const GET_ACTIVITIES: i32 = 0x1;
/// Fill in [`PackageInfo::receivers`].
pub const GET_RECEIVERS: i32 = 0x2;
/// Fill in [`PackageInfo::services`].
pub const GET_SERVICES: i32 = 0x4;
/// Fill in [`PackageInfo::providers`].
pub const GET_PROVIDERS: i32 = 0x8;
/// Fill in [`ResolveInfo::filter`].
pub const GET_RESOLVED_FILTER: i32 = 0x40;
/// Fill in [`PackageInfo::permissions`] and [`PackageInfo::requested_permissions`].
pub const GET_PERMISSIONS: i32 = 0x1000;
/// Find disabled packages and components too.
pub const MATCH_DISABLED_COMPONENTS: i32 = 0x200;
/// Find only filters with the category DEFAULT, as an implicit `start_activity` does.
pub const MATCH_DEFAULT_ONLY: i32 = 0x1_0000;
/// Find only what came with the system image.
pub const MATCH_SYSTEM_ONLY: i32 = 0x10_0000;

/// The permission is held.
pub const PERMISSION_GRANTED: i32 = 0;
/// The permission is not held.
pub const PERMISSION_DENIED: i32 = -1;

/// Android 6.0. An app that targets an earlier one has its dangerous permissions from its install.
pub const RUNTIME_PERMISSIONS_SDK: i32 = 23;

/// The user has denied the permission, and may be asked again.
pub const FLAG_PERMISSION_USER_SET: i32 = 0x1;
/// The user has denied the permission with "Don't ask again".
pub const FLAG_PERMISSION_USER_FIXED: i32 = 0x2;

/// Enabled or not as the manifest says.
pub const COMPONENT_ENABLED_STATE_DEFAULT: i32 = 0;
/// Enabled, whatever the manifest says.
pub const COMPONENT_ENABLED_STATE_ENABLED: i32 = 1;
/// Disabled, whatever the manifest says.
pub const COMPONENT_ENABLED_STATE_DISABLED: i32 = 2;
/// A whole package, disabled by the user.
pub const COMPONENT_ENABLED_STATE_DISABLED_USER: i32 = 3;
/// A whole package, disabled until the system has a use for it.
pub const COMPONENT_ENABLED_STATE_DISABLED_UNTIL_USED: i32 = 4;
/// Leave the package's processes running when its enabled state changes.
pub const DONT_KILL_APP: i32 = 1;
/// Keep the data and the uid of a package that is uninstalled.
pub const DELETE_KEEP_DATA: i32 = 1;

/// The package that system_server itself runs as.
pub const PLATFORM_PACKAGE: &str = "android";
/// The chooser, an activity of [`PLATFORM_PACKAGE`].
pub const RESOLVER_ACTIVITY: &str = "com.android.internal.app.ResolverActivity";
