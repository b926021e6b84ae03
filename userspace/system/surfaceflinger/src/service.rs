//! The compositor's three binder objects. Android: `SurfaceFlinger::onTransact`, `Client` and
//! `BufferQueueProducer`.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::Rect;
use hal::{MAX_SIDE, MappedBuffer};
use interfaces::{DisplayMode, IGraphicBufferProducer, ISurfaceComposer, ISurfaceComposerClient};
use interfaces::{LayerState, Screenshot};
use parcel::{Binder, Error, Interface, ParcelFileDescriptor, Result, Strong};
use sys::sync::{Arc, Mutex};
use sys::users::{GRAPHICS, ROOT, SHELL, SYSTEM};
use zerocopy::IntoBytes;

use crate::Flinger;
use crate::compose::{Source, halve};
use crate::scene::{Content, Id, Layer, Surface};

const TRUSTED: &[u32] = &[ROOT, SYSTEM, GRAPHICS];
const MAY_LOOK: &[u32] = &[ROOT, SYSTEM, GRAPHICS, SHELL];

fn enforce(allowed: &[u32], action: &str) -> Result<()> {
    let (pid, uid) = (binder::calling_pid(), binder::calling_uid());
    let denial = || format!("Permission Denial: can't {action} pid={pid}, uid={uid}");
    if !allowed.contains(&uid) {
        return Err(Error::Security(denial()));
    }
    Ok(())
}

fn enforce_trusted() -> Result<()> {
    enforce(TRUSTED, "access SurfaceFlinger")
}

fn check_size(width: i32, height: i32) -> Result<()> {
    let sides = 1..=MAX_SIDE;
    if sides.contains(&width) && sides.contains(&height) {
        return Ok(());
    }
    let why = format!("{width}x{height} is not within 1 to {MAX_SIDE} a side");
    Err(Error::IllegalArgument(why))
}

fn screenshot(width: i32, height: i32, pixels: &[u32]) -> Result<Screenshot> {
    let file = sys::fs::File::in_memory("Screenshot");
    let file = file.and_then(|file| file.write_all(pixels.as_bytes()).map(|()| file));
    let file = file.map_err(|error| Error::IllegalState(format!("no room for it: {error}")))?;
    Ok(Screenshot {
        width,
        height,
        pixels: binder::file::wrap(file),
    })
}

pub fn start_boot_animation() {
    let started = properties::set("service.bootanim.exit", "0");
    if let Err(error) = started.and_then(|()| properties::set("ctl.start", "bootanim")) {
        log::warn!("Cannot start the boot animation: {error}");
    }
}

pub struct Composer(pub Arc<Flinger>);

impl Interface for Composer {
    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        enforce(MAY_LOOK, "dump SurfaceFlinger")?;
        let state = self.0.state.lock();
        state.display.dump(out)?;
        Ok(state.scene.dump(out)?)
    }
}

impl ISurfaceComposer for Composer {
    fn create_connection(&self) -> Result<Strong<dyn ISurfaceComposerClient>> {
        enforce_trusted()?;
        let id = self.0.update(|state| state.scene.new_id());
        let (flinger, surfaces) = (self.0.clone(), Mutex::new(BTreeMap::new()));
        Ok(Strong::new(Arc::new(Client {
            flinger,
            id,
            surfaces,
        })))
    }

    fn get_display_mode(&self) -> Result<DisplayMode> {
        enforce(MAY_LOOK, "access SurfaceFlinger")?;
        let (width, height) = self.0.state.lock().display.projection.panel;
        Ok(DisplayMode {
            width,
            height,
            rotation: 0,
        })
    }

    fn set_display_projection(&self, mode: &DisplayMode) -> Result<()> {
        enforce_trusted().and(check_size(mode.width, mode.height))?;
        self.0.update(|state| {
            let before = state.display.projection;
            state
                .display
                .project((mode.width, mode.height), mode.rotation & 3);
            if state.display.projection != before {
                state.scene.add_damage(state.display.bounds());
            }
        });
        Ok(())
    }

    fn set_display_brightness(&self, brightness: i32) -> Result<()> {
        enforce_trusted()?;
        let out_of_range = |_| Error::IllegalArgument(format!("{brightness} is not 0 to 255"));
        let brightness = u8::try_from(brightness).map_err(out_of_range)?;
        self.0.update(|state| {
            if core::mem::replace(&mut state.display.brightness, brightness) != brightness {
                state.scene.add_damage(state.display.bounds());
            }
        });
        Ok(())
    }

    fn capture_screen(&self) -> Result<Screenshot> {
        enforce(MAY_LOOK, "read framebuffer")?;
        self.0.update(|state| {
            state.handle_message_refresh();
            let (width, height) = state.display.projection.logical;
            screenshot(width, height, &state.display.picture)
        })
    }

    fn capture_layer(
        &self,
        surface: &Strong<dyn IGraphicBufferProducer>,
    ) -> Result<Option<Screenshot>> {
        enforce_trusted()?;
        let state = self.0.state.lock();
        let mut surfaces = state.scene.surfaces.values();
        let found = surfaces.find(|owned| owned.producer == surface.as_binder().id());
        let Some(Source::Buffer {
            pixels,
            width,
            height,
            ..
        }) = found.and_then(Surface::source)
        else {
            return Ok(None);
        };
        let mut small = Vec::with_capacity(pixels.len() / 4);
        halve(pixels, width as usize).for_each(|pixel| small.push(pixel));
        drop(state);
        screenshot(width / 2, height / 2, &small).map(Some)
    }

