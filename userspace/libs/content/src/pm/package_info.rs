//! A package as a whole. Android: `PackageInfo`, `ApplicationInfo` and `PermissionInfo`.

use super::{ActivityInfo, ProviderInfo, ServiceInfo};
use crate::Bundle;
use alloc::{string::String, vec::Vec};
use parcel::parcelable;

parcelable! {
    /// The `<application>` element, and where the package lives for one user.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ApplicationInfo {
        /// The package's name.
        pub package_name: String,
        /// The full name of its `Application` class, if it has one.
        pub class_name: Option<String>,
        /// Its name for people; the package's name if the manifest gives none.
        pub label: String,
        /// The path of its icon inside the APK.
        pub icon: Option<String>,
        /// The process of the components that name no other.
        pub process_name: String,
        /// The uid it runs as, user included.
        pub uid: u32,
        /// The path of the APK.
        pub source_dir: String,
        /// Its private folder.
        pub data_dir: String,
        /// The path of its code inside the APK.
        pub native_library: String,
        /// The API level it was written for.
        pub target_sdk_version: i32,
        /// It came with the system image, or updates a package that did.
        pub system: bool,
        /// It is started at boot and again whenever it dies. Only for a system package.
        pub persistent: bool,
        /// `android:debuggable`.
        pub debuggable: bool,
        /// It may run.
        pub enabled: bool,
        /// It was force-stopped, or has not run since its install: broadcasts pass it by.
        pub stopped: bool,
        /// Its `<meta-data>`.
        pub meta_data: Bundle,
        /// `android:testOnly`: only `pm install -t` installs it.
        pub test_only: bool,
        /// The lowest API level that it runs on.
        pub min_sdk_version: i32,
        /// The limits that Android ties to [`target_sdk_version`](Self::target_sdk_version) hold
        /// for it: it is a Java app, or a native one whose code opts in.
        pub follows_target_sdk: bool,
    }
}

parcelable! {
    /// The `<manifest>` element. The lists are filled in as the `GET_*` flags ask.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct PackageInfo {
        /// The package's name.
        pub package_name: String,
        /// An update may not lower this.
        pub version_code: i32,
        /// The version for people.
        pub version_name: Option<String>,
        /// Packages that name the same one share a uid.
        pub shared_user_id: Option<String>,
        /// Its application.
        pub application: ApplicationInfo,
        /// Its activities and their aliases.
        pub activities: Vec<ActivityInfo>,
        /// Its broadcast receivers.
        pub receivers: Vec<ActivityInfo>,
        /// Its services.
        pub services: Vec<ServiceInfo>,
        /// Its content providers.
        pub providers: Vec<ProviderInfo>,
        /// The permissions that it declares.
        pub permissions: Vec<PermissionInfo>,
        /// The permissions that it asks for.
        pub requested_permissions: Vec<String>,
    }
}

parcelable! {
    /// Who is granted a permission that they ask for: the base of `android:protectionLevel`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Protection {
        /// Anyone, at install.
        #[default]
        Normal = 0,
        /// Those whom the user allows, at run time.
        Dangerous = 1,
        /// Only packages from the same source as the one that declares it.
        Signature = 2,
    }
}

parcelable! {
    /// A `<permission>` element.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct PermissionInfo {
        /// The permission's name.
        pub name: String,
        /// The package that declares it.
        pub package_name: String,
        /// What it allows, for people; its name if the manifest gives no label.
        pub label: String,
        /// Who is granted it.
        pub protection: Protection,
        /// The group with which the user grants it.
        pub group: Option<String>,
        /// A sentence on what it allows.
        pub description: Option<String>,
        /// The `PROTECTION_FLAG_*` that let others have a signature permission too.
        pub protection_flags: i32,
    }
}

impl PermissionInfo {
    /// Any app of the system image is granted it, as all of those count as privileged here.
    pub const PROTECTION_FLAG_PRIVILEGED: i32 = 0x10;
    /// The same, on Android even for one that is not privileged.
    pub const PROTECTION_FLAG_PREINSTALLED: i32 = 0x400;
    /// `pm grant` can give it to any app.
    pub const PROTECTION_FLAG_DEVELOPMENT: i32 = 0x20;
    /// An app that targets an API level under 23 is granted it.
    pub const PROTECTION_FLAG_PRE23: i32 = 0x80;
}

parcelable! {
    /// A `<permission-group>` element: the dangerous permissions that are one question to the user.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct PermissionGroupInfo {
        /// The group's name.
        pub name: String,
        /// The package that declares it.
        pub package_name: String,
        /// Its name for people; its name if the manifest gives no label.
        pub label: String,
        /// What it lets an app do, as in "Allow Lab to …?".
        pub description: Option<String>,
    }
}
