//! From a path to an inode. Linux: `link_path_walk` in `fs/namei.c`.

use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::generated::Target;
use super::{Access, Inode, root};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::task::Credentials;

/// How many links one path may lead through, as on Linux.
const MAX_LINKS: usize = 40;

/// What to do if a path's last part is a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    Always,
    /// Only if a slash comes after it: `lstat` and `O_NOFOLLOW`.
    BeforeSlash,
    /// The name itself is meant: `unlink`, `rename`, `mkdir`.
    Never,
}

/// Where a path ends.
pub struct Location {
    pub directory: Arc<Inode>,
    /// Empty for the root.
    pub name: Vec<u8>,
    /// What has that name, if anything.
    pub inode: Option<Arc<Inode>>,
    pub trailing_slash: bool,
}

impl Location {
    /// The inode, which must be there.
    pub fn existing(self) -> Result<Arc<Inode>> {
        let inode = self.inode.ok_or(Errno::ENOENT)?;
        if self.trailing_slash {
            inode.directory()?;
        }
        Ok(inode)
    }

    /// Whether the name is one that can be made or removed, unlike `/`, `.` and `..`.
    pub fn is_entry(&self) -> bool {
        !matches!(&self.name[..], b"" | b"." | b"..")
    }
}

/// Walks `path`, which begins at `start` unless it is absolute.
pub fn resolve(
    who: &Credentials,
    start: Arc<Inode>,
    path: &[u8],
    follow: Follow,
) -> Result<Location> {
    if path.is_empty() {
        return Err(Errno::ENOENT);
    }
    let (mut directory, mut path, mut at, mut links) = (start, Cow::Borrowed(path), 0, 0);
    loop {
        if at == 0 && path.starts_with(b"/") {
            directory = root().clone();
        }
        at += path[at..].iter().take_while(|&&byte| byte == b'/').count();
        let len = path[at..].iter().take_while(|&&byte| byte != b'/').count();
        let (name, rest) = path[at..].split_at(len);
        let is_last = rest.iter().all(|&byte| byte == b'/');
        let mut inode = step(who, &directory, name)?;

        let follows = match follow {
            Follow::Always => true,
            Follow::BeforeSlash => !rest.is_empty(),
            Follow::Never => !is_last,
        };
        if follows && let Some(target) = inode.as_ref().and_then(|inode| inode.target()) {
            links += 1;
            if links > MAX_LINKS {
                return Err(Errno::ELOOP);
            }
            match target? {
                Target::Inode(target) => inode = Some(target),
                Target::Path(mut target) => {
                    target.try_reserve_exact(rest.len())?;
                    target.extend_from_slice(rest);
                    path = Cow::Owned(target);
                    at = 0;
                    continue;
                }
            }
        }
        if is_last {
            let (name, trailing_slash) = (name.to_vec(), !rest.is_empty());
            return Ok(Location {
                directory,
                name,
                inode,
                trailing_slash,
            });
        }
        directory = inode.ok_or(Errno::ENOENT)?;
        at += len;
    }
}

/// Goes from a directory to one of its entries, or to what is mounted on that.
fn step(who: &Credentials, directory: &Arc<Inode>, name: &[u8]) -> Result<Option<Arc<Inode>>> {
    directory.directory()?;
    directory.check(who, Access::EXECUTE)?;
    Ok(match name {
        b"" | b"." => Some(directory.clone()),
        b".." => Some(directory.parent()),
        _ if name.len() > NAME_MAX as usize => return Err(Errno::ENAMETOOLONG),
        _ => directory.entry(name)?.map(|mut inode| {
            while let Some(cover) = inode.cover() {
                inode = cover;
            }
            inode
        }),
    })
}
