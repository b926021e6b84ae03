//! Hashes the code that decides what becomes of the library's sources, as it is compiled in. A
//! tool that was built before an edit then cannot pass its work off as the newer code's.

use std::hash::{DefaultHasher, Hash, Hasher};

const TOOLS: [&str; 5] = [
    "src",
    "../dexer/src",
    "../packer/src/zip.rs",
    "../../userspace/java/dex/src",
    "../../Cargo.lock",
];

fn main() -> std::io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for path in TOOLS {
        println!("cargo::rerun-if-changed={path}");
        for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
            let path = entry?.into_path();
            if path.is_file() {
                std::fs::read(path)?.hash(&mut hasher);
            }
        }
    }
    println!("cargo::rustc-env=TOOLS_HASH={:016x}", hasher.finish());
    Ok(())
}
