//! The process's fonts. Android: `Typeface`'s static initialiser, which zygote runs.

use alloc::{format, string::String, vec::Vec};
use sys::sync::Mutex;
use ui::Fonts;

const FOLDER: &str = "/system/fonts";
const REGULAR: &str = "Roboto-Regular.ttf";
const MEDIUM: &str = "Roboto-Medium.ttf";

static FONTS: Mutex<Option<Fonts>> = Mutex::new(None);

/// For zygote: loads the fonts and draws the common glyphs, so that each child starts with them.
/// Says how many glyphs there are.
pub fn preload() -> usize {
    with_fonts(|fonts| fonts.warm(ui::DEFAULT_DENSITY))
}

/// Lends the fonts, which are loaded now if they were not preloaded.
///
/// # Panics
/// If the system's own fonts are missing or damaged.
pub fn with_fonts<T>(work: impl FnOnce(&mut Fonts) -> T) -> T {
    let load = || load().unwrap_or_else(|why| panic!("{why}"));
    work(FONTS.lock().get_or_insert_with(load))
}

fn read(name: &str) -> Result<Vec<u8>, String> {
    let path = format!("{FOLDER}/{name}");
    sys::fs::read(&path).map_err(|error| format!("cannot read {path}: {error}"))
}

/// Every other font in the folder is a fallback, in the order of their names.
fn load() -> Result<Fonts, String> {
    let fonts = Fonts::new(read(REGULAR)?, read(MEDIUM)?);
    let mut fonts = fonts.map_err(|_| format!("{REGULAR} or {MEDIUM} in {FOLDER} is damaged"))?;
    let mut names = sys::fs::read_dir(FOLDER).unwrap_or_default();
    names.sort();
    for name in names.iter().filter(|name| is_fallback(name)) {
        let not_a_font = |_| format!("{FOLDER}/{name} is not a font");
        let added = read(name).and_then(|file| fonts.add_fallback(file).map_err(not_a_font));
        if let Err(why) = added {
            log::warn!(target: "Typeface", "Skipping a fallback: {why}");
        }
    }
    Ok(fonts)
}

fn is_fallback(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let is_font = [".ttf", ".otf", ".ttc"]
        .iter()
        .any(|end| lower.ends_with(end));
    is_font && name != REGULAR && name != MEDIUM
}
