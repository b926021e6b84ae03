//! The table of what to mount. Android: `fs_mgr_fstab.cpp`.

use alloc::{format, string::String, vec::Vec};
use sys::abi;

const MOUNT_FLAGS: [(&str, u32); 15] = [
    ("bind", abi::MS_BIND),
    ("defaults", 0),
    ("noatime", abi::MS_NOATIME),
    ("nodev", abi::MS_NODEV),
    ("nodiratime", abi::MS_NODIRATIME),
    ("noexec", abi::MS_NOEXEC),
    ("nosuid", abi::MS_NOSUID),
    ("private", abi::MS_PRIVATE),
    ("rec", abi::MS_REC),
    ("remount", abi::MS_REMOUNT),
    ("ro", abi::MS_RDONLY),
    ("rw", 0),
    ("shared", abi::MS_SHARED),
    ("slave", abi::MS_SLAVE),
    ("unbindable", abi::MS_UNBINDABLE),
];

/// The flag of `mount` that has this name.
pub fn mount_flag(name: &str) -> Option<u32> {
    let found = MOUNT_FLAGS.iter().find(|flag| flag.0 == name);
    found.map(|flag| flag.1)
}

/// One line: `DEVICE FOLDER TYPE FLAGS,OPTIONS WORDS`.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub source: String,
    pub target: String,
    pub kind: String,
    pub flags: u32,
    /// What is not a flag, for the file system to read.
    pub options: String,
    /// `formattable`: a blank disk is to be formatted.
    pub is_formattable: bool,
    /// `latemount`: it is for `mount_all --late`, and not for `--early`.
    pub is_late: bool,
}

/// Each entry of a table, or what is wrong with its line.
pub fn parse(text: &str) -> impl Iterator<Item = Result<Entry, String>> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    lines.map(|(number, line)| {
        let columns = Vec::from_iter(line.split_whitespace());
        let [source, target, kind, options, words] = columns[..] else {
            return Err(format!("{number}: Expected five columns"));
        };
        let flags = options.split(',').filter_map(mount_flag);
        let others = options.split(',').filter(|word| mount_flag(word).is_none());
        Ok(Entry {
            source: source.into(),
            target: target.into(),
            kind: kind.into(),
            flags: flags.fold(0, |all, flag| all | flag),
            options: Vec::from_iter(others).join(","),
            is_formattable: kind == "ext4" && words.split(',').any(|word| word == "formattable"),
            is_late: words.split(',').any(|word| word == "latemount"),
        })
    })
}

#[test]
fn flags_are_told_from_options_and_a_wrong_line_costs_only_itself() {
    let text = "# a\r\n\r\n/dev/a /a\r\n\t/dev/b\t/b ext4 ro,x=1,nodev,y wait,formattable\r\n";
    let entry = Entry {
        source: "/dev/b".into(),
        target: "/b".into(),
        kind: "ext4".into(),
        flags: abi::MS_RDONLY | abi::MS_NODEV,
        options: "x=1,y".into(),
        is_formattable: true,
        is_late: false,
    };
    assert!(parse(text).eq([Err("3: Expected five columns".into()), Ok(entry)]));
}