    /// AOSP: `SurfaceFlinger.bootFinished`.
    #[inline(never)]
    fn boot_finished(&self) -> Result<()> {
        enforce_trusted()?;
        log::debug!("Boot is finished ({} ms)", sys::time::uptime_millis());
        let set = properties::set("service.bootanim.exit", "1");
        set.map_err(|error| Error::IllegalState(format!("service.bootanim.exit: {error}")))
    }
}

struct Client {
    flinger: Arc<Flinger>,
    id: Id,
    surfaces: Mutex<BTreeMap<Binder, Id>>,
}

impl Interface for Client {}

impl ISurfaceComposerClient for Client {
    fn create_surface(
        &self,
        width: i32,
        height: i32,
    ) -> Result<Strong<dyn IGraphicBufferProducer>> {
        check_size(width, height)?;
        let (flinger, id) = (
            self.flinger.clone(),
            self.flinger.update(|state| state.scene.new_id()),
        );
        let producer =
            Strong::<dyn IGraphicBufferProducer>::new(Arc::new(Producer { flinger, id }));
        let surface = Surface::new(producer.as_binder().id(), width, height);
        self.flinger
            .update(|state| state.scene.surfaces.insert(id, surface));
        self.surfaces
            .lock()
            .insert(producer.as_binder().clone(), id);
        Ok(producer)
    }

    fn destroy_surface(&self, surface: &Strong<dyn IGraphicBufferProducer>) -> Result<()> {
        if let Some(id) = self.surfaces.lock().remove(surface.as_binder()) {
            self.flinger.update(|state| state.scene.remove_surface(id));
        }
        Ok(())
    }

    fn set_transaction_state(&self, layers: &[LayerState]) -> Result<()> {
        let layers = layers
            .iter()
            .map(|layer| self.check(layer))
            .collect::<Result<_>>()?;
        self.flinger
            .update(|state| state.scene.set_layers(self.id, layers));
        Ok(())
    }
}

impl Client {
    fn check(&self, layer: &LayerState) -> Result<Layer> {
        let wrong = |why| Error::IllegalArgument(format!("the layer {:?} {why}", layer.name));
        let Rect {
            left,
            top,
            right,
            bottom,
        } = layer.frame;
        if [left, top, right, bottom]
            .iter()
            .any(|edge| edge.unsigned_abs() > 4 * MAX_SIDE as u32)
        {
            return Err(wrong("is far off the screen"));
        }
        let content = match &layer.surface {
            None => Content::Color(layer.color as u32),
            Some(surface) => match self.surfaces.lock().get(surface.as_binder()) {
                Some(&id) => Content::Surface(id),
                None => return Err(wrong("shows a surface that is not this client's")),
            },
        };
        Ok(Layer {
            client: self.id,
            name: layer.name.clone(),
            z: layer.z,
            frame: layer.frame,
            alpha: layer.alpha.clamp(0, 255) as u8,
            content,
        })
    }
}

/// The driver drops the last reference when its holder lets go, or dies.
impl Drop for Client {
    fn drop(&mut self) {
        let surfaces = self.surfaces.lock();
        self.flinger.update(|state| {
            state.scene.set_layers(self.id, Vec::new());
            surfaces
                .values()
                .for_each(|&id| state.scene.remove_surface(id));
        });
    }
}

struct Producer {
    flinger: Arc<Flinger>,
    id: Id,
}

fn abandoned() -> Error {
    Error::IllegalState("the surface has been destroyed".into())
}

fn check_slot(slot: i32) -> Result<usize> {
    let wrong = || Error::IllegalArgument(format!("slot {slot} is neither 0 nor 1"));
    matches!(slot, 0 | 1)
        .then_some(slot as usize)
        .ok_or_else(wrong)
}

impl Interface for Producer {}

impl IGraphicBufferProducer for Producer {
    fn attach_buffer(&self, slot: i32, buffer: &ParcelFileDescriptor) -> Result<()> {
        let slot = check_slot(slot)?;
        self.flinger.update(|state| {
            let surface = state
                .scene
                .surfaces
                .get_mut(&self.id)
                .ok_or_else(abandoned)?;
            if surface.buffers[slot].is_some() {
                return Err(Error::IllegalArgument(format!("slot {slot} has a buffer")));
            }
            let file = binder::file::borrow(buffer);
            let mapped = MappedBuffer::import(file, surface.width, surface.height);
            surface.buffers[slot] = Some(mapped.map_err(Error::IllegalArgument)?);
            Ok(())
        })
    }

    #[inline(never)]
    fn queue_buffer(&self, slot: i32, damage: &Rect, opaque: bool) -> Result<()> {
        let slot = check_slot(slot)?;
        self.flinger.update(|state| {
            let surface = state
                .scene
                .surfaces
                .get_mut(&self.id)
                .ok_or_else(abandoned)?;
            if surface.buffers[slot].is_none() {
                return Err(Error::IllegalArgument(format!("slot {slot} has no buffer")));
            }
            surface.frames += 1;
            let was_opaque = surface.front.replace((slot, opaque)).map(|front| front.1);
            let all = Rect::at(0, 0, surface.width, surface.height);
            let damage = if was_opaque == Some(opaque) {
                *damage
            } else {
                all
            };
            state.scene.damage_surface(self.id, damage);
            Ok(())
        })
    }
}
