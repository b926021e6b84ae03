//! What a disk should hold, and what it does.

use std::collections::BTreeMap;
use std::rc::Rc;

use ext4::{Attributes, BLOCK_SIZE, Name, ROOT, Result};

use crate::fake::{Mounted, Page, zeros};

pub const FIFO: u16 = 0o01_0000;
pub const DEVICE: u16 = 0o02_0000;
pub const DIRECTORY: u16 = 0o04_0000;
pub const REGULAR: u16 = 0o10_0000;
pub const SYMLINK: u16 = 0o12_0000;

/// A directory's inode, and a name in it.
pub type Key = (u32, Vec<u8>);

pub fn name(key: &Key) -> Name<'_> {
    Name {
        directory: key.0,
        name: &key.1,
    }
}

#[derive(Clone, Default)]
pub struct Node {
    pub attributes: Attributes,
    /// Of a regular file.
    pub size: u64,
    pub pages: BTreeMap<u32, Page>,
    pub target: Vec<u8>,
    pub device: u32,
}

impl Node {
    pub fn kind(&self) -> u16 {
        self.attributes.mode & 0o17_0000
    }

    /// Whether all is the same but the bytes in the pages.
    fn is_shaped_like(&self, other: &Self) -> bool {
        (self.attributes, self.size, self.device) == (other.attributes, other.size, other.device)
            && self.target == other.target
            && self.pages.keys().eq(other.pages.keys())
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; (self.size as usize).next_multiple_of(BLOCK_SIZE)];
        for (&index, page) in &self.pages {
            bytes[index as usize * BLOCK_SIZE..][..BLOCK_SIZE].copy_from_slice(&**page);
        }
        bytes.truncate(self.size as usize);
        bytes
    }
}

/// All files that have a name.
#[derive(Clone, Default)]
pub struct Tree {
    pub names: BTreeMap<Rc<Key>, u32>,
    pub nodes: BTreeMap<u32, Rc<Node>>,
}

impl Tree {
    /// Reads all of a disk.
    pub fn read(disk: &mut Mounted) -> Result<Self> {
        let (mut tree, mut unread) = (Self::default(), vec![ROOT]);
        while let Some(number) = unread.pop() {
            if tree.nodes.contains_key(&number) {
                continue;
            }
            let status = disk.status(number)?;
            let mut node = Node {
                attributes: status.attributes,
                device: status.device,
                ..Node::default()
            };
            match node.kind() {
                REGULAR => read_file(disk, number, status.size, &mut node)?,
                SYMLINK => node.target = disk.read_link(number)?,
                DIRECTORY => unread.extend(tree.read_directory(disk, number)?),
                _ => {}
            }
            tree.nodes.insert(number, Rc::new(node));
        }
        Ok(tree)
    }

    fn read_directory(&mut self, disk: &mut Mounted, directory: u32) -> Result<Vec<u32>> {
        let (mut keys, mut inodes) = (Vec::new(), Vec::new());
        disk.list(directory, 0, |entry| {
            keys.push((directory, entry.name.to_vec()));
            true
        })?;
        for key in keys.into_iter().skip(2) {
            if let Some((inode, _)) = disk.look_up(name(&key))? {
                self.names.insert(Rc::new(key), inode);
                inodes.push(inode);
            }
        }
        Ok(inodes)
    }

    /// Whether all is the same but the bytes in the files.
    pub fn is_shaped_like(&self, other: &Self) -> bool {
        let mut pairs = self.nodes.values().zip(other.nodes.values());
        self.names == other.names
            && self.nodes.keys().eq(other.nodes.keys())
            && pairs.all(|(own, other)| own.is_shaped_like(other))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let mut pairs = self.nodes.values().zip(other.nodes.values());
        self.is_shaped_like(other) && pairs.all(|(own, other)| own.pages == other.pages)
    }

    pub fn is_directory(&self, number: u32) -> bool {
        self.nodes[&number].kind() == DIRECTORY
    }

    pub fn has_entries(&self, directory: u32) -> bool {
        self.names.keys().any(|key| key.0 == directory)
    }

    /// Whether a directory is `ancestor`, or lies below it.
    pub fn is_within(&self, directory: u32, ancestor: u32) -> bool {
        let parent = |&child: &u32| Some(self.names.iter().find(|name| *name.1 == child)?.0.0);
        std::iter::successors(Some(directory), parent).any(|found| found == ancestor)
    }
}

fn read_file(disk: &mut Mounted, number: u32, size: u64, node: &mut Node) -> Result<()> {
    node.size = size;
    let mut index = disk.seek_page(number, 0, true)?;
    while u64::from(index) < size.div_ceil(BLOCK_SIZE as u64) {
        let mut page = [zeros()];
        disk.read_pages(number, index, &mut page)?;
        node.pages.insert(index, page[0].clone());
        index = disk.seek_page(number, index + 1, true)?;
    }
    Ok(())
}
