//! What `res/` may hold, and which of a resource's values counts.

use apk::Apk;
use content::ApplicationInfo;
use packer::Sources;

fn pack(application: &str, files: &[(String, String)]) -> anyhow::Result<ApplicationInfo> {
    let mut sources = Sources::from_text(format!(
        "<manifest xmlns:android='http://schemas.android.com/apk/res/android' \
         package='org.example'><application {application}</application></manifest>"
    ));
    for (path, text) in files {
        sources = sources.with_file(&format!("res/{path}"), text.as_str());
    }
    let bytes = sources.pack(None)?.bytes;
    Ok(Apk::open(bytes.as_slice())?
        .parse_package()?
        .info
        .application)
}

fn values(folder: &str, elements: &str) -> (String, String) {
    let xliff = "xmlns:xliff='urn:oasis:names:tc:xliff:document:1.2'";
    (
        format!("{folder}/a.xml"),
        format!("<resources {xliff}>{elements}</resources>"),
    )
}

fn label(file: (String, String)) -> anyhow::Result<String> {
    Ok(pack("android:label='@string/a'>", &[file])?.label)
}

/// Each text is what aapt2 gives.
#[test]
fn a_string_is_read_as_aapt2_reads_it() {
    for (elements, text) in [
        (
            "<item type='string' name='a'>Fox  notes</item>",
            "Fox notes",
        ),
        ("<item type='string' name='a'>1.5</item>", "1.5"),
        (
            "<item type='string' format='string' name='a'>007</item>",
            "007",
        ),
        (
            "<string name='a'> A <xliff:g id='n'> b </xliff:g> c </string>",
            "A b c",
        ),
        (
            r#"<string name='a'>"  q "  \u00e9 \@ \\u</string>"#,
            r"  q  é @ \u",
        ),
        (
            "<string name='a'><![CDATA[<b>x</b>  y]]></string>",
            "<b>x</b> y",
        ),
        (
            "<string name='a'>@string/b</string><string name='b'>@org.example:string/c</string>\
          <item type='string' name='c'>@android:string/ok</item>",
            "OK",
        ),
        (
            "<string name='a' product='tablet'>t</string><string name='a'>p</string>",
            "p",
        ),
        (
            "<public type='string' name='a'/><string name='a'>@string/a</string>",
            "org.example",
        ),
    ] {
        assert_eq!(
            label(values("values", elements)).unwrap(),
            text,
            "{elements}"
        );
    }
    let refusal = label(values("values", r"<string name='a'>\u41z</string>")).unwrap_err();
    assert!(
        refusal
            .to_string()
            .contains("without four hexadecimal digits")
    );
}

#[test]
fn entities_are_expanded_up_to_a_limit() {
    let with = |entities: &str, text: &str| {
        let (path, body) = values("values", &format!("<string name='a'>{text}</string>"));
        label((path, format!("<!DOCTYPE resources [{entities}]>{body}")))
    };
    let many = String::from_iter((0..50).map(|number| format!("<!ENTITY e{number} '&brand;'>")));
    let entities = format!("<!ENTITY brand \"Fox\"><!-- it's -->{many}");
    assert_eq!(
        with(&entities, "&brand; &e49; notes").unwrap(),
        "Fox Fox notes"
    );
    let large = format!("<!ENTITY a '{}'>", "x".repeat(100_000));
    let refusal = with(&large, &"&a;".repeat(1000)).unwrap_err();
    assert!(
        refusal
            .to_string()
            .contains("the entities might stand for over")
    );
    let modest = format!("<!ENTITY nbsp '&#160;'><!ENTITY a '{}'>", "x".repeat(250));
    let unused = format!(
        "Fox</string><string name='b'>{}",
        "&a;&nbsp;&amp;".repeat(1100)
    );
    assert_eq!(with(&modest, &unused).unwrap(), "Fox");
    let nested = format!("{large}<!ENTITY b '{}'>", "&a;".repeat(100));
    let refusal = with(&nested, &"&b;".repeat(10)).unwrap_err();
    assert!(refusal.to_string().contains("might stand for over"));
    let elements = format!("<!ENTITY a '{}'>", "<a/>".repeat(31));
    let refusal = with(&elements, &"&a;".repeat(5000)).unwrap_err();
    assert!(refusal.to_string().ends_with("make over 10000 nodes"));
    let deep = format!("<!ENTITY a '{}'>", "<b>".repeat(10_000));
    assert!(
        with(&deep, "&a;")
            .unwrap_err()
            .to_string()
            .contains("nest over 32")
    );
}

#[test]
fn the_first_qualifier_in_androids_order_decides() {
    // The winner stands first. `values` itself is among the losers, if it is not the winner.
    for folders in [
        "v26 v21 v29",
        "- v29 fr zh-rCN en-rGB en-rXA b+en+Dsrt fil mcc310 ldrtl sw600dp w720dp large small",
        "- land night television round widecg highdr notouch qwerty keyshidden dpad 1024x600",
        "en port-hdpi-v28",
        "en-rUS en en-rGB",
        "b+en+Latn ldltr",
        "sw360dp sw320dp-v28 w380dp",
        "normal long",
        "port notnight-v28",
        "notnight hdpi",
        "hdpi mdpi xhdpi nodpi v28",
        "mdpi ldpi xxxhdpi",
        "xhdpi mdpi xxhdpi",
        "anydpi 200dpi",
        "keyssoft keysexposed",
    ] {
        let mut names = Vec::from_iter(folders.split(' '));
        names.extend((names[0] != "-").then_some("-"));
        let file = |name| {
            let folder = format!("values-{name}").replace("--", "");
            values(&folder, &format!("<string name='a'>{name}</string>"))
        };
        let files = Vec::from_iter(names.iter().map(file));
        let chosen = pack("android:label='@string/a'>", &files).unwrap().label;
        assert_eq!(chosen, names[0], "{folders}");
    }
}

#[test]
fn a_flag_varies_by_the_version_but_not_by_the_screen() {
    let is_enabled = |folder| {
        let files = [
            values("values", "<bool name='on'>false</bool>"),
            values(folder, "<item type='bool' name='on'>true</item>"),
        ];
        pack("android:enabled='@bool/on'>", &files).unwrap().enabled
    };
    let folders = [
        "values-v26",
        "values-v28",
        "values-v29",
        "values-port",
        "values-what",
    ];
    assert_eq!(folders.map(is_enabled), [true, true, false, false, false]);
}

#[test]
fn an_icon_is_a_bitmap_if_there_is_one_and_any_resource_has_an_id() {
    let file = |path: &str| (path.into(), "<a/>".into());
    let files = [
        file("mipmap-anydpi-v26/i.xml"),
        file("mipmap-hdpi/i.png"),
        file("mipmap-xxhdpi/i.png"),
        file("xml/paths.xml"),
        values("values", "<drawable name='alias'>@mipmap/i</drawable>"),
    ];
    let application = "android:icon='@drawable/alias'>\
        <meta-data android:name='p' android:resource='@xml/paths' android:value='loses'/>";
    let info = pack(application, &files).unwrap();
    assert_eq!(info.icon.as_deref(), Some("res/mipmap-hdpi/i.png"));
    assert_eq!(info.meta_data.get_int("p").map(|id| id >> 24), Some(0x7f));
}
