//! Makes a new project from the files in `template/`.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Project;
use crate::files;

const FILES: [(&str, &str); 7] = [
    (
        ".cargo/config.toml",
        include_str!("../../template/config.toml"),
    ),
    (".gitignore", "/target\n"),
    (
        "AndroidManifest.xml",
        include_str!("../../template/AndroidManifest.xml"),
    ),
    ("Cargo.toml", include_str!("../../template/project.toml")),
    ("build.rs", "fn main() {\n    sdk_build::build();\n}\n"),
    (
        "res/drawable/icon.xml",
        include_str!("../../template/icon.xml"),
    ),
    ("src/main.rs", include_str!("../../template/main.rs")),
];

/// Makes an app in `folder`, whose name gives its label and, unless there is one, its package.
/// `sdk` is [`Installation::sdk`](crate::installation::Installation::sdk).
pub fn create(folder: &Path, package: Option<&str>, sdk: &Path) -> Result<Project> {
    let is_free = !folder.exists() || files::list(folder).is_ok_and(|all| all.is_empty());
    ensure!(
        is_free,
        "{} exists already, and is not an empty folder",
        folder.display()
    );
    let absolute = std::path::absolute(folder)?;
    let name = absolute.file_name().and_then(|name| name.to_str());
    let name = name.context("the app's name must be text")?;
    let word = identifier(name);
    let package = package.map_or(format!("org.example.{word}"), String::from);
    let is_part = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphabetic())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    ensure!(
        package.contains('.') && package.split('.').all(is_part),
        "{package:?} is no package name; one looks like org.example.hello"
    );
    // JSON's strings are TOML's too.
    let path = |part| serde_json::to_string(&sdk.join(part));
    let values = [
        ("PACKAGE", package),
        ("LABEL", label(name)),
        // With the ending, no name can clash with a keyword or with a crate of the SDK.
        ("CRATE", format!("{word}_app")),
        ("SDK", path("userspace/libs/sdk")?),
        ("BUILD", path("tools/sdk_build")?),
    ];
    for (path, template) in FILES {
        files::update(&folder.join(path), fill(template, &values).as_bytes())?;
    }
    Ok(Project { folder: absolute })
}

/// Replaces each `$NAME`, and looks no further into what it has put there.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let mut parts = template.split('$');
    let mut text = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (name, value) = values
            .iter()
            .find(|(start, _)| part.starts_with(start))
            .expect("it is known");
        text += &format!("{value}{}", &part[name.len()..]);
    }
    text
}

/// `My first app!` gives `my_first_app`.
fn identifier(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let word = Vec::from_iter(words).join("_").to_lowercase();
    let starts_well = word.starts_with(|first: char| first.is_ascii_alphabetic());
    if starts_well {
        word
    } else {
        format!("app{word}")
    }
}

/// The name with a capital, as the value of an attribute.
fn label(name: &str) -> String {
    let mut letters = name.chars().filter(|c| !c.is_control());
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let escape = |letter| match letter {
        '&' | '<' | '"' => format!("&#{};", letter as u32),
        '\\' | '@' | '?' => format!("\\{letter}"),
        _ => letter.into(),
    };
    first.chain(letters).map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::TempDir;

    #[test]
    fn any_name_gives_a_manifest_with_that_label() {
        let scratch = TempDir::new().unwrap();
        for (name, package, label) in [
            ("hello", "org.example.hello", "Hello"),
            (
                "Tom & \"Jerry\" <$SDK>",
                "org.example.tom_jerry_sdk",
                "Tom & \"Jerry\" <$SDK>",
            ),
            ("2048", "org.example.app2048", "2048"),
            ("@home?", "org.example.home", "@home?"),
            ("时钟", "org.example.app", "时钟"),
        ] {
            let project = create(&scratch.path().join(name), None, Path::new("/sdk")).unwrap();
            let packed = packer::pack(&project.folder.join(apk::MANIFEST), None).unwrap();
            let parsed = apk::Apk::open(&packed.bytes[..])
                .unwrap()
                .parse_package()
                .unwrap();
            assert_eq!(
                (&*packed.package, &*parsed.info.application.label),
                (package, label)
            );
            assert_eq!(packed.warnings, [""; 0]);
        }
    }

    #[test]
    fn nothing_is_overwritten_and_a_refusal_leaves_nothing() {
        let scratch = TempDir::new().unwrap();
        let (folder, sdk) = (scratch.path().join("hello"), Path::new("/sdk"));
        assert!(create(&folder, Some("no package"), sdk).is_err() && !folder.exists());
        files::update(&folder.join("build.rs"), b"mine").unwrap();
        assert!(
            create(&folder, None, sdk)
                .unwrap_err()
                .to_string()
                .contains("exists already")
        );
        assert_eq!(files::read(&folder.join("build.rs")).unwrap(), b"mine");
    }
}
