//! What a resource is meant for, and which of several suits a device best.
//! Android: `ResTable_config`, with its `match` and `isBetterThan`.
//!
//! A folder's name, such as `values-en-land-v26`, is a configuration, and so is the device. Those
//! that contradict the device are out. Among the rest, the first qualifier in Android's order on
//! which two differ decides, however many later ones the other has: `en` beats `port-hdpi-v28`.
//!
//! ```
//! use apk::configuration::{Configuration, VERSION};
//!
//! let version = |level| Configuration::ANY.with(VERSION, level).rank(&Configuration::PHONE);
//! assert!(version(26) > version(21) && version(21) > version(0));
//! assert_eq!(version(29), None);
//! ```
//!
//! Differs from Android: a device has one locale, and no region is closer to it than another.

use crate::SDK_VERSION;

/// The bytes of a `ResTable_config` that mean something to Android 9.
const SIZE: usize = 52;
const LANGUAGE: usize = 8;
const REGION: usize = 10;
const SCRIPT: usize = 36;
const VARIANT: usize = 40;

/// A set of qualifiers. One that is 0 is not stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Configuration([u8; SIZE]);

/// A qualifier: its offset in a `ResTable_config`, and its bits of the 16 that start there.
#[derive(Clone, Copy, Debug)]
pub struct Qualifier(usize, u16);

macro_rules! qualifiers {
    ($($name:ident = $offset:literal, $mask:literal, $values:literal;)*) => {
        $(#[doc = $values] pub const $name: Qualifier = Qualifier($offset, $mask);)*
    };
}

qualifiers! {
    MCC = 4, 0xffff, "The SIM's country: `mcc460`.";
    MNC = 6, 0xffff, "The SIM's network: `mnc01`.";
    ORIENTATION = 12, 0xff, "From 1: `port`, `land`, `square`.";
    TOUCHSCREEN = 13, 0xff, "From 1: `notouch`, `stylus`, `finger`.";
    DENSITY = 14, 0xffff, "Dots per inch, or [`DENSITY_ANY`] or [`DENSITY_NONE`].";
    KEYBOARD = 16, 0xff, "From 1: `nokeys`, `qwerty`, `12key`.";
    NAVIGATION = 17, 0xff, "From 1: `nonav`, `dpad`, `trackball`, `wheel`.";
    KEYS_HIDDEN = 18, 0x03, "From 1: `keysexposed`, `keyshidden`, `keyssoft`.";
    NAVIGATION_HIDDEN = 18, 0x0c, "From 1: `navexposed`, `navhidden`.";
    LONG_SIDE = 20, 0xffff, "The first number of `800x480`, in pixels.";
    SHORT_SIDE = 22, 0xffff, "The second.";
    VERSION = 24, 0xffff, "The API level: `v26`.";
    SCREEN_SIZE = 28, 0x0f, "From 1: `small`, `normal`, `large`, `xlarge`.";
    SCREEN_LONG = 28, 0x30, "From 1: `notlong`, `long`.";
    LAYOUT_DIRECTION = 28, 0xc0, "From 1: `ldltr`, `ldrtl`.";
    UI_MODE = 29, 0x0f, "1 for a phone, then `desk`, `car`, `television` and others.";
    NIGHT = 29, 0x30, "From 1: `notnight`, `night`.";
    SMALLEST_WIDTH = 30, 0xffff, "`sw600dp`.";
    WIDTH = 32, 0xffff, "`w720dp`.";
    HEIGHT = 34, 0xffff, "`h720dp`.";
    ROUND = 48, 0x03, "From 1: `notround`, `round`.";
    WIDE_COLOR = 49, 0x03, "From 1: `nowidecg`, `widecg`.";
    HDR = 49, 0x0c, "From 1: `lowdr`, `highdr`.";
}

/// `anydpi`: a vector, which is right at any density.
pub const DENSITY_ANY: u16 = 0xfffe;
/// `nodpi`: a bitmap that is not to be scaled.
pub const DENSITY_NONE: u16 = 0xffff;

/// A language, and where and how it is written. Parts that are not stated are zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Locale {
    /// `en`. Three letters are packed in the same two bytes.
    pub language: [u8; 2],
    /// `US`, or three packed digits.
    pub region: [u8; 2],
    /// `Hans`.
    pub script: [u8; 4],
    /// `posix`.
    pub variant: [u8; 8],
}

