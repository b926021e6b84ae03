//! Mounting volumes on directories. Linux: `fs/namespace.c`.
//!
//! A volume's root takes the place of the directory that it covers, so `..` and paths need no
//! special case. There is one namespace and no bind mount, where Android gives each app its own
//! view of `/storage`.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;

use machine::{PAGE_SIZE, SpinLock};
use spin::Once;

use super::directory::Directory;
use super::generated::Text;
use super::tree::{self, TREE, Tree};
use super::volume::Format;
use super::{Inode, Kind, Space, Volume, device, disk, proc, sys};
use crate::abi::*;
use crate::drivers::tty;
use crate::errno::{Errno, Result};

/// The flags that are kept. Nothing here honours set-uid bits or records reads in any case.
const FLAGS: [(u32, &str); 6] = [
    (MS_NOSUID, "nosuid"),
    (MS_NODEV, "nodev"),
    (MS_NOEXEC, "noexec"),
    (MS_NOATIME, "noatime"),
    (MS_NODIRATIME, "nodiratime"),
    (MS_RELATIME, "relatime"),
];

/// Makes a volume's root, with what is in it.
type Fill = fn(&Arc<Volume>, &Options) -> Arc<Inode>;

const fn format(name: &'static str, magic: u32, stores_files: bool) -> Format {
    Format {
        name,
        magic,
        stores_files,
    }
}

pub(super) const FORMATS: &[(Format, Fill)] = &[
    (format("tmpfs", TMPFS_MAGIC, true), |volume, options| {
        empty_root(volume, options, 0o1777)
    }),
    (format("devtmpfs", TMPFS_MAGIC, true), devices_root),
    (format("proc", PROC_SUPER_MAGIC, false), proc::root),
    (format("sysfs", SYSFS_MAGIC, false), sys::root),
    (
        format("tracefs", TRACEFS_MAGIC, false),
        crate::trace::tracefs::root,
    ),
    (format("devpts", DEVPTS_SUPER_MAGIC, false), |volume, _| {
        Arc::new(Inode::new(
            volume,
            Kind::generated_directory(tty::pty::Slaves),
            0o755,
        ))
    }),
];

struct Mount {
    source: String,
    options: String,
    /// The directory that is covered. The root covers none.
    point: Option<Arc<Inode>>,
    root: Arc<Inode>,
}

static MOUNTS: SpinLock<Vec<Mount>> = SpinLock::new(Vec::new());

/// The directory `/`.
pub fn root() -> &'static Arc<Inode> {
    static ROOT: Once<Arc<Inode>> = Once::new();
    ROOT.call_once(|| {
        let volume = Volume::new(
            format("rootfs", TMPFS_MAGIC, true),
            0,
            Space::new(usize::MAX),
        );
        let root = empty_root(&volume, &Options::default(), 0o755);
        let (source, options) = ("rootfs".into(), String::new());
        MOUNTS.lock().push(Mount {
            source,
            options,
            point: None,
            root: root.clone(),
        });
        root
    })
}

/// How many pages a volume may hold unless `size=` says otherwise: half of memory, as on Linux.
pub(super) fn default_page_limit() -> usize {
    machine::memory_usage().total / 2 / PAGE_SIZE
}

/// `mount`'s last argument.
#[derive(Default)]
pub struct Options {
    pages: Option<usize>,
    mode: Option<u32>,
    uid: u32,
    pub gid: u32,
    /// Whether `/proc` hides other users' processes from all but the group `gid`.
    pub hide_processes: bool,
}

impl Options {
    fn parse(text: &str) -> Option<Self> {
        let mut options = Self::default();
        for option in text.split(',').filter(|option| !option.is_empty()) {
            match option.split_once('=')? {
                ("size", size) => options.pages = Some(parse_size(size)?),
                ("mode", mode) => options.mode = Some(u32::from_str_radix(mode, 8).ok()? & 0o7777),
                ("uid", uid) => options.uid = uid.parse().ok()?,
                ("gid", gid) => options.gid = gid.parse().ok()?,
                ("hidepid", "0" | "off") => options.hide_processes = false,
                ("hidepid", "2" | "invisible") => options.hide_processes = true,
                // It is for `/dev/pts/ptmx`, and there is only `/dev/ptmx`.
                ("ptmxmode", _) => {}
                _ => return None,
            }
        }
        Some(options)
    }
}

