//! What `res/` defines, and the table of what is used. Android: aapt2's `ResourceTable`.

use std::collections::BTreeMap;

use anyhow::Result;
use apk::chunk::Value;

use crate::Sources;
use crate::text::{self, Node};

/// The top byte of the id of an app's own resource.
pub const APP_PACKAGE_ID: u32 = 0x7f;

/// The folders' endings for a picture, the best for this screen first. `anydpi` comes last, as
/// it mostly holds adaptive icons, which are not drawn.
const DENSITIES: &[&str] = &[
    "", "xhdpi", "xxhdpi", "hdpi", "xxxhdpi", "mdpi", "nodpi", "ldpi", "anydpi",
];

/// A resource's type and name.
pub type Key = (String, String);

/// Where a resource comes from.
#[derive(Clone)]
pub enum Definition {
    /// An element of a file in `res/values/`.
    Element(Node),
    /// A picture, by its path.
    File(String),
}

/// The entries of one type, in the order of their ids.
pub struct Type {
    pub name: String,
    pub entries: Vec<(String, Entry)>,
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
    definitions: BTreeMap<Key, Definition>,
    ids: BTreeMap<Key, u32>,
    /// Those that have an id, and are still to be compiled.
    pub pending: Vec<(u32, Definition)>,
    pub types: Vec<Type>,
}

impl Resources {
    pub fn read(sources: &Sources) -> Result<Self> {
        let mut resources = Self::default();
        let mut pictures = Vec::new();
        for (path, bytes) in &sources.files {
            let ["res", folder, file] = path.split('/').collect::<Vec<_>>()[..] else {
                continue;
            };
            let mut qualifiers = folder.split('-');
            let kind = qualifiers.next().unwrap_or_default();
            if folder == "values" && file.ends_with(".xml") {
                resources.define_values(text::parse(&sources.path_of(path), bytes)?)?;
            } else if kind == "drawable" || kind == "mipmap" {
                let density = qualifiers.next().unwrap_or_default();
                let rank = DENSITIES.iter().position(|own| *own == density);
                let name = file.split('.').next().unwrap_or_default();
                pictures.push((rank.unwrap_or(DENSITIES.len()), kind, name, path));
            }
        }
        pictures.sort();
        for (_, kind, name, path) in pictures {
            let definition = resources.definitions.entry((kind.into(), name.into()));
            definition.or_insert(Definition::File(path.clone()));
        }
        Ok(resources)
    }

    fn define_values(&mut self, root: Node) -> Result<()> {
        for node in root.children {
            let Some(name) = node.plain("name").map(String::from) else {
                continue;
            };
            // `<string product="tablet">` is for another kind of device.
            let product = node.plain("product");
            if ["string", "bool", "integer", "color", "style"].contains(&node.name.as_str())
                && product.is_none_or(|product| product == "default")
            {
                let (key, place) = ((node.name.clone(), name), node.place.clone());
                let twice = format!("@{}/{} is defined twice", key.0, key.1);
                let earlier = self.definitions.insert(key, Definition::Element(node));
                if earlier.is_some() {
                    return Err(place.error(twice));
                }
            }
        }
        Ok(())
    }

    /// The id of a resource, which from now on is part of the table.
    pub fn id(&mut self, kind: &str, name: &str) -> Option<u32> {
        let key = (kind.to_string(), name.to_string());
        if let Some(&id) = self.ids.get(&key) {
            return Some(id);
        }
        let definition = self.definitions.get(&key)?.clone();
        let known = self.types.iter().position(|known| known.name == kind);
        let index = known.unwrap_or_else(|| {
            let (name, entries) = (kind.into(), Vec::new());
            self.types.push(Type { name, entries });
            self.types.len() - 1
        });
        let entries = &mut self.types[index].entries;
        let entry = u16::try_from(entries.len()).ok()?;
        let id = APP_PACKAGE_ID << 24 | (index as u32 + 1) << 16 | u32::from(entry);
        entries.push((name.into(), Entry::Value(Value::Null)));
        self.ids.insert(key, id);
        self.pending.push((id, definition));
        Some(id)
    }

    pub fn set(&mut self, id: u32, entry: Entry) {
        let own = &mut self.types[(id >> 16 & 0xff) as usize - 1];
        own.entries[(id & 0xffff) as usize].1 = entry;
    }
}