/// How well a configuration suits a device. The greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank([u32; 21]);

impl Configuration {
    /// What states nothing, as the folder `values` does.
    pub const ANY: Self = Self([0; SIZE]);

    /// What a manifest is parsed for. An app stays installed when the screen turns or the night
    /// comes, so only the version, the language and the density count.
    pub const INSTALL: Self = Self::ANY
        .with(VERSION, SDK_VERSION as u16)
        .with(DENSITY, 200)
        .with(LAYOUT_DIRECTION, 1)
        .with_locale(Locale {
            language: *b"en",
            region: *b"US",
            script: [0; 4],
            variant: [0; 8],
        });

    /// What labels, icons and themes are chosen for: the usual screen, upright, by day.
    pub const PHONE: Self = Self::INSTALL
        .with(SMALLEST_WIDTH, 384)
        .with(WIDTH, 384)
        .with(HEIGHT, 640)
        .with(LONG_SIDE, 800)
        .with(SHORT_SIDE, 480)
        .with(SCREEN_SIZE, 2)
        .with(SCREEN_LONG, 2)
        .with(ROUND, 1)
        .with(WIDE_COLOR, 1)
        .with(HDR, 1)
        .with(ORIENTATION, 1)
        .with(UI_MODE, 1)
        .with(NIGHT, 1)
        .with(TOUCHSCREEN, 3)
        .with(KEYS_HIDDEN, 3)
        .with(KEYBOARD, 1)
        .with(NAVIGATION_HIDDEN, 2)
        .with(NAVIGATION, 1);

    /// Reads a `ResTable_config`, which starts with its size. An old one is shorter.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let size = SIZE.min(crate::chunk::u32_at(bytes, 0)? as usize);
        let mut own = Self::ANY;
        own.0.get_mut(4..size)?.copy_from_slice(bytes.get(4..size)?);
        Some(own)
    }

    /// It as a `ResTable_config`.
    pub fn to_bytes(self) -> [u8; SIZE] {
        self.with_bytes(0, &(SIZE as u32).to_le_bytes()).0
    }

    /// The value of a qualifier.
    pub const fn get(&self, Qualifier(offset, mask): Qualifier) -> u16 {
        (self.word(offset) & mask) >> mask.trailing_zeros()
    }

    /// It with a qualifier set.
    pub const fn with(self, Qualifier(offset, mask): Qualifier, value: u16) -> Self {
        let word = self.word(offset) & !mask | value << mask.trailing_zeros() & mask;
        self.with_bytes(offset, &word.to_le_bytes())
    }

    /// Its locale.
    pub fn locale(&self) -> Locale {
        Locale {
            language: self.bytes(LANGUAGE),
            region: self.bytes(REGION),
            script: self.bytes(SCRIPT),
            variant: self.bytes(VARIANT),
        }
    }

    /// It with a locale.
    pub const fn with_locale(self, locale: Locale) -> Self {
        self.with_bytes(LANGUAGE, &locale.language)
            .with_bytes(REGION, &locale.region)
            .with_bytes(SCRIPT, &locale.script)
            .with_bytes(VARIANT, &locale.variant)
    }

    /// How well it suits `device`, unless it contradicts it.
    pub fn rank(&self, device: &Self) -> Option<Rank> {
        let pair = |qualifier| {
            (
                u32::from(self.get(qualifier)),
                u32::from(device.get(qualifier)),
            )
        };
        // To say the right thing is better than to say nothing.
        let same = |qualifier| match pair(qualifier) {
            (0, _) => Some(0),
            (own, wanted) => (own == wanted).then_some(1),
        };
        // These state the least that they need, and the closest wins.
        let at_most = |qualifier| {
            let (own, wanted) = pair(qualifier);
            (own <= wanted).then_some(own)
        };
        Some(Rank([
            same(MCC)?,
            same(MNC)?,
            self.locale().rank(&device.locale())?,
            same(LAYOUT_DIRECTION)?,
            at_most(SMALLEST_WIDTH)?,
            at_most(WIDTH)? + at_most(HEIGHT)?,
            screen_size_rank(at_most(SCREEN_SIZE)?, device.get(SCREEN_SIZE).into()),
            same(SCREEN_LONG)?,
            same(ROUND)?,
            same(WIDE_COLOR)?,
            same(HDR)?,
            same(ORIENTATION)?,
            same(UI_MODE)?,
            same(NIGHT)?,
            density_rank(self.get(DENSITY), device.get(DENSITY)),
            same(TOUCHSCREEN)?,
            keys_hidden_rank(pair(KEYS_HIDDEN))?,
            same(NAVIGATION_HIDDEN)?,
            same(KEYBOARD)? * 2 + same(NAVIGATION)?,
            at_most(LONG_SIDE)? + at_most(SHORT_SIDE)?,
            at_most(VERSION)?,
        ]))
    }

    const fn word(&self, offset: usize) -> u16 {
        u16::from_le_bytes([self.0[offset], self.0[offset + 1]])
    }

    fn bytes<const N: usize>(&self, offset: usize) -> [u8; N] {
        core::array::from_fn(|index| self.0[offset + index])
    }

    const fn with_bytes(mut self, offset: usize, bytes: &[u8]) -> Self {
        let (_, rest) = self.0.split_at_mut(offset);
        rest.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
        self
    }
}

