//! Icons: a PNG as it is, or a `<vector>` as its paths. Android: `Drawable.createFromXml`.
//!
//! Differs from Android: a `<group>` does not move or scale its paths, and there are no
//! gradients, clip paths or adaptive icons.

use alloc::{format, vec::Vec};

use content::{Drawable, VectorPath};

use crate::attr::{self, Attribute};
use crate::chunk::Value;
use crate::limits::MAX_ICON_SIZE;
use crate::resources::{Resources, configuration::Configuration};
use crate::xml::{self, Element, Name};
use crate::{Apk, Reason, Result, Source};

impl<S: Source> Apk<S> {
    /// Reads the icon at `path`.
    pub fn load_drawable(&self, path: &str) -> Result<Drawable> {
        let bytes = self.read_at_most(path, MAX_ICON_SIZE)?;
        if bytes.starts_with(b"\x89PNG") {
            return Ok(Drawable::png(bytes));
        }
        let root = xml::parse(path, &bytes).ok();
        let Some(root) = root.filter(|root| root.name == "vector") else {
            let message = format!("{path} is neither a PNG nor a <vector>");
            return Err(Reason::INVALID_APK.because(message));
        };
        let table = self.resource_table()?;
        let vector = Vector(Resources::parse(table.as_deref(), &Configuration::PHONE)?);
        let sides = [attr::VIEWPORT_WIDTH, attr::VIEWPORT_HEIGHT];
        let [width, height] = sides.map(|side| vector.float(&root, side).unwrap_or(24.0));
        let (mut paths, mut room) = (Vec::new(), MAX_ICON_SIZE);
        vector.add_paths(&root, &mut paths, &mut room);
        Ok(Drawable::vector(width.max(height) as i32, paths))
    }
}

struct Vector<'a>(Resources<'a>);

impl Vector<'_> {
    fn add_paths(&self, parent: &Element, paths: &mut Vec<VectorPath>, room: &mut usize) {
        for child in &parent.children {
            if child.name == "group" {
                self.add_paths(child, paths, room);
            } else if child.name == "path"
                && *room > 0
                && let Some(Value::String(data)) = self.value(child, attr::PATH_DATA)
            {
                *room = room.saturating_sub(data.len());
                paths.push(VectorPath {
                    data,
                    fill_color: self.color(child, attr::FILL_COLOR, attr::FILL_ALPHA),
                    stroke_color: self.color(child, attr::STROKE_COLOR, attr::STROKE_ALPHA),
                    stroke_width: self.float(child, attr::STROKE_WIDTH).unwrap_or(0.0),
                });
            }
        }
    }

    fn value(&self, element: &Element, attribute: Attribute) -> Option<Value> {
        self.0.resolve(element.get(&Name::Id(attribute.id))?)
    }

    fn float(&self, element: &Element, attribute: Attribute) -> Option<f32> {
        match self.value(element, attribute)? {
            Value::Float(number) => Some(number),
            Value::Int(number) => Some(number as f32),
            _ => None,
        }
    }

    fn color(&self, element: &Element, color: Attribute, alpha: Attribute) -> u32 {
        let Some(Value::Color(argb)) = self.value(element, color) else {
            return 0;
        };
        let alpha = self.float(element, alpha).unwrap_or(1.0).clamp(0.0, 1.0);
        (((argb >> 24) as f32 * alpha) as u32) << 24 | argb & 0xff_ffff
    }
}
