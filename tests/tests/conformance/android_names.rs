//! Real gdb takes every name of the index, and breaks in the function that it belongs to.

use harness::morula::files::TempDir;
use harness::morula::names::{Counterpart, Index};
use harness::{Boot, gdb, optional_tool, root};

/// For each name, this prints where its breakpoints are, and then deletes them.
const TRY_EACH: &str = r#"
import gdb
from morula_gdb import functions

for name in NAMES:
    gdb.execute(f"morula break {name}", to_string=True)
    wanted = functions.Wanted.all[-1]
    places = [place for point in wanted.points.values() for place in point.locations]
    places = [place for place in places if place.enabled]
    print("NAME", name, *{f"{place.function}@{place.source[0]}" for place in places}, sep="\t")
    wanted.delete()
"#;

#[test]
fn every_name_with_a_counterpart_gets_a_breakpoint() {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let mut entries = Index::scan(root()).unwrap().entries;
    entries.retain(|entry| entry.counterpart != Counterpart::None);
    let names = entries.iter().flat_map(|entry| &entry.names);
    let names = Vec::from_iter(names.map(|name| &name.text));
    let scratch = TempDir::new().unwrap();
    let script = scratch.path().join("names.py");
    std::fs::write(&script, format!("NAMES = {names:?}\n{TRY_EACH}")).unwrap();

    let system = Boot::new().gdb(false).start();
    let source = format!("source {}", script.display());
    let ([said], _) = gdb(system.machine.gdb_port.unwrap(), [&source]);
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    for entry in &entries {
        let (function, file) = match entry.counterpart {
            Counterpart::Function => (&*entry.item, &*entry.file),
            Counterpart::Proxy => (&*entry.item, "/aidl.rs"),
            _ => ("on_transact", "/aidl.rs"),
        };
        for name in &entry.names {
            let start = format!("NAME\t{}\t", name.text);
            let line = said.lines().find_map(|line| line.strip_prefix(&start));
            let places = line.unwrap_or_else(|| panic!("no breakpoint for {}", name.text));
            for place in places.split('\t') {
                // gdb gives the function's symbol, in which a hash follows its name.
                let is_right = plain(place).contains(&format!("{}17h", plain(function)));
                assert!(is_right && place.ends_with(file), "{}: {place}", name.text);
            }
        }
    }
    crate::row("gdb", &[format!("{} of Android's names", names.len())]);
}

#[test]
fn it_stops_at_names_of_a_write_up_and_explains_the_others() {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let system = Boot::new().gdb(true).launch();
    let commands = [
        "morula break systemMain",
        "morula break startActivityMaywait",
        "morula break ZygoteInit.handleSystemServerProcess",
        "continue",
        "delete",
        "morula to startSystemUi",
        "morula break Activity.attach",
        "morula break on_create",
        "continue",
        "continue",
    ];
    let (said, _) = gdb(system.machine.gdb_port.unwrap(), commands);
    let expected = [
        "Morula has no ActivityThread.systemMain. They give",
        "Did you mean ActivityStarter.startActivityMayWait",
        "is zygote_init, at userspace/system/zygote/",
        "zygote_init::zygote_init (",
        "",
        "is start_persistent_apps, at",
        "The breakpoint is set when one that has it starts.",
    ];
    for (said, expected) in said.iter().zip(expected) {
        assert!(said.contains(expected), "{said}");
    }
    // Generated proxies and the SDK have an `on_create` too, and would come first.
    let stops = Vec::from_iter(
        said[8..]
            .iter()
            .flat_map(|it| it.split(" hit Breakpoint ").nth(1)),
    );
    assert_eq!(stops.len(), 2, "{said:?}");
    for stop in stops {
        let stop = stop.lines().next().unwrap();
        let is_own = stop.contains("::on_create (") && stop.contains(" at userspace/apps/");
        assert!(is_own || stop.contains("::attach"), "{stop}");
    }
}
