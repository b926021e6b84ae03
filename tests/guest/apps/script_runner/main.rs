//! `am start -n org.morula.runner/.Run --es script TEXT` has a child of this app run the script.
//!
//! The child has exactly the app's credentials, so it can do what the app can, and no more.

#![no_std]
#![no_main]

use sdk::prelude::*;
use sys::process::{self, Fork};

sdk::main!(components);

fn components() -> Components {
    Components::new().activity::<Run>(".Run")
}

struct Run;

impl Activity for Run {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        let intent = cx.intent();
        let script = intent.extras.get_string("script").unwrap_or_default();
        if process::fork() == Ok(Fork::Child) {
            process::exec(
                "/system/bin/sh",
                &["sh", "-c", script],
                &["PATH=/system/bin"],
            );
            process::exit(127);
        }
        Self
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        page("Runner")
    }
}
