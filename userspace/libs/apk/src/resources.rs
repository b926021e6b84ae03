//! The resource table, `resources.arsc`. Android: `LoadedArsc` and `AssetManager2`.
//!
//! ```text
//! table ┬ string pool                 the values that are strings, and the paths of files
//!       └ package 0x7f ┬ type 0x01    the entries of one type, for one configuration
//!                      ├ type 0x01    the same type for another, such as French or xhdpi
//!                      └ type 0x02
//! ```

use alloc::{collections::BTreeMap, vec::Vec};

use crate::chunk::{Chunk, StringPool, Value, kind, u16_at, u32_at};
use crate::limits::MAX_REFERENCE_DEPTH;
use crate::{Failure, RESOURCES, Result, attr, themes};

/// Of each type, this many configurations are looked at, the best first.
const MAX_CONFIGURATIONS: usize = 16;
/// Of a style, this many items are looked at.
const MAX_STYLE_ITEMS: usize = 1024;

/// A resource table. An APK without one has the empty default.
#[derive(Default)]
pub(crate) struct Resources<'a> {
    strings: StringPool<'a>,
    /// By the upper half of a resource's id.
    types: BTreeMap<u32, Vec<Chunk<'a>>>,
}

impl<'a> Resources<'a> {
    pub fn parse(bytes: Option<&'a [u8]>) -> Result<Self> {
        let table = bytes.map_or(Some(Self::default()), Self::read);
        table.ok_or_else(|| Failure::damaged(RESOURCES))
    }

    fn read(mut bytes: &'a [u8]) -> Option<Self> {
        let table = Chunk::take(&mut bytes).filter(|chunk| chunk.kind == kind::TABLE)?;
        let mut resources = Self::default();
        let mut rest = table.body;
        while !rest.is_empty() {
            let chunk = Chunk::take(&mut rest)?;
            match chunk.kind {
                kind::STRING_POOL => resources.strings = StringPool::new(chunk)?,
                kind::TABLE_PACKAGE => resources.add_package(chunk)?,
                _ => {}
            }
        }
        Some(resources)
    }

    fn add_package(&mut self, package: Chunk<'a>) -> Option<()> {
        let package_id = u32::from(*package.bytes.get(8)?);
        let mut rest = package.body;
        while !rest.is_empty() {
            let chunk = Chunk::take(&mut rest)?;
            if chunk.kind == kind::TABLE_TYPE {
                let own = misfit(&chunk)?;
                let key = package_id << 8 | u32::from(chunk.bytes[8]);
                let best = self.types.entry(key).or_default();
                let rank = best.partition_point(|other| misfit(other) <= Some(own));
                best.insert(rank, chunk);
                best.truncate(MAX_CONFIGURATIONS);
            }
        }
        Some(())
    }

    /// Follows references to a plain value. Gives `None` for one that leads nowhere.
    pub fn resolve(&self, value: &Value) -> Option<Value> {
        let mut value = value.clone();
        for _ in 0..MAX_REFERENCE_DEPTH {
            value = match value {
                Value::Null => return None,
                Value::Reference(id) => {
                    let (header, body) = self.entry(id).filter(|(header, _)| !is_style(header))?;
                    Value::read(body, &self.strings).filter(|_| header.len() >= 8)?
                }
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

    /// The header of a `ResTable_entry`, and what follows it.
    fn entry(&self, id: u32) -> Option<(&'a [u8], &'a [u8])> {
        self.types.get(&(id >> 16))?.iter().find_map(|chunk| {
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

/// How badly a type's `ResTable_config` suits this device, the worst fault first. The least wins.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Misfit {
    has_language: bool,
    narrowed: bool,
    density_error: u16,
}

fn misfit(chunk: &Chunk) -> Option<Misfit> {
    /// An icon of this density is a little larger than a launcher draws it.
    const XHDPI: u16 = 320;
    let config = chunk.bytes.get(20..)?;
    let has_language = u16_at(config, 8)? != 0;
    // Orientation, screen size, night mode and the like.
    let narrowed = [12, 20, 22, 28, 30, 32, 34]
        .iter()
        .any(|&offset| u32_at(config, 0) > Some(offset as u32) && u16_at(config, offset) > Some(0));
    Some(Misfit {
        has_language,
        narrowed,
        density_error: u16_at(config, 14)?.abs_diff(XHDPI),
    })
}
