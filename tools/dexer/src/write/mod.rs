//! Lays out DEX files, as Android's "Dalvik executable format" describes them.
//!
//! The header and the tables come first, but they point into the data, so we leave room for them
//! and fill it last. The data has a section for each type of item, which the map at its end lists.
//! An item is written before any that points to it.

mod annotations;
mod bytes;
mod code;
mod debug;
mod ids;
mod values;

use anyhow::{Context, Result, bail, ensure};
use dex::access::{CONSTRUCTOR, PRIVATE, STATIC};
use dex::class::ClassDef;
use dex::descriptor::pretty;
use dex::{FieldId, Header, MethodId, NO_INDEX, ProtoId, Section};
use rustc_hash::FxHashMap;
use zerocopy::IntoBytes;

use crate::class::{Class, Value};
use crate::names::{Arena, Name, parameters, result, shorty_letter};
use bytes::Bytes;
use ids::Ids;

/// The version that has default methods, and no instruction that needs `java.lang.invoke`.
const MAGIC: [u8; 8] = *b"dex\n037\0";

/// The types of item, as the map numbers them. The header is 0, and the six tables follow it.
#[derive(Clone, Copy, PartialEq)]
enum Item {
    Map = 0x1000,
    TypeList = 0x1001,
    ParameterAnnotations = 0x1002,
    AnnotationSet = 0x1003,
    ClassData = 0x2000,
    Code = 0x2001,
    StringData = 0x2002,
    DebugInfo = 0x2003,
    Annotation = 0x2004,
    StaticValues = 0x2005,
    AnnotationDirectory = 0x2006,
}

/// As many files as the classes need.
pub fn files<'a>(arena: &'a Arena, classes: Vec<Class<'a>>) -> Result<Vec<Vec<u8>>> {
    let mut classes = supertypes_first(classes)?;
    let (mut rest, mut files) = (&mut classes[..], Vec::new());
    while let Some(first) = rest.first() {
        let (ids, count) = Ids::fill(arena, rest);
        ensure!(
            count > 0,
            "{}: it names more than a DEX file can",
            first.origin
        );
        let taken;
        (taken, rest) = rest.split_at_mut(count);
        for class in taken.iter_mut() {
            sort_members(&ids, class)?;
        }
        files.push(file(&ids, taken)?);
    }
    Ok(files)
}

/// A class must come after those that it extends and implements.
fn supertypes_first(classes: Vec<Class>) -> Result<Vec<Class>> {
    let mut indices = FxHashMap::default();
    for (index, class) in classes.iter().enumerate() {
        if indices.insert(class.name, index).is_some() {
            bail!("{}: the name {} is taken", class.origin, pretty(class.name));
        }
    }
    let (mut is_begun, mut ranks) = (vec![false; classes.len()], vec![None; classes.len()]);
    let (mut pending, mut placed) = (Vec::from_iter((0..classes.len()).rev()), 0);
    while let Some(&index) = pending.last() {
        let class = &classes[index];
        let supertypes = class.superclass.iter().chain(&class.interfaces);
        let supertypes = supertypes.filter_map(|name| indices.get(name).copied());
        let missing = Vec::from_iter(supertypes.filter(|&it| ranks[it].is_none()));
        if missing.is_empty() {
            ranks[index].get_or_insert(placed);
            placed += 1;
            pending.pop();
        } else {
            ensure!(
                !is_begun[index],
                "{}: it is its own supertype",
                class.origin
            );
            is_begun[index] = true;
            pending.extend(missing);
        }
    }
    let mut ranked = Vec::from_iter(ranks.into_iter().zip(classes));
    ranked.sort_by_cached_key(|(rank, _)| *rank);
    Ok(ranked.into_iter().map(|(_, class)| class).collect())
}

fn sort_members<'a>(ids: &Ids<'a>, class: &mut Class<'a>) -> Result<()> {
    class
        .fields
        .sort_by_cached_key(|field| ids.fields.index(field.id));
    class
        .methods
        .sort_by_cached_key(|method| ids.methods.index(method.id));
    let fields = class.fields.iter().map(|field| field.id);
    let all = fields.chain(class.methods.iter().map(|method| method.id));
    match all.clone().zip(all.skip(1)).find(|(one, next)| one == next) {
        Some((twice, _)) => bail!("{}: it declares {} twice", class.origin, twice.name),
        None => Ok(()),
    }
}

/// A file, as far as it is written.
#[derive(Default)]
struct Data {
    bytes: Bytes,
    /// Each section: the type of its items, their count and its offset.
    map: Vec<[u32; 3]>,
    /// The items of the last section that others may share.
    shared: FxHashMap<Vec<u8>, u32>,
}

