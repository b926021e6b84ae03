//! The commands that list and change files.

pub mod change;
pub mod find;
pub mod ls;

use crate::failure::{About, Outcome};
use crate::input::for_each;
use alloc::{format, string::String};
use sys::fs::{self, Metadata};

/// The name at the end of a path.
pub fn last_part(path: &str) -> &str {
    path.rsplit('/')
        .find(|part| !part.is_empty())
        .unwrap_or(path)
}

/// The path of `name` in `folder`.
pub fn join(folder: &str, name: &str) -> String {
    format!("{}/{name}", folder.trim_end_matches('/'))
}

/// Takes a path, what it is, and how far below the top. It answers whether to go into a folder.
type Visit<'a> = &'a mut dyn FnMut(&str, &Metadata, usize) -> Outcome<bool>;

/// Visits `top` and all below it, each folder before its contents. Links are not followed.
pub fn walk(top: &str, visit: Visit) -> Outcome {
    fn descend(path: &str, depth: usize, visit: Visit) -> Outcome {
        let found = fs::symlink_metadata(path).about(path)?;
        if !visit(path, &found, depth)? || !found.is_dir() {
            return Ok(());
        }
        for_each(fs::read_dir(path).about(path)?, |name| {
            descend(&join(path, &name), depth + 1, visit)
        })
    }
    descend(top, 0, visit)
}
