//! Reads properties from `.prop` files and from the kernel's command line.

use alloc::{collections::BTreeMap, format, string::String, string::ToString};

/// What `androidboot.NAME` also sets, and the value without it.
const ALIASES: [(&str, &str, Option<&str>); 5] = [
    ("ro.boot.hardware", "ro.hardware", Some("virt")),
    ("ro.boot.mode", "ro.bootmode", Some("normal")),
    ("ro.boot.serialno", "ro.serialno", None),
    ("ro.boot.bootloader", "ro.bootloader", None),
    ("ro.boot.factorytest", "ro.factorytest", None),
];

/// Each `name=value` of a file, or what is wrong with it, by line number.
pub fn file(text: &str) -> impl Iterator<Item = (usize, Result<(String, String), String>)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    lines.map(|(number, line)| (number, assignment(line)))
}

fn assignment(line: &str) -> Result<(String, String), String> {
    let (name, value) = line.split_once('=').ok_or("Expected NAME=VALUE")?;
    let (name, value) = (name.trim(), value.trim());
    properties::check(name, value).map_err(|error| error.to_string())?;
    if name.starts_with("ctl.") || name == "sys.powerctl" {
        return Err(format!("'{name}' is an order, and cannot be in a file"));
    }
    Ok((name.into(), value.into()))
}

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
fn a_wrong_line_costs_only_itself() {
    let text = sys::io::decode_text(b"\xef\xbb\xbfa = b=c \r\n# d\r\n\r\noops\r\n..=1\r\n\te=");
    let pair = |name: &str, value: &str| Ok((name.into(), value.into()));
    let expected = [
        (1, pair("a", "b=c")),
        (4, Err("Expected NAME=VALUE".into())),
        (5, Err("Illegal property name".into())),
        (6, pair("e", "")),
    ];
    assert_eq!(Vec::from_iter(file(&text)), expected);
}

#[test]
fn the_command_line_gives_boot_properties() {
    let values = command_line("console=x androidboot.a=\"b quiet\" androidboot.mode=charger\n");
    assert_eq!(values["ro.boot.a"], "b quiet");
    assert_eq!(values["ro.bootmode"], "charger");
    assert_eq!(values.len(), 4);
}
