//! What apps are built against can only grow. Android: `make checkapi`, and `api/current.txt`.
//!
//! An app carries its own proxies and numbers. So a method or a field that moves breaks installed
//! apps, while every test that builds both sides anew still passes. `fixtures/api-1.txt` holds the
//! facts of the first release and never changes. `api-next.txt` holds what has been added since,
//! and `UPDATE=1` writes it anew.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use app_abi::view::{Align, Color, Event, Node, Rect, Size};
use content::{Bundle, Uri};
use harness::morula::files;
use harness::root;
use parcel::Parcel;

/// The folders under `userspace/libs` whose declarations end up in an app.
const PUBLIC: [&str; 4] = ["app_abi", "content", "interfaces", "parcel/aidl"];
/// The macros that give a Rust type its form in a parcel or in a view description.
const MACROS: [&str; 5] = [
    "parcelable! {",
    "record! {",
    "numbered! {",
    "tagged!(",
    "enveloped!(",
];

fn facts_of_today() -> Vec<String> {
    let mut facts = [view_samples(), parcel_samples()].concat();
    for folder in PUBLIC {
        collect(&root().join("userspace/libs").join(folder), &mut facts);
    }
    // A stable sort by the first word keeps each type's facts in their own order.
    facts.sort_by_key(|fact| owner(fact).to_owned());
    facts
}

fn owner(fact: &str) -> &str {
    fact.split(' ').next().unwrap_or_default()
}

fn collect(path: &Path, facts: &mut Vec<String>) {
    let text = || fs::read_to_string(path).unwrap();
    if path.is_dir() {
        for entry in files::list(path).unwrap() {
            collect(&entry, facts);
        }
    } else if path.extension().is_some_and(|ending| ending == "aidl") {
        facts.extend(aidl::api(&path.to_string_lossy(), &text()).unwrap());
    } else if path.extension().is_some_and(|ending| ending == "rs") {
        facts.extend(facts_of_macros(&text()));
    }
}

/// Reads each use of [`MACROS`] at the top level of a file. It has one member on each line.
fn facts_of_macros(source: &str) -> Vec<String> {
    let opens = |line: &str| {
        let line = line.trim_start_matches("parcel::");
        MACROS.iter().any(|opening| line.starts_with(opening))
    };
    let mut facts = Vec::new();
    let mut lines = source.lines();
    while let Some(first) = lines.find(|line| opens(line)) {
        let rest = lines.by_ref().take_while(|line| !line.starts_with('}'));
        let code = rest
            .map(str::trim)
            .filter(|line| !line.starts_with(['/', '#']));
        let mut code = [first].into_iter().chain(code);
        let heading = code.find(|line| !line.ends_with("! {")).unwrap();
        let name = heading.rsplit([' ', '(']).nth(1).unwrap();
        for (place, member) in code.filter_map(|line| line.strip_suffix(',')).enumerate() {
            // A member with no number of its own is known by its place.
            if member.contains('=') {
                facts.push(format!("{name} {member}"));
            } else {
                facts.push(format!("{name} field {place}: {member}"));
            }
        }
    }
    facts
}

/// The values in a view description whose bytes are made by hand.
fn view_samples() -> Vec<String> {
    let node = |change: fn(&mut Node)| {
        let mut node = Node::default();
        change(&mut node);
        node.to_bytes()
    };
    let event = Event {
        bounds: Rect::at(1, 2, 3, 4),
        ..Event::default()
    };
    let samples = [
        ("Align::Center", node(|node| node.align_x = Align::Center)),
        ("Align::End", node(|node| node.align_x = Align::End)),
        ("Size::Fill", node(|node| node.width = Size::Fill)),
        ("Size::Exact", node(|node| node.width = Size::Exact(40))),
        ("Color", node(|node| node.color = Color(0x1122_3344))),
        ("Insets", node(|node| node.padding = (1, 2, 3, 4).into())),
        ("bool", node(|node| node.invisible = true)),
        ("u64", node(|node| node.id = 0x0102_0304_0506_0708)),
        ("Vec", node(|node| node.children = vec![Node::default(); 2])),
        ("Rect", event.to_bytes()),
    ];
    let describe = |(name, bytes)| format!("view-bytes {name}: {bytes:02x?}");
    samples.map(describe).into()
}

/// The parcelables whose bytes are made by hand.
fn parcel_samples() -> Vec<String> {
    let (mut uri, mut bundle) = (Parcel::new(), Parcel::new());
    uri.write(&Uri::from("a:b"));
    bundle.write(&Bundle::new().with("a", 1).with("b", "c"));
    let describe = |(name, parcel): (_, Parcel)| format!("{name} bytes: {:02x?}", parcel.data());
    [("Uri", uri), ("Bundle", bundle)].map(describe).into()
}

fn released() -> BTreeSet<&'static str> {
    include_str!("../fixtures/api-1.txt").lines().collect()
}

fn additions() -> Vec<String> {
    let released = released();
    let mut facts = facts_of_today();
    facts.retain(|fact| !released.contains(fact.as_str()));
    facts
}

#[test]
fn every_released_fact_still_holds() {
    let today = BTreeSet::from_iter(facts_of_today());
    let mut lost = released();
    lost.retain(|fact| !today.contains(*fact));
    assert!(lost.is_empty(), "installed apps rely on {lost:#?}");
}

#[test]
fn a_method_that_is_added_to_a_released_interface_has_a_default() {
    let released = released();
    let mut added = additions();
    added.retain(|fact| released.contains(format!("{} interface", owner(fact)).as_str()));
    added.retain(|fact| fact.contains(" method ") && !fact.contains(": default "));
    assert!(added.is_empty(), "these need @HasDefault: {added:#?}");
}

/// An app's source may name every field or value of a type that is made from AIDL.
#[test]
fn a_released_aidl_type_gains_no_field_and_no_value() {
    let released = released();
    let is_released = |fact: &String| {
        let kinds = ["parcelable", "union", "enum"];
        kinds
            .into_iter()
            .any(|kind| released.contains(format!("{} {kind}", owner(fact)).as_str()))
    };
    let mut added = additions();
    added
        .retain(|fact| is_released(fact) && (fact.contains(" field ") || fact.contains(" value ")));
    assert!(added.is_empty(), "these need a new type: {added:#?}");
}

#[test]
fn nothing_becomes_public_by_accident() {
    let path = root().join("tests/fixtures/api-next.txt");
    let added = String::from_iter(additions().iter().map(|fact| format!("{fact}\n")));
    if std::env::var_os("UPDATE").is_some() {
        fs::write(&path, &added).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == added,
        "if apps are to rely on all this for good, run this test with UPDATE=1:\n{added}"
    );
}
