//! `location`, and the dialog for its permission.

use super::{Device, PLAIN, PROBE};

const FINE: &str = "android.permission.ACCESS_FINE_LOCATION";
const COARSE: &str = "android.permission.ACCESS_COARSE_LOCATION";

fn ask_for(device: &mut Device, package: &str, permissions: &str) {
    device.ok(&format!(
        "am start --activity-clear-task -n {package}/.Main --es ask {permissions}"
    ));
}

pub fn is_behind_its_dialog(device: &mut Device) {
    device.needs("last-fix", "ACCESS_FINE_LOCATION");
    device.needs("updates 0 0", "ACCESS_COARSE_LOCATION");
    device.needs("mock-fix", "ACCESS_MOCK_LOCATION");
    // What the manifest does not name is refused with no dialog.
    ask_for(device, PLAIN, FINE);
    device.hears("Plain", "answers [false]");

    ask_for(device, PROBE, &format!("{FINE},{COARSE}"));
    assert!(
        device
            .eventually("ui", |views| views.contains("Deny"))
            .contains("Allow Probe to access this device's location?")
    );
    device.taps(&["Deny"]);
    device.hears("Probe", "answers [false, false]");
    assert!(device.ask(PROBE, "last-fix").starts_with("Security("));

    ask_for(device, PROBE, COARSE);
    device.taps(&["Allow"]);
    device.hears("Probe", "answers [true]");
    assert_eq!(device.ask(PROBE, "last-fix"), "none");
    device.ok("cmd location fix 48.8584 2.2945");
    assert_eq!(device.ask(PROBE, "last-fix"), "48.8511 2.2961 within 2000");

    // It holds one of the group, so there is no dialog.
    ask_for(device, PROBE, FINE);
    device.hears("Probe", "answers [true]");
    assert_eq!(device.ask(PROBE, "last-fix"), "48.8584 2.2945 within 5");
}

pub fn is_filtered_and_cleaned_up(device: &mut Device) {
    device.refuses(
        "cmd location fix 91 0",
        "the latitude must be from -90 to 90",
    );
    device.refuses("cmd location fix 0 NaN", "the longitude must be");
    device.is_bad("updates 0 -1", "minDistance");

    device.does(PROBE, "updates 0 1000");
    device.does(PROBE, "updates 3600000 0");
    device.ok("cmd location fix 10 10; cmd location fix 10.001 10");
    device.ok("settings put secure location_mode 0; cmd location fix 20 20");
    assert_eq!(device.ask(PROBE, "last-fix"), "none");
    device.ok("cmd location set-location-enabled true; cmd location fix 10.01 10");
    device.hears("Probe", "fix 10.0100 10.0000");
    let fixes = ["fix 10.0000", "fix 10.0010", "fix 20.0000", "fix 10.0100"];
    assert_eq!(fixes.map(|fix| device.logged(fix)), [2, 0, 0, 1]);

    device.does(PROBE, "release");
    device.is_capped("updates 0 0", "listeners");
    // Revoking kills the app, and its requests go with it.
    device.ok(&format!(
        "am start -W -n {PLAIN}/.Main; pm revoke {PROBE} {FINE}"
    ));
    device.dumps("location", "Listeners: size=0");
    // If the old activity had saved its state by then, it would come back and ask again.
    device.ok(&format!(
        "am start -W --activity-clear-task -n {PROBE}/.Main"
    ));
}