impl Data {
    /// Returns the item's offset.
    fn add(&mut self, item: Item, bytes: &[u8]) -> u32 {
        use Item::*;
        if !matches!(
            item,
            ClassData | StringData | DebugInfo | Annotation | StaticValues
        ) {
            self.bytes.align(4);
        }
        let offset = self.bytes.0.len() as u32;
        match self.map.last_mut() {
            Some([last, count, _]) if *last == item as u32 => *count += 1,
            _ => self.map.push([item as u32, 1, offset]),
        }
        self.bytes.put(bytes);
        offset
    }

    /// Adds an item, unless the same one is there already.
    fn share(&mut self, item: Item, bytes: Bytes) -> u32 {
        if self
            .map
            .last()
            .is_none_or(|section| section[0] != item as u32)
        {
            self.shared.clear();
        }
        if let Some(&offset) = self.shared.get(&bytes.0) {
            return offset;
        }
        let offset = self.add(item, &bytes.0);
        self.shared.insert(bytes.0, offset);
        offset
    }

    fn type_list<'a>(&mut self, ids: &Ids<'a>, types: impl Iterator<Item = Name<'a>>) -> u32 {
        let types = Vec::from_iter(types.map(|name| ids.types.index(name) as u16));
        if types.is_empty() {
            return 0;
        }
        let mut list = Bytes::default();
        list.put(&(types.len() as u32));
        list.put(&types[..]);
        self.share(Item::TypeList, list)
    }
}

fn file<'a>(ids: &Ids<'a>, classes: &[Class<'a>]) -> Result<Vec<u8>> {
    let mut data = Data::default();
    let mut reserve = |item: u32, count: usize, row_size: usize| {
        let (count, offset) = (count as u32, data.bytes.0.len() as u32);
        if count == 0 {
            return Section::default();
        }
        data.map.push([item, count, offset]);
        data.bytes
            .0
            .resize(offset as usize + count as usize * row_size, 0);
        Section { count, offset }
    };
    reserve(0, 1, size_of::<Header>());
    let mut header = Header {
        magic: MAGIC,
        header_size: size_of::<Header>() as u32,
        endian_tag: Header::LITTLE_ENDIAN,
        strings: reserve(1, ids.strings.rows.len(), 4),
        types: reserve(2, ids.types.rows.len(), 4),
        protos: reserve(3, ids.protos.rows.len(), size_of::<ProtoId>()),
        fields: reserve(4, ids.fields.rows.len(), size_of::<FieldId>()),
        methods: reserve(5, ids.methods.rows.len(), size_of::<MethodId>()),
        classes: reserve(6, classes.len(), size_of::<ClassDef>()),
        ..Header::default()
    };
    header.data.offset = data.bytes.0.len() as u32;

    let mut tables = id_tables(ids, &mut data);
    tables.put(&class_table(ids, classes, &mut data)?[..]);

    header.map_offset = data.add(Item::Map, &[]);
    let Data { mut bytes, map, .. } = data;
    bytes.put(&(map.len() as u32));
    bytes.put(&map[..]);
    let mut bytes = bytes.0;
    header.file_size = bytes
        .len()
        .try_into()
        .context("a DEX file would pass 4 GiB")?;
    header.data.count = header.file_size - header.data.offset;
    bytes[..size_of::<Header>()].copy_from_slice(header.as_bytes());
    bytes[size_of::<Header>()..][..tables.0.len()].copy_from_slice(&tables.0);

    // Each sum covers all that follows it.
    let signature = sha1_smol::Sha1::from(&bytes[32..]).digest().bytes();
    bytes[12..32].copy_from_slice(&signature);
    let checksum = adler2::adler32_slice(&bytes[12..]);
    bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    Ok(bytes)
}

/// The five tables of names, one after another. What they point to goes into `data`.
fn id_tables(ids: &Ids, data: &mut Data) -> Bytes {
    let mut tables = Bytes::default();
    for text in &ids.strings.rows {
        let mut item = Bytes::default();
        item.unsigned(text.units().count() as u32);
        item.put(text.0);
        item.put(&0_u8);
        tables.put(&data.add(Item::StringData, &item.0));
    }
    for &descriptor in &ids.types.rows {
        tables.put(&ids.strings.index(descriptor));
    }
    for &descriptor in &ids.protos.rows {
        tables.put(&ProtoId {
            shorty: ids.strings.index(ids.shorty(descriptor)),
            return_type: ids.types.index(result(descriptor)),
            parameters: data.type_list(ids, parameters(descriptor)),
        });
    }
    for field in &ids.fields.rows {
        tables.put(&FieldId {
            class: ids.types.index(field.class) as u16,
            value_type: ids.types.index(field.descriptor) as u16,
            name: ids.strings.index(field.name),
        });
    }
    for method in &ids.methods.rows {
        tables.put(&MethodId {
            class: ids.types.index(method.class) as u16,
            proto: ids.protos.index(method.descriptor) as u16,
            name: ids.strings.index(method.name),
        });
    }
    tables
}

