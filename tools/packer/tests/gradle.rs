//! Manifests as they stand in Gradle's projects, and the rules of Android's parser.

use apk::{Apk, Package};
use packer::{Packed, Sources};

fn sources(body: &str) -> Sources {
    Sources::from_text(format!(
        "<manifest xmlns:android='http://schemas.android.com/apk/res/android' \
         xmlns:tools='http://schemas.android.com/tools' package='org.example'>{body}</manifest>"
    ))
}

fn parse(packed: &Packed) -> Package {
    let apk = Apk::open(packed.bytes.as_slice()).unwrap();
    apk.parse_package().unwrap()
}

/// The package, and the warnings without their places.
fn pack(body: &str) -> (Package, Vec<String>) {
    let packed = sources(body).pack(None).unwrap();
    let warnings = packed.warnings.iter();
    let warnings = warnings.map(|line| line.replace("AndroidManifest.xml:1: ", ""));
    (parse(&packed), warnings.collect())
}

#[test]
fn what_the_markers_remove_is_left_out() {
    let (package, warnings) = pack(
        "<uses-permission android:name='android.permission.READ_PHONE_STATE' tools:node='remove'/>\
         <uses-permission android:name='a.KEPT' tools:node='replace'/>\
         <application android:label='Gone' android:persistent='true' \
             tools:remove='android:label, android:icon' tools:replace='persistent'>\
           <provider android:name='.NoAuthority' tools:node='remove'/>\
           <service android:name='.S'><intent-filter tools:node='removeAll'/></service>\
         </application>",
    );
    assert_eq!(package.info.requested_permissions, ["a.KEPT"]);
    let application = &package.info.application;
    assert_eq!(
        (&*application.label, application.persistent),
        ("org.example", true)
    );
    assert_eq!(package.components.len(), 1);
    let warning = "android:label is left out, as tools:remove says; to keep it, use tools:replace";
    assert_eq!(warnings, [warning]);
    let refusal = sources("<application tools:node='delete'/>")
        .pack(None)
        .unwrap_err();
    assert!(
        refusal
            .to_string()
            .contains("\"delete\", but must be one of merge")
    );
}

#[test]
fn versions_that_are_left_to_gradle_are_this_systems() {
    for (attributes, expected) in [
        ("tools:overrideLibrary='org.library'", (28, 28)),
        ("android:minSdkVersion='${min}'", (28, 28)),
        ("android:minSdkVersion='21'", (21, 21)),
        ("android:targetSdkVersion='26'", (1, 26)),
    ] {
        let app = pack(&format!("<uses-sdk {attributes}/>"))
            .0
            .info
            .application;
        assert_eq!((app.min_sdk_version, app.target_sdk_version), expected);
    }
}

#[test]
fn a_placeholder_is_filled_in_or_named() {
    let mut sources = sources(
        "<application android:label='${name} of ${applicationId}' android:icon='${icon}' \
         android:testOnly='${test}'/>",
    );
    let given = [("name", "Fox"), ("test", "true")];
    sources.placeholders = given.map(|(name, text)| (name.into(), text.into())).into();
    let packed = sources.pack(None).unwrap();
    let application = parse(&packed).info.application;
    assert_eq!(
        (&*application.label, application.test_only),
        ("Fox of org.example", true)
    );
    let warning = "AndroidManifest.xml:1: ${icon} has no value; give --placeholder icon=VALUE";
    assert_eq!(packed.warnings, [warning]);
}

#[test]
fn what_has_no_effect_is_named_once() {
    let (_, warnings) = pack(
        "<supports-screens android:anyDensity='true'/><activity android:name='.Misplaced'/>\
         <uses-permission/>\
         <application android:allowBackup='true' android:lable='x'>\
           <activity android:name='.A' android:showWhenLocked='true'/>\
           <activity android:name='.B' android:showWhenLocked='true'/>\
           <meta-data android:name='key'/><uses-permission android:name='a.B'/>\
         </application>",
    );
    let expected = [
        "android:lable is not known, and is left out",
        "android:showWhenLocked has no effect on Morula",
        "a <uses-permission> with no android:name is dropped",
        "<supports-screens> has no effect on Morula",
        "Unknown element under <manifest>: activity",
        "android:allowBackup has no effect on Morula",
        "Unknown element under <application>: uses-permission",
        "<meta-data> key has no value",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn an_old_app_asks_for_what_it_once_had_for_free() {
    let asked = |target, name| {
        let (package, _) = pack(&format!(
            "<uses-sdk android:targetSdkVersion='{target}'/>\
             <uses-permission android:name='android.permission.{name}'/>\
             <uses-permission android:name='a.OLD' android:maxSdkVersion='27'/>"
        ));
        let names = package.info.requested_permissions.join(" ");
        names.replace("android.permission.", "")
    };
    let storage = "READ_EXTERNAL_STORAGE WRITE_EXTERNAL_STORAGE";
    assert_eq!(asked(28, "WRITE_EXTERNAL_STORAGE"), storage);
    assert_eq!(asked(16, "READ_CONTACTS"), "READ_CONTACTS");
    assert_eq!(asked(15, "READ_CONTACTS"), "READ_CALL_LOG READ_CONTACTS");
    let oldest = "CAMERA READ_EXTERNAL_STORAGE READ_PHONE_STATE WRITE_EXTERNAL_STORAGE";
    assert_eq!(asked(3, "CAMERA"), oldest);
}

#[test]
fn names_are_read_as_androids_parser_does() {
    let (package, _) = pack(
        "<permission android:name='.OWN'/><uses-feature android:name='a.b' android:required='false'/>\
         <application android:process='.remote' android:taskAffinity='a.b.'>\
           <uses-library android:name='org.example.absent'/></application>",
    );
    assert_eq!(package.info.permissions[0].name, ".OWN");
    assert_eq!(package.info.application.process_name, ".remote");
    assert!(package.uses_libraries[0].required && !package.uses_features[0].required);
    for name in ["..", "a..b", "a.b."] {
        let manifest = format!("<manifest package='{name}'/>");
        assert!(Sources::from_text(manifest).pack(None).is_err(), "{name}");
    }
}
