//! An X server of a test's own, with QEMU's real window on it, and a person at its mouse.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use morula::files::{self, TempDir};
use morula::qemu::{Display, SCREEN};

use crate::{Boot, System, json, optional_tool, timeout};

/// The desktop is square, and has room for a window of any wrong size too.
const SIDE: usize = 1024;
const WIDTH: usize = SCREEN.0 as usize;
const HEIGHT: usize = SCREEN.1 as usize;
/// A pointer's picture lies within this many pixels of its tip.
const POINTER_REACH: usize = 32;

/// A pixel of the guest's screen.
type Point = (usize, usize);

/// An Xvfb, which ends when this is dropped.
#[derive(Debug)]
pub struct Desktop {
    /// The value for `DISPLAY`.
    display: String,
    server: Child,
    folder: TempDir,
}

impl Desktop {
    /// Starts one. Without Xvfb and xdotool, the test is skipped.
    pub fn start() -> Option<Self> {
        let mut server = Command::new(optional_tool("xdotool").and(optional_tool("Xvfb"))?);
        let folder = TempDir::new().expect("a temporary folder");
        server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
        // Otherwise the desktop's own pointer, which a window inherits, is invisible.
        server.arg("-retro");
        server.args(["-screen", "0", &format!("{SIDE}x{SIDE}x24"), "-fbdir"]);
        let server = server.arg(folder.path()).stdout(Stdio::piped()).spawn();
        let mut desktop = Self {
            display: ":".into(),
            server: server.expect("Xvfb starts"),
            folder,
        };
        let output = desktop.server.stdout.as_mut().expect("it is piped");
        let said = BufReader::new(output).read_line(&mut desktop.display);
        assert!(said.is_ok_and(|len| len > 0), "Xvfb names no display");
        desktop.display.pop();
        Some(desktop)
    }

    /// The variables that put a program's window here, even on a host that has Wayland.
    pub fn environment(&self) -> [(String, String); 2] {
        [("DISPLAY", &*self.display), ("GDK_BACKEND", "x11")]
            .map(|(name, value)| (name.into(), value.into()))
    }

    /// Gives a system the window that `make qemu` would open.
    pub fn show(&self, mut boot: Boot) -> Boot {
        let window = Display::window(&boot.machine.qemu);
        boot.machine.screen = Some(window.expect("this QEMU has a window"));
        boot.machine.environment.extend(self.environment());
        boot.append("androidboot.hw_timeout_multiplier=10")
    }

    /// Runs `xdotool`, and returns what it printed.
    #[track_caller]
    fn xdotool(&self, words: &str) -> String {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(words.split(' ')).envs(self.environment());
        let output = xdotool.output().expect("xdotool starts");
        assert!(output.status.success(), "xdotool {words}: {output:?}");
        String::from_utf8_lossy(&output.stdout).into()
    }

    /// Moves the mouse over a pixel of the guest's screen, and gives the row where that begins.
    ///
    /// The window must come to be as wide as the phone, and as high but for a menu bar.
    #[track_caller]
    fn point_at(&self, (x, y): Point) -> usize {
        let top = until("a window of the phone's size", || {
            let place = "search --sync --onlyvisible --name Morula windowmove 0 0 windowfocus";
            let said = self.xdotool(&format!("{place} getwindowgeometry --shell"));
            let [left, top, width, height] = ["X=", "Y=", "WIDTH=", "HEIGHT="].map(|name| {
                let value = said.lines().find_map(|line| line.strip_prefix(name));
                value.and_then(|digits| digits.parse().ok()).unwrap_or(0)
            });
            let fits =
                (left, top, width) == (0, 0, WIDTH) && (HEIGHT..HEIGHT + 50).contains(&height);
            fits.then(|| height - HEIGHT).ok_or(said)
        });
        self.xdotool(&format!("mousemove {x} {}", top + y));
        top
    }

    /// Clicks the icon above Lab's label, in what `ui` has printed of Home.
    #[track_caller]
    pub fn click_lab(&self, views: &str) {
        let (_, bounds) = views
            .split_once("TextView \"Lab\" [")
            .expect("Home has Lab");
        let mut edges = bounds.split([',', ']']).map(str::parse::<usize>);
        let [left, top] = [(); 2].map(|()| edges.next().unwrap().unwrap());
        self.point_at((left + 10, top - 40));
        self.xdotool("click 1");
    }

    /// From Home, opens Lab with the mouse and leaves it with a key, and checks each picture.
    #[track_caller]
    pub fn visit_lab(&self, system: &mut System) {
        let views = system.eventually("ui", |views| views.contains("TextView \"Lab\""));
        self.shows_screen_and_pointer(system);
        self.click_lab(&views);
        system.wait_for("Displayed org.morula.lab/.Standard");
        self.shows_screen_and_pointer(system);
        self.xdotool("key Escape");
        system.wait_for("Standard#1 onDestroy");
        self.shows_screen_and_pointer(system);
    }

    /// Waits until the window shows the guest's screen pixel for pixel, under a visible pointer.
    #[track_caller]
    fn shows_screen_and_pointer(&self, system: &mut System) {
        let pointer = (WIDTH / 2, HEIGHT / 2);
        let top = self.point_at(pointer);
        let dump = self.folder.path().join("screen.ppm");
        until("the guest's screen under a pointer", || {
            system.qmp("screendump", json!({ "filename": dump }));
            let differences = self.differences(&dump, top)?;
            let is_near = |&&(x, y): &&Point| {
                x.abs_diff(pointer.0).max(y.abs_diff(pointer.1)) <= POINTER_REACH
            };
            let near = differences.iter().filter(is_near).count();
            match (near, differences.len() - near) {
                (20.., 0) => Ok(()),
                (near, far) => Err(format!("{near} pixels of a pointer, and {far} wrong ones")),
            }
        });
    }

    /// Where the desktop, from the row `top` on, differs from one of QEMU's screen dumps.
    fn differences(&self, dump: &Path, top: usize) -> Result<Vec<Point>, String> {
        let dump = files::read(dump).expect("QEMU has written it");
        let guest = dump.strip_prefix(format!("P6\n{WIDTH} {HEIGHT}\n255\n").as_bytes());
        let guest = guest.ok_or_else(|| format!("a screen of {}", dump[3..11].escape_ascii()))?;
        // Xvfb's file ends with the rows of its screen, as B, G, R and a spare byte. It has no
        // hardware pointer, so it draws one there.
        let file = files::read(&self.folder.path().join("Xvfb_screen0")).expect("Xvfb keeps it");
        let desktop = &file[file.len() - 4 * SIDE * SIDE..];
        let differs = |&(x, y): &Point| {
            let shown = &desktop[4 * ((top + y) * SIDE + x)..];
            guest[3 * (y * WIDTH + x)..][..3] != [shown[2], shown[1], shown[0]]
        };
        let points = (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)));
        Ok(points.filter(differs).collect())
    }
}

/// Looks until all is well, as the desktop sends us no events. An error says what was seen.
#[track_caller]
fn until<T>(what: &str, mut look: impl FnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + timeout();
    loop {
        match look() {
            Ok(found) => return found,
            Err(seen) => assert!(Instant::now() < deadline, "not {what}, but {seen}"),
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
