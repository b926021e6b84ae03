//! Apps that are broken, and apps that try what they may not.

use harness::Boot;

use super::phone::{BACKGROUND, LAB_ICON, Phone};
use super::{apk, app, labelled};

const DO: &str = "am broadcast -a org.morula.lab.DO -p org.morula.lab --es do";

#[test]
fn no_app_stops_the_screen_reads_it_or_touches_it() {
    let mut phone = Phone::start(Boot::new().with("bad_window"));
    let processes = "pidof system_server surfaceflinger";
    let before = phone.ok(processes);
    let answers = phone.ok("su 10099 bad_window");
    for (what, answer) in [
        ("inject", "requires android.permission.INJECT_EVENTS"),
        ("capture", "SecurityException"),
        ("layer", "SecurityException"),
        ("snapshot", "requires android.permission.READ_FRAME_BUFFER"),
        ("panel", "Permission denied"),
        ("touches", "Permission denied"),
        (
            "status bar",
            "requires android.permission.INTERNAL_SYSTEM_WINDOW",
        ),
        ("made-up token", "token is not valid"),
        ("huge", "does not fit"),
        ("negative", "is not within"),
        ("no buffer", "has no buffer"),
        ("unsealed", "F_SEAL_SHRINK"),
        ("small", "too few"),
        ("slot", "neither 0 nor 1"),
        ("shrink", "Operation not permitted"),
        ("wild damage", "accepted"),
    ] {
        let line = answers
            .lines()
            .find(|line| line.starts_with(&format!("{what}:")));
        assert!(
            line.is_some_and(|line| line.contains(answer)),
            "{what}:\n{answers}"
        );
    }
    phone.eventually("dumpsys SurfaceFlinger", |dump| !dump.contains("64x64"));
    assert!(
        phone
            .fails("su 10099 input keyevent HOME")
            .contains("SecurityException")
    );

    // An app that ignores a touch gets the dialog, and all else goes on working.
    let icon = phone.icon_of("Lab");
    phone.tap("Lab");
    phone.has_focus("org.morula.lab");
    phone.ok(&format!(
        "ui >/dev/null; {DO} hang; setprop debug.hw_timeout_multiplier 0.4"
    ));
    phone.tap_at((4, 400));
    phone.wait_for("ANR in org.morula.lab");
    phone.ok("setprop debug.hw_timeout_multiplier 10");
    let close = phone.find("Close app");
    phone.shows("the dialog over a dimmed app", |screen| {
        screen.at((close.0, close.1 + 38)) == 0xffffff && screen.at((4, 400)) != BACKGROUND
    });
    phone.tap_at(close);
    phone.shows("Home", |screen| screen.has(LAB_ICON, icon));

    // One that dies leaves no window and no pixels, and SystemUI comes back.
    phone.tap("Lab");
    phone.has_focus("org.morula.lab");
    phone.ok("kill -9 $(pidof org.morula.lab org.morula.systemui)");
    phone.shows("Home", |screen| screen.has(LAB_ICON, icon));
    phone.sees("Recents");
    phone.eventually("dumpsys SurfaceFlinger", |dump| {
        dump.contains("Surfaces (count = 3)")
    });
    assert_eq!(phone.ok(processes), before);
}

/// A TrueType font whose only character, U+65F6, is a solid square.
fn font_of_one_character() -> Vec<u8> {
    let mut head = vec![0; 27];
    (head[0], head[9]) = (1, 1000);
    let mut hhea = vec![0; 18];
    (hhea[0], hhea[2], hhea[17]) = (1, 1000, 2);
    let square = [
        1, 0, 0, 900, 900, 3, 0, 0x101, 0x101, 0, 0, 900, 0, 0, 900, 0, -900,
    ];
    let tables: [(&[u8], Vec<i32>); 7] = [
        (b"cmap", vec![0, 1, 0, 3, 0, 12, 6, 12, 0, 0x65f6, 1, 1]),
        (b"glyf", square.into()),
        (b"head", head),
        (b"hhea", hhea),
        (b"hmtx", vec![1000, 0, 1000, 0]),
        (b"loca", vec![0, 0, square.len() as i32]),
        (b"maxp", vec![0, 0x5000, 2]),
    ];
    let (mut file, mut body) = (vec![0, 1, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0], Vec::new());
    for (tag, words) in tables {
        let (offset, length) = (12 + 7 * 16 + body.len() as u32, 2 * words.len() as u32);
        file.extend([tag, &[0; 4], &offset.to_be_bytes(), &length.to_be_bytes()].concat());
        body.extend(words.iter().flat_map(|&word| (word as u16).to_be_bytes()));
    }
    [file, body].concat()
}

#[test]
fn odd_labels_icons_and_fonts_still_make_a_tidy_grid() {
    let broken = app(
        "test.broken",
        "android:label='A broken' android:icon='@drawable/icon'",
    );
    let broken = broken.with_file("res/drawable/icon.png", *b"\x89PNG\r\n\x1a\nbroken");
    let long = "A very long label ".repeat(20);
    let boot = Boot::new()
        .file("/data/app/broken.apk", apk(broken))
        .file("/data/app/long.apk", labelled("test.long", long.trim()))
        .file("/data/app/known.apk", labelled("test.known", "时"))
        .file("/data/app/chinese.apk", labelled("test.chinese", "钟"))
        .file("/data/app/unknown.apk", labelled("test.unknown", "한"))
        .file("/system/fonts/Damaged.ttf", "no font")
        .file("/system/fonts/Square.ttf", font_of_one_character());
    let mut phone = Phone::start(boot);
    phone.wait_for_anywhere("/system/fonts/Damaged.ttf is not a font");
    phone.tap("Apps");
    let [lab, broken, plain] = ["Lab", "A broken", "时"].map(|label| {
        phone.sees("Search apps");
        phone.icon_of(label)
    });
    let grid = phone.shows("the grid", |screen| {
        screen.has(LAB_ICON, lab) && screen.at((4, 400)) == BACKGROUND
    });
    // The middles of two labels may differ by a pixel.
    let [broken, plain] = [broken, plain].map(|icon| {
        let pixels = grid.around(icon, 35).into_iter();
        Vec::from_iter(pixels.filter(|&pixel| pixel != BACKGROUND))
    });
    assert!(broken.len() > 3000 && broken == plain);

    let (x, y) = phone.find(long.trim());
    assert!(
        grid.around((x + 56, y), 3)
            .iter()
            .all(|&pixel| pixel == BACKGROUND)
    );
    let [square, hollow] = ["时", "한"].map(|label| phone.find(label));
    assert!(grid.at(square) != BACKGROUND && grid.at(hollow) == BACKGROUND);
    // The system's own Chinese font draws what the overlay's lacks, with more ink than a box has.
    let ink = |label| {
        grid.around(label, 9)
            .into_iter()
            .filter(|&pixel| pixel != BACKGROUND)
    };
    assert!(ink(phone.find("钟")).count() > 2 * ink(hollow).count());
    assert!(
        grid.around(hollow, 6)
            .iter()
            .any(|&pixel| pixel != BACKGROUND)
    );
}
