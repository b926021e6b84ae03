//! The resource table, `resources.arsc`. Android: `LoadedArsc` and `AssetManager2`.
//!
//! ```text
//! table ┬ string pool                 the values that are strings, and the paths of files
//!       └ package 0x7f ┬ type 0x01    the entries of one type, for one configuration
//!                      ├ type 0x01    the same type for another, such as French or xhdpi
//!                      └ type 0x02
//! ```

pub mod configuration;
pub mod platform;

use alloc::{collections::BTreeMap, vec::Vec};

use crate::chunk::{Chunk, StringPool, Value, kind, u16_at, u32_at};
use crate::limits::MAX_REFERENCE_DEPTH;
use crate::{Failure, RESOURCES, Result, attr, themes};
use configuration::{Configuration, DENSITY, DENSITY_ANY, Rank};

/// Of each type, this many of the configurations that suit the device are kept, the best first.
const MAX_CONFIGURATIONS: usize = 64;
/// Of a style, this many items are looked at.
const MAX_STYLE_ITEMS: usize = 1024;

/// A resource table, as one device sees it. An APK without one has the empty default.
#[derive(Default)]
pub(crate) struct Resources<'a> {
    strings: StringPool<'a>,
    /// By the upper half of a resource's id.
    types: BTreeMap<u32, Vec<Variant<'a>>>,
}

/// The entries of one type, for one configuration.
struct Variant<'a> {
    chunk: Chunk<'a>,
    rank: Rank,
    is_for_any_density: bool,
}

/// The header of a `ResTable_entry`, and what follows it.
type Entry<'a> = (&'a [u8], &'a [u8]);

impl<'a> Resources<'a> {
    pub fn parse(bytes: Option<&'a [u8]>, device: &Configuration) -> Result<Self> {
        let table = bytes.map_or(Some(Self::default()), |bytes| Self::read(bytes, device));
        table.ok_or_else(|| Failure::damaged(RESOURCES))
    }

    fn read(mut bytes: &'a [u8], device: &Configuration) -> Option<Self> {
        let table = Chunk::take(&mut bytes).filter(|chunk| chunk.kind == kind::TABLE)?;
        let mut resources = Self::default();
        let mut rest = table.body;
        while !rest.is_empty() {
            let chunk = Chunk::take(&mut rest)?;
            match chunk.kind {
                kind::STRING_POOL => resources.strings = StringPool::new(chunk)?,
                kind::TABLE_PACKAGE => resources.add_package(chunk, device)?,
                _ => {}
            }
        }
        Some(resources)
    }

    fn add_package(&mut self, package: Chunk<'a>, device: &Configuration) -> Option<()> {
        let package_id = u32::from(*package.bytes.get(8)?);
        let mut rest = package.body;
        while !rest.is_empty() {
            let chunk = Chunk::take(&mut rest)?;
            if chunk.kind != kind::TABLE_TYPE {
                continue;
            }
            if let Some(configuration) = Configuration::read(chunk.bytes.get(20..)?)
                && let Some(rank) = configuration.rank(device)
            {
                let key = package_id << 8 | u32::from(chunk.bytes[8]);
                let best = self.types.entry(key).or_default();
                let is_for_any_density = configuration.get(DENSITY) == DENSITY_ANY;
                let place = best.partition_point(|other| other.rank >= rank);
                best.insert(
                    place,
                    Variant {
                        chunk,
                        rank,
                        is_for_any_density,
                    },
                );
                best.truncate(MAX_CONFIGURATIONS);
            }
        }
        Some(())
    }

    /// Follows references to a plain value. Gives `None` for one that leads nowhere.
    pub fn resolve(&self, value: &Value) -> Option<Value> {
        self.follow(value, |id| self.entry(id))
    }

    /// The same for an icon. Unlike on Android, `anydpi` comes last: it mostly holds adaptive
    /// icons, which are not drawn here.
    pub fn resolve_icon(&self, value: &Value) -> Option<Value> {
        let bitmap = |id| self.best_entry(id, |variant| !variant.is_for_any_density);
        self.follow(value, |id| bitmap(id).or_else(|| self.entry(id)))
    }

