//! Records a trace of the running system, and draws it. Android: `systrace.py`.
//!
//! ```text
//! record ── ftrace text ──▶ model ── JSON ──▶ page.html
//! ```

mod arrows;
mod handlers;
mod line;
mod model;
mod record;

use std::path::Path;

use anyhow::Result;
pub use record::record;

use crate::{files, image::Images};

/// The self-contained page for a trace. `sources` is the checkout, where handlers are looked up.
pub fn page(trace: &str, images: &Images, sources: Option<&Path>) -> Result<String> {
    let handlers = sources.map(handlers::Handlers::scan).transpose()?;
    let mut model = model::Model::parse(trace).to_json(&handlers.unwrap_or_default());
    model["names"] = serde_json::from_slice(&files::read(&images.names())?)?;
    // Names come from programs. With no `<`, none of them can end the script element.
    let json = model.to_string().replace('<', "\\u003c");
    let script = concat!(include_str!("page.js"), include_str!("sequence.js"));
    let page = include_str!("page.html")
        .replace("/* page.css */", include_str!("page.css"))
        .replace("/* page.js */", script);
    Ok(page.replace("{\"model\": 0}", &json))
}
