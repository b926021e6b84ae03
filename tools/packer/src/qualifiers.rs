//! From a folder's name, such as `values-zh-rCN-v26`, to its configuration.
//! Android: aapt2's `ConfigDescription` and `LocaleValue`.

use apk::configuration::*;

/// The qualifiers that are words, each with its words in the order of their values, from 1.
const WORDS: [(Qualifier, &str); 14] = [
    (LAYOUT_DIRECTION, "ldltr ldrtl"),
    (SCREEN_SIZE, "small normal large xlarge"),
    (SCREEN_LONG, "notlong long"),
    (ROUND, "notround round"),
    (WIDE_COLOR, "nowidecg widecg"),
    (HDR, "lowdr highdr"),
    (ORIENTATION, "port land square"),
    // A phone's mode has no word.
    (UI_MODE, "- desk car television appliance watch vrheadset"),
    (NIGHT, "notnight night"),
    (TOUCHSCREEN, "notouch stylus finger"),
    (KEYS_HIDDEN, "keysexposed keyshidden keyssoft"),
    (KEYBOARD, "nokeys qwerty 12key"),
    (NAVIGATION_HIDDEN, "navexposed navhidden"),
    (NAVIGATION, "nonav dpad trackball wheel"),
];

#[rustfmt::skip]
const DENSITIES: [(&str, u16); 9] = [
    ("ldpi", 120), ("mdpi", 160), ("tvdpi", 213), ("hdpi", 240), ("xhdpi", 320), ("xxhdpi", 480),
    ("xxxhdpi", 640), ("anydpi", DENSITY_ANY), ("nodpi", DENSITY_NONE),
];

/// The qualifiers that are numbers, with what stands before and after those.
const NUMBERS: [(Qualifier, &str, &str); 7] = [
    (MCC, "mcc", ""),
    (MNC, "mnc", ""),
    (SMALLEST_WIDTH, "sw", "dp"),
    (WIDTH, "w", "dp"),
    (HEIGHT, "h", "dp"),
    (DENSITY, "", "dpi"),
    (VERSION, "v", ""),
];

/// Reads the words after a folder's type. Fails with one that is no qualifier.
pub fn parse<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<Configuration, &'a str> {
    words.try_fold(Configuration::ANY, |so_far, word| {
        add(so_far, &word.to_ascii_lowercase()).ok_or(word)
    })
}

fn add(so_far: Configuration, word: &str) -> Option<Configuration> {
    if let Some((qualifier, value)) = plain(word) {
        return Some(so_far.with(qualifier, value));
    } else if let Some((long, short)) = word.split_once('x')
        && let (Ok(long), Ok(short)) = (long.parse(), short.parse())
    {
        return Some(so_far.with(LONG_SIDE, long).with(SHORT_SIDE, short));
    }
    let mut locale = so_far.locale();
    if let Some(tag) = word.strip_prefix("b+") {
        locale = language_tag(tag)?;
    } else if locale.language == [0; 2] {
        locale.language = language(word)?;
    } else {
        locale.region = region(word.strip_prefix('r')?)?;
    }
    Some(so_far.with_locale(locale))
}

fn plain(word: &str) -> Option<(Qualifier, u16)> {
    let named = WORDS.iter().find_map(|&(qualifier, words)| {
        let place = words.split(' ').position(|own| own == word)?;
        Some((qualifier, place as u16 + 1))
    });
    let density = DENSITIES.iter().find(|row| row.0 == word);
    let numbered = NUMBERS.iter().find_map(|&(qualifier, before, after)| {
        let number = word
            .strip_prefix(before)?
            .strip_suffix(after)?
            .parse()
            .ok()?;
        // 0 would mean that no network is stated, so `mnc00` has a number of its own.
        let is_network_zero = before == "mnc" && number == 0;
        Some((qualifier, if is_network_zero { u16::MAX } else { number }))
    });
    named.or(density.map(|row| (DENSITY, row.1))).or(numbered)
}

/// `zh+hans+cn`: BCP 47, whose parts are told apart by their lengths.
fn language_tag(tag: &str) -> Option<Locale> {
    let mut parts = tag.split('+');
    let language = language(parts.next()?)?;
    let mut locale = Locale {
        language,
        ..Locale::default()
    };
    for part in parts {
        match part.as_bytes() {
            [_, _] | [_, _, _] => locale.region = region(part)?,
            &[first @ b'a'..=b'z', b, c, d] => {
                locale.script = [first.to_ascii_uppercase(), b, c, d]
            }
            variant => locale
                .variant
                .get_mut(..variant.len())?
                .copy_from_slice(variant),
        }
    }
    Some(locale)
}

fn language(word: &str) -> Option<[u8; 2]> {
    pack(word, b'a'..=b'z')
}

fn region(word: &str) -> Option<[u8; 2]> {
    pack(&word.to_ascii_uppercase(), b'A'..=b'Z').or_else(|| pack(word, b'0'..=b'9'))
}

/// Two characters as they are, or three in five bits each, behind a bit that is set.
fn pack(word: &str, alphabet: std::ops::RangeInclusive<u8>) -> Option<[u8; 2]> {
    let place = |letter: u8| u16::from(letter - alphabet.start());
    match *word.as_bytes() {
        _ if !word.bytes().all(|letter| alphabet.contains(&letter)) => None,
        [a, b] => Some([a, b]),
        [a, b, c] => Some((0x8000 | place(c) << 10 | place(b) << 5 | place(a)).to_be_bytes()),
        _ => None,
    }
}
