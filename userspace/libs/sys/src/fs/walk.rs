//! Goes through a tree of any depth. Android: `fts` in bionic, and toybox's `dirtree`.
//!
//! Folders can nest deeper than a path can say, than a stack can recurse, and than a process may
//! have descriptors. So a walk is a loop, names each file from the open folder that holds it, and
//! keeps only the nearest folders open.

use super::{File, Place, directory::names_in};
use crate::abi::*;
use crate::raw::c_string;
use crate::{Errno, Result};
use alloc::{ffi::CString, string::String, vec, vec::Vec};
use core::{ffi::CStr, mem};

/// How many folders a cursor keeps open.
const OPEN_FOLDERS: usize = 16;

/// Like a working directory, but a process can have many. It starts in the working directory.
#[derive(Default)]
pub struct Cursor(Vec<Folder>);

struct Folder {
    /// Closed while the cursor is far below.
    file: Option<File>,
    identity: (u64, u64),
}

fn open_folder(place: Place, flags: u32) -> Result<Folder> {
    let file = place.open_with(O_RDONLY | O_DIRECTORY | flags, 0)?;
    let found = file.metadata()?;
    Ok(Folder {
        file: Some(file),
        identity: (found.dev, found.ino),
    })
}

impl Folder {
    fn file(&self) -> &File {
        self.file.as_ref().expect("a cursor's own folder is open")
    }

    fn place<'a>(&'a self, name: &'a CStr) -> Place<'a> {
        let folder = self.file().as_raw_fd();
        Place { folder, name }
    }
}

impl Cursor {
    /// How many folders it has entered and not left.
    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// A name in its folder.
    pub fn place<'a>(&'a self, name: &'a CStr) -> Place<'a> {
        let innermost = self.0.last();
        innermost.map_or(Place::of(name), |folder| folder.place(name))
    }

    /// Steps into a folder, through a symbolic link only if it `follows` them.
    pub fn enter(&mut self, name: &CStr, follows: bool) -> Result<()> {
        let flags = if follows { 0 } else { O_NOFOLLOW };
        self.0.push(open_folder(self.place(name), flags)?);
        if let Some(far_above) = self.0.iter_mut().nth_back(OPEN_FOLDERS) {
            far_above.file = None;
        }
        Ok(())
    }

    /// Steps back. If it cannot, it stays.
    pub fn leave(&mut self) -> Result<()> {
        if let [.., above, here] = &mut self.0[..]
            && above.file.is_none()
        {
            // If our folder has been moved meanwhile, `..` leads out of the tree.
            let parent = open_folder(here.place(c".."), 0)?;
            if parent.identity != above.identity {
                return Err(Errno::ENOENT);
            }
            *above = parent;
        }
        self.0.pop();
        Ok(())
    }
}

/// What a [`Walk`] has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// A name. If it is a folder's, [`Walk::enter`] has its contents come next.
    Name,
    /// A folder that was entered, after all its contents.
    Left,
}

/// Visits a file and, as far as it is told to enter them, the folders below, each in order of name.
pub struct Walk {
    cursor: Cursor,
    name: CString,
    path: String,
    /// What has yet to come in the cursor's folder.
    names: vec::IntoIter<CString>,
    /// For each folder that has been entered: its name, its path's length, and the names after it.
    above: Vec<(CString, usize, vec::IntoIter<CString>)>,
}

impl Walk {
    /// A walk whose first step is to `top`.
    pub fn new(top: &str) -> Result<Self> {
        Ok(Self {
            cursor: Cursor::default(),
            name: CString::default(),
            path: String::new(),
            names: vec![c_string(top)?].into_iter(),
            above: Vec::new(),
        })
    }

    /// Goes on. An error means that the way back up is lost, which ends the walk.
    pub fn step(&mut self) -> Result<Option<Step>> {
        self.path
            .truncate(self.above.last().map_or(0, |folder| folder.1));
        if let Some(name) = self.names.next() {
            if !self.above.is_empty() && !self.path.ends_with('/') {
                self.path.push('/');
            }
            self.path += &name.to_string_lossy();
            self.name = name;
            return Ok(Some(Step::Name));
        }
        self.cursor.leave()?;
        Ok(self.above.pop().map(|(name, _, names)| {
            self.name = name;
            self.names = names;
            Step::Left
        }))
    }

    /// Enters the folder that the walk has come to. A symbolic link is refused, unless the path of
    /// the top asks for its folder with a last `/`.
    pub fn enter(&mut self) -> Result<()> {
        self.enter_following(self.path.ends_with('/'))
    }

    /// Like [`enter`](Self::enter), but the caller says whether it `follows` a link.
    pub fn enter_following(&mut self, follows: bool) -> Result<()> {
        self.cursor.enter(&self.name, follows)?;
        let folder = self.cursor.0.last().expect("it has just been entered");
        let inside = names_in(**folder.file()).inspect_err(|_| _ = self.cursor.leave())?;
        let after = mem::replace(&mut self.names, inside.into_iter());
        let name = mem::take(&mut self.name);
        self.above.push((name, self.path.len(), after));
        Ok(())
    }

    /// Where the last step has come to.
    pub fn place(&self) -> Place<'_> {
        self.cursor.place(&self.name)
    }

    /// The path of that place, for people: it may be too long for a system call.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// How far that place is below the top.
    pub fn depth(&self) -> usize {
        self.cursor.depth()
    }

    /// A name in the folder that has just been entered.
    pub fn inside<'a>(&'a self, name: &'a CStr) -> Place<'a> {
        self.cursor.place(name)
    }

    /// All that is in the folder that has just been entered.
    pub fn contents(&self) -> impl Iterator<Item = Place<'_>> {
        self.names.as_slice().iter().map(|name| self.inside(name))
    }
}
