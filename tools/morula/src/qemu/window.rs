//! The window on the host's desktop: which of QEMU's front ends draws it, and with what options.

use std::path::Path;
use std::process::Command;

use super::Display;

/// Cocoa's `zoom-to-fit` came in this version, and an older QEMU refuses it.
const COCOA_CAN_ZOOM: (u32, u32) = (8, 2);

impl Display {
    /// The best window that this QEMU was built with, if it has any.
    pub fn window(qemu: &Path) -> Option<Self> {
        let ask = |arguments: &[&str]| {
            let output = Command::new(qemu).args(arguments).output().ok()?;
            String::from_utf8(output.stdout).ok()
        };
        let version = parse_version(&ask(&["--version"])?)?;
        Self::window_among(&ask(&["-display", "help"])?, version)
    }

    /// The best window of a QEMU that lists these front ends, one a line.
    pub fn window_among(listed: &str, version: (u32, u32)) -> Option<Self> {
        let mut front_ends = ["cocoa", "gtk", "sdl"].into_iter();
        let front_end = front_ends.find(|name| listed.lines().any(|line| line == *name))?;
        let zoom = match front_end {
            // Left to itself, GTK keeps its first 640×480 and shrinks the phone into that.
            "gtk" => ",zoom-to-fit=off",
            // On a Retina screen a fixed window has half the size, so let the user resize it.
            "cocoa" if version >= COCOA_CAN_ZOOM => ",zoom-to-fit=on",
            _ => "",
        };
        // QEMU hides the host's pointer over a guest with a tablet, and a phone draws none.
        Some(Self::Window(format!("{front_end},show-cursor=on{zoom}")))
    }
}

/// The major and minor number in `QEMU emulator version 7.2.22 (…)`.
fn parse_version(banner: &str) -> Option<(u32, u32)> {
    let (_, version) = banner.split_once("version ")?;
    let mut numbers = version.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

#[test]
fn each_front_end_shows_the_pointer_and_gets_only_options_that_it_knows() {
    let chosen = |listed, version| {
        let banner = format!("QEMU emulator version {version} (Homebrew)\nCopyright");
        Display::window_among(listed, parse_version(&banner).unwrap())
    };
    for (listed, version, value) in [
        ("sdl\ngtk", "7.2.22", "gtk,show-cursor=on,zoom-to-fit=off"),
        ("none\nsdl", "11.1.2", "sdl,show-cursor=on"),
        ("sdl\ncocoa", "8.1.5", "cocoa,show-cursor=on"),
        ("cocoa", "11.0.0", "cocoa,show-cursor=on,zoom-to-fit=on"),
    ] {
        assert_eq!(chosen(listed, version), Some(Display::Window(value.into())));
    }
    assert_eq!(chosen("none\ncurses\ndbus", "10.0.2"), None);
}
