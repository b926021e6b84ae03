//! Random operations, made on a mounted disk and on the model of it, as the kernel would make them.

use std::rc::Rc;
use std::time::Duration;

use dice::Dice;
use ext4::{Attributes, BLOCK_SIZE, Content, Error, Result};

use crate::fake::{Mounted, Page};
use crate::model::*;

/// Pages at which a file's tree gets another level, or another table.
const EDGES: [u32; 6] = [11, 12, 1035, 1036, 2060, 1_049_612];
/// What the journal's own blocks begin with.
const JOURNAL_MAGIC: [u8; 4] = [0xc0, 0x3b, 0x39, 0x98];

/// What a session mostly does.
#[derive(Clone, Copy, PartialEq)]
pub enum Habit {
    Anything,
    /// It writes one long file after another, until the disk is full.
    Filling,
    /// It makes directories and never syncs, so that transactions fill up.
    Building,
}

pub struct Session {
    pub disk: Mounted,
    pub tree: Tree,
    pub dice: Dice,
    pub habit: Habit,
    /// Files that have no name, and are still open.
    unlinked: Vec<(u32, u16)>,
    /// The file that was written to last.
    favourite: u32,
}

/// A page that is unlike all others, in each of its sectors.
pub fn marked_page(mark: u64) -> Page {
    Rc::new(
        mark.to_le_bytes()
            .repeat(BLOCK_SIZE / 8)
            .try_into()
            .unwrap(),
    )
}

impl Session {
    pub fn new(disk: Mounted, tree: Tree, dice: Dice, habit: Habit) -> Self {
        Self {
            disk,
            tree,
            dice,
            habit,
            unlinked: Vec::new(),
            favourite: 0,
        }
    }

