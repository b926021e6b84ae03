//! Checks that the library is whole. The VM links lazily, so a missing method would show only when
//! an app runs into it. With this check, a JDK that needs something new fails the build instead.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};

use crate::classes::{self, Class, Files, Member};
use crate::names::Names;
use crate::var_handles;

type Classes<'a> = BTreeMap<&'a str, Class>;

/// Fails if a class uses something that is neither among `files` nor known to be `absent`.
pub fn check(files: &Files, absent: &Names) -> Result<()> {
    let classes = classes::parse_all(files)?;
    let mut missing = BTreeMap::<String, BTreeSet<&str>>::new();
    for (&user, class) in &classes {
        for used in &class.used_classes {
            if let Some(used) = element_class(used)
                && !classes.contains_key(used)
                && !absent.has(used)
            {
                missing.entry(used.into()).or_default().insert(user);
            }
        }
        for (owner, member) in &class.used_members {
            let name = format!("{owner}.{}", member.name);
            if !resolves(&classes, owner, member)
                && !var_handles::is_call(owner, member)
                && !absent.has(&name)
            {
                let name = format!("{name} {}", member.descriptor);
                missing.entry(name).or_default().insert(user);
            }
        }
    }
    let lines = missing.iter().map(|(name, users)| {
        let users: Vec<_> = users.iter().copied().take(3).collect();
        format!("\n  {name}, for {}", users.join(", "))
    });
    ensure!(
        missing.is_empty(),
        "the core library lacks these, and absent.txt does not name them:{}",
        lines.collect::<String>()
    );
    Ok(())
}

/// The class itself, or that of an array's elements, unless those are primitives.
fn element_class(name: &str) -> Option<&str> {
    if !name.starts_with('[') {
        return Some(name);
    }
    let element = name.trim_start_matches('[');
    element.strip_prefix('L')?.strip_suffix(';')
}

/// A class that is missing as a whole is reported as such, and not again for each member.
fn resolves(classes: &Classes, owner: &str, member: &Member) -> bool {
    let Some(class) = classes.get(owner) else {
        return true;
    };
    let inherits = |supertype: &String| resolves(classes, supertype, member);
    class.members.contains(member)
        || member.name != "<init>" && class.supertypes.iter().any(inherits)
}
