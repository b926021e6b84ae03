//! Lab, for trying Android's rules without writing code. `docs/lab.md` is its manual.
//!
//! Its library serves any component's name, so it can stand behind any manifest. Each callback logs
//! one line, such as `Standard#2 onCreate`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod activity;
mod background;
mod commands;
mod instance;
mod permissions;
mod requests;
mod screen;
mod tasks;

use sdk::prelude::*;

sdk::include_aidl!();

/// Lab's classes.
pub fn components() -> Components {
    Components::new()
        .application::<background::LabApplication>()
        .activity::<activity::LabActivity>("*")
        .service::<background::LabService>("*")
        .receiver("*", background::on_receive)
        .provider::<background::LabProvider>("*")
}