    /// Makes one operation, and says whether that was a commit. A refusal changes nothing.
    pub fn step(&mut self) -> Result<bool> {
        self.disk.act_for(*self.dice.pick(&[0, 0, 0, 10_001]));
        let done = match (self.habit, self.dice.below(100)) {
            (Habit::Building, _) if !self.dice.one_in(4) => self.create(DIRECTORY),
            (Habit::Filling, _) if !self.dice.one_in(12) => self.write(),
            (_, 0..8) if self.habit != Habit::Building => return self.disk.commit().map(|()| true),
            (_, 0..20) => self.create(REGULAR),
            (_, 20..28) => {
                let kind = *self
                    .dice
                    .pick(&[DIRECTORY, DIRECTORY, SYMLINK, FIFO, DEVICE]);
                self.create(kind)
            }
            (_, 28..56) => self.write(),
            (_, 56..63) => self.resize(),
            (_, 63..66) => self.change_attributes(),
            (_, 66..69) => self.link(),
            (_, 69..80) => self.rename(),
            (_, 80..92) => self.remove(),
            _ => self.use_unlinked(),
        };
        match done {
            Ok(()) | Err(Error::NoSpace | Error::OverQuota) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Closes the files that have no name.
    pub fn close_all(&mut self) -> Result<()> {
        let mut unlinked = std::mem::take(&mut self.unlinked).into_iter();
        unlinked.try_for_each(|(number, _)| self.disk.release(number))
    }

    fn pick(&mut self, is_wanted: impl Fn(u16) -> bool) -> Option<u32> {
        let nodes = self.tree.nodes.iter();
        let numbers = Vec::from_iter(
            nodes
                .filter(|node| is_wanted(node.1.kind()))
                .map(|node| node.0),
        );
        (!numbers.is_empty()).then(|| **self.dice.pick(&numbers))
    }

    fn pick_name(&mut self) -> Option<(Rc<Key>, u32)> {
        let index = self.dice.below(self.tree.names.len().max(1));
        let (key, &number) = self.tree.names.iter().nth(index)?;
        Some((key.clone(), number))
    }

    /// Half of them are at the top and some are long, so that one directory has many blocks.
    fn new_name(&mut self) -> Rc<Key> {
        let some_directory = self.pick(|kind| kind == DIRECTORY).unwrap();
        let directory = *self.dice.pick(&[ext4::ROOT, some_directory]);
        let width = *self.dice.pick(&[1, 17, 18, 19, 100, 255]);
        let name = format!("{:-<width$x}", self.dice.any());
        Rc::new((directory, name.into()))
    }

    fn time(&mut self) -> Duration {
        Duration::new(
            self.dice.any() % (1 << 33),
            self.dice.below(1_000_000_000) as u32,
        )
    }

    fn attributes(&mut self, kind: u16) -> Attributes {
        Attributes {
            mode: kind | self.dice.below(0o1_0000) as u16,
            uid: *self.dice.pick(&[0, 1000, 10_001, 1_010_001]),
            gid: self.dice.any() as u32,
            accessed: self.time(),
            modified: self.time(),
            changed: self.time(),
        }
    }

    fn node_mut(&mut self, number: u32) -> &mut Node {
        Rc::make_mut(self.tree.nodes.get_mut(&number).unwrap())
    }

    fn create(&mut self, kind: u16) -> Result<()> {
        let (key, mut node) = (self.new_name(), Node::default());
        node.attributes = self.attributes(kind);
        let content = match kind {
            SYMLINK => {
                let len = *self.dice.pick(&[4, 59, 60, 4095]);
                node.target = JOURNAL_MAGIC.iter().copied().cycle().take(len).collect();
                Content::Target(&node.target)
            }
            DEVICE => {
                node.device = *self.dice.pick(&[0x103, 0x1230_0456]);
                Content::Device(node.device)
            }
            _ => Content::Empty,
        };
        let number = self.disk.create(name(&key), &node.attributes, content)?;
        self.tree.names.insert(key, number);
        self.tree.nodes.insert(number, Rc::new(node));
        Ok(())
    }

    fn write(&mut self) -> Result<()> {
        let is_filling = self.habit == Habit::Filling;
        let is_there =
            (self.tree.nodes.get(&self.favourite)).is_some_and(|it| it.kind() == REGULAR);
        if !is_there || self.dice.one_in(if is_filling { 200 } else { 2 }) {
            match self.pick(|kind| kind == REGULAR) {
                Some(number) => self.favourite = number,
                None => return self.create(REGULAR),
            }
        }
        let number = self.favourite;
        let end = self.tree.nodes[&number].size.div_ceil(BLOCK_SIZE as u64) as u32;
        let index = match self.dice.below(if is_filling { 100 } else { 12 }) {
            0 => *self.dice.pick(&EDGES),
            1..4 => self.dice.below(end.min(20) as usize + 3) as u32,
            _ => end,
        };
        let size = u64::from(index) * BLOCK_SIZE as u64 + 1 + self.dice.below(BLOCK_SIZE) as u64;
        let page = marked_page(self.dice.any());
        self.disk.write_page(number, index, &page, size)?;
        let node = self.node_mut(number);
        node.pages.insert(index, page);
        node.size = node.size.max(size);
        Ok(())
    }

    fn resize(&mut self) -> Result<()> {
        let Some(number) = self.pick(|kind| kind == REGULAR) else {
            return Ok(());
        };
        let edge = *self.dice.pick(&EDGES) as usize * BLOCK_SIZE;
        let within = self
            .dice
            .below(self.tree.nodes[&number].size as usize + 9000);
        let size = *self.dice.pick(&[0, edge, edge + 1, within, within, within]) as u64;
        self.disk.resize(number, size)?;
        let node = self.node_mut(number);
        node.size = size;
        node.pages
            .split_off(&(size.div_ceil(BLOCK_SIZE as u64) as u32));
        Ok(())
    }

    fn change_attributes(&mut self) -> Result<()> {
        let number = self.pick(|_| true).unwrap();
        let attributes = self.attributes(self.tree.nodes[&number].kind());
        self.disk.set_attributes(number, &attributes)?;
        self.node_mut(number).attributes = attributes;
        Ok(())
    }

    fn link(&mut self) -> Result<()> {
        if let Some(number) = self.pick(|kind| kind != DIRECTORY) {
            let key = self.new_name();
            self.disk.link(name(&key), number)?;
            self.tree.names.insert(key, number);
        }
        Ok(())
    }

    fn remove(&mut self) -> Result<()> {
        // e2fsck wants `lost+found`, which is the first of the ordinary inodes.
        let Some((key, number @ 12..)) = self.pick_name() else {
            return Ok(());
        };
        match self.disk.remove(name(&key)) {
            Err(Error::NotEmpty) if self.tree.has_entries(number) => return Ok(()),
            removed => removed?,
        }
        self.tree.names.remove(&key);
        self.lose_name(number);
        Ok(())
    }

    fn lose_name(&mut self, number: u32) {
        if !self.tree.names.values().any(|&named| named == number) {
            let node = self.tree.nodes.remove(&number).unwrap();
            self.tree.names.retain(|key, _| key.0 != number);
            self.unlinked.push((number, node.kind()));
        }
    }

    fn rename(&mut self) -> Result<()> {
        let Some((from, moved @ 12..)) = self.pick_name() else {
            return Ok(());
        };
        let (to, other) = match self.pick_name() {
            Some((key, other @ 12..)) if self.dice.one_in(2) => (key, Some(other)),
            _ => (self.new_name(), None),
        };
        let (tree, exchange) = (&self.tree, other.is_some() && self.dice.one_in(3));
        let is_forbidden = |other| match exchange {
            _ if other == moved => true,
            true => tree.is_within(from.0, other),
            false => {
                tree.is_directory(other) != tree.is_directory(moved) || tree.has_entries(other)
            }
        };
        if tree.is_within(to.0, moved) || other.is_some_and(is_forbidden) {
            return Ok(());
        }
        self.disk.rename(name(&from), name(&to), exchange)?;
        self.tree.names.remove(&from);
        self.tree.names.insert(to, moved);
        match other {
            Some(other) if exchange => _ = self.tree.names.insert(from, other),
            Some(other) => self.lose_name(other),
            None => {}
        }
        Ok(())
    }

    fn use_unlinked(&mut self) -> Result<()> {
        if self.unlinked.is_empty() {
            return Ok(());
        }
        let index = self.dice.below(self.unlinked.len());
        match (self.unlinked[index], self.dice.below(6)) {
            ((number, REGULAR), 0) => {
                // The model no longer follows this file, so none of its old pages may change.
                let (index, page) = (2_000_000, marked_page(1));
                let size = u64::from(index + 1) * BLOCK_SIZE as u64;
                self.disk.write_page(number, index, &page, size)
            }
            ((number, REGULAR), 1) => self.disk.resize(number, 5000),
            _ => self.disk.release(self.unlinked.swap_remove(index).0),
        }
    }
}
