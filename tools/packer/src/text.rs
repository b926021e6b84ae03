//! The one place that reads an XML file as a person saved it, in whichever encoding.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Error, Result, anyhow, bail};
use apk::limits::{MAX_XML_DEPTH, MAX_XML_SIZE};

pub const ANDROID_NAMESPACE: &str = "http://schemas.android.com/apk/res/android";

/// The most text that the entities of one file might stand for.
const MAX_EXPANSION: usize = 64 << 20;
/// The nodes that any file may have. A long one may have as many as it could spell out.
const NODES_FOR_ANY_FILE: usize = 10_000;

/// A file and a line in it.
#[derive(Clone, Debug)]
pub struct Place {
    file: Rc<Path>,
    pub line: u32,
}

/// An element.
#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    pub place: Place,
    pub attributes: Vec<Attribute>,
    /// All the text inside it, that of its children too.
    pub text: String,
    pub children: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub namespace: Option<String>,
    pub name: String,
    pub value: String,
    pub place: Place,
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file.display(), self.line)
    }
}

impl Place {
    pub fn error(&self, cause: impl Display) -> Error {
        anyhow!("{self}: {cause}")
    }
}

impl Node {
    /// The value of an attribute that has no prefix.
    pub fn plain(&self, name: &str) -> Option<&str> {
        let is_wanted = |own: &&Attribute| own.namespace.is_none() && own.name == name;
        Some(self.attributes.iter().find(is_wanted)?.value.trim())
    }
}

/// Reads the file `path`, which holds `bytes`, and gives its root element.
pub fn parse(path: &Path, bytes: &[u8]) -> Result<Node> {
    let file: Rc<Path> = path.into();
    let place = |line| Place {
        file: file.clone(),
        line,
    };
    if bytes.starts_with(b"\x03\0\x08\0") || bytes.starts_with(b"PK\x03\x04") {
        bail!("{}: this is compiled already, and not text", path.display());
    } else if bytes.len() > MAX_XML_SIZE {
        bail!("{}: it is over {MAX_XML_SIZE} bytes", path.display());
    }
    let text = decode(bytes).map_err(|line| {
        place(line).error("this is not UTF-8; save it so, or declare its encoding in <?xml …?>")
    })?;
    let text = without_declaration(&text.replace("\r\n", "\n").replace('\r', "\n"));
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let place_of = |offset| place(line_ends.partition_point(|&end| end < offset) as u32 + 1);
    if let Err((offset, excess)) = check_limits(&text) {
        return Err(place_of(offset).error(excess));
    }
    let nodes_limit = NODES_FOR_ANY_FILE.max(text.len() / 2) as u32;
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        nodes_limit,
        ..Default::default()
    };
    let document = roxmltree::Document::parse_with_options(&text, options).map_err(|error| {
        let line = match error {
            roxmltree::Error::NodesLimitReached => {
                return place(1).error(format!("the entities make over {nodes_limit} nodes"));
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                text.lines().count() as u32
            }
            _ => error.pos().row,
        };
        let cause = error
            .to_string()
            .replace(&format!(" at {}", error.pos()), "");
        place(line).error(cause)
    })?;
    Ok(convert(document.root_element(), &place_of))
}

fn convert(node: roxmltree::Node, place_of: &impl Fn(usize) -> Place) -> Node {
    let attribute = |parsed: roxmltree::Attribute| Attribute {
        namespace: parsed.namespace().map(String::from),
        name: parsed.name().into(),
        value: parsed.value().into(),
        place: place_of(parsed.range().start),
    };
    let texts = node.descendants().filter(|child| child.is_text());
    let elements = node.children().filter(|child| child.is_element());
    Node {
        name: node.tag_name().name().into(),
        place: place_of(node.range().start),
        attributes: node.attributes().map(attribute).collect(),
        text: texts.filter_map(|text| text.text()).collect(),
        children: elements.map(|child| convert(child, place_of)).collect(),
    }
}

/// Tells the encoding as the XML specification's appendix F does. Fails with a line.
fn decode(bytes: &[u8]) -> Result<String, u32> {
    let utf16 = |read: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|unit| read(*unit));
        String::from_utf16_lossy(&units.collect::<Vec<_>>())
    };
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|unit| read(*unit));
        units.filter_map(char::from_u32).collect()
    };
    let text = match bytes {
        [_, _, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) if declares_latin(bytes) => bytes.iter().copied().map(windows_1252).collect(),
            Err(error) => {
                let lines = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n');
                return Err(lines.count() as u32);
            }
        },
    };
    let marks = ['\u{feff}', '\0', '\x1a'];
    Ok(text.trim_matches(marks).into())
}

