//! Uids, updates, permissions, and what is saved of them.

use super::*;
use system_server::pm::model::Settings;

const SDK: &str = r#"<uses-sdk a:minSdkVersion="28"/>"#;

#[test]
fn a_package_keeps_its_uid_and_shares_it_only_with_its_kind() {
    let mut packages = Packages::default();
    let mut add = |name, attributes| install(&mut packages, package(name, attributes, ""));
    let (team, system) = (
        r#"a:sharedUserId="x.team""#,
        r#"a:sharedUserId="android.uid.system""#,
    );
    let refusal = Err("INSTALL_FAILED_SHARED_USER_INCOMPATIBLE");
    assert_eq!(
        [add("a.a", ""), add("b.b", team), add("c.c", team)],
        [10_000, 10_001, 10_001].map(Ok)
    );
    assert_eq!(
        [add("a.a", r#"a:versionCode="2""#), add("sys.s", system)],
        [Ok(10_000), Ok(1000)]
    );
    assert_eq!(
        add("a.a", r#"a:versionCode="1""#),
        Err("INSTALL_FAILED_VERSION_DOWNGRADE")
    );
    assert_eq!(
        [add("b.b", ""), add("d.d", system), add("sys.t", team)],
        [refusal; 3]
    );

    packages.remove("a.a", true);
    assert_eq!(install(&mut packages, package("e.e", "", "")), Ok(10_002));
    assert_eq!(install(&mut packages, package("a.a", "", "")), Ok(10_000));
    packages.remove("b.b", false);
    assert_eq!(install(&mut packages, package("f.f", "", "")), Ok(10_003));
    packages.remove("c.c", false);
    assert_eq!(install(&mut packages, package("g.g", "", "")), Ok(10_001));
    packages.add_user(10);
    let application = packages.view("a.a", 10).unwrap().application();
    assert_eq!(
        (application.uid, &*application.data_dir),
        (1_010_000, "/data/user/10/a.a")
    );
    assert!(application.stopped && packages.view("a.a", 11).is_none());
}

#[test]
fn removing_an_update_of_a_system_app_brings_the_original_back() {
    let mut packages = Packages::default();
    install(&mut packages, package("sys.s", "", "")).unwrap();
    for version in ["1", "2"] {
        let mut update = package("sys.s", &format!(r#"a:versionCode="{version}""#), "");
        update.path = format!("/data/app/sys.s-{version}/base.apk");
        update.is_system = false;
        install(&mut packages, update).unwrap();
        assert!(packages.get("sys.s").unwrap().is_system);
    }
    packages.remove("sys.s", false);
    assert_eq!(
        packages.view("sys.s", 0).unwrap().package.path,
        "/system/app/sys.s.apk"
    );
}

#[test]
fn what_another_package_owns_is_refused() {
    let mut packages = Packages::default();
    let mut add = |name, body| install(&mut packages, package(name, "", body));
    let provider = r#"<application><provider a:name="P" a:authorities="one;two"/></application>"#;
    let permission = r#"<permission a:name="p.P"/>"#;
    assert!(
        add("a.a", provider)
            .and(add("a.a", provider))
            .and(add("android", "").and(add("sys.s", permission)))
            .is_ok()
    );
    assert_eq!(
        add("b.b", provider),
        Err("INSTALL_FAILED_CONFLICTING_PROVIDER")
    );
    assert_eq!(
        add("b.b", permission),
        Err("INSTALL_FAILED_DUPLICATE_PERMISSION")
    );
    assert_eq!(add("android", ""), Err("INSTALL_FAILED_DUPLICATE_PACKAGE"));
    assert_eq!(
        add("b.b", r#"<uses-sdk a:minSdkVersion="29"/>"#),
        Err("INSTALL_FAILED_OLDER_SDK")
    );
    assert!(add("a.a", "").and(add("b.b", provider)).is_ok());
}

#[test]
fn the_protection_level_decides_who_holds_a_permission() {
    let levels = ["normal", "dangerous", "signature"];
    let declared = levels
        .map(|level| format!(r#"<permission a:name="p.{level}" a:protectionLevel="{level}"/>"#));
    let asked = levels
        .map(|level| format!(r#"<uses-permission a:name="p.{level}"/>"#))
        .concat();
    let mut packages = Packages::default();
    let mut add = |name, body: &str| install(&mut packages, package(name, "", body)).unwrap();
    add("android", &declared.concat());
    let modern = format!("{SDK}{asked}");
    let (app, system, old, silent) = (
        add("a.a", &modern),
        add("sys.s", &modern),
        add(
            "o.o",
            &format!(r#"<uses-sdk a:targetSdkVersion="22"/>{asked}"#),
        ),
        add("q.q", SDK),
    );
    let held = |packages: &Packages, uid| {
        levels.map(|level| packages.uid_holds(&format!("p.{level}"), uid))
    };
    assert_eq!(held(&packages, app), [true, false, false]);
    assert_eq!(held(&packages, system), [true, false, true]);
    assert_eq!(held(&packages, old), [true, true, false]);
    assert_eq!(held(&packages, silent), [false; 3]);

    packages.add_user(10);
    assert_eq!(
        packages.set_granted("a.a", "p.dangerous", 0, true),
        Ok(true)
    );
    assert!(packages.set_granted("a.a", "p.signature", 0, true).is_err());
    assert!(packages.set_granted("q.q", "p.dangerous", 0, true).is_err());
    assert_eq!(held(&packages, app), [true, true, false]);
    assert_eq!(held(&packages, 1_000_000 + app), [true, false, false]);
}

#[test]
fn settings_read_back_whatever_is_in_a_name() {
    let mut packages = Packages::default();
    install(&mut packages, package("a.a", "", "")).unwrap();
    let state = packages.state_mut("a.a", 0).unwrap();
    state.granted.insert("x\ngrant\ty%0a\r".into());
    state.components.insert("a.a.B".into(), 2);
    let text = packages.settings.to_text();
    assert_eq!(Settings::parse(&text), (packages.settings, vec![]));
}

#[test]
fn the_grants_below_a_damaged_line_go_to_no_other_package() {
    let text = "version\t1\npackage\ta.a\t10000\t\t/a.apk\nstate\t0\t0\tfalse\n\
        pack?ge\tb.b\t10001\t\t/b.apk\nstate\t0\t2\ttrue\ngrant\tx\n\
        package\tc.c\t0\t\t/c.apk\npackage\td.d\t10003\t\t\nend\n";
    let (settings, problems) = Settings::parse(text);
    assert_eq!(problems[0], "line 4 is damaged");
    assert!(settings.packages.keys().eq(["a.a", "d.d"]));
    assert_eq!(settings.packages["a.a"].users[&0], Default::default());
}
