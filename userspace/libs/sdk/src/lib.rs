//! What a Morula app is written against. Android: `android.jar`.
//!
//! An app is a manifest, which declares its components to the system, and a library, which says
//! what type stands behind each name:
//!
//! ```
//! use sdk::prelude::*;
//!
//! sdk::main!(components, follow_target_sdk);
//!
//! fn components() -> Components {
//!     Components::new().activity::<Counter>(".Counter")
//! }
//!
//! struct Counter {
//!     taps: i32,
//! }
//!
//! impl Activity for Counter {
//!     fn on_create(_: &Context<Self>, saved: Option<&Bundle>) -> Self {
//!         let taps = saved.and_then(|saved| saved.get_int("taps"));
//!         Self { taps: taps.unwrap_or(0) }
//!     }
//!
//!     fn view(&self, _: &Context<Self>) -> View<Self> {
//!         page("Counter")
//!             .child(text(format!("{} taps", self.taps)))
//!             .child(button("Tap").on_click(|this: &mut Self, _| this.taps += 1))
//!     }
//!
//!     fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
//!         state.put("taps", self.taps);
//!     }
//! }
//! ```
//!
//! | to | see |
//! | --- | --- |
//! | show a screen | [`Activity`], [`mod@view`], [`Window`] |
//! | work in the background, or serve an AIDL interface | [`Service`] |
//! | hear and send broadcasts | [`Received`] |
//! | share data | [`ContentProvider`], [`ContentResolver`] |
//! | start components and reach system services | [`BaseContext`] |
//! | use wake locks, sensors, location, audio and settings | [`device`] |
//! | act later, or tell the user | [`AlarmManager`], [`NotificationManager`] |
//! | use threads and timers | [`Context::post`], [`os`] |
//! | keep data | [`BaseContext::preferences`], [`os::fs`] |
//!
//! A panic ends the app's process, as an uncaught exception does on Android.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod app;
pub mod device;
mod graphics;
mod managers;
pub mod os;
pub mod view;

pub use app::*;
pub use content::{self, Bundle, ComponentName, Intent, IntentFilter, Uri};
pub use graphics::{Bitmap, Picture};
pub use managers::*;
pub use parcel::{self, Binder, Error, Interface, Result, Strong};
pub use {interfaces, log};

/// What most files of an app need, with the parts of `alloc` that `std`'s prelude has.
pub mod prelude {
    pub use alloc::borrow::ToOwned;
    pub use alloc::string::{String, ToString};
    pub use alloc::{boxed::Box, format, sync::Arc, vec, vec::Vec};
    pub use core::time::Duration;

    pub use crate::view::*;
    pub use crate::{
        Activity, Application, BaseContext, Binder, Bundle, ComponentName, Components,
        ContentProvider, Context, Error, Intent, IntentFilter, Interface, Received, Result,
        Service, Strong, Uri, log,
    };
}

/// Makes this program an app's library. `$components` is a `fn() -> Components`.
///
/// With `main!(components, follow_target_sdk)` the app accepts the limits that Android ties to its
/// `targetSdkVersion`, such as those on services in the background. Without, it is free of them.
///
/// The program also compiles for the host, where `cargo test` tries its plain logic.
#[macro_export]
macro_rules! main {
    ($components:path) => {
        $crate::main!(@enter $components());
    };
    ($components:path, follow_target_sdk) => {
        $crate::main!(@enter {
            $crate::private::follow_target_sdk!();
            $components()
        });
    };
    (@enter $components:expr) => {
        $crate::private::library!(|| $crate::private::library($components));

        // Imported by a glob, so that a `main` of the app's own, or of a test run, comes first.
        #[allow(unused_imports)]
        use $crate::private::host::*;
    };
}

/// Takes in the traits that `sdk_build` made of the crate's `aidl` folder.
#[macro_export]
macro_rules! include_aidl {
    () => {
        include!(concat!(env!("OUT_DIR"), "/aidl.rs"));
    };
}

#[doc(hidden)]
pub mod private {
    pub use app_abi::{follow_target_sdk, library};

    /// What an app lacks to be a program for the host: a `main`, and `std` for a heap and panics.
    pub mod host {
        #[cfg(not(target_os = "none"))]
        pub fn main() {
            extern crate std;
            std::eprintln!("This is an app for Morula. Start it with `morula run`.");
            std::process::exit(1);
        }
    }

    pub fn library(components: crate::Components) -> crate::Strong<dyn app_abi::ILibrary> {
        crate::Strong::new(alloc::sync::Arc::new(components))
    }
}
