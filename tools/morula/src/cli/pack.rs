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
    if output.canonicalize().ok() == manifest.canonicalize().ok() {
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
