//! Content providers and URI grants.

use content::{Intent, PatternMatcher, Uri, pm::PathPermission};
use parcel::{Binder, Error};
use system_server::am::model::{Hold, ProviderLookup};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent};

const READ: u32 = Intent::FLAG_GRANT_READ_URI_PERMISSION;
const WRITE: u32 = Intent::FLAG_GRANT_WRITE_URI_PERMISSION;

fn device() -> Device {
    let packages = Packages::with("A viewer/View")
        .provider("notes/Notes", |_| {})
        .provider("locked/Locked", |info| {
            info.read_permission = Some("key".into())
        })
        .provider("Files", |info| {
            info.exported = false;
            info.grant_uri_permissions = true;
        });
    let mut device = Device::boot(packages);
    device.open("A");
    device
}

#[test]
fn a_client_starts_the_providers_process_and_lends_it_importance() {
    let mut device = device();
    let app = device.process("app");
    let lookup = device.run(|manager| manager.get_content_provider(app, "notes"));
    assert!(matches!(lookup, Ok(ProviderLookup::Starting)));
    assert!(matches!(
        device.manager.poll_content_provider(app, "notes"),
        ProviderLookup::Ready(_)
    ));
    assert_eq!(
        (&*device.calls(), device.adj("notes")),
        ("Notes.onCreate", 0)
    );
    device.run(|manager| manager.remove_content_provider(app, "notes", Hold::Unstable));
    assert_eq!(device.adj("notes"), 700, "it may well be used again");
    device.wait(20_000);
    device.run(|_| ());
    assert_eq!(device.adj("notes"), 900);
}

#[test]
fn a_provider_that_is_never_published_is_given_up() {
    let mut device = device();
    let app = device.process("app");
    device
        .input(|manager| manager.get_content_provider(app, "notes"))
        .unwrap();
    device.step(0);
    device.hang("notes");
    device.wait(10_000);
    assert_logged("timeout publishing content providers");
    assert!(matches!(
        device.manager.poll_content_provider(app, "notes"),
        ProviderLookup::Absent
    ));
}

#[test]
fn an_intent_lends_one_uri_for_as_long_as_the_activity_lasts() {
    let mut device = device();
    let (uri, viewer) = (Uri::parse("content://app/1"), 10_001);
    device
        .try_start(&intent("viewer/View", READ).with_data(uri.clone()), None)
        .unwrap();
    let may = |device: &Device, uri: &str, mode| {
        device
            .manager
            .check_uri_permission(&uri.into(), viewer, mode)
    };
    assert!(may(&device, "content://app/1", READ));
    assert!(!may(&device, "content://app/1", WRITE) && !may(&device, "content://app/1/2", READ));
    let caller = device.process("viewer");
    assert!(
        device
            .run(|manager| manager.get_content_provider(caller, "app"))
            .is_ok()
    );
    device.finish(0);
    assert!(!may(&device, "content://app/1", READ));
    let refusal = device.run(|manager| manager.get_content_provider(caller, "app"));
    assert!(matches!(refusal, Err(Error::Security(_))));
}

#[test]
fn nobody_can_lend_more_than_they_have() {
    let mut device = device();
    let lend = |uri: &str, flags| intent("home/Home", flags).with_data(uri);
    let locked = device.try_start(&lend("content://locked/1", READ), None);
    assert!(matches!(locked, Err(Error::Security(_))));
    device
        .try_start(
            &intent("viewer/View", READ).with_data("content://app/1"),
            None,
        )
        .unwrap();
    for flags in [WRITE, READ | Intent::FLAG_GRANT_PREFIX_URI_PERMISSION] {
        let refusal = device.try_start(&lend("content://app/1", flags), None);
        assert!(matches!(refusal, Err(Error::Security(_))));
    }
    assert!(
        device
            .try_start(&lend("content://app/1", READ), None)
            .is_ok()
    );
}

#[test]
fn a_grant_to_a_package_lasts_until_its_provider_revokes_it() {
    let mut device = device();
    let (app, home) = (device.process("app"), device.process("home"));
    let (folder, file) = (
        Uri::parse("content://app/a"),
        Uri::parse("content://app/a/b"),
    );
    let mode = READ | Intent::FLAG_GRANT_PREFIX_URI_PERMISSION;
    device
        .run(|manager| manager.grant_uri_permission(app, "home", &folder, mode))
        .unwrap();
    assert!(
        device
            .run(|manager| manager.revoke_uri_permission(home, &folder, READ))
            .is_err()
    );
    assert!(device.manager.check_uri_permission(&file, home.uid, READ));
    device
        .run(|manager| manager.revoke_uri_permission(app, &folder, READ))
        .unwrap();
    assert!(!device.manager.check_uri_permission(&file, home.uid, READ));
}

