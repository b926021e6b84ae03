//! What a person does with the pointer and the keyboard.

use harness::Boot;

use super::labelled;
use super::phone::{BACKGROUND, LAB_ICON, NIGHT, Phone};

/// A point in the margin of an app's window.
const MARGIN: (i32, i32) = (4, 400);

#[test]
fn an_app_opens_and_back_home_and_recents_lead_away_from_it() {
    let chord = "service chord /system/bin/setprop test.chord held
    disabled
    oneshot
    keycodes 29 56 46\n";
    let mut phone = Phone::start(Boot::new().file("/system/etc/init/chord.rc", chord));
    let icon = phone.icon_of("Lab");
    let home = phone.shows("Lab's icon", |screen| {
        screen.has(LAB_ICON, icon) && screen.at((240, 1)) == NIGHT
    });
    let is_home = |screen: &super::phone::Picture| screen.around(icon, 40) == home.around(icon, 40);

    phone.tap("Lab");
    phone.wait_in_order(&[
        "Standard#1 onResume",
        "Displayed org.morula.lab/.Standard: +",
    ]);
    phone.shows("Lab", |screen| screen.at(MARGIN) == BACKGROUND);
    phone.tap("Back");
    phone.wait_for("Standard#1 onDestroy");
    phone.shows("Home", is_home);

    phone.tap("Lab");
    phone.has_focus("org.morula.lab");
    phone.chord(&["esc"]);
    phone.wait_for("Standard#2 onDestroy");

    phone.tap("Lab");
    phone.has_focus("org.morula.lab");
    phone.tap("Home");
    phone.wait_for("Standard#3 onStop");
    phone.shows("Home", is_home);

    phone.tap("Recents");
    let card = phone.find("Picture of Lab");
    phone.shows("Lab's thumbnail", |screen| {
        screen.at((card.0 - 100, card.1)) == BACKGROUND
    });
    phone.tap_at(card);
    phone.wait_for("Standard#3 onResume");
    phone.has_focus("org.morula.lab");

    phone.chord(&["f2"]);
    let card = phone.find("Picture of Lab");
    phone.swipe(card, (470, card.1));
    phone.sees("No recent items");
    assert!(
        !phone
            .ok("dumpsys activity activities")
            .contains("org.morula.lab")
    );
    phone.chord(&["home"]);
    phone.shows("Home", is_home);

    // The shade comes down with a finger, and Home puts it away.
    phone.swipe((240, 10), (240, 400));
    phone.sees("No notifications");
    phone.chord(&["home"]);
    phone.sees_no("No notifications");

    // Touches follow the picture when it turns.
    phone.ok("settings put system accelerometer_rotation 0; settings put system user_rotation 1");
    phone.eventually("ui", |views| views.contains(".Launcher [0,30][800,420]"));
    let (x, y) = phone.find("Lab");
    let turned = (479 - y, x - 50);
    phone.shows("Lab's icon, turned", |screen| screen.has(LAB_ICON, turned));
    phone.tap_at(turned);
    phone.has_focus("org.morula.lab");

    phone.chord(&["ctrl", "alt", "c"]);
    phone.eventually("getprop test.chord", |value| value.trim() == "held");
}

#[test]
fn the_workspace_is_arranged_by_hand_and_survives_the_launcher() {
    let boot = Boot::new().file("/data/local/tmp/new.apk", labelled("test.new", "Newcomer"));
    let mut phone = Phone::start(boot);

    // The widget's text comes from Clock's process.
    phone.eventually("ui", |views| views.contains("day, "));
    assert!(
        phone
            .ok("ps -A -o NAME")
            .contains("org.morula.clock:widget")
    );

    let icon = phone.icon_of("Lab");
    phone.swipe((420, 400), (60, 400));
    phone.sees("Hold an app, and drag it here");
    phone.shows("the second page", |screen| !screen.has(LAB_ICON, icon));
    phone.swipe((60, 400), (420, 400));
    phone.shows("the first page", |screen| screen.has(LAB_ICON, icon));

    phone.drag("Lab", "Row 3 column 2");
    let moved = phone.icon_of("Lab");
    phone.shows("Lab in its new cell", |screen| {
        screen.has(LAB_ICON, moved) && !screen.has(LAB_ICON, icon)
    });
    phone.drag("Clock", "Processes");
    phone.sees_no("Clock");
    phone.tap("Folder");
    phone.sees("Clock");
    phone.chord(&["shift", "1"]);
    phone.chord(&["esc"]);
    phone.sees_no("Clock");

    phone.ok("pm install /data/local/tmp/new.apk");
    phone.sees("Newcomer");
    phone.drag("Newcomer", "Page 2");
    phone.tap("Page 1");
    phone.sees_no("Newcomer");

    phone.ok("kill -9 $(pidof org.morula.launcher)");
    phone.wait_for("has died");
    phone.sees("Folder!");
    assert_eq!(phone.icon_of("Lab"), moved);
    phone.tap("Page 2");
    phone.sees("Newcomer");
    phone.ok("pm uninstall test.new");
    phone.sees_no("Newcomer");
}

#[test]
fn the_grid_is_sorted_scrolls_and_is_filtered_by_typing() {
    let add = |boot: Boot, n| {
        boot.file(
            &format!("/data/app/a{n}.apk"),
            labelled(&format!("test.a{n}"), &format!("app {n:02}")),
        )
    };
    let mut phone = Phone::start((0..30).fold(Boot::new(), add));
    phone.tap("Apps");
    phone.sees("Processes");
    let views = phone.ok("ui");
    let order = ["app 00", "app 01", "app 29", "Clock", "Lab"]
        .map(|label| views.find(&format!("\"{label}\"")));
    assert!(order[0].is_some() && order.is_sorted(), "{views}");

    assert!(phone.find("Lab").1 > 740);
    phone.swipe((240, 700), (240, 100));
    phone.shows("Lab among the last rows", |screen| {
        screen.0[400 * 480..740 * 480].contains(&LAB_ICON)
    });
    let first_cell = (75, 165);
    phone.chord(&["l"]);
    phone.chord(&["a"]);
    phone.sees_no("app 20");
    phone.shows("only Lab", |screen| {
        screen.has(LAB_ICON, first_cell) && screen.has(BACKGROUND, (180, 165))
    });
    phone.chord(&["x"]);
    phone.sees("No apps found matching \"lax\"");
    phone.shows("no app", |screen| !screen.has(LAB_ICON, first_cell));
    phone.chord(&["backspace"]);
    phone.chord(&["ret"]);
    phone.wait_for("Standard#1 onResume");
}

#[test]
fn the_boot_animation_runs_until_home_has_drawn() {
    let mut phone = Phone::start(Boot::new());
    phone.ok("stop zygote; stop surfaceflinger");
    phone.eventually("pidof surfaceflinger bootanimation system_server", |pids| {
        pids.trim().is_empty()
    });
    phone.ok("start surfaceflinger");
    let first = phone.shows("the ball of cells", |screen| {
        screen.has(LAB_ICON, (240, 400))
    });
    phone.shows("the ball's next frame", |screen| *screen != first);
    phone.take_lines();
    phone.ok("start zygote");
    phone.wait_for_all(&["Displayed org.morula.launcher", "Service 'bootanim'"]);
    let icon = phone.icon_of("Lab");
    phone.shows("Home", |screen| {
        screen.has(LAB_ICON, icon) && !screen.has(LAB_ICON, (240, 400))
    });
}
