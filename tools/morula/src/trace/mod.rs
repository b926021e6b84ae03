//! Records a trace of the running system, and draws it. Android: `systrace.py`.
//!
//! ```text
//! record ── ftrace text ──▶ model ── JSON ──▶ page.html
//! ```

mod handlers;
mod model;
mod record;

use std::path::Path;

use anyhow::Result;
pub use record::record;

/// The self-contained page for a trace. `sources` is the checkout, where handlers are looked up.
pub fn page(trace: &str, sources: Option<&Path>) -> Result<String> {
    let handlers = sources.map(handlers::Handlers::scan).transpose()?;
    let model = model::Model::parse(trace).to_json(&handlers.unwrap_or_default());
    // Names come from programs. With no `<`, none of them can end the script element.
    let json = model.to_string().replace('<', "\\u003c");
    let page = include_str!("page.html")
        .replace("/* page.css */", include_str!("page.css"))
        .replace("/* page.js */", include_str!("page.js"));
    Ok(page.replace("{\"model\": 0}", &json))
}
