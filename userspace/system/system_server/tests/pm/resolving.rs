//! Which activity an intent leads to.

use super::*;
use content::ComponentName;
use content::pm::*;
use system_server::pm::model::Settings;

const DEFAULT: &str = r#"<category a:name="android.intent.category.DEFAULT"/>"#;

/// Adds a package whose one activity, `.A`, has a filter for the action `V`.
fn add(packages: &mut Packages, name: &str, priority: i32, filter: &str) {
    let body = format!(
        r#"<application><activity a:name="A"><intent-filter a:priority="{priority}">
        <action a:name="V"/>{filter}</intent-filter></activity></application>"#
    );
    install(packages, package(name, "", &body)).unwrap();
}

#[rustfmt::skip]
const MATCHES: &[(&str, &[(&str, i32)])] = &[
    (r#"<category a:name="C"/>"#, &[
        ("-a V", 0x108), ("-a v", 0), ("-a V -c C", 0x108), ("-a V -c C -c D", 0), ("-c C", 0),
        ("-a V -d x:y", 0), ("-a V -t a/b", 0),
    ]),
    (r#"<data a:scheme="web"/>"#, &[
        ("-a V -d web://any", 0x208), ("-d web:x", 0x208), ("-a V -d WEB:x", 0), ("-a V", 0),
        ("-a V -d web:x -t a/b", 0),
    ]),
    (r#"<data a:scheme="a" a:host="*.Example.org"/><data a:scheme="b" a:host="h" a:port="8"/>"#, &[
        ("-d b://x.example.ORG:1", 0x308), ("-d a://h:8", 0x408), ("-d a://h", 0),
        ("-d a://example.org", 0),
    ]),
    (r#"<data a:scheme="s" a:host="h" a:path="/is" a:pathPrefix="/pre" a:pathPattern="/.*x"/>"#, &[
        ("-d s://h/is", 0x508), ("-d s://h/isnt", 0), ("-d s://h/prefix", 0x508),
        ("-d s://h/abx", 0x508), ("-d s://h/axbx", 0),
    ]),
    (r#"<data a:host="h"/>"#, &[("-a V", 0x108), ("-a V -d s://h", 0)]),
    (r#"<data a:scheme="s" a:path="/p"/>"#, &[("-d s://h/other", 0x208)]),
    (r#"<data a:scheme="tel" a:sspPrefix="1"/>"#, &[("-d tel:12", 0x588), ("-d tel:21", 0)]),
    (r#"<data a:mimeType="image/*"/><data a:mimeType="text/plain"/>"#, &[
        ("-t image/png", 0x608), ("-a V -t text/*", 0x608), ("-a V -t */*", 0x608),
        ("-t TEXT/plain", 0), ("-t text/plain -d content://c", 0x608),
        ("-t text/plain -d file:///f", 0x608), ("-t text/plain -d web://h", 0), ("-a V", 0),
    ]),
];

#[test]
fn each_part_of_a_filter_is_tested_as_android_does() {
    for (filter, cases) in MATCHES {
        let mut packages = Packages::default();
        add(&mut packages, "p.p", 0, filter);
        for (words, expected) in *cases {
            let found = packages.query(Kind::Activity, &intent(words), 0, 0);
            let quality = found.first().map_or(0, |best| best.match_quality);
            assert_eq!(quality, expected << 12, "{words} against {filter}");
        }
    }
}

#[test]
fn a_name_passes_filters_by_and_only_a_start_needs_default() {
    let mut packages = Packages::default();
    add(&mut packages, "p.p", 0, "");
    assert_eq!(activities(&packages, "-a V", 0), ["p.p/.A"]);
    assert_eq!(activities(&packages, "-a V", MATCH_DEFAULT_ONLY), [""; 0]);
    assert_eq!(activities(&packages, "-a V -p q.q", 0), [""; 0]);
    assert_eq!(
        activities(&packages, "-a W -n p.p/.A", MATCH_DEFAULT_ONLY),
        ["p.p/.A"]
    );

    let classes = &mut packages.state_mut("p.p", 0).unwrap().components;
    classes.insert("p.p.A".into(), COMPONENT_ENABLED_STATE_DISABLED);
    assert_eq!(activities(&packages, "-n p.p/.A", 0), [""; 0]);
    assert_eq!(
        activities(&packages, "-a V", MATCH_DISABLED_COMPONENTS),
        ["p.p/.A"]
    );
}

#[test]
fn results_go_by_priority_default_match_system_and_name() {
    let (scheme, host) = (
        r#"<data a:scheme="s"/>"#,
        r#"<data a:scheme="s" a:host="h"/>"#,
    );
    let mut packages = Packages::default();
    add(&mut packages, "b.boastful", 99, scheme);
    add(&mut packages, "a.plain", 0, scheme);
    add(&mut packages, "sys.plain", 0, scheme);
    add(&mut packages, "x.host", 0, host);
    add(&mut packages, "y.default", 0, &format!("{scheme}{DEFAULT}"));
    add(&mut packages, "sys.high", 1, scheme);
    add(&mut packages, "a.low", -1, host);
    let expected = "sys.high y.default x.host sys.plain a.plain b.boastful a.low";
    assert_eq!(
        activities(&packages, "-d s://h", 0)
            .join(" ")
            .replace("/.A", ""),
        expected
    );
}

#[test]
fn equals_go_to_the_chooser_until_a_choice_is_saved_and_again_when_another_arrives() {
    let mut packages = Packages::default();
    let chooser = format!(r#"<application><activity a:name="{RESOLVER_ACTIVITY}"/></application>"#);
    install(&mut packages, package("android", "", &chooser)).unwrap();
    let web = format!(r#"<data a:scheme="web"/>{DEFAULT}"#);
    let winner = |packages: &Packages, words, user| {
        let found = packages.resolve(&intent(words), MATCH_DEFAULT_ONLY, user);
        found.unwrap().activity_info.unwrap().component.name.package
    };
    add(&mut packages, "a.low", -1, &web);
    add(&mut packages, "b.browser", 0, &web);
    assert_eq!(winner(&packages, "-a V -d web://one", 0), "b.browser");
    add(
        &mut packages,
        "c.site",
        0,
        &format!(r#"<data a:host="site"/>{web}"#),
    );
    assert_eq!(winner(&packages, "-a V -d web://site", 0), "android");

    let site = ComponentName::new("c.site", ".A");
    assert!(!packages.prefer(&intent("-a V -d web://one"), &site, 0));
    assert!(packages.prefer(&intent("-a V -d web://site/a"), &site, 0));
    packages.add_user(10);
    packages.settings = Settings::parse(&packages.settings.to_text()).0;
    assert_eq!(winner(&packages, "-a V -d web://site/b", 0), "c.site");
    assert_eq!(winner(&packages, "-a V -d web://site/b", 10), "android");
    add(&mut packages, "d.new", 0, &web);
    assert_eq!(winner(&packages, "-a V -d web://site/b", 0), "android");
}