fn declares_latin(bytes: &[u8]) -> bool {
    let declaration = bytes.split(|&byte| byte == b'>').next();
    let declaration = String::from_utf8_lossy(declaration.unwrap_or_default()).to_lowercase();
    let names = ["iso-8859-1", "latin1", "windows-1252", "cp1252"];
    let mut words = declaration.split(['"', '\'']);
    words.any(|word| names.contains(&word))
}

/// Windows-1252 is Latin-1 with letters in place of its second row of control codes.
fn windows_1252(byte: u8) -> char {
    let mut row = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ".chars();
    let replaced = byte.checked_sub(0x80).and_then(|at| row.nth(at.into()));
    replaced.unwrap_or(byte.into())
}

/// The declaration has done its work, and a blank line before it would be an error.
fn without_declaration(text: &str) -> String {
    match text.split_once("?>") {
        Some((head, rest)) if head.trim_start().starts_with("<?xml") => {
            "\n".repeat(head.matches('\n').count()) + rest
        }
        _ => text.into(),
    }
}

/// Finds where elements nest too deeply, or where an entity could grow too large. The parser
/// recurses and expands without a limit, so it must not get there.
fn check_limits(text: &str) -> Result<(), (usize, String)> {
    let too_deep = || format!("elements nest over {MAX_XML_DEPTH} deep");
    let (mut rest, mut depth, mut entities) = (text, 0usize, Vec::new());
    while let Some(tag) = next_tag(&mut rest) {
        let offset = text.len() - rest.len() - tag.len();
        if tag.starts_with("<!ENTITY") {
            if tag.matches('<').count() > MAX_XML_DEPTH {
                return Err((offset, too_deep()));
            }
            entities.push((offset, tag));
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if depth == MAX_XML_DEPTH {
            return Err((offset, too_deep()));
        } else if !tag.starts_with("<!") && !tag.ends_with('/') {
            depth += 1;
        }
    }
    match entities.first() {
        Some(&(offset, _)) if expansion(text, &entities) > MAX_EXPANSION => {
            let excess = format!("the entities might stand for over {MAX_EXPANSION} bytes");
            Err((offset, excess))
        }
        _ => Ok(()),
    }
}

/// The most bytes that the references to `entities`, each an offset and a declaration, stand for.
fn expansion(text: &str, entities: &[(usize, &str)]) -> usize {
    /// The parser follows references no deeper.
    const MAX_ENTITY_DEPTH: usize = 10;
    let named_in = |text: &str, sizes: &BTreeMap<&str, usize>| {
        let pieces = text.split('&').skip(1);
        let found = pieces.filter_map(|piece| sizes.get(piece.split_once(';')?.0).copied());
        found.fold(0, usize::saturating_add)
    };
    let mut sizes = BTreeMap::new();
    // Each round accounts for one more level of entities inside entities.
    for _ in 0..=MAX_ENTITY_DEPTH {
        for (_, tag) in entities {
            let name = tag
                .split_ascii_whitespace()
                .skip(1)
                .find(|word| *word != "%");
            let size = named_in(tag, &sizes).saturating_add(tag.len());
            let known = sizes.entry(name.unwrap_or_default()).or_insert(0);
            *known = size.max(*known);
        }
    }
    let (mut total, mut start) = (0usize, 0);
    for &(offset, tag) in entities.iter().chain(&[(text.len(), "")]) {
        total = total.saturating_add(named_in(&text[start..offset], &sizes));
        start = offset + tag.len();
    }
    total
}

/// Takes all up to the end of the next tag or declaration off `rest`, and gives that, without its `>`.
fn next_tag<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let others = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    *rest = &rest[rest.find('<')?..];
    while let Some((start, end)) = others.iter().find(|(start, _)| rest.starts_with(start)) {
        let after = rest[start.len()..].split_once(end)?.1;
        *rest = &after[after.find('<')?..];
    }
    let mut quote = None;
    let end = rest.find(|character| {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
        // The declarations of a `<!DOCTYPE` follow its bracket.
        quote.is_none() && matches!(character, '>' | '[')
    })?;
    let tag;
    (tag, *rest) = rest.split_at(end);
    Some(tag)
}
