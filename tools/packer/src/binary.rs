//! Writes binary XML and the resource table, whose layouts the `apk` crate describes.
//! Android: aapt2's `XmlFlattener` and `TableFlattener`.

use std::collections::{BTreeMap, BTreeSet};

use apk::attr;
use apk::chunk::{NO_INDEX, Value, kind, value_type};
use apk::configuration::Configuration;
use apk::xml::{Element, Name};

use crate::resources::{APP_PACKAGE_ID, Entry, Type};
use crate::text::ANDROID_NAMESPACE;

/// Little-endian bytes under construction.
#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend(bytes);
        self
    }

    pub fn u16s(&mut self, numbers: &[u16]) -> &mut Self {
        self.0.extend(numbers.iter().flat_map(|n| n.to_le_bytes()));
        self
    }

    pub fn u32s(&mut self, numbers: &[u32]) -> &mut Self {
        self.0.extend(numbers.iter().flat_map(|n| n.to_le_bytes()));
        self
    }

    /// Adds a chunk. `header` is what follows the eight bytes that every chunk starts with.
    fn chunk(&mut self, kind: u16, header: &[u32], body: &[u8]) -> &mut Self {
        let header_size = 8 + 4 * header.len();
        self.u16s(&[kind, header_size as u16]);
        self.u32s(&[(header_size + body.len()) as u32]);
        self.u32s(header).bytes(body)
    }

    /// Adds a `Res_value`.
    fn value(&mut self, value: &Value, strings: &mut StringPool) -> &mut Self {
        let (value_type, data) = match value {
            Value::Null => (value_type::REFERENCE, 0),
            Value::Reference(id) => (value_type::REFERENCE, *id),
            Value::String(text) => (value_type::STRING, strings.index(text)),
            Value::Float(number) => (value_type::FLOAT, number.to_bits()),
            Value::Int(number) => (value_type::INT_DEC, *number as u32),
            Value::Bool(flag) => (value_type::INT_BOOLEAN, u32::MAX * u32::from(*flag)),
            Value::Color(argb) => (value_type::INT_COLOR_ARGB8, *argb),
        };
        self.u16s(&[8]).bytes(&[0, value_type]).u32s(&[data])
    }
}

#[derive(Default)]
struct StringPool {
    strings: Vec<String>,
    indices: BTreeMap<String, u32>,
}

impl StringPool {
    /// Adds a string that no other use may share.
    fn push(&mut self, text: &str) -> u32 {
        self.strings.push(text.into());
        self.strings.len() as u32 - 1
    }

    fn index(&mut self, text: &str) -> u32 {
        let known = self.indices.get(text).copied();
        let index = known.unwrap_or_else(|| self.push(text));
        *self.indices.entry(text.into()).or_insert(index)
    }

    fn to_chunk(&self) -> Vec<u8> {
        const HEADER_SIZE: u32 = 28;
        let [mut offsets, mut data, mut chunk]: [Bytes; 3] = Default::default();
        for text in &self.strings {
            let units: Vec<u16> = text.encode_utf16().collect();
            offsets.u32s(&[data.0.len() as u32]);
            if units.len() >= 0x8000 {
                data.u16s(&[0x8000 | (units.len() >> 16) as u16]);
            }
            data.u16s(&[units.len() as u16]).u16s(&units).u16s(&[0]);
        }
        data.0.resize(data.0.len().next_multiple_of(4), 0);
        let count = self.strings.len() as u32;
        let header = [count, 0, 0, HEADER_SIZE + 4 * count, 0];
        chunk.chunk(kind::STRING_POOL, &header, &offsets.bytes(&data.0).0);
        chunk.0
    }
}

/// A whole XML file.
pub fn xml(root: &Element) -> Vec<u8> {
    // The names of attributes with ids come first in the pool, in step with the resource map.
    let mut used = BTreeSet::new();
    collect_ids(root, &mut used);
    let (mut strings, mut ids) = (StringPool::default(), Vec::new());
    for attribute in attr::ALL.iter().filter(|known| used.contains(&known.id)) {
        strings.push(attribute.name);
        ids.push(attribute.id);
    }
    let [mut namespace, mut nodes, mut map, mut body, mut file]: [Bytes; 5] = Default::default();
    namespace.u32s(&[strings.index("android"), strings.index(ANDROID_NAMESPACE)]);
    let place = [root.line, NO_INDEX];
    nodes.chunk(kind::XML_START_NAMESPACE, &place, &namespace.0);
    element(root, &ids, &mut strings, &mut nodes);
    nodes.chunk(kind::XML_END_NAMESPACE, &place, &namespace.0);

    body.bytes(&strings.to_chunk());
    body.chunk(kind::XML_RESOURCE_MAP, &[], &map.u32s(&ids).0);
    file.chunk(kind::XML, &[], &body.bytes(&nodes.0).0);
    file.0
}

