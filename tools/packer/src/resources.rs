//! What `res/` defines, and the table of what is used. Android: aapt2's `ResourceTable`.

use std::collections::BTreeMap;

use anyhow::{Error, Result};
use apk::chunk::Value;
use apk::configuration::Configuration;

use crate::text::{self, Node};
use crate::{Sources, qualifiers};

/// The top byte of the id of an app's own resource.
pub const APP_PACKAGE_ID: u32 = 0x7f;

/// The elements of `res/values` whose tag is their type.
const TYPES: [&str; 10] = [
    "array", "bool", "color", "dimen", "drawable", "fraction", "integer", "plurals", "string",
    "style",
];

/// A resource's type and name.
pub type Key = (String, String);

/// What one resource is, in each configuration that has it.
pub type Variants<T> = BTreeMap<Configuration, T>;

/// Where a resource comes from.
#[derive(Clone)]
pub enum Definition {
    /// An element of a file in `res/values/`.
    Element(Node),
    /// A picture, by its path.
    Picture(String),
    /// Any other file. Nothing reads those yet, so only the id is kept, for a `<meta-data>`.
    Other,
}

/// The entries of one type, in the order of their ids.
pub struct Type {
    pub name: String,
    pub entries: Vec<(String, Variants<Entry>)>,
}

pub enum Entry {
    Value(Value),
    Style {
        parent: u32,
        items: BTreeMap<u32, Value>,
    },
}

#[derive(Default)]
pub struct Resources {
    definitions: BTreeMap<Key, Variants<Definition>>,
    ids: BTreeMap<Key, u32>,
    /// Those that have an id, and are still to be compiled.
    pub pending: Vec<(u32, Variants<Definition>)>,
    pub types: Vec<Type>,
}

/// A fault in a qualified folder, such as a translation's, gets only a warning: the app can do
/// with the default.
pub fn leave_out(error: Error, meant_for: Configuration, warnings: &mut Vec<String>) -> Result<()> {
    if meant_for == Configuration::ANY {
        return Err(error);
    }
    warnings.push(format!("{error:#}; it is left out"));
    Ok(())
}

impl Resources {
    pub fn read(sources: &Sources, warnings: &mut Vec<String>) -> Result<Self> {
        let mut resources = Self::default();
        for (path, bytes) in &sources.files {
            let ["res", folder, file] = path.split('/').collect::<Vec<_>>()[..] else {
                continue;
            };
            let (mut words, shown) = (folder.split('-'), sources.path_of(path));
            let kind = words.next().unwrap_or_default();
            let configuration = match qualifiers::parse(words) {
                Ok(configuration) => configuration,
                Err(word) => {
                    let why = format!("{word:?} is no qualifier of Android 9");
                    warnings.push(format!("{}: it is left out, since {why}", shown.display()));
                    continue;
                }
            };
            let definition = match kind {
                "values" if file.ends_with(".xml") => {
                    text::parse(&shown, bytes)
                        .and_then(|root| resources.define_values(root, configuration, warnings))
                        .or_else(|error| leave_out(error, configuration, warnings))?;
                    continue;
                }
                "drawable" | "mipmap" => Definition::Picture(path.clone()),
                _ => Definition::Other,
            };
            let name = file.split('.').next().unwrap_or_default();
            let variants = resources.definitions.entry((kind.into(), name.into()));
            variants
                .or_default()
                .entry(configuration)
                .or_insert(definition);
        }
        Ok(resources)
    }

    fn define_values(
        &mut self,
        root: Node,
        configuration: Configuration,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        for node in root.children {
            let kind = match node.name.as_str() {
                "item" => node.plain("type"),
                "string-array" | "integer-array" => Some("array"),
                tag => TYPES.contains(&tag).then_some(tag),
            };
            // `<string product="tablet">` is for another kind of device.
            let is_ours = node.plain("product").is_none_or(|it| it == "default");
            let Some((kind, name)) = kind.zip(node.plain("name")).filter(|_| is_ours) else {
                continue;
            };
            let variants = self.definitions.entry((kind.into(), name.into()));
            let variants = variants.or_default();
            if variants.contains_key(&configuration) && kind != "id" {
                let error = node.place.error(format!("@{kind}/{name} is defined twice"));
                leave_out(error, configuration, warnings)?;
                continue;
            }
            variants.insert(configuration, Definition::Element(node));
        }
        Ok(())
    }

    /// The id of a resource, which from now on is part of the table.
    pub fn id(&mut self, kind: &str, name: &str) -> Option<u32> {
        let key = (kind.to_string(), name.to_string());
        if let Some(&id) = self.ids.get(&key) {
            return Some(id);
        }
        let variants = self.definitions.get(&key)?.clone();
        let known = self.types.iter().position(|known| known.name == kind);
        let index = known.unwrap_or_else(|| {
            let (name, entries) = (kind.into(), Vec::new());
            self.types.push(Type { name, entries });
            self.types.len() - 1
        });
        let entries = &mut self.types[index].entries;
        let entry = u16::try_from(entries.len()).ok()?;
        let id = APP_PACKAGE_ID << 24 | (index as u32 + 1) << 16 | u32::from(entry);
        entries.push((name.into(), Variants::new()));
        self.ids.insert(key, id);
        self.pending.push((id, variants));
        Some(id)
    }

    pub fn set(&mut self, id: u32, configuration: Configuration, entry: Entry) {
        let own = &mut self.types[(id >> 16 & 0xff) as usize - 1];
        own.entries[(id & 0xffff) as usize]
            .1
            .insert(configuration, entry);
    }
}
