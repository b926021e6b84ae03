//! The surfaces, the layers that show them, and what has changed since the last frame.
//! Android: SurfaceFlinger's `State` and `Layer`.

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use content::Rect;
use core::fmt::{self, Write};
use hal::MappedBuffer;

use crate::compose::{self, Source};

/// Names a client or a surface. None is ever used again.
pub type Id = u64;

/// With more separate patches of damage than this, they become one.
const MAX_PATCHES: usize = 8;

pub struct Surface {
    /// The `Binder::id` of its drawing end.
    pub producer: usize,
    pub width: i32,
    pub height: i32,
    pub buffers: [Option<MappedBuffer>; 2],
    /// The slot that was queued last, and whether it is opaque.
    pub front: Option<(usize, bool)>,
    pub frames: u64,
}

impl Surface {
    pub fn new(producer: usize, width: i32, height: i32) -> Self {
        Self {
            producer,
            width,
            height,
            buffers: [None, None],
            front: None,
            frames: 0,
        }
    }

    pub fn source(&self) -> Option<Source<'_>> {
        let (slot, opaque) = self.front?;
        let pixels = self.buffers[slot].as_ref()?.pixels();
        Some(Source::Buffer {
            pixels,
            width: self.width,
            height: self.height,
            opaque,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Color(u32),
    Surface(Id),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub client: Id,
    pub name: String,
    pub z: i32,
    pub frame: Rect,
    pub alpha: u8,
    pub content: Content,
}

#[derive(Default)]
pub struct Scene {
    pub surfaces: BTreeMap<Id, Surface>,
    /// From back to front.
    layers: Vec<Layer>,
    /// Patches that do not overlap.
    pub damage: Vec<Rect>,
    last_id: Id,
}

impl Scene {
    pub fn new_id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }

    pub fn add_damage(&mut self, mut patch: Rect) {
        if patch.is_empty() {
            return;
        }
        let crowded = self.damage.len() >= MAX_PATCHES;
        let joins = |patch: Rect, other: Rect| crowded || !other.intersect(patch).is_empty();
        while let Some(at) = self.damage.iter().position(|&other| joins(patch, other)) {
            patch = patch.union(self.damage.swap_remove(at));
        }
        self.damage.push(patch);
    }

    /// Replaces one client's layers. Those that stay as they were damage nothing.
    pub fn set_layers(&mut self, client: Id, layers: Vec<Layer>) {
        let old: Vec<_> = self
            .layers
            .extract_if(.., |layer| layer.client == client)
            .collect();
        let gone = old.iter().filter(|layer| !layers.contains(layer));
        let come = layers.iter().filter(|layer| !old.contains(layer));
        gone.chain(come)
            .for_each(|layer| self.add_damage(layer.frame));
        self.layers.extend(layers);
        self.layers.sort_by_key(|layer| (layer.z, layer.client));
    }

    /// Damages the screen wherever `part` of a surface shows.
    pub fn damage_surface(&mut self, id: Id, part: Rect) {
        let Some(&Surface { width, height, .. }) = self.surfaces.get(&id) else {
            return;
        };
        let part = part.intersect(Rect::at(0, 0, width, height));
        let showing = self
            .layers
            .iter()
            .filter(|layer| layer.content == Content::Surface(id));
        let frames: Vec<_> = showing.map(|layer| layer.frame).collect();
        for frame in frames.into_iter().filter(|_| !part.is_empty()) {
            let stretched = (frame.width(), frame.height()) != (width, height);
            self.add_damage(if stretched {
                frame
            } else {
                part.offset(frame.left, frame.top)
            });
        }
    }

    pub fn remove_surface(&mut self, id: Id) {
        self.damage_surface(id, Rect::at(0, 0, i32::MAX, i32::MAX));
        self.surfaces.remove(&id);
    }

    pub fn visible_layers(&self) -> Vec<compose::Layer<'_>> {
        let visible = |layer: &Layer| {
            let source = match layer.content {
                Content::Color(color) => Source::Color(color),
                Content::Surface(id) => self.surfaces.get(&id)?.source()?,
            };
            Some(compose::Layer {
                frame: layer.frame,
                alpha: layer.alpha,
                source,
            })
        };
        self.layers.iter().filter_map(visible).collect()
    }

    pub fn dump(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Visible layers (count = {})", self.layers.len())?;
        for Layer {
            name,
            z,
            frame,
            alpha,
            content,
            ..
        } in &self.layers
        {
            let (kind, detail) = match content {
                Content::Color(color) => ("ColorLayer", alloc::format!("color=#{color:06x}")),
                Content::Surface(id) => ("BufferLayer", alloc::format!("surface=#{id}")),
            };
            writeln!(
                out,
                "+ {kind} ({name})\n    z={z} frame={frame} alpha={alpha} {detail}"
            )?;
        }
        writeln!(out, "Surfaces (count = {})", self.surfaces.len())?;
        for (
            id,
            Surface {
                width,
                height,
                buffers,
                frames,
                ..
            },
        ) in &self.surfaces
        {
            let buffers = buffers.iter().flatten().count();
            writeln!(
                out,
                "  #{id}: {width}x{height} buffers={buffers} frames={frames}"
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layer(frame: Rect, content: Content) -> Layer {
        Layer {
            client: 1,
            name: String::new(),
            z: 0,
            frame,
            alpha: 255,
            content,
        }
    }

    #[test]
    fn only_layers_that_changed_are_damaged() {
        let mut scene = Scene::default();
        let [still, from, to] = [0, 20, 40].map(|top| Rect::at(0, top, 10, 10));
        let plain = |frame| layer(frame, Content::Color(0));
        scene.set_layers(1, vec![plain(still), plain(from)]);
        scene.damage.clear();
        scene.set_layers(1, vec![plain(still), plain(from)]);
        assert_eq!(scene.damage, []);
        scene.set_layers(1, vec![plain(still), plain(to)]);
        assert_eq!(scene.damage, [from, to]);
    }

    #[test]
    fn an_app_damages_nothing_outside_its_window() {
        let mut scene = Scene::default();
        scene.surfaces.insert(2, Surface::new(0, 10, 10));
        let frame = Rect::at(5, 5, 10, 10);
        scene.set_layers(1, vec![layer(frame, Content::Surface(2))]);
        scene.damage.clear();
        let (min, max) = (i32::MIN, i32::MAX);
        scene.damage_surface(
            2,
            Rect {
                left: max,
                top: max,
                right: min,
                bottom: min,
            },
        );
        assert_eq!(scene.damage, []);
        scene.damage_surface(
            2,
            Rect {
                left: min,
                top: min,
                right: max,
                bottom: max,
            },
        );
        assert_eq!(scene.damage, [frame]);
    }
}
