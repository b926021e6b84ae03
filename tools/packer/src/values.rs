//! From the text of an attribute or a resource to a typed value. Android: aapt2's `ResourceUtils`.

use apk::attr::{Format, Words};
use apk::chunk::Value;

/// Compiles text that is no reference. Fails with what it should have been.
pub fn literal(text: &str, format: Format) -> Result<Value, String> {
    let word = text.trim();
    let names = |words: Words| Vec::from_iter(words.iter().map(|&(name, _)| name)).join(", ");
    let value = match format {
        Format::String => Some(Value::String(unescape(text, false))),
        Format::Bool => boolean(word),
        Format::Int => integer(word),
        Format::Float => float(word),
        Format::Color => color(word),
        Format::Reference => None,
        Format::Any => [color, exact_boolean, integer, float]
            .iter()
            .find_map(|parse| parse(word))
            .or_else(|| Some(Value::String(unescape(text, false)))),
        Format::Enum(words) => look_up(words, word).map(Value::Int),
        Format::Flags(_) if word.is_empty() => Some(Value::Int(0)),
        Format::Flags(words) => word
            .split('|')
            .try_fold(0, |all, one| Some(all | look_up(words, one.trim())?))
            .map(Value::Int),
    };
    value.ok_or_else(|| match format {
        Format::Bool => "true or false".into(),
        Format::Int => "a whole number of 32 bits".into(),
        Format::Float => "a number".into(),
        Format::Color => "a colour such as #3ddc84".into(),
        Format::Enum(words) => format!("one of {}", names(words)),
        Format::Flags(words) => format!("any of {}, joined by |", names(words)),
        _ => "a reference such as @drawable/icon".into(),
    })
}

fn look_up(words: Words, word: &str) -> Option<i32> {
    let &(_, value) = words.iter().find(|&&(name, _)| name == word)?;
    Some(value)
}

fn boolean(word: &str) -> Option<Value> {
    word.to_ascii_lowercase().parse().ok().map(Value::Bool)
}

/// Where text would do too, only the spellings that aapt2 knows are taken for a boolean.
fn exact_boolean(word: &str) -> Option<Value> {
    let spellings = ["true", "True", "TRUE", "false", "False", "FALSE"];
    boolean(word).filter(|_| spellings.contains(&word))
}

fn integer(word: &str) -> Option<Value> {
    let number = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).map(|bits| bits as i32),
        None => word.parse(),
    };
    number.ok().map(Value::Int)
}

fn float(word: &str) -> Option<Value> {
    let number = word.parse().ok().filter(|number: &f32| number.is_finite());
    number.map(Value::Float)
}

/// `#RGB`, `#ARGB`, `#RRGGBB` or `#AARRGGBB`.
fn color(word: &str) -> Option<Value> {
    let digits = word.strip_prefix('#')?;
    let digits = match digits.len() {
        3 | 4 => digits.chars().flat_map(|digit| [digit; 2]).collect(),
        6 | 8 => digits.to_string(),
        _ => return None,
    };
    let argb = u32::from_str_radix(&format!("{digits:f>8}"), 16);
    argb.ok().map(Value::Color)
}

/// Whether some `\u` lacks its digits.
pub fn has_bad_escape(text: &str) -> bool {
    let has_digits = |rest: &str| rest.bytes().take(4).filter(u8::is_ascii_hexdigit).count() == 4;
    let mut pieces = text.split("\\\\");
    pieces.any(|piece| !piece.split("\\u").skip(1).all(has_digits))
}

/// Applies backslash escapes, which is why a manifest spells a literal dot `\\.`. In the text of a
/// `<string>`, white space also shrinks to single spaces, except between double quotes.
pub fn unescape(text: &str, in_element: bool) -> String {
    let text = if in_element { text.trim_ascii() } else { text };
    let (mut result, mut quoted, mut after_space) = (String::new(), false, false);
    // `\u` gives UTF-16 units, and an emoji takes two.
    let mut units = Vec::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        let hex = rest.strip_prefix('u').and_then(|rest| rest.get(..4));
        if let ('\\', Some(Ok(unit))) =
            (character, hex.map(|digits| u16::from_str_radix(digits, 16)))
        {
            units.push(unit);
            characters = rest[5..].chars();
            after_space = false;
            continue;
        }
        result += &String::from_utf16_lossy(&std::mem::take(&mut units));
        let is_space = in_element && !quoted && character.is_ascii_whitespace();
        match character {
            _ if is_space && after_space => {}
            _ if is_space => result.push(' '),
            '"' if in_element => quoted = !quoted,
            '\\' => result.extend(characters.next().map(|escaped| match escaped {
                'n' => '\n',
                't' => '\t',
                other => other,
            })),
            _ => result.push(character),
        }
        after_space = is_space;
    }
    result + &String::from_utf16_lossy(&units)
}
