//! Keeps `docs/architecture.md` true: it names every crate, and dependencies point one way.

use std::path::Path;

use harness::morula::workspace::cargo_metadata;
use harness::root;
use serde_json::Value;

/// For the crates under each folder, where those that they depend on may be.
const LAYERS: [(&str, &[&str]); 6] = [
    ("kernel", &["kernel", "userspace/libs/binder_uapi"]),
    ("userspace/libs", &["userspace/libs"]),
    ("userspace/java", &["userspace/libs", "userspace/java"]),
    (
        "userspace/system",
        &["userspace/libs", "userspace/java", "userspace/system"],
    ),
    ("userspace/apps", &["userspace/libs/sdk"]),
    ("userspace/framework-res", &["userspace/libs/sdk"]),
];

/// A crate's folder, and those of the crates of ours that are linked into it.
struct Crate {
    folder: String,
    needs: Vec<String>,
}

fn crates() -> Vec<Crate> {
    let metadata = cargo_metadata(root()).unwrap();
    let workspace = metadata["workspace_root"].as_str().unwrap();
    let relative = |path: &Value| {
        let path = Path::new(path.as_str()?).strip_prefix(workspace).unwrap();
        Some(path.to_str()?.replace("/Cargo.toml", ""))
    };
    let read = |package: &Value| {
        let all = package["dependencies"].as_array().unwrap().iter();
        let linked = all.filter(|dependency| dependency["kind"].is_null());
        let needs = linked.filter_map(|dependency| relative(&dependency["path"]));
        Crate {
            folder: relative(&package["manifest_path"]).unwrap(),
            needs: needs.collect(),
        }
    };
    let packages = metadata["packages"].as_array().unwrap();
    packages.iter().map(read).collect()
}

#[test]
fn the_map_has_every_crate() {
    let map = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    for Crate { folder, .. } in crates() {
        assert!(map.contains(&format!("](../{folder})")), "{folder}");
    }
}

#[test]
fn dependencies_point_down() {
    let crates = crates();
    let is_under = |path: &str, folder: &str| Path::new(path).starts_with(folder);
    for (layer, allowed) in LAYERS {
        for Crate { folder, needs } in crates.iter().filter(|one| is_under(&one.folder, layer)) {
            for need in needs {
                let is_allowed = allowed.iter().any(|place| is_under(need, place));
                assert!(is_allowed, "{folder} depends on {need}");
            }
        }
    }
}

#[test]
fn binder_knows_no_service_and_a_window_no_toolkit() {
    let crates = crates();
    for (lower, higher) in [
        ("binder", "interfaces"),
        ("window", "widgets"),
        ("window", "app_abi"),
    ] {
        let mut reached = vec![format!("userspace/libs/{lower}")];
        while let Some(folder) = reached.pop() {
            assert_ne!(folder, format!("userspace/libs/{higher}"), "from {lower}");
            let found = crates.iter().find(|one| one.folder == folder).unwrap();
            reached.extend(found.needs.iter().cloned());
        }
    }
}