/// The pages in `64m` or `50%`. Zero means no limit.
fn parse_size(text: &str) -> Option<usize> {
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = match &text[digits.len()..] {
        "" => 1,
        "k" | "K" => 1 << 10,
        "m" | "M" => 1 << 20,
        "g" | "G" => 1 << 30,
        "%" => machine::memory_usage().total / 100,
        _ => return None,
    };
    Some(match digits.parse::<usize>().ok()?.checked_mul(unit)? {
        0 => usize::MAX,
        bytes => bytes.div_ceil(PAGE_SIZE),
    })
}

/// Mounts a new volume on `point`, or with `MS_REMOUNT` changes the one whose root that is.
pub fn mount(source: &str, point: &Arc<Inode>, format: &str, flags: u32, text: &str) -> Result<()> {
    let known = FLAGS
        .iter()
        .fold(MS_RDONLY | MS_REMOUNT | MS_SILENT, |all, flag| all | flag.0);
    if flags & !known != 0 {
        return Err(Errno::EINVAL);
    } else if flags & MS_REMOUNT != 0 {
        return remount(point, flags, text);
    } else if format == disk::FORMAT.name {
        point.directory()?;
        let root = disk::mount(source, flags, text)?;
        let grafted = graft(source, point, text, || root.clone());
        return grafted.inspect_err(|_| _ = disk::unmount(&root.volume));
    }
    let options = Options::parse(text).ok_or(Errno::EINVAL)?;
    let found = FORMATS.iter().find(|(known, _)| known.name == format);
    let (format, fill) = found.ok_or(Errno::ENODEV)?;
    graft(source, point, text, || {
        let space = Space::new(options.pages.unwrap_or_else(default_page_limit));
        fill(&Volume::new(*format, flags, space), &options)
    })
}

fn remount(root: &Arc<Inode>, flags: u32, text: &str) -> Result<()> {
    let mut mounts = MOUNTS.lock();
    let index = find(&mounts, root)?;
    if root.volume.store.is_some() {
        drop(mounts);
        return disk::remount(&root.volume, flags, text);
    }
    if let Some(pages) = Options::parse(text).ok_or(Errno::EINVAL)?.pages {
        root.volume.space.set_limit(pages)?;
        mounts[index].options = text.into();
    }
    root.volume.flags.store(flags, Relaxed);
    Ok(())
}

/// Covers `point` with a volume's root, which it asks for once nothing can fail.
fn graft(
    source: &str,
    point: &Arc<Inode>,
    options: &str,
    root: impl FnOnce() -> Arc<Inode>,
) -> Result<()> {
    let _tree = Tree::lock(&point.volume)?;
    let mut mounts = MOUNTS.lock();
    let directory = point.directory()?;
    let uncovered = point.place().filter(|_| point.cover().is_none());
    let place = uncovered.ok_or(Errno::EBUSY)?;
    if point.is_removed() || directory.generator.is_some() && find(&mounts, point).is_err() {
        return Err(Errno::ENOENT);
    }
    mounts.try_reserve(1)?;
    let root = root();
    root.set_place(&place.parent, place.name);
    *directory.mounted.lock() = Some(root.clone());
    mounts.push(Mount {
        source: source.into(),
        options: options.into(),
        point: Some(point.clone()),
        root,
    });
    Ok(())
}

