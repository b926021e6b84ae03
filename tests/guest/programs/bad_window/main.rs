//! Makes the mistakes of a half-written app, and prints the answer to each. It exits with a window
//! on the screen.

#![no_std]
#![no_main]

extern crate alloc;

use binder::{file::wrap, services::wait_for};
use content::Rect;
use hal::GraphicBuffer;
use interfaces::{IInputManager, ISurfaceComposer, IWindowManager, LayoutParams, WindowType};
use parcel::{Binder, Result};
use sys::{fs::File, println};

sys::main!(main);

const SIDE: i32 = 64;

fn tell<T>(what: &str, result: core::result::Result<T, impl core::fmt::Display>) {
    match result {
        Ok(_) => println!("{what}: accepted"),
        Err(error) => println!("{what}: {error}"),
    }
}

fn main() -> Result<()> {
    let windows = wait_for::<dyn IWindowManager>("window");
    tell(
        "inject",
        wait_for::<dyn IInputManager>("input").press_key(3),
    );
    tell(
        "capture",
        wait_for::<dyn ISurfaceComposer>("SurfaceFlinger").capture_screen(),
    );
    tell(
        "layer",
        wait_for::<dyn ISurfaceComposer>("SurfaceFlinger").create_connection(),
    );
    tell("snapshot", windows.get_task_snapshot(1));
    tell("panel", File::open("/dev/graphics/fb0"));
    tell("touches", File::open("/dev/input/event0"));

    let (session, window) = (windows.open_session()?, Binder::token().into_interface());
    let add = |kind, token| {
        session.add_to_display(
            &window,
            &LayoutParams {
                kind,
                token,
                ..LayoutParams::default()
            },
        )
    };
    tell("status bar", add(WindowType::StatusBar, None));
    tell(
        "made-up token",
        add(WindowType::Application, Some(Binder::token())),
    );
    let _channel = add(WindowType::Toast, None)?;
    tell("huge", session.relayout(&window, 4000, 4000));
    tell("negative", session.relayout(&window, -1, SIDE));

    let surface = session.relayout(&window, SIDE, SIDE)?;
    let everything = Rect {
        left: i32::MIN,
        top: i32::MIN,
        right: i32::MAX,
        bottom: i32::MAX,
    };
    let allocate = |side| GraphicBuffer::allocate(side, side).expect("there is memory");
    let unsealed = File::in_memory("unsealed").expect("there is memory");
    unsealed.set_len(1 << 20).expect("there is memory");
    tell("no buffer", surface.queue_buffer(0, &everything, true));
    tell("unsealed", surface.attach_buffer(0, &wrap(unsealed)));
    tell(
        "small",
        surface.attach_buffer(0, &wrap(allocate(SIDE - 1).1)),
    );
    let (mut buffer, file) = allocate(SIDE);
    let file = wrap(file);
    tell("slot", surface.attach_buffer(2, &file));
    surface.attach_buffer(0, &file)?;
    tell("shrink", binder::file::borrow(&file).set_len(0));
    buffer.pixels_mut().fill(0x01ff_ffff);
    tell("wild damage", surface.queue_buffer(0, &everything, false));
    session.finish_drawing(&window)
}
