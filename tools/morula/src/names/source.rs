//! The checkout's source files, as text to search and to quote.

use std::path::Path;

use anyhow::Result;

/// The most lines of a function that a page shows.
const MAX_LINES: usize = 70;

/// The files under `folder` that have one of these endings, but for tests. Each comes as its path
/// from `root`, and its text.
pub fn files(root: &Path, folder: &str, endings: &[&str]) -> Result<Vec<(String, String)>> {
    let (mut found, mut folders) = (Vec::new(), vec![root.join(folder)]);
    while let Some(folder) = folders.pop() {
        for path in crate::files::list(&folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let ending = name.rsplit_once('.').map(|(_, ending)| ending);
            if name.starts_with('.') || name == "tests" || name == "target" {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if ending.is_some_and(|ending| endings.contains(&ending)) {
                let text = String::from_utf8_lossy(&crate::files::read(&path)?).into();
                found.push((path.strip_prefix(root)?.to_string_lossy().into(), text));
            }
        }
    }
    found.sort();
    Ok(found)
}

/// The item that begins at `lines[start]`, without its indent. It leans on rustfmt, which closes
/// a function at the indent that it opened it.
pub fn excerpt(lines: &[&str], start: usize) -> String {
    let indent = lines[start].len() - lines[start].trim_start().len();
    let mut kept = Vec::new();
    for line in &lines[start..] {
        if kept.len() == MAX_LINES {
            kept.push("    …");
            break;
        }
        let line = line.get(indent..).unwrap_or_default();
        kept.push(line);
        if !line.starts_with(' ') && line.ends_with(['}', ';']) {
            break;
        }
    }
    kept.join("\n")
}