fn collect_ids(element: &Element, ids: &mut BTreeSet<u32>) {
    for (name, _) in &element.attributes {
        if let Name::Id(id) = name {
            ids.insert(*id);
        }
    }
    for child in &element.children {
        collect_ids(child, ids);
    }
}

fn element(own: &Element, ids: &[u32], strings: &mut StringPool, out: &mut Bytes) {
    const ATTRIBUTE_SIZE: u16 = 20;
    let [mut start, mut end]: [Bytes; 2] = Default::default();
    end.u32s(&[NO_INDEX, strings.index(&own.name)]);
    let count = own.attributes.len() as u16;
    start.bytes(&end.0);
    start.u16s(&[ATTRIBUTE_SIZE, ATTRIBUTE_SIZE, count, 0, 0, 0]);
    // Android finds attributes only if they are sorted by id.
    let mut attributes: Vec<_> = own.attributes.iter().collect();
    attributes.sort_by_key(|(name, _)| name);
    for (name, value) in attributes {
        start.u32s(&match name {
            Name::Id(id) => {
                let index = ids.iter().position(|own| own == id).unwrap_or_default();
                [strings.index(ANDROID_NAMESPACE), index as u32]
            }
            Name::Plain(name) => [NO_INDEX, strings.index(name)],
        });
        let raw_text = match value {
            Value::String(text) => strings.index(text),
            _ => NO_INDEX,
        };
        start.u32s(&[raw_text]).value(value, strings);
    }
    out.chunk(kind::XML_START_ELEMENT, &[own.line, NO_INDEX], &start.0);
    for child in &own.children {
        element(child, ids, strings, out);
    }
    out.chunk(kind::XML_END_ELEMENT, &[own.line, NO_INDEX], &end.0);
}

/// `resources.arsc`, with one package.
pub fn table(package: &str, types: &[Type]) -> Vec<u8> {
    const PACKAGE_HEADER_SIZE: u32 = 288;
    let [mut values, mut type_names, mut keys]: [StringPool; 3] = Default::default();
    let [mut chunks, mut body, mut file]: [Bytes; 3] = Default::default();
    for own in types {
        let id = type_names.push(&own.name) + 1;
        // This lists what each entry varies by, which only a cache of values would need.
        let count = own.entries.len();
        chunks.chunk(
            kind::TABLE_TYPE_SPEC,
            &[id, count as u32],
            &vec![0; 4 * count],
        );
        let stated = own.entries.iter().flat_map(|(_, variants)| variants.keys());
        for configuration in BTreeSet::from_iter(stated) {
            chunks.bytes(&type_chunk(id, own, configuration, &mut keys, &mut values));
        }
    }
    let (type_names, keys) = (type_names.to_chunk(), keys.to_chunk());
    let mut name: Vec<u16> = package.encode_utf16().take(127).collect();
    name.resize(128, 0);
    let mut header = vec![APP_PACKAGE_ID];
    let word = |pair: &[u16]| u32::from(pair[0]) | u32::from(pair[1]) << 16;
    header.extend(name.chunks(2).map(word));
    let keys_offset = PACKAGE_HEADER_SIZE + type_names.len() as u32;
    header.extend([PACKAGE_HEADER_SIZE, 0, keys_offset, 0, 0]);

    let package = [type_names, keys, chunks.0].concat();
    body.bytes(&values.to_chunk())
        .chunk(kind::TABLE_PACKAGE, &header, &package);
    file.chunk(kind::TABLE, &[1], &body.0);
    file.0
}

/// The entries that one type has in one configuration.
fn type_chunk(
    id: u32,
    own: &Type,
    configuration: &Configuration,
    keys: &mut StringPool,
    values: &mut StringPool,
) -> Vec<u8> {
    const FLAG_COMPLEX: u16 = 1;
    let [mut offsets, mut entries, mut chunk]: [Bytes; 3] = Default::default();
    for (name, variants) in &own.entries {
        let Some(entry) = variants.get(configuration) else {
            offsets.u32s(&[NO_INDEX]);
            continue;
        };
        offsets.u32s(&[entries.0.len() as u32]);
        let key = keys.index(name);
        match entry {
            Entry::Value(value) => {
                entries.u16s(&[8, 0]).u32s(&[key]).value(value, values);
            }
            Entry::Style { parent, items } => {
                entries.u16s(&[16, FLAG_COMPLEX]);
                entries.u32s(&[key, *parent, items.len() as u32]);
                for (attribute, value) in items {
                    entries.u32s(&[*attribute]).value(value, values);
                }
            }
        }
    }
    let (count, configuration) = (own.entries.len() as u32, configuration.to_bytes());
    let mut header = vec![id, count, 20 + configuration.len() as u32 + 4 * count];
    header.extend(
        configuration
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u32::from_le_bytes),
    );
    chunk.chunk(kind::TABLE_TYPE, &header, &offsets.bytes(&entries.0).0);
    chunk.0
}