fn class_table<'a>(ids: &Ids<'a>, classes: &[Class<'a>], data: &mut Data) -> Result<Vec<ClassDef>> {
    let mut rows = Vec::from_iter(classes.iter().map(|class| {
        ClassDef {
            class: ids.types.index(class.name),
            access: class.access,
            superclass: class
                .superclass
                .map_or(NO_INDEX, |name| ids.types.index(name)),
            interfaces: data.type_list(ids, class.interfaces.iter().copied()),
            source_file: class
                .source_file
                .map_or(NO_INDEX, |name| ids.strings.index(name)),
            annotations: 0,
            members: 0,
            static_values: 0,
        }
    }));
    for (row, class) in rows.iter_mut().zip(classes) {
        row.static_values = static_values(ids, class, data);
    }
    let mut code = method_bodies(ids, classes, data)?.into_iter();
    for (row, class) in rows.iter_mut().zip(classes) {
        let code = Vec::from_iter(code.by_ref().take(class.methods.len()));
        row.members = class_data(ids, class, &code, data);
    }
    for (row, offset) in rows.iter_mut().zip(annotations::write(ids, classes, data)) {
        row.annotations = offset;
    }
    Ok(rows)
}

/// The values of the static fields, up to the last that has one.
fn static_values<'a>(ids: &Ids<'a>, class: &Class<'a>, data: &mut Data) -> u32 {
    let fields = Vec::from_iter(class.fields.iter().filter(|it| it.access & STATIC != 0));
    let Some(last) = fields.iter().rposition(|field| field.value.is_some()) else {
        return 0;
    };
    let zeros = Vec::from_iter(
        fields
            .iter()
            .map(|it| match shorty_letter(it.id.descriptor) {
                b'L' => Value::Null,
                letter => Value::Primitive(letter, 0),
            }),
    );
    let values = fields[..=last].iter().zip(&zeros);
    let mut item = Bytes::default();
    values::array(
        &mut item,
        ids,
        values.map(|(it, zero)| it.value.as_ref().unwrap_or(zero)),
    );
    data.share(Item::StaticValues, item)
}

/// Returns the offset of each method's code, or 0 if it has none.
fn method_bodies<'a>(ids: &Ids<'a>, classes: &[Class<'a>], data: &mut Data) -> Result<Vec<u32>> {
    let mut bodies = Vec::new();
    for class in classes {
        for method in &class.methods {
            let body = method
                .code
                .as_ref()
                .map(|it| code::assemble(ids, it, method.is_static()));
            let place = || format!("{}: {}", class.origin, method.id.name);
            let mut body = body.transpose().with_context(place)?;
            if let Some(body) = &mut body
                && let Some(debug) = body.debug.take()
            {
                body.header.debug_info = data.share(Item::DebugInfo, debug);
            }
            bodies.push(body);
        }
    }
    let mut add = |body: code::Assembled| {
        data.add(Item::Code, &[body.header.as_bytes(), &body.rest.0].concat())
    };
    Ok(bodies
        .into_iter()
        .map(|body| body.map_or(0, &mut add))
        .collect())
}

/// A class's static fields, instance fields, direct methods and virtual methods.
fn class_data<'a>(ids: &Ids<'a>, class: &Class<'a>, code: &[u32], data: &mut Data) -> u32 {
    let mut lists: [Vec<_>; 4] = Default::default();
    for field in &class.fields {
        let list = if field.access & STATIC != 0 { 0 } else { 1 };
        lists[list].push((ids.fields.index(field.id), field.access, None));
    }
    for (method, &code) in class.methods.iter().zip(code) {
        let list = if method.access & (STATIC | PRIVATE | CONSTRUCTOR) != 0 {
            2
        } else {
            3
        };
        lists[list].push((ids.methods.index(method.id), method.access, Some(code)));
    }
    if lists.iter().all(Vec::is_empty) {
        return 0;
    }
    let mut item = Bytes::default();
    lists
        .iter()
        .for_each(|list| item.unsigned(list.len() as u32));
    for list in lists {
        let mut previous = 0;
        for (index, access, code) in list {
            item.unsigned(index - std::mem::replace(&mut previous, index));
            item.unsigned(access);
            code.inspect(|&offset| item.unsigned(offset));
        }
    }
    data.add(Item::ClassData, &item.0)
}
