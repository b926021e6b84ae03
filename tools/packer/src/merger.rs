//! What Gradle does to a manifest before aapt2 sees it. Android: the manifest merger.
//!
//! There are no libraries' manifests to merge with here. So what is left of its work is to take
//! out what the `tools:` markers remove, and to fill in the `${placeholders}`.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::text::{Attribute, Node};

const TOOLS_NAMESPACE: &str = "http://schemas.android.com/tools";

pub struct Merger<'a> {
    pub placeholders: BTreeMap<String, String>,
    pub warnings: &'a mut Vec<String>,
}

impl Merger<'_> {
    /// Applies the markers and placeholders of an element, and of all inside it.
    pub fn apply(&mut self, node: &mut Node) -> Result<()> {
        let removed = listed(node, "remove");
        for own in node
            .attributes
            .extract_if(.., |own| removed.contains(&own.name))
        {
            let (place, name) = (own.place, own.name);
            let why = "is left out, as tools:remove says; to keep it, use tools:replace";
            self.warnings.push(format!("{place}: android:{name} {why}"));
        }
        for name in listed(node, "replace") {
            if !node.attributes.iter().any(|own| own.name == name) {
                let why = format!("tools:replace names {name}, but gives it no new value");
                self.warnings.push(format!("{}: {why}", node.place));
            }
        }
        node.attributes
            .retain(|own| own.namespace.as_deref() != Some(TOOLS_NAMESPACE));
        for attribute in &mut node.attributes {
            attribute.value = self.expand(attribute);
        }
        for mut child in std::mem::take(&mut node.children) {
            if !is_removed(&child)? {
                self.apply(&mut child)?;
                node.children.push(child);
            }
        }
        Ok(())
    }

    /// A placeholder that has no value stays as it is written.
    fn expand(&mut self, attribute: &Attribute) -> String {
        let (mut done, mut rest) = (String::new(), attribute.value.as_str());
        while let Some((before, after)) = rest.split_once("${")
            && let Some((name, after)) = after.split_once('}')
        {
            let value = self.placeholders.get(name).cloned().unwrap_or_else(|| {
                let advice = format!("give --placeholder {name}=VALUE");
                let place = &attribute.place;
                self.warnings
                    .push(format!("{place}: ${{{name}}} has no value; {advice}"));
                format!("${{{name}}}")
            });
            done = done + before + &value;
            rest = after;
        }
        done + rest
    }
}

fn marker<'a>(node: &'a Node, name: &str) -> Option<&'a Attribute> {
    let mut attributes = node.attributes.iter();
    attributes.find(|own| own.namespace.as_deref() == Some(TOOLS_NAMESPACE) && own.name == name)
}

/// The attributes that a marker lists, as in `android:icon, label`, without their prefixes.
fn listed(node: &Node, name: &str) -> Vec<String> {
    let list = marker(node, name).map_or("", |marker| &marker.value);
    let names = list
        .split(',')
        .filter_map(|name| name.trim().rsplit(':').next());
    names
        .filter(|name| !name.is_empty())
        .map(String::from)
        .collect()
}

/// Such an element stands only to keep a library's out, and is left out with it.
fn is_removed(node: &Node) -> Result<bool> {
    let Some(Attribute { value, place, .. }) = marker(node, "node") else {
        return Ok(false);
    };
    match value.trim().replace('-', "").to_ascii_lowercase().as_str() {
        "remove" | "removeall" => Ok(true),
        "merge" | "mergeonlyattributes" | "replace" | "strict" => Ok(false),
        _ => {
            let known = "merge, mergeOnlyAttributes, remove, removeAll, replace, strict";
            Err(place.error(format!(
                "tools:node is {value:?}, but must be one of {known}"
            )))
        }
    }
}
