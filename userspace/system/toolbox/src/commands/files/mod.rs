//! The commands that list and change files.

pub mod change;
pub mod copy;
pub mod find;
pub mod ls;

use crate::failure::{About, Outcome};
use crate::input::go_on;
use alloc::{format, string::String};
use sys::fs::{Metadata, Step, Walk};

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

/// Does `work` at each name that a walk from `top` comes to. A failure is reported at once, and the
/// walk goes on.
pub fn for_each_name(top: &str, mut work: impl FnMut(&mut Walk) -> Outcome) -> Outcome {
    let (mut walk, mut outcome) = (Walk::new(top).about(top)?, Ok(()));
    while let Some(step) = walk.step().about(walk.path())? {
        if step == Step::Name {
            go_on(&mut outcome, work(&mut walk))?;
        }
    }
    outcome
}

/// Visits `top` and all below it, each folder before its contents. Links are not followed. `visit`
/// is told what it has come to, and answers whether to go into a folder.
pub fn walk(top: &str, mut visit: impl FnMut(&Walk, &Metadata) -> Outcome<bool>) -> Outcome {
    for_each_name(top, |at| {
        let found = at.place().symlink_metadata().about(at.path())?;
        if visit(at, &found)? && found.is_dir() {
            at.enter().about(at.path())?;
        }
        Ok(())
    })
}
