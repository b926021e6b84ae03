//! The process's fonts. Android: `Typeface`'s static initialiser, which zygote runs.

use alloc::{format, string::String};
use sys::{fs::File, sync::Mutex};

use crate::{Fonts, Typeface};

const TAG: &str = "Typeface";
const FOLDER: &str = "/system/fonts";
const REGULAR: &str = "Roboto-Regular.ttf";
const MEDIUM: &str = "Roboto-Medium.ttf";
const CHINESE: &str = "MicroHei-Subset.ttf";

static FONTS: Mutex<Option<Fonts>> = Mutex::new(None);

/// Lends the process's fonts, which the first call loads. `work` holds their lock, so it must not
/// call into an app.
pub fn with_fonts<T>(work: impl FnOnce(&mut Fonts) -> T) -> T {
    work(FONTS.lock().get_or_insert_with(load))
}

/// Every other font in the folder is a fallback, in the order of their names. Ours comes last, so
/// that one from an overlay is preferred.
fn load() -> Fonts {
    // Without its own fonts the system is ugly, but it runs, and the log can be read.
    let [regular, medium] = [REGULAR, MEDIUM].map(|name| {
        let report = |why: &String| log::error!(target: TAG, "Doing without a system font: {why}");
        read(name).inspect_err(report).ok()
    });
    let mut fonts = Fonts::new(regular, medium);
    let mut names = sys::fs::read_dir(FOLDER).unwrap_or_default();
    names.sort();
    names.sort_by_key(|name| name == CHINESE);
    for name in names.iter().filter(|name| is_fallback(name)) {
        match read(name) {
            Ok(font) => fonts.add_fallback(font),
            Err(why) => log::warn!(target: TAG, "Skipping a fallback: {why}"),
        }
    }
    fonts
}

/// The file is mapped, so a page of it is not touched until a glyph on that page is drawn.
fn read(name: &str) -> Result<Typeface, String> {
    let path = format!("{FOLDER}/{name}");
    let mapped = File::open(&path).and_then(|file| sys::mem::map_for_good(*file));
    let file = mapped.map_err(|error| format!("cannot read {path}: {error}"))?;
    Typeface::parse(file).map_err(|why| format!("{path} {why}"))
}

fn is_fallback(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let is_font = [".ttf", ".otf", ".ttc"]
        .iter()
        .any(|end| lower.ends_with(end));
    is_font && name != REGULAR && name != MEDIUM
}
