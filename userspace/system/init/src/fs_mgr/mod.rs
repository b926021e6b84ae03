//! Mounts what an fstab lists, and unmounts it at the end. Android: `fs_mgr`.
//!
//! ```text
//! no disk ──────────────────────────────────┐
//! a blank or a marked one ─▶ format ─┐      ▼
//! any other ─────────────────────────┴─▶ mount ─ refused ─▶ the next line: /data in memory
//! ```
//!
//! Only the kernel judges a file system, and it writes nothing to one that it refuses.
//!
//! Differs from Android: no e2fsck runs, and a disk that cannot be mounted is never formatted.

mod format;
mod fstab;
mod seed;

pub use fstab::{Entry, mount_flag};

use crate::{Init, action_queue::NONENCRYPTED, rc};
use alloc::{format, string::String, vec::Vec};
use sys::abi::{MS_RDONLY, MS_REMOUNT};
use sys::fs;

impl Init {
    /// The command `mount_all FSTAB [--early|--late]`.
    #[inline(never)]
    pub(crate) fn mount_all(&mut self, path: &str, options: &[String]) -> sys::Result<()> {
        for word in options.iter().filter(|word| !word.starts_with("--")) {
            log::warn!("mount_all does not read {word} on Morula: import it instead");
        }
        let has = |option: &str| options.iter().any(|word| word == option);
        // `/data` needs no password, so the boot may go on, even if the table cannot be read.
        if !has("--early") {
            let _set_before = self.set_property("ro.crypto.state", "unsupported");
            self.actions.trigger(NONENCRYPTED);
        }
        let text = sys::io::decode_text(&rc::read_file(path)?);
        let report = |problem: &String| log::error!("{path}: {problem}");
        let entries = fstab::parse(&text).filter_map(|entry| entry.inspect_err(report).ok());
        let is_due = |entry: &Entry| !has(if entry.is_late { "--early" } else { "--late" });
        let entries = Vec::from_iter(entries.filter(is_due));
        for choices in entries.chunk_by(|one, other| one.target == other.target) {
            let seed = seed::take(&choices[0].target);
            let mounted = mount_first(choices);
            if let Some(seed) = seed {
                seed.plant();
            }
            if let Some((entry, device)) = mounted.and_then(|entry| Some((entry, entry.device()?)))
            {
                // Android 10's name. By it, Settings knows whether `/data` lasts.
                let name = format!("dev.mnt.blk{}", entry.target.replace('/', "."));
                let _ = self.set_property(&name, device);
                self.disks.push(entry.clone());
            }
        }
        Ok(())
    }
}

/// Mounts the first of one folder's entries that works, and says in one line how that went.
fn mount_first(choices: &[Entry]) -> Option<&Entry> {
    let (mut level, mut story) = (log::Level::Info, String::new());
    for entry in choices {
        let (source, target, kind) = (&entry.source, &entry.target, &entry.kind);
        if entry.device().is_some() && !fs::exists(source) {
            story += &format!("There is no {source}. ");
        } else if let Err(why) = entry.mount() {
            level = log::Level::Error;
            story += &format!("{why}. ");
        } else {
            match entry.device() {
                Some(_) => log::log!(level, "{story}Mounted {source} on {target}, as {kind}"),
                None => log::log!(level, "{story}{target} is in memory, until the power goes"),
            }
            return Some(entry);
        }
    }
    log::error!("{story}Nothing is mounted on {}", choices[0].target);
    None
}

impl Entry {
    /// The name of its disk, if it is on one.
    fn device(&self) -> Option<&str> {
        self.source.strip_prefix("/dev/")
    }

    fn mount(&self) -> Result<(), String> {
        let (source, target, kind) = (&self.source, &self.target, &self.kind);
        if self.is_formattable {
            format::if_blank(source).map_err(|why| format!("Cannot format {source}: {why}"))?;
        }
        let mounted = fs::mount(source, target, kind, self.flags, &self.options);
        mounted.map_err(|error| format!("Cannot mount {source} as {kind}, and left it: {error}"))
    }

    /// Leaves its disk clean, and if `wipes`, marked to be formatted at the next boot.
    pub fn shut_down(&self, wipes: bool) {
        let (source, target) = (&self.source, &self.target);
        // What is mounted inside it has to go first, the newest before the older.
        let inside = format!("{target}/");
        for mount in sys::proc::mounts().unwrap_or_default().iter().rev() {
            if mount.target.starts_with(&inside) {
                let _told_below = fs::unmount(&mount.target);
            }
        }
        if let Err(error) = fs::unmount(target) {
            // The kernel still has the disk, so it cannot be wiped.
            return match fs::mount("", target, "", MS_REMOUNT | MS_RDONLY, "") {
                Ok(()) => log::error!("Cannot unmount {target}, so it is read-only: {error}"),
                Err(_) => log::error!("Cannot unmount {target}: {error}"),
            };
        }
        log::info!("Unmounted {target}");
        if wipes {
            match format::wipe(source) {
                Ok(()) => log::info!("Wiped {source}, for a factory reset"),
                Err(error) => log::error!("Cannot wipe {source}: {error}"),
            }
        }
    }
}
