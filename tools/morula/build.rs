//! Gives an installed tool its own copy of Morula's sources.
//!
//! `cargo install --git` compiles in a checkout of cargo's own, which cargo may delete later. Only
//! then are the sources packed into the tool. In any other checkout the tool uses them in place.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Cargo leaves this file in each checkout that it makes.
const MARK: &str = ".cargo-ok";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let tool = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = tool.ancestors().nth(2).ok_or("this is not tools/morula")?;
    let (mut paths, mut hasher, mut rows) = (Vec::new(), DefaultHasher::new(), String::new());
    if root.join(MARK).exists() {
        collect(root, &mut paths)?;
        paths.retain(|path| *path != root.join(MARK));
        paths.sort();
    }
    for path in &paths {
        let (name, mode) = (
            path.strip_prefix(root)?,
            path.metadata()?.permissions().mode(),
        );
        (name, fs::read(path)?).hash(&mut hasher);
        writeln!(rows, "({name:?}, {mode}, include_bytes!({path:?})),")?;
    }
    let hash = format!("{:016x}", hasher.finish());
    let code = format!(
        "const SOURCES_HASH: &str = {hash:?};\nconst SOURCES: &[(&str, u32, &[u8])] = &[{rows}];"
    );
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("sources.rs"),
        code,
    )?)
}

fn collect(folder: &Path, paths: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_file() {
            paths.push(path);
        } else if path.is_dir() && !path.ends_with(".git") && !path.ends_with("target") {
            collect(&path, paths)?;
        }
    }
    Ok(())
}
