//! Reads properties from the kernel's command line.

use alloc::{collections::BTreeMap, format, string::String};

/// What `androidboot.NAME` also sets, and the value without it.
const ALIASES: [(&str, &str, Option<&str>); 7] = [
    ("ro.boot.hardware", "ro.hardware", Some("virt")),
    ("ro.boot.mode", "ro.bootmode", Some("normal")),
    ("ro.boot.serialno", "ro.serialno", None),
    ("ro.boot.bootloader", "ro.bootloader", Some("unknown")),
    ("ro.boot.baseband", "ro.baseband", Some("unknown")),
    ("ro.boot.revision", "ro.revision", Some("0")),
    ("ro.boot.factorytest", "ro.factorytest", None),
];

/// `androidboot.NAME=VALUE` is `ro.boot.NAME`. `quiet`, `steps` and `trace` are Morula's own.
pub fn command_line(line: &str) -> BTreeMap<String, String> {
    let mut is_quoted = false;
    let words = line.split(|c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    });
    let mut values = BTreeMap::new();
    for word in words.map(|word| word.replace('"', "")) {
        let option = word.strip_prefix("androidboot.");
        let (name, value) = match (&*word, option.and_then(|option| option.split_once('='))) {
            ("quiet", _) => (liblog::console::FILTER_PROPERTY.into(), "*:E"),
            ("steps", _) => (liblog::step::PROPERTY.into(), "1"),
            ("trace", _) => (liblog::trace::PROPERTY.into(), "1"),
            (_, Some((name, value))) => (format!("ro.boot.{name}"), value),
            _ => continue,
        };
        values.insert(name, String::from(value));
    }
    for (source, alias, default) in ALIASES {
        let value = values.get(source).map(String::as_str).or(default);
        values.extend(value.map(|value| (alias.into(), value.into())));
    }
    values
}

#[test]
fn the_command_line_gives_boot_properties() {
    let values = command_line("console=x androidboot.a=\"b quiet\" androidboot.mode=charger\n");
    assert_eq!(values["ro.boot.a"], "b quiet");
    assert_eq!(values["ro.bootmode"], "charger");
    assert_eq!(values.len(), 7);
}
