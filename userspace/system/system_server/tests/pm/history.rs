//! What an install checks and remembers, and which users get it.

use crate::{activities, install, package};
use system_server::pm::model::{InstallTimes, Packages, Settings};

#[test]
fn an_install_checks_test_only_and_the_libraries_that_are_required() {
    let check = |application: &str, may_be_test| {
        let checked = package("a.a", "", application).check_needs(may_be_test);
        checked.map_err(|failure| failure.reason.0)
    };
    let test = r#"<application a:testOnly="true"/>"#;
    assert_eq!(check(test, false), Err("INSTALL_FAILED_TEST_ONLY"));
    assert_eq!(check(test, true), Ok(()));
    let uses = |rest| {
        check(
            &format!("<application><uses-library {rest}/></application>"),
            false,
        )
    };
    assert_eq!(
        uses(r#"a:name="org.example.absent""#),
        Err("INSTALL_FAILED_MISSING_SHARED_LIBRARY")
    );
    assert_eq!(
        uses(r#"a:name="org.example.absent" a:required="false""#),
        Ok(())
    );
    assert_eq!(uses(r#"a:name="org.apache.http.legacy""#), Ok(()));
}

#[test]
fn version_1_is_read_and_version_2_keeps_times_installers_and_who_has_a_package() {
    let first = "version\t1\npackage\ta.a\t10007\t\t/data/app/a.a.apk\nstate\t0\t0\tfalse\nend\n";
    let (settings, problems) = Settings::parse(first);
    assert_eq!((settings.packages["a.a"].times, problems), (None, vec![]));
    let mut packages = Packages::new(settings);
    assert_eq!(install(&mut packages, package("a.a", "", "")), Ok(10_007));
    packages.add_user(10);
    packages.note_install("a.a", 5, None);
    packages.note_install("a.a", 9, Some("a.store".into()));
    let (first_install, last_update) = (5, 9);
    let times = packages.settings.packages["a.a"].times;
    assert_eq!(
        times,
        Some(InstallTimes {
            first_install,
            last_update
        })
    );

    packages.install_for("a.a", Some(10), true);
    packages.install_for("a.a", None, false);
    assert_eq!(
        [0, 10].map(|user| packages.view("a.a", user).is_some()),
        [false, true]
    );
    let state = packages.state_mut("a.a", 10).unwrap();
    state.hidden = true;
    state.permission_flags.insert("p.p".into(), 2);
    assert!(packages.view("a.a", 10).is_none());

    let text = packages.settings.to_text();
    assert!(text.starts_with("version\t2\n"));
    assert_eq!(Settings::parse(&text), (packages.settings, vec![]));
    assert!(
        Settings::parse(&text.replacen('2', "3", 1))
            .0
            .packages
            .is_empty()
    );
}

#[test]
fn a_selector_finds_the_target_unless_one_is_named() {
    let body = r#"<application><activity a:name=".Plain"/><activity a:name=".Player">
        <intent-filter><action a:name="PLAY"/></intent-filter></activity></application>"#;
    let mut packages = Packages::default();
    install(&mut packages, package("a.a", "", body)).unwrap();
    assert_eq!(
        activities(&packages, "-a OTHER --selector -a PLAY", 0),
        ["a.a/.Player"]
    );
    assert_eq!(
        activities(&packages, "-n a.a/.Plain --selector -a PLAY", 0),
        ["a.a/.Plain"]
    );
    let mut intent = content::Intent::new("OTHER").with_package("b.b");
    intent.selector = Some(Box::new(content::Intent::new("PLAY")));
    assert_eq!(packages.query(apk::Kind::Activity, &intent, 0, 0), []);
}

#[test]
fn an_updated_system_app_has_the_times_of_its_update() {
    let boot = |saved: &Settings, image_version, update_time| {
        let mut packages = Packages::new(saved.clone());
        for (path, version) in [("/system/app/a.apk", image_version), ("/data/app/a.apk", 9)] {
            let mut found = package("a.a", "", "");
            (found.path, found.is_system) = (path.into(), true);
            found.manifest.info.version_code = version;
            packages.add(found, 10_007);
        }
        let written_at = |path: &str| {
            if path.starts_with("/data/") {
                update_time
            } else {
                77
            }
        };
        packages.date_unseen(saved, written_at);
        Settings::parse(&packages.settings.to_text()).0
    };
    let first = "version\t1\npackage\ta.a\t10007\t\t/data/app/a.apk\nimage\t1\nend\n";
    let upgraded = boot(&Settings::parse(first).0, 1, 5);
    let with_new_image = boot(&upgraded, 2, 6);
    for saved in [upgraded, with_new_image] {
        let times = saved.packages["a.a"].times.unwrap();
        assert_eq!((times.first_install, times.last_update), (5, 5));
    }
}