    fn follow(&self, value: &Value, entry: impl Fn(u32) -> Option<Entry<'a>>) -> Option<Value> {
        let mut value = value.clone();
        for _ in 0..MAX_REFERENCE_DEPTH {
            value = match value {
                Value::Null => return None,
                Value::Reference(id) => match entry(id) {
                    Some((header, _)) if is_style(header) || header.len() < 8 => return None,
                    Some((_, body)) => Value::read(body, &self.strings)?,
                    None => platform::value(id)?,
                },
                plain => return Some(plain),
            };
        }
        None
    }

    /// Whether a window with this theme lets what lies below it show.
    pub fn is_translucent(&self, theme: u32) -> bool {
        [attr::WINDOW_IS_TRANSLUCENT, attr::WINDOW_IS_FLOATING]
            .iter()
            .any(|attribute| self.style_flag(theme, attribute.id) == Some(true))
    }

    fn style_flag(&self, mut style: u32, attribute: u32) -> Option<bool> {
        for _ in 0..MAX_REFERENCE_DEPTH {
            let Some((header, body)) = self.entry(style) else {
                return Some(themes::flag(style) == Some(attribute));
            };
            if !is_style(header) {
                // Another name for a style.
                style = u32_at(body, 4)?;
                continue;
            }
            // `ResTable_map_entry` has a parent and a count; each item an attribute and a value.
            let count = MAX_STYLE_ITEMS.min(u32_at(header, 12)? as usize);
            let mut items = body.chunks_exact(12).take(count);
            if let Some(item) = items.find(|item| u32_at(item, 0) == Some(attribute)) {
                let value = Value::read(&item[4..], &StringPool::default())?;
                return Some(self.resolve(&value)? == Value::Bool(true));
            }
            style = u32_at(header, 8)?;
        }
        None
    }

    fn entry(&self, id: u32) -> Option<Entry<'a>> {
        self.best_entry(id, |_| true)
    }

    /// Each resource is chosen by itself: from the best configuration that has it.
    fn best_entry(&self, id: u32, counts: fn(&&Variant) -> bool) -> Option<Entry<'a>> {
        let mut variants = self.types.get(&(id >> 16))?.iter().filter(counts);
        variants.find_map(|Variant { chunk, .. }| {
            let entries = chunk.bytes.get(u32_at(chunk.bytes, 16)? as usize..)?;
            let entry = entries.get(entry_offset(chunk, id as u16)?..)?;
            entry.split_at_checked(u16_at(entry, 0)?.into())
        })
    }
}

fn is_style(header: &[u8]) -> bool {
    const FLAG_COMPLEX: u16 = 1;
    u16_at(header, 2).is_some_and(|flags| flags & FLAG_COMPLEX != 0)
}

/// Looks an entry up in the index of a `ResTable_type`, which has one of three forms.
fn entry_offset(chunk: &Chunk, entry: u16) -> Option<usize> {
    const FLAG_SPARSE: u8 = 1;
    const FLAG_OFFSET16: u8 = 2;
    let (flags, count) = (chunk.bytes[9], u32_at(chunk.bytes, 12)? as usize);
    if flags & FLAG_SPARSE != 0 {
        let (pairs, _) = chunk.body.get(..count * 4)?.as_chunks::<4>();
        let found = pairs.binary_search_by_key(&Some(entry), |pair| u16_at(pair, 0));
        return Some(usize::from(u16_at(&pairs[found.ok()?], 2)?) * 4);
    }
    let index = Some(usize::from(entry)).filter(|&index| index < count)?;
    if flags & FLAG_OFFSET16 != 0 {
        let offset = u16_at(chunk.body, index * 2).filter(|&offset| offset != u16::MAX)?;
        return Some(usize::from(offset) * 4);
    }
    let offset = u32_at(chunk.body, index * 4).filter(|&offset| offset != u32::MAX)?;
    Some(offset as usize)
}