/// Unmounts the volume whose root is `root`, and frees what it has in memory. If it is `detached`,
/// files that are open stay usable, unless they are on the disk.
pub fn unmount(root: &Arc<Inode>, detached: bool) -> Result<()> {
    let tree = TREE.lock();
    let mut mounts = MOUNTS.lock();
    let index = find(&mounts, root)?;
    let mut points = mounts.iter().filter_map(|mount| mount.point.as_ref());
    let is_open = !detached && root.volume.open_files.load(Relaxed) > 0;
    if is_open || points.any(|point| Arc::ptr_eq(&point.volume, &root.volume)) {
        return Err(Errno::EBUSY);
    }
    let point = mounts[index].point.as_ref().ok_or(Errno::EBUSY)?;
    *point.directory()?.mounted.lock() = None;
    mounts.remove(index);
    if root.volume.store.is_none() {
        return clear(root);
    }
    drop((mounts, tree));
    disk::unmount(&root.volume)
}

fn find(mounts: &[Mount], root: &Arc<Inode>) -> Result<usize> {
    mounts
        .iter()
        .position(|mount| Arc::ptr_eq(&mount.root, root))
        .ok_or(Errno::EINVAL)
}

/// Removes everything below `root`, depth first and without recursion.
fn clear(root: &Arc<Inode>) -> Result<()> {
    let mut current = root.clone();
    loop {
        let first = current.directory()?.entries.lock().pop_first();
        match first {
            Some((_, entry)) => {
                if entry.inode.is_directory() {
                    current = entry.inode.clone();
                }
                tree::forget(entry);
            }
            None if Arc::ptr_eq(&current, root) => break,
            None => current = current.parent(),
        }
    }
    root.attributes.lock().links = 0;
    Ok(())
}

/// `/proc/mounts`.
pub(super) fn show(text: &mut Text) -> Result<()> {
    for Mount {
        source,
        options,
        root,
        ..
    } in MOUNTS.lock().iter()
    {
        for field in [source.as_bytes(), &root.path()?] {
            for &byte in field {
                match byte {
                    b' ' | b'\t' | b'\n' | b'\\' => write!(text, "\\{byte:03o}")?,
                    _ => text.push(&[byte])?,
                }
            }
            text.push(b" ")?;
        }
        let volume = &root.volume;
        let access = if volume.has_flag(MS_RDONLY) {
            "ro"
        } else {
            "rw"
        };
        write!(text, "{} {access}", volume.format.name)?;
        let flags = FLAGS
            .iter()
            .filter(|flag| volume.has_flag(flag.0))
            .map(|flag| flag.1);
        for word in flags.chain(options.split_terminator(',')) {
            write!(text, ",{word}")?;
        }
        writeln!(text, " 0 0")?;
    }
    Ok(())
}

fn empty_root(volume: &Arc<Volume>, options: &Options, mode: u32) -> Arc<Inode> {
    let kind = Kind::Directory(Directory::default());
    let root = Inode::new(volume, kind, options.mode.unwrap_or(mode));
    Arc::new(root.owned_by(options.uid, options.gid))
}

/// A node for each device. On Android, ueventd makes these from the kernel's announcements.
fn devices_root(volume: &Arc<Volume>, options: &Options) -> Arc<Inode> {
    let root = empty_root(volume, options, 0o755);
    for device in device::all() {
        let kind = if device.is_block {
            Kind::BlockDevice
        } else {
            Kind::Device
        };
        let node = Inode::new(volume, kind(device.number), device.permissions);
        root.add_below(&device.name, node);
    }
    root
}

/// `/dev/console`, which the first process is given before anything is mounted.
pub(super) fn console_node() -> Arc<Inode> {
    let (root, kind) = (root(), Kind::Device(tty::console::NUMBER));
    let node = Arc::new(Inode::new(&root.volume, kind, 0o600));
    node.set_place(root, (*b"dev/console").into());
    node
}

impl Inode {
    /// Adds an entry at `path` for the kernel itself, with the directories that lead to it.
    pub fn add_below(self: &Arc<Self>, path: &str, inode: Inode) {
        let Some((first, rest)) = path.split_once('/') else {
            self.add(path.as_bytes(), inode);
            return;
        };
        let existing = self.entry(first.as_bytes()).ok().flatten();
        let directory = existing.unwrap_or_else(|| {
            let kind = Kind::Directory(Directory::default());
            self.add(first.as_bytes(), Inode::new(&self.volume, kind, 0o755))
        });
        directory.add_below(rest, inode);
    }
}