#[test]
fn a_path_permission_closes_a_part_of_an_open_provider_and_opens_a_part_of_a_closed_one() {
    let mut rule = PathPermission::default();
    rule.path = Some(PatternMatcher::Prefix("/secret".into()));
    rule.read_permission = Some("part".into());
    let packages = Packages::with("none/A part/A whole/A")
        .provider("open/P", |info| info.path_permissions = vec![rule.clone()])
        .provider("closed/P", |info| {
            info.permission = Some("whole".into());
            info.path_permissions = vec![rule.clone()];
        })
        .grant("part", "part")
        .grant("whole", "whole");
    let mut device = Device::boot(packages);
    for (uri, mode, expected) in [
        ("open/public", READ, [true, true, true]),
        ("open/secret/1", READ, [false, true, false]),
        ("open//secret", READ, [false, true, false]),
        ("open/%73ecret", READ, [false, true, false]),
        ("open/secret", WRITE, [true, true, true]),
        ("closed/public", READ, [false, false, true]),
        ("closed/secret", READ, [false, true, true]),
        ("closed/secret", WRITE, [false, false, true]),
    ] {
        let uri = Uri::parse(&format!("content://{uri}"));
        let may = |uid| device.manager.check_uri_permission(&uri, uid, mode);
        assert_eq!([10_000, 10_001, 10_002].map(may), expected, "{uri}");
    }
    device.open("none/A part/A");
    let opens = ["none", "part"].map(|name| {
        let caller = device.process(name);
        device
            .run(|manager| manager.get_content_provider(caller, "closed"))
            .is_ok()
    });
    assert_eq!(opens, [false, true]);
}

#[test]
fn a_client_dies_with_its_provider_only_if_it_has_opted_in_and_holds_it_for_a_change() {
    for (client, hold, dies) in [
        ("strict", Hold::Stable, true),
        ("strict", Hold::Unstable, false),
        ("free", Hold::Stable, false),
    ] {
        let packages = Packages::with("free/A")
            .limited("strict")
            .activity("strict/A", |_| {});
        let mut device = Device::boot(packages.provider("notes/Notes", |_| {}));
        device.open(&format!("{client}/A"));
        let caller = device.process(client);
        device
            .run(|manager| manager.get_content_provider_impl(caller, "notes", hold))
            .unwrap();
        device.kill("notes");
        assert_eq!(device.find_process(client) != Some(caller), dies);
    }
}

#[test]
fn providers_are_created_by_their_init_order_whichever_was_asked_for() {
    let packages = Packages::default()
        .provider("Low", |_| {})
        .provider("High", |info| {
            info.authorities = vec!["high".into()];
            info.init_order = 5;
        });
    let mut device = Device::boot(packages);
    device
        .run(|manager| manager.get_content_provider(SHELL, "app"))
        .unwrap();
    assert_eq!(device.calls(), "High.onCreate Low.onCreate");
}

#[test]
fn a_program_that_is_no_app_holds_a_provider_by_its_token() {
    let (mut device, token) = (device(), Binder::token());
    let handle = (&token, token.link_to_death(|| {}).unwrap());
    device
        .run(|manager| manager.get_content_provider_external(SHELL, "notes", handle))
        .unwrap();
    assert_eq!(device.adj("notes"), 0);
    device.run(|manager| manager.remove_content_provider_external(&token));
    assert_eq!(device.adj("notes"), 900);
}

#[test]
fn a_trailing_slash_does_not_get_round_an_exact_path_permission() {
    let mut rule = PathPermission::default();
    rule.path = Some(PatternMatcher::Literal("/secret".into()));
    rule.read_permission = Some("part".into());
    let guard = |info: &mut content::ProviderInfo| info.path_permissions = vec![rule];
    let device = Device::boot(Packages::with("A").provider("open/P", guard));
    for (path, is_open) in [("secret/", false), ("secret//", false), ("secret/1", true)] {
        let uri = Uri::parse(&format!("content://open/{path}"));
        assert_eq!(
            device.manager.check_uri_permission(&uri, 10_000, READ),
            is_open,
            "{path}"
        );
    }
}
