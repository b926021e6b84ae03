//! One screen that counts taps.

#![cfg_attr(not(test), no_std)]
#![cfg_attr(target_os = "none", no_main)]

use sdk::prelude::*;

// The app accepts the limits that Android ties to the manifest's targetSdkVersion.
sdk::main!(components, follow_target_sdk);

/// The type behind each name in AndroidManifest.xml.
fn components() -> Components {
    Components::new().activity::<Main>(".Main")
}

struct Main {
    taps: i32,
}

impl Activity for Main {
    fn on_create(_: &Context<Self>, saved: Option<&Bundle>) -> Self {
        log::info!("Hello from process {}", sdk::os::my_pid());
        let taps = saved.and_then(|saved| saved.get_int("taps")).unwrap_or(0);
        Self { taps }
    }

    fn view(&self, cx: &Context<Self>) -> View<Self> {
        let tap = button("Tap").on_click(|this: &mut Self, _| this.taps += 1);
        page(&cx.application_info().label)
            .child(text(describe(self.taps)))
            .child(tap)
    }

    /// The system may kill a stopped app. This is what the next `on_create` gets.
    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        state.put("taps", self.taps);
    }
}

fn describe(taps: i32) -> String {
    format!("Taps: {taps}")
}

/// `cargo test` runs this on the host, so it can try all that needs no running system.
#[test]
fn the_count_is_shown() {
    assert_eq!(describe(3), "Taps: 3");
}
