//! `morula pack`, which makes an APK.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use lexopt::Arg::{Long, Short, Value};
use lexopt::Parser;
use morula::files;
use morula::image::Images;
use morula::installation::Installation;
use morula::pack::{Sources, is_apk, replace_code};
use morula::workspace::Profile;

use super::{Command, unexpected, value};

pub const PACK: Command = Command {
    name: "pack",
    summary: "Make an APK from a manifest, the res/ and assets/ beside it, and a library",
    help: "\
morula pack (MANIFEST | APP.apk) (--lib FILE | --lab) [OPTION...]

  --lib FILE                the app's code, which becomes lib/arm64-v8a/libmain.so
  --lab                     use Lab's code, which stands in for any component
  --package NAME            the package's name, for a manifest that leaves it to Gradle
  --placeholder NAME=VALUE  what ${NAME} stands for in the manifest
  -o OUT.apk                where the APK goes (default: PACKAGE.apk)

A built APK keeps its manifest, resources and assets, and loses its code.",
    run: pack,
};

fn pack(mut parser: Parser) -> Result<()> {
    let [mut manifest, mut library, mut output]: [Option<PathBuf>; 3] = Default::default();
    let (mut lab, mut package) = (false, None);
    let mut placeholders = BTreeMap::new();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("lab") => lab = true,
            Long("lib") => library = Some(parser.value()?.into()),
            Long("package") => package = Some(value(&mut parser, "--package")?),
            Long("placeholder") => {
                let pair: String = value(&mut parser, "--placeholder")?;
                let (name, text) = pair
                    .split_once('=')
                    .context("--placeholder takes NAME=VALUE")?;
                placeholders.insert(name.into(), text.into());
            }
            Short('o') | Long("output") => output = Some(parser.value()?.into()),
            Value(path) if manifest.is_none() => manifest = Some(path.into()),
            other => return Err(unexpected(other)),
        }
    }
    let mut manifest =
        manifest.context("name the AndroidManifest.xml or the APK to pack; try --help")?;
    if manifest.is_dir() {
        manifest.push(apk::MANIFEST);
    }
    let mut sources = Sources::read(&manifest)?;
    let is_built = is_apk(&sources.manifest);
    if is_built && (package.is_some() || !placeholders.is_empty()) {
        bail!("--package and --placeholder cannot change an APK that is built already");
    }
    (sources.package, sources.placeholders) = (package, placeholders);
    let library = match (library, lab) {
        (Some(path), false) => files::read(&path)?,
        (None, true) => images()?.lab_library()?,
        _ => bail!("give either --lib FILE or --lab"),
    };
    let packed = if is_built {
        replace_code(&manifest, &sources.manifest, &library)?
    } else {
        sources.pack(Some(&library))?
    };
    for warning in &packed.warnings {
        eprintln!("warning: {warning}");
    }
    let output = output.unwrap_or_else(|| format!("{}.apk", packed.package).into());
    // A pipe has no path, and nor has a file that is yet to be written.
    if let (Ok(output), Ok(input)) = (output.canonicalize(), manifest.canonicalize())
        && output == input
    {
        bail!(
            "{} would be overwritten; name another file with -o",
            output.display()
        );
    }
    files::update(&output, &packed.bytes)?;
    println!("Packed {} into {}", packed.package, output.display());
    Ok(())
}

/// The images, built if they are not there yet.
fn images() -> Result<Images> {
    let installation = Installation::find()?;
    let images = installation.images()?;
    if images.rootfs().exists() {
        Ok(images)
    } else {
        installation.build_rootfs(Profile::default(), super::variables::java(None)?)
    }
}

#[test]
fn it_packs_from_a_pipe_and_from_an_apk_but_never_over_its_input() -> Result<()> {
    use std::{fs, io::Write, os::fd::AsRawFd};

    let folder = std::env::temp_dir().join(format!("morula-pack-{}", std::process::id()));
    let path = |name| folder.join(name).display().to_string();
    let released = fs::read("../../tests/fixtures/abi-1.apk")?;
    let library = apk::Apk::open(released.as_slice())?.read(apk::LIBRARY)?;
    files::update(path("lib.so").as_ref(), &library)?;
    let run = |input: &str, output| {
        pack(Parser::from_args([
            input,
            "--lib",
            &path("lib.so"),
            "-o",
            &path(output),
        ]))
    };

    let manifest = "<manifest package='org.example'/>";
    let (reader, mut writer) = std::io::pipe()?;
    writer.write_all(manifest.as_bytes())?;
    drop(writer);
    run(&format!("/dev/fd/{}", reader.as_raw_fd()), "piped.apk")?;
    let refusal = run(&path("piped.apk"), "piped.apk").unwrap_err();
    assert!(refusal.to_string().contains("would be overwritten"));

    let built = Sources::from_text(manifest).with_file("assets/plugin.dex", "kept");
    fs::write(path("built.apk"), built.pack(None)?.bytes)?;
    run(&path("built.apk"), "out.apk")?;
    let bytes = fs::read(path("out.apk"))?;
    let repacked = apk::Apk::open(bytes.as_slice())?;
    assert_eq!(repacked.read("assets/plugin.dex")?, b"kept");
    assert_eq!(repacked.read(apk::LIBRARY)?, library);
    Ok(fs::remove_dir_all(&folder)?)
}
