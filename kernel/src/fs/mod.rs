//! Files. Linux: the VFS, with tmpfs, devtmpfs, procfs and sysfs below it.
//!
//! ```text
//! Files ── descriptor ──▶ OpenFile ──▶ dyn File    what read, write and poll do
//!                             └──────▶ Inode       its name, owner and kind
//!                                        └──▶ Volume   the mount that it lies on
//! ```
//!
//! There is no dentry: a directory holds its inodes, and each inode knows its parent. For most
//! volumes that is all there is. For the one on the [`disk`], it is a cache.
//!
//! Lock order: the tree's lock, a directory's entries, an inode's attributes or place.

mod buffer;
mod contents;
mod descriptors;
pub mod device;
pub mod directory;
pub mod disk;
mod file;
pub mod generated;
mod initrd;
mod inode;
pub mod locks;
pub mod mount;
mod numbers;
mod open;
pub mod path;
mod payers;
mod permission;
mod proc;
pub mod quota;
mod readiness;
mod regular;
mod space;
mod sys;
pub mod tree;
mod volume;

pub use buffer::{IoVec, UserBuffer};
pub use contents::Contents;
pub use descriptors::{Fd, Files, MAX_DESCRIPTORS};
pub use file::{File, FileRef, Io, MapRequest, OpenFile, partial, seek_target};
pub use initrd::init;
pub use inode::{Inode, Kind, Name};
pub use mount::root;
pub use open::{open, open_executable};
pub use permission::Access;
pub use readiness::{Events, Readiness, Watcher};
pub use regular::{memory_file, shared_memory};
pub use space::Space;
pub use volume::Volume;
