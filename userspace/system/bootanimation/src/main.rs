//! What the screen shows until Home has drawn: a ball of cells. Android: `cmds/bootanimation`.
//!
//! surfaceflinger has init start this, and sets `service.bootanim.exit` to end it. Its layers
//! leave the screen when the process does.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use app_abi::view::{Color, Rect, theme};
use graphics::Canvas;
use interfaces::{ISurfaceComposer, LayerState};
use sys::time::{Duration, uptime_millis};
use window::Surface;

sys::main!(main);

const SIDE: i32 = 160;
/// In front of all windows.
const Z: i32 = 0x4000_0000;
const FRAME: Duration = Duration::from_millis(50);
/// How long the swelling takes to go once round, in milliseconds.
const ROUND: u64 = 1200;
/// The middles of the outer cells, from the middle of the ball.
const CELLS: [(i32, i32); 6] = [
    (0, -48),
    (42, -24),
    (42, 24),
    (0, 48),
    (-42, 24),
    (-42, -24),
];

fn main() -> parcel::Result<()> {
    liblog::init("BootAnimation");
    let composer = binder::services::wait_for::<dyn ISurfaceComposer>("SurfaceFlinger");
    let (client, mode) = (composer.create_connection()?, composer.get_display_mode()?);
    let producer = client.create_surface(SIDE, SIDE)?;
    let layer = |name: &str, frame, surface| LayerState {
        name: name.into(),
        z: Z,
        frame,
        alpha: 255,
        surface,
        color: (theme::NIGHT.0 & 0xff_ffff) as i32,
    };
    let (left, top) = ((mode.width - SIDE) / 2, (mode.height - SIDE) / 2);
    let middle = Rect::at(left, top, SIDE, SIDE);
    let screen = Rect::at(0, 0, mode.width, mode.height);
    client.set_transaction_state(&[
        layer("BootAnimation background", screen, None),
        layer("BootAnimation", middle, Some(producer.clone())),
    ])?;
    log::debug!("Showing from {} ms", uptime_millis());
    sys::thread::spawn(|| {
        properties::wait_until(|| properties::get_bool("service.bootanim.exit") == Some(true));
        sys::process::exit(0)
    });
    let mut surface = Surface::new(producer, SIDE, SIDE);
    loop {
        surface.post(Rect::at(0, 0, SIDE, SIDE), true, draw)?;
        sys::thread::sleep(FRAME);
    }
}

fn draw(canvas: &mut Canvas, area: Rect) {
    canvas.fill_round_rect(area, 0, theme::NIGHT.0, theme::NIGHT.0);
    let mut cell = |(x, y): (i32, i32), radius: i32, color: Color| {
        let (left, top) = (SIDE / 2 + x - radius, SIDE / 2 + y - radius);
        let bounds = Rect::at(left, top, 2 * radius, 2 * radius);
        canvas.fill_round_rect(bounds, radius, color.0, color.0);
    };
    cell((0, 0), 22, theme::ACCENT);
    for (number, middle) in (0..).zip(CELLS) {
        let age = (uptime_millis() + ROUND - number * ROUND / 6) % ROUND;
        let swelling = (255 - age * 255 / ROUND) as i32;
        let color = theme::TONAL.with_alpha((64 + swelling * 3 / 4) as u8);
        cell(middle, 15 + swelling / 32, color);
    }
}
