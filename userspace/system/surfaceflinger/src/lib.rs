//! The compositor. Android: SurfaceFlinger.
//!
//! ```text
//! window manager ─ where each layer goes ─▶ ┐
//!                                           scene ─ damage ─▶ compose ─▶ display ─▶ /dev/fb0
//! apps ─ a finished buffer, and its damage ▶ ┘
//! ```
//!
//! Binder threads change the scene, and the main thread redraws what they damaged. It never calls
//! an app and never waits for one, so no app can stop the screen.
//!
//! Differs from Android: the CPU blends, and there is no vsync.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod compose;
mod display;
mod scene;
mod service;

use interfaces::ISurfaceComposer;
use parcel::Strong;
use sys::sync::{Arc, Condvar, Mutex};
use sys::time::{Duration, Instant};

use display::Display;
use scene::Scene;

/// The least time from one frame to the next, however fast an app draws.
const FRAME: Duration = Duration::from_millis(12);

struct State {
    scene: Scene,
    display: Display,
}

struct Flinger {
    state: Mutex<State>,
    damaged: Condvar,
}

/// Runs the compositor.
pub fn main() -> ! {
    liblog::init("SurfaceFlinger");
    let display = Display::open();
    let has_panel = display.has_panel();
    let scene = Scene::default();
    let flinger = Arc::new(Flinger {
        state: Mutex::new(State { scene, display }),
        damaged: Condvar::new(),
    });
    binder::set_method_names(interfaces::method_name);
    binder::set_max_threads(4);
    binder::start_thread_pool();
    let composer =
        Strong::<dyn ISurfaceComposer>::new(Arc::new(service::Composer(flinger.clone())));
    binder::services::add("SurfaceFlinger", composer.as_binder()).expect("cannot be published");
    if has_panel {
        service::start_boot_animation();
    }
    flinger.run()
}

impl Flinger {
    /// Changes the state, and has the main thread draw what that damaged.
    fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state.lock();
        let result = change(&mut state);
        if state.is_damaged() {
            self.damaged.notify_one();
        }
        result
    }

    fn run(&self) -> ! {
        let mut next_frame = Instant::now();
        loop {
            let mut state = self
                .damaged
                .wait_while(self.state.lock(), |state| !state.is_damaged());
            let now = Instant::now();
            if now < next_frame {
                drop(state);
                sys::thread::sleep(next_frame - now);
            } else {
                next_frame = now + FRAME;
                state.handle_message_refresh();
            }
        }
    }
}

impl State {
    fn is_damaged(&self) -> bool {
        !self.scene.damage.is_empty()
    }

    /// Makes one frame.
    ///
    /// AOSP: `SurfaceFlinger.handleMessageRefresh`.
    #[inline(never)]
    fn handle_message_refresh(&mut self) {
        let damage = core::mem::take(&mut self.scene.damage);
        self.display.draw(&self.scene.visible_layers(), &damage);
    }
}