impl Locale {
    fn rank(&self, device: &Self) -> Option<u32> {
        if self.language == [0; 2] {
            return Some(2);
        } else if self.language != device.language || self.script() != device.script() {
            return None;
        }
        let is_us_english = (&device.language, &device.region) == (b"en", b"US");
        Some(match self.region {
            region if region == device.region => 6 + u32::from(self.variant == device.variant),
            [0, 0] => 4 + u32::from(self.variant == device.variant),
            // What states no language is taken to be American, and so is better than `en-rGB`.
            _ if is_us_english => 1,
            _ => 3,
        })
    }

    /// The script that it states, or else the usual one, where that is known to matter.
    fn script(&self) -> [u8; 4] {
        match (&self.script, &self.language, &self.region) {
            ([0, ..], b"zh", b"TW" | b"HK" | b"MO") => *b"Hant",
            ([0, ..], b"zh", _) => *b"Hans",
            // `en-rXA` is English made odd on purpose, for testing.
            ([0, ..], b"en", b"XA") => *b"Qaag",
            ([0, ..], b"en", _) => *b"Latn",
            _ => self.script,
        }
    }
}

/// What states no size is taken to be for a normal screen, and so is better than `small`.
fn screen_size_rank(own: u32, wanted: u32) -> u32 {
    const NORMAL: u32 = 2;
    match own {
        0 if wanted >= NORMAL => 2 * NORMAL,
        0 => 0,
        stated => 2 * stated + 1,
    }
}

/// No density contradicts another, since a picture can be scaled. To scale down is better than to
/// scale up.
fn density_rank(own: u16, wanted: u16) -> u32 {
    const MEDIUM: u16 = 160;
    const ONE: u64 = 1 << 24;
    let [dpi, wanted] = [own, wanted].map(|it| u64::from(if it == 0 { MEDIUM } else { it }));
    // From 0 to 2 × ONE, which is a perfect fit.
    let fit = match own {
        DENSITY_ANY => return u32::MAX,
        _ if dpi >= wanted => ONE + ONE * wanted / dpi,
        _ => 2 * ONE * dpi / wanted,
    };
    // Of two that fit as well, the larger wins, and `mdpi` beats saying nothing.
    (fit * 4) as u32 + 2 * u32::from(dpi >= wanted) + u32::from(own != 0)
}

/// A keyboard on the screen counts as an exposed one, too.
fn keys_hidden_rank((own, wanted): (u32, u32)) -> Option<u32> {
    const EXPOSED: u32 = 1;
    const SOFT: u32 = 3;
    match (own, wanted) {
        (0, _) => Some(0),
        (EXPOSED, SOFT) => Some(1),
        _ => (own == wanted).then_some(2),
    }
}
