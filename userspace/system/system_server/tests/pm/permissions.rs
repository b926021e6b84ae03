//! Who holds which of the platform's permissions.

use std::collections::BTreeMap;

use content::pm::{FLAG_PERMISSION_USER_FIXED, FLAG_PERMISSION_USER_SET, Protection};
use system_server::pm::model::{Installed, Packages};

use crate::{install, package};

const APP: &str = "org.app";
const ASKED: [&str; 5] = ["CAMERA", "DUMP", "INTERNET", "REBOOT", "WRITE_SETTINGS"];

fn full(name: &str) -> String {
    format!("android.permission.{name}")
}

fn app(target: i32) -> Installed {
    let uses = ASKED.map(|name| format!("<uses-permission a:name='{}'/>", full(name)));
    let body = format!("<uses-sdk a:targetSdkVersion='{target}'/>{}", uses.concat());
    let mut app = package(APP, "", &body);
    app.manifest.info.application.follows_target_sdk = true;
    app
}

/// The real platform package, and an app. Cargo runs a test in its crate's folder.
fn system_with(target: i32) -> Packages {
    let packed = packer::pack("../../framework-res/AndroidManifest.xml".as_ref(), None).unwrap();
    assert_eq!(packed.warnings, [""; 0]);
    let (mut packages, mut platform) = (Packages::default(), package("android", "", ""));
    let apk = apk::Apk::open(packed.bytes.as_slice()).unwrap();
    platform.manifest = apk.parse_package().unwrap();
    install(&mut packages, platform).unwrap();
    install(&mut packages, app(target)).unwrap();
    packages
}

fn held(packages: &Packages) -> String {
    let view = packages.view(APP, 0).unwrap();
    Vec::from_iter(
        ASKED
            .into_iter()
            .filter(|name| packages.holds(view, &full(name))),
    )
    .join(" ")
}

#[test]
fn each_dangerous_permission_is_in_one_of_android_9s_ten_groups() {
    let (packages, mut sizes) = (system_with(28), BTreeMap::new());
    for permission in packages
        .permissions()
        .filter(|it| it.protection == Protection::Dangerous)
    {
        let group = packages.permission_group(permission.group.as_ref().unwrap());
        *sizes.entry(group.unwrap().label.as_str()).or_insert(0) += 1;
    }
    let sizes = Vec::from_iter(sizes.iter().map(|(label, size)| format!("{label} {size}")));
    let expected = "Body sensors 1, Calendar 2, Call logs 3, Camera 1, Contacts 3, Location 2, \
                    Microphone 1, Phone 7, SMS 6, Storage 2";
    assert_eq!(sizes.join(", "), expected);
}

#[test]
fn only_a_dangerous_permission_or_one_for_development_can_be_granted() {
    let mut packages = system_with(28);
    assert_eq!(held(&packages), "INTERNET");
    let granted = ASKED.map(|name| packages.set_granted(APP, &full(name), 0, true).is_ok());
    assert_eq!(granted, [true, true, false, false, false]);
    assert_eq!(held(&packages), "CAMERA DUMP INTERNET");
}

#[test]
fn a_legacy_app_is_granted_at_install_and_keeps_that_but_none_can_become_one() {
    let mut packages = system_with(22);
    assert_eq!(held(&packages), "CAMERA INTERNET WRITE_SETTINGS");
    assert!(
        packages
            .set_granted(APP, &full("CAMERA"), 0, false)
            .is_err()
    );
    packages.keep_install_grants(APP);
    install(&mut packages, app(23)).unwrap();
    assert_eq!(held(&packages), "CAMERA INTERNET");
    let refusal = packages.check_permission_model(&app(22)).unwrap_err();
    assert_eq!(
        refusal.reason.0,
        "INSTALL_FAILED_PERMISSION_MODEL_DOWNGRADE"
    );
}

#[test]
fn a_rationale_is_due_after_a_refusal_that_is_not_for_good() {
    let (mut packages, camera) = (system_with(28), full("CAMERA"));
    let flags = [0, FLAG_PERMISSION_USER_FIXED, FLAG_PERMISSION_USER_SET];
    let due = flags.map(|flags| {
        packages.update_permission_flags(APP, &camera, 0, (!0, flags));
        packages.should_show_rationale(APP, &camera, 0)
    });
    assert_eq!(due, [false, false, true]);
    packages.set_granted(APP, &camera, 0, true).unwrap();
    assert!(!packages.should_show_rationale(APP, &camera, 0));
}
