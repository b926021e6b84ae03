//! Every intent filter, under each key by which Android would look it up.
//! Android: `IntentResolver.dump`.

use super::{Dump, id};
use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};
use apk::Kind;
use content::{ComponentName, IntentFilter};
use core::fmt::{self, Write};
use parcel::{Error, Result};

type Keys = fn(&IntentFilter) -> Vec<&str>;

/// The title of each of Android's indexes, and the keys that a filter has in it.
const INDEXES: [(&str, Keys); 6] = [
    ("Full MIME Types", |filter| {
        all(&filter.types, |kind| {
            kind.contains('/') && !kind.ends_with("/*")
        })
    }),
    ("Base MIME Types", |filter| base_types(filter, false)),
    ("Wild MIME Types", |filter| base_types(filter, true)),
    ("Schemes", |filter| all(&filter.schemes, |_| true)),
    ("Non-Data Actions", |filter| {
        all(&filter.actions, |_| {
            filter.types.is_empty() && filter.schemes.is_empty()
        })
    }),
    ("MIME Typed Actions", |filter| {
        all(&filter.actions, |_| !filter.types.is_empty())
    }),
];

fn all(keys: &[String], is_wanted: impl Fn(&str) -> bool) -> Vec<&str> {
    let keys = keys.iter().map(String::as_str);
    keys.filter(|key| is_wanted(key)).collect()
}

/// The `image` of each `image/png`, or else of each `image/*`.
fn base_types(filter: &IntentFilter, is_wild: bool) -> Vec<&str> {
    let types = filter.types.iter();
    let parts = types.map(|kind| kind.split_once('/').unwrap_or((kind, "*")));
    let wanted = parts.filter(|(_, subtype)| (*subtype == "*") == is_wild);
    wanted.map(|(base, _)| base).collect()
}

/// The table that a word after `resolvers` names.
pub fn kind(word: &str) -> Result<Kind> {
    match word {
        "a" | "activity" => Ok(Kind::Activity),
        "r" | "receiver" => Ok(Kind::Receiver),
        "s" | "service" => Ok(Kind::Service),
        "c" | "content" => Ok(Kind::Provider),
        _ => Err(Error::IllegalArgument(format!(
            "Error: unknown resolver table type: {word}"
        ))),
    }
}

pub fn tables(dump: &Dump, out: &mut String) -> fmt::Result {
    let kinds = [
        Kind::Activity,
        Kind::Receiver,
        Kind::Service,
        Kind::Provider,
    ];
    let is_wanted = |kind: &Kind| dump.kinds.is_empty() || dump.kinds.contains(kind);
    for kind in kinds.into_iter().filter(is_wanted) {
        let mut filters = Vec::new();
        let components = dump.chosen().flat_map(|it| &it.manifest.components);
        for component in components.filter(|it| it.declared.kind() == kind) {
            let name = &component.declared.info().name;
            filters.extend(component.filters.iter().map(|entry| (name, &entry.filter)));
        }
        let mut title = Some(format!("{kind:?} Resolver Table:\n"));
        for (index, keys) in INDEXES {
            let mut by_key = BTreeMap::<_, Vec<_>>::new();
            for &(name, filter) in &filters {
                for key in keys(filter) {
                    by_key.entry(key).or_default().push((name, filter));
                }
            }
            if !by_key.is_empty() {
                out.extend((!out.is_empty()).then_some('\n'));
                out.extend(title.take());
                writeln!(out, "  {index}:")?;
            }
            for (key, filters) in by_key {
                writeln!(out, "      {key}:")?;
                for (name, filter) in filters {
                    entry(dump, out, name, filter)?;
                }
            }
        }
    }
    Ok(())
}

fn entry(
    dump: &Dump,
    out: &mut String,
    name: &ComponentName,
    filter: &IntentFilter,
) -> fmt::Result {
    write!(out, "        {} {name}", id(name))?;
    if dump.shows_filters {
        let own_id = id(format_args!("{name}{filter}"));
        return write!(out, " filter {own_id}\n{filter:10}");
    }
    writeln!(out)
}
