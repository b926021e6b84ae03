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

#[test]
fn an_update_cannot_become_legacy_by_dropping_its_opt_in() {
    let mut update = app(22);
    update.manifest.info.application.follows_target_sdk = false;
    assert!(system_with(28).check_permission_model(&update).is_err());
}

#[test]
fn an_app_outlives_an_image_that_declares_its_permissions() {
    let (mut packages, flashlight) = (system_with(28), full("FLASHLIGHT"));
    let declaring = |app, name: &str| package(app, "", &format!("<permission a:name='{name}'/>"));
    install(&mut packages, declaring("a.a", &flashlight)).unwrap();
    assert_eq!(packages.get("a.a").unwrap().manifest.info.permissions, []);
    install(&mut packages, declaring("sys.s", "p.P")).unwrap();
    let mut scanned = declaring("b.b", "p.P");
    packages.admit(&mut scanned, false).unwrap();
    assert_eq!(scanned.manifest.info.permissions, []);
}

#[test]
fn a_grant_does_not_move_to_another_group() {
    let moved = "a:permissionGroup='android.permission-group.LOCATION'";
    let own = |group| format!("<permission a:name='p.P' a:protectionLevel='dangerous' {group}/>");
    let with =
        |name, body: &str| package(name, "", &format!("<uses-permission a:name='p.P'/>{body}"));
    // After the grant, these are installed, and `gone` is removed.
    for (updates, gone, is_kept) in [
        (vec![with("m.m", &own(""))], None, true),
        (vec![with("m.m", &own(moved))], None, false),
        (vec![with("m.m", ""), with("m.m", &own(moved))], None, false),
        (vec![with("a.first", &own(moved))], None, false),
        (vec![with("z.last", &own(moved))], None, true),
        (vec![with("z.last", &own(moved))], Some("m.m"), false),
    ] {
        let mut packages = system_with(28);
        install(&mut packages, with("m.m", &own(""))).unwrap();
        install(&mut packages, with("n.user", "")).unwrap();
        packages.set_granted("n.user", "p.P", 0, true).unwrap();
        for update in updates {
            install(&mut packages, update).unwrap();
        }
        if let Some(gone) = gone {
            packages.remove(gone, false);
        }
        let view = packages.view("n.user", 0).unwrap();
        assert_eq!(packages.holds(view, "p.P"), is_kept);
    }
}

#[test]
fn the_user_answers_for_a_whole_uid() {
    let (mut packages, camera) = (system_with(28), full("CAMERA"));
    let body = format!("<uses-permission a:name='{camera}'/>");
    let peer = |name| package(name, "a:sharedUserId='a.shared'", &body);
    let uid = install(&mut packages, peer("a.a")).unwrap();
    packages.set_granted("a.a", &camera, 0, true).unwrap();
    install(&mut packages, peer("b.b")).unwrap();
    assert!(packages.holds(packages.view("b.b", 0).unwrap(), &camera));
    assert_eq!(packages.set_granted("b.b", &camera, 0, false), Ok(true));
    assert!(!packages.uid_holds(&camera, uid));
    packages.update_permission_flags("b.b", &camera, 0, (!0, FLAG_PERMISSION_USER_FIXED));
    let flags = ["a.a", APP].map(|name| packages.permission_flags(name, &camera, 0));
    assert_eq!(flags, [FLAG_PERMISSION_USER_FIXED, 0]);
}

#[test]
fn what_a_first_release_passed_over_stops_at_most_an_install() {
    let long = "x".repeat(1025);
    let path = format!("<path-permission a:path='/{long}' a:permission='p.P'/>");
    let provider = format!("<provider a:name='P' a:authorities='p'>{path}</provider>");
    for (body, installs) in [
        ("<permission-group/>".into(), false),
        (format!("<application>{provider}</application>"), false),
        (
            format!("<permission-group a:name='p.G' a:description='{long}'/>"),
            true,
        ),
        (
            format!("<permission a:name='p.P' a:description='{long}'/>"),
            true,
        ),
        (
            format!("<permission a:name='p.P' a:permissionGroup='{long}'/>"),
            true,
        ),
        (format!("<uses-feature a:name='{long}'/>"), true),
        (format!("<uses-permission-sdk-m a:name='{long}'/>"), true),
        (format!("<instrumentation a:name='{long}'/>"), true),
        (
            "<application a:testOnly='@android:color/white'/>".into(),
            true,
        ),
    ] {
        let scanned = package("a.a", "", &body);
        assert!(!scanned.manifest.warnings.is_empty(), "{body}");
        assert_eq!(scanned.check_needs(false).is_ok(), installs, "{body}");
    }
}

#[test]
fn a_short_name_is_kept_for_code_that_has_not_opted_in() {
    let body = "<permission a:name='OWN'/><uses-permission a:name='OWN'/>";
    let (mut packages, own) = (Packages::default(), package("a.a", "", body));
    assert!(own.manifest.warnings[0].1.contains("a.a.OWN"));
    let uid = install(&mut packages, own).unwrap();
    assert!(packages.uid_holds("OWN", uid));
}
