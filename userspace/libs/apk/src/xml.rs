//! Binary XML, the form that a manifest has inside an APK. Android: `ResXMLTree`.
//!
//! ```text
//! XML ┬ string pool
//!     ├ resource map       the attribute id of each of the pool's first strings
//!     └ start element, start element, end element, …
//! ```

use alloc::{format, string::String, vec::Vec};

use crate::chunk::{Chunk, StringPool, Value, kind, u16_at, u32_at};
use crate::limits::{MAX_XML_DEPTH, MAX_XML_SIZE};
use crate::{Failure, Reason, Result};

/// An element, with all that is inside it but text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    /// Its tag.
    pub name: String,
    /// Its line in the text that it was compiled from.
    pub line: u32,
    /// Its attributes.
    pub attributes: Vec<(Name, Value)>,
    /// The elements inside it.
    pub children: Vec<Element>,
}

/// What names an attribute.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    /// One of `android:`. Only its id counts, since tools that shrink APKs blank the name.
    Id(u32),
    /// Any other, such as `package`.
    Plain(String),
}

impl Element {
    /// The value of an attribute.
    pub fn get(&self, name: &Name) -> Option<&Value> {
        let attribute = self.attributes.iter().find(|(own, _)| own == name);
        attribute.map(|(_, value)| value)
    }

    /// The children with the tag `name`.
    pub fn children_named(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.name == name)
    }
}

/// Reads the file `file`, and gives its root element.
pub fn parse(file: &str, mut bytes: &[u8]) -> Result<Element> {
    let Some(document) = Chunk::take(&mut bytes).filter(|chunk| chunk.kind == kind::XML) else {
        let message = format!("{file} is not binary XML; `morula pack` or aapt2 compiles it");
        return Err(Reason::INVALID_APK.because(message));
    };
    let damaged = || Failure::damaged(file);
    let mut reader = Reader::default();
    let mut open: Vec<Element> = Vec::new();
    let mut rest = document.body;
    loop {
        let chunk = Chunk::take(&mut rest).ok_or_else(damaged)?;
        match chunk.kind {
            kind::STRING_POOL => reader.strings = StringPool::new(chunk).ok_or_else(damaged)?,
            kind::XML_RESOURCE_MAP => reader.ids = chunk.body,
            kind::XML_START_ELEMENT if open.len() == MAX_XML_DEPTH => {
                let message = format!("{file} nests more than {MAX_XML_DEPTH} elements deep");
                return Err(Reason::INVALID_APK.because(message));
            }
            kind::XML_START_ELEMENT => {
                let element = reader.element(chunk);
                let what = format_args!("the text of {file} is over {MAX_XML_SIZE} bytes");
                if reader.text_size > MAX_XML_SIZE {
                    return Err(Reason::INVALID_APK.because(what));
                }
                open.push(element.ok_or_else(damaged)?);
            }
            kind::XML_END_ELEMENT => {
                let element = open.pop().ok_or_else(damaged)?;
                match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None => return Ok(element),
                }
            }
            _ => {}
        }
    }
}

#[derive(Default)]
struct Reader<'a> {
    strings: StringPool<'a>,
    ids: &'a [u8],
    /// One long string can be named by any number of attributes, so what is decoded is counted.
    text_size: usize,
}

impl Reader<'_> {
    /// Reads `ResXMLTree_node` and `ResXMLTree_attrExt`.
    fn element(&mut self, chunk: Chunk) -> Option<Element> {
        const ATTRIBUTE_SIZE: usize = 20;
        let field = |offset| u16_at(chunk.body, offset).map(usize::from);
        let (start, count) = (field(8)?, field(12)?);
        let size = field(10).filter(|&size| size >= ATTRIBUTE_SIZE || count == 0)?;
        let attribute = |index| self.attribute(chunk.body.get(start + index * size..)?);
        Some(Element {
            attributes: (0..count).map(attribute).collect::<Option<_>>()?,
            name: self.string(u32_at(chunk.body, 4)?)?,
            line: u32_at(chunk.bytes, 8)?,
            children: Vec::new(),
        })
    }

    /// Reads `ResXMLTree_attribute`: namespace, name, raw text and value.
    fn attribute(&mut self, bytes: &[u8]) -> Option<(Name, Value)> {
        let index = u32_at(bytes, 4)?;
        let name = match u32_at(self.ids, index as usize * 4) {
            Some(id) if id != 0 => Name::Id(id),
            _ => Name::Plain(self.string(index)?),
        };
        let value = Value::read(bytes.get(12..)?, &self.strings)?;
        if let Value::String(text) = &value {
            self.count(text)?;
        }
        Some((name, value))
    }

    fn string(&mut self, index: u32) -> Option<String> {
        let text = self.strings.get(index)?;
        self.count(&text).map(|()| text)
    }

    fn count(&mut self, text: &str) -> Option<()> {
        self.text_size += text.len();
        (self.text_size <= MAX_XML_SIZE).then_some(())
    }
}
