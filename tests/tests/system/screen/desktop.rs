//! QEMU's real window, on an X server of the test's own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use harness::morula::qemu::Display;
use harness::{Boot, optional_tool};

use super::phone::{BACKGROUND, Phone};

struct Desktop(Child);

impl Drop for Desktop {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn the_window_on_a_desktop_shows_the_screen_and_takes_the_mouse_and_keys() {
    let tools = ["Xvfb", "xdotool"].map(optional_tool);
    let [Some(xvfb), Some(xdotool)] = tools else {
        return;
    };
    let folder = harness::morula::files::TempDir::new().unwrap();
    let mut server = Command::new(xvfb);
    server.args([
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "480x800x24",
        "-fbdir",
    ]);
    let mut desktop = Desktop(
        server
            .arg(folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut number = String::new();
    BufReader::new(desktop.0.stdout.as_mut().unwrap())
        .read_line(&mut number)
        .unwrap();
    let display = format!(":{}", number.trim());

    let mut boot = Boot::new().append("androidboot.hw_timeout_multiplier=10");
    boot.machine.screen = Some(Display::Window("sdl".into()));
    boot.machine
        .environment
        .push(("DISPLAY".into(), display.clone()));
    let mut phone = Phone(boot.start());
    let act = |words: &str| {
        let status = Command::new(&xdotool)
            .env("DISPLAY", &display)
            .args(words.split(' '))
            .status();
        assert!(status.unwrap().success(), "xdotool {words}");
    };
    // Xvfb's file ends with the rows of its screen, as B, G, R and a spare byte.
    let shows_an_app = || {
        let file = std::fs::read(folder.path().join("Xvfb_screen0")).unwrap();
        file[file.len() - (400 * 480 - 4) * 4..][..3] == BACKGROUND.to_le_bytes()[..3]
    };

    let (x, y) = phone.icon_of("Lab");
    act("search --sync --onlyvisible --name Morula windowmove 0 0 windowfocus");
    act(&format!("mousemove {x} {y} click 1"));
    phone.wait_for("Displayed org.morula.lab/.Standard");
    phone.eventually("true", |_| shows_an_app());
    act("key Escape");
    phone.wait_for("Standard#1 onDestroy");
    phone.eventually("true", |_| !shows_an_app());
}
