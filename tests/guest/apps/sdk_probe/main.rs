//! An app that uses every part of the app ABI. Each check logs `Checked NAME`, or panics.
//!
//! `tests/fixtures` keeps a build of it for each version of the ABI, which must run for ever.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod mirror;
mod table;

use sdk::interfaces::{BroadcastResult, WindowType};
use sdk::parcel::DeathLink;
use sdk::{Bitmap, Connection, Window, os, prelude::*};

sdk::main!(components);
sdk::include_aidl!();

fn components() -> Components {
    Components::new()
        .activity::<Main>(".Main")
        .service::<mirror::Mirror>(".Mirror")
        .receiver(".Doubler", |_, mut received| received.result.code *= 2)
        .provider::<Notes>(".Notes")
}

fn checked(name: &str) {
    log::info!("Checked {name}");
}

struct Main {
    taps: i32,
    bitmap: Bitmap,
    dialog: Option<Window>,
    watch: Option<os::fs::Watch>,
    connection: Option<Connection>,
    death: Option<DeathLink>,
}

impl Activity for Main {
    fn on_create(cx: &Context<Self>, saved: Option<&Bundle>) -> Self {
        let mut this = Self {
            taps: saved.and_then(|saved| saved.get_int("taps")).unwrap_or(0),
            bitmap: table::bitmaps(),
            dialog: None,
            watch: None,
            connection: None,
            death: None,
        };
        if saved.is_none() {
            this.check(cx).unwrap();
        }
        this
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let ask = |this: &mut Self, cx: &Context<Self>| {
            let dialog = Window::builder(WindowType::Dialog, "Question", Self::question);
            this.dialog = Some(dialog.show(cx).unwrap());
        };
        page(format!("{} taps", self.taps))
            .child(image(&self.bitmap).size(48))
            .child(button("Ask").on_click(ask))
    }

    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        state.put("taps", self.taps);
    }
}

impl Main {
    fn question(&self, _: &Context<Self>) -> View<Self> {
        card()
            .padding(24)
            .child(button("Count").on_click(|this: &mut Self, cx| {
                this.taps += 1;
                this.dialog = None;
                cx.recreate().unwrap();
            }))
    }

    fn check(&mut self, cx: &Context<Self>) -> Result<()> {
        table::process(cx)?;
        table::threads()?;
        self.watch = Some(table::files(cx)?);

        let (notes, resolver) = (
            Uri::parse("content://org.morula.probe"),
            cx.content_resolver(),
        );
        resolver.insert(&notes, &Bundle::new().with("text", "one"))?;
        assert_eq!(
            resolver.query(&notes, &Bundle::new())?[0].get_string("text"),
            Some("one")
        );
        checked("providers");

        let initial = BroadcastResult {
            code: 21,
            ..BroadcastResult::default()
        };
        cx.send_ordered_broadcast(&cx.intent_for(".Doubler"), &initial, |_, _, result| {
            assert_eq!(result.code, 42);
            checked("broadcasts");
        })?;

        let on_change = |this: &mut Self, _: &Context<Self>, _: &_, service: Option<Binder>| {
            let Some(service) = service else {
                return this.connection = None;
            };
            if this.death.is_none() {
                this.death = Some(mirror::check(service).unwrap());
            }
        };
        let mirror = cx.intent_for(".Mirror");
        self.connection = Some(cx.bind_service(&mirror, sdk::BIND_AUTO_CREATE, on_change)?);
        Ok(())
    }
}

struct Notes(os::Mutex<Vec<Bundle>>);

impl ContentProvider for Notes {
    fn on_create(_: &BaseContext) -> Self {
        Self(os::Mutex::default())
    }

    fn query(&self, _: &Uri, _: &Bundle) -> Result<Vec<Bundle>> {
        Ok(self.0.lock().clone())
    }

    fn insert(&self, _: &Uri, values: &Bundle) -> Result<Option<Uri>> {
        self.0.lock().push(values.clone());
        Ok(None)
    }
}
