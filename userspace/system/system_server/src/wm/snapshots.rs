//! How each task looked when it left the screen, for Recents. Android: `TaskSnapshotController`.

use alloc::{collections::VecDeque, vec};
use interfaces::{Screenshot, TaskSnapshot};
use sys::sync::Arc;

use crate::wm::WindowManagerService;
use crate::wm::model::SurfaceControl;

/// Only this many of the latest tasks keep a picture.
const MAX_SNAPSHOTS: usize = 8;
/// Recents shows a snapshot small, so a larger one is thinned out.
const MAX_BYTES: usize = 400_000;

#[derive(Clone)]
enum Picture {
    /// The task's last surface, until there is time to shrink it.
    Whole(Arc<SurfaceControl>),
    Small(Screenshot),
}

/// By task, the oldest first.
#[derive(Default)]
pub struct Snapshots(VecDeque<(i32, Picture)>);

impl Snapshots {
    pub fn keep(&mut self, task_id: i32, surface: Arc<SurfaceControl>) {
        self.retain(|known| known != task_id);
        if self.0.len() == MAX_SNAPSHOTS {
            self.0.pop_front();
        }
        self.0.push_back((task_id, Picture::Whole(surface)));
    }

    pub fn retain(&mut self, is_wanted: impl Fn(i32) -> bool) {
        self.0.retain(|(task_id, _)| is_wanted(*task_id));
    }
}

impl WindowManagerService {
    fn shrink(&self, picture: &Picture) -> Option<Screenshot> {
        match picture {
            Picture::Whole(surface) => self.composer.capture_layer(&surface.producer).ok()?,
            Picture::Small(small) => Some(small.clone()),
        }
    }

    pub(crate) fn shrink_snapshots(&self) {
        self.state.lock().snapshots.0.retain_mut(|(_, picture)| {
            self.shrink(picture)
                .map(|small| *picture = Picture::Small(small))
                .is_some()
        });
    }

    pub(crate) fn task_snapshot(&self, task_id: i32) -> Option<TaskSnapshot> {
        let state = self.state.lock();
        let kept = || {
            let mut snapshots = state.snapshots.0.iter();
            let (_, snapshot) = snapshots.find(|(task, _)| *task == task_id)?;
            Some(snapshot.clone())
        };
        let picture = state
            .model
            .surface_of_task(task_id)
            .map(Picture::Whole)
            .or_else(kept)?;
        drop(state);
        let Screenshot {
            width,
            height,
            pixels,
        } = self.shrink(&picture)?;
        let (width, height) = (width as usize, height as usize);
        let mut bytes = vec![0; width * height * 4];
        binder::file::borrow(&pixels).read_at(&mut bytes, 0).ok()?;
        let step = (1..).find(|step| bytes.len() / (step * step) <= MAX_BYTES)?;
        if step > 1 {
            let rows = bytes.chunks(width * 4).step_by(step);
            bytes = rows
                .flat_map(|row| row.chunks(4).step_by(step).flatten())
                .copied()
                .collect();
        }
        let [width, height] = [width, height].map(|side| side.div_ceil(step) as i32);
        Some(TaskSnapshot {
            width,
            height,
            pixels: bytes,
        })
    }
}
