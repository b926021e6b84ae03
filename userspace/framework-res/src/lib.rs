//! The code of the package `android`. It runs as the system's uid, in the process `android:ui`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod chooser;
mod grant_permissions;
mod settings_provider;

use sdk::{Components, content::pm};

/// The package's classes.
pub fn components() -> Components {
    Components::new()
        .activity::<chooser::ResolverActivity>(pm::RESOLVER_ACTIVITY)
        .activity::<grant_permissions::GrantPermissionsActivity>(".GrantPermissionsActivity")
        .provider::<settings_provider::SettingsProvider>(".SettingsProvider")
}
