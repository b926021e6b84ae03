//! Text manifests, packed and then read back with the guest's parser.

use apk::{Apk, Declared, Package};
use packer::Sources;

const MANIFEST: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example">
    <uses-sdk android:targetSdkVersion="28" />
    <application android:label="@string/name" android:taskAffinity="org.other">
        <activity android:name="Main" android:label="時計 ساعة 😀" android:process=":ui">
            <intent-filter><action android:name="V" /></intent-filter>
        </activity>
        <activity android:name=".Lone" android:taskAffinity="" android:launchMode="singleTask" />
        <activity-alias android:name="a.Alias" android:targetActivity=".Lone" />
    </application>
</manifest>
"#;

const STRINGS: &str = r#"<resources><string name="name">It\'s  mine</string></resources>"#;

fn pack(manifest: impl Into<Vec<u8>>) -> anyhow::Result<packer::Packed> {
    Sources::from_text(manifest)
        .with_file("res/values/strings.xml", STRINGS)
        .pack(None)
}

fn parse(apk: &[u8]) -> apk::Result<Package> {
    Apk::open(apk)?.parse_package()
}

fn package(manifest: impl Into<Vec<u8>>) -> Package {
    parse(&pack(manifest).unwrap().bytes).unwrap()
}

#[test]
fn names_and_defaults_are_androids() {
    let package = package(MANIFEST);
    let summaries = package.components.iter().map(|component| {
        let Declared::Activity(it) = &component.declared else {
            panic!("{component:?}")
        };
        let (affinity, real) = (&it.task_affinity, it.real_activity());
        format!(
            "{} {real} {} {affinity:?} {} {}",
            it.name, it.process_name, it.exported, it.label
        )
    });
    let expected = [
        "org.example/.Main org.example/.Main org.example:ui Some(\"org.other\") true \
         時計 ساعة 😀",
        "org.example/.Lone org.example/.Lone org.example None false It's mine",
        "org.example/a.Alias org.example/.Lone org.example None false It's mine",
    ];
    assert_eq!(Vec::from_iter(summaries), expected);
}

#[test]
fn a_manifest_means_the_same_however_it_was_saved() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{feff}{MANIFEST}").encode_utf16().flat_map(unit))
    };
    for saved in [
        format!("\u{feff}{}", MANIFEST.replace('\n', "\r\n")).into(),
        MANIFEST
            .replace("android:", "a:")
            .replace("xmlns:android", "xmlns:a")
            .into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(package(saved), package(MANIFEST));
    }
    let unknown = "<queries><x y='z'/></queries><application";
    let mut later = package(MANIFEST.replace("<application", unknown));
    let warning = (4, "Unknown element under <manifest>: queries".into());
    assert_eq!(later.warnings.pop(), Some(warning));
    assert_eq!(later, package(MANIFEST));
}

#[test]
fn a_mistake_is_told_with_its_file_line_and_cause() {
    for (right, wrong, line, cause) in [
        ("singleTask", "singleTusk", 8, "singleTusk"),
        (r#"android:name="Main""#, "", 5, "name"),
        (
            r#"targetActivity=".Lone""#,
            r#"targetActivity=".Gone""#,
            9,
            "Gone",
        ),
        (r#""org.example""#, r#""example""#, 2, "package name"),
        ("</application>", "</aplication>", 10, "aplication"),
    ] {
        let error = format!("{:#}", pack(MANIFEST.replace(right, wrong)).unwrap_err());
        assert!(
            error.starts_with(&format!("AndroidManifest.xml:{line}:")),
            "{error}"
        );
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn what_is_absent_or_dropped_gets_a_warning() {
    let flawed = MANIFEST
        .replace("@string/name", "@string/gone")
        .replace(r#"<action android:name="V" />"#, "");
    let packed = pack(flawed).unwrap();
    let warnings = packed.warnings.join("\n");
    assert!(
        warnings.contains("AndroidManifest.xml:4:") && warnings.contains("@string/gone"),
        "{warnings}"
    );
    assert!(warnings.contains("AndroidManifest.xml:6:"), "{warnings}");
    let package = parse(&packed.bytes).unwrap();
    assert_eq!(package.info.application.label, "org.example");
    assert!(package.components[0].filters.is_empty());
}

#[test]
fn a_damaged_apk_is_refused_or_reads_as_it_did() {
    let whole = pack(MANIFEST).unwrap().bytes;
    let expected = parse(&whole).unwrap();
    for index in 0..whole.len() {
        assert!(parse(&whole[..index]).is_err(), "cut at {index}");
        let mut damaged = whole.clone();
        damaged[index] ^= 0x55;
        // Zip has no checksum for a file's name, so the resources can go missing unnoticed.
        let has_table =
            Apk::open(damaged.as_slice()).is_ok_and(|opened| opened.entry(apk::RESOURCES).is_ok());
        assert!(
            !has_table
                || parse(&damaged)
                    .ok()
                    .is_none_or(|package| package == expected),
            "byte {index}"
        );
    }
}

#[test]
fn a_bad_list_of_files_is_refused_with_its_cause() {
    let files = ["a", "b"].map(|name| (name.into(), Vec::new()));
    let whole = packer::zip::write(&files.into()).unwrap();
    let refusal = |from_end: usize, byte| {
        let mut zip = whole.clone();
        zip[whole.len() - from_end] = byte;
        Apk::open(zip.as_slice()).err().unwrap().message
    };
    // The end record has 22 bytes. Before it are the last name, and its header of 46.
    assert_eq!(refusal(23, b'a'), "two files have the same name");
    assert_eq!(refusal(23 + 46, 0), "the list of files is damaged");
    // A record that claims to be a signature may not end the list early.
    let mut cut = whole.clone();
    cut[whole.len() - 23 - 46..][..4].copy_from_slice(b"PK\x05\x05");
    let refused = Apk::open(cut.as_slice()).err().unwrap();
    assert_eq!(refused.message, "the list of files is damaged");
    assert!(refusal(8, 0x10).ends_with("and the limit is 1048576"));
    assert!(refusal(22, 0).starts_with("the file is no zip archive"));
}

#[test]
fn a_flawed_translation_or_a_windows_path_gets_a_warning() {
    let data = r#"<meta-data android:name="p" android:value="C:\users\me"/></application>"#;
    let twice = r"<resources><string name='name'>\u1</string><string name='name'/></resources>";
    let packed = Sources::from_text(MANIFEST.replace("</application>", data))
        .with_file("res/values/strings.xml", STRINGS)
        .with_file("res/values-zh/gbk.xml", b"<resources>\xd6\xd0</resources>")
        .with_file("res/values-en/twice.xml", twice)
        .pack(None)
        .unwrap();
    assert_eq!(packed.warnings.len(), 4, "{:?}", packed.warnings);
    let label = parse(&packed.bytes).unwrap().info.application.label;
    assert_eq!(label, "It's mine");
}

#[test]
fn a_short_permission_gets_its_package_in_code_that_follows_android() {
    let short = "<permission android:name='.OWN'/><application";
    let bytes = pack(MANIFEST.replace("<application", short)).unwrap().bytes;
    let built = Apk::open(bytes.as_slice()).unwrap();
    let manifest = built.read(apk::MANIFEST).unwrap();
    let java = [
        (apk::MANIFEST.into(), manifest),
        (apk::CLASSES.into(), Vec::new()),
    ];
    let package = parse(&packer::zip::write(&java.into()).unwrap()).unwrap();
    assert_eq!(package.info.permissions[0].name, "org.example.OWN");
}
