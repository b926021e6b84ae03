//! An inode: all that is known of a file but its names. Linux: `struct ext4_inode`.

use core::time::Duration;

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout};

use crate::error::{Result, ensure};
use crate::layout::{BLOCK_SIZE, INODE_SIZE, INODES_PER_BLOCK};
use crate::space::Amount;
use crate::tree::MAX_PAGES;
use crate::{Disk, Filesystem};

/// The kinds of file, as the top four bits of a mode give them.
pub const FIFO: u16 = 0o01;
pub const CHARACTER_DEVICE: u16 = 0o02;
pub const DIRECTORY: u16 = 0o04;
pub const BLOCK_DEVICE: u16 = 0o06;
pub const REGULAR: u16 = 0o10;
pub const SYMLINK: u16 = 0o12;
pub const SOCKET: u16 = 0o14;

/// A directory that Linux has given a hashed index, hidden in what look like unused entries.
pub const HASHED: u32 = 0x1000;
/// Encryption, extents and inline data, each of which gives the pointers another meaning.
const FOREIGN_FLAGS: u32 = 0x800 | 0x8_0000 | 0x1000_0000;
const SECTORS_PER_BLOCK: u32 = BLOCK_SIZE as u32 / 512;
/// The fields after the first 128 bytes.
const EXTRA_SIZE: u16 = size_of::<Record>() as u16 - 128;
/// A shorter target of a link lies where the pointers would.
pub const INLINE_TARGET: usize = 60;

/// An inode as the table has it. The rest of its 256 bytes is for extended attributes.
#[derive(Clone, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Record {
    mode: u16,
    uid_low: u16,
    size_low: u32,
    /// Accessed, changed and modified.
    seconds: [u32; 3],
    /// For a file that has been deleted, this is when.
    pub next_orphan: u32,
    gid_low: u16,
    pub links: u16,
    sectors: u32,
    pub flags: u32,
    _version: u32,
    pub pointers: [u32; 15],
    _generation: u32,
    /// A block of extended attributes that Linux has added, or 0.
    pub attribute_block: u32,
    size_high: u32,
    _unused: [u32; 2],
    uid_high: u16,
    gid_high: u16,
    _checksum_low: u32,
    extra_size: u16,
    _checksum_high: u16,
    /// Changed, modified and accessed: nanoseconds, above two more bits for the seconds.
    fractions: [u32; 3],
    born: [u32; 2],
    _version_and_project: [u32; 2],
}

/// What the kernel decides of an inode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// Its kind and its permissions, as in `st_mode`.
    pub mode: u16,
    /// Its owner, whose quota it counts against.
    pub uid: u32,
    /// Its group.
    pub gid: u32,
    /// When it was read. All times are since 1970.
    pub accessed: Duration,
    /// When its content changed.
    pub modified: Duration,
    /// When the inode did.
    pub changed: Duration,
}

/// What `stat` tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    /// What the kernel decides.
    pub attributes: Attributes,
    /// How many names it has.
    pub links: u32,
    /// In bytes.
    pub size: u64,
    /// How many it has, those of its tree included.
    pub blocks: u32,
    /// For a device, its `dev_t`.
    pub device: u32,
}

/// A copy of an inode, to be changed and then saved.
pub struct Inode {
    pub number: u32,
    /// The block of the table that has it.
    home: u32,
    pub record: Record,
}

/// The seconds are signed, and each step of the two extra bits adds 2³², which reaches to 2446.
fn decode_time(seconds: u32, fraction: u32) -> Duration {
    let seconds = i64::from(seconds as i32) + (i64::from(fraction & 3) << 32);
    Duration::new(seconds.max(0) as u64, (fraction >> 2).min(999_999_999))
}

fn encode_time(time: Duration) -> [u32; 2] {
    let seconds = time.as_secs().min((3 << 32) + i32::MAX as u64);
    let era = (seconds + (1 << 31)) >> 32;
    [seconds as u32, time.subsec_nanos() << 2 | era as u32]
}

impl Inode {
    pub fn kind(&self) -> u16 {
        self.record.mode >> 12
    }

    pub fn is_directory(&self) -> bool {
        self.kind() == DIRECTORY
    }

    /// Whether its pointers are pointers, and not a device's number or a link's target.
    pub fn has_tree(&self) -> bool {
        match self.kind() {
            SYMLINK => self.size() >= INLINE_TARGET as u64,
            kind => kind == REGULAR || kind == DIRECTORY,
        }
    }

    pub fn owner(&self) -> u32 {
        u32::from(self.record.uid_high) << 16 | u32::from(self.record.uid_low)
    }

    pub fn size(&self) -> u64 {
        u64::from(self.record.size_high) << 32 | u64::from(self.record.size_low)
    }

    pub fn set_size(&mut self, size: u64) {
        self.record.size_low = size as u32;
        self.record.size_high = (size >> 32) as u32;
    }

    pub fn pages(&self) -> u32 {
        self.size().div_ceil(BLOCK_SIZE as u64) as u32
    }

    pub fn blocks(&self) -> u32 {
        self.record.sectors / SECTORS_PER_BLOCK
    }

    pub fn set_blocks(&mut self, blocks: u32) {
        self.record.sectors = blocks.wrapping_mul(SECTORS_PER_BLOCK);
    }

    /// What it costs its owner.
    pub fn cost(&self) -> Amount {
        Amount {
            blocks: self.blocks(),
            inodes: 1,
        }
    }

    /// An inode that an old tool has made may have no room for fractions.
    fn has_fractions(&self) -> bool {
        self.record.extra_size >= 16
    }

    fn set_attributes(&mut self, new: &Attributes) {
        let [accessed, changed, modified] =
            [new.accessed, new.changed, new.modified].map(encode_time);
        if self.has_fractions() {
            self.record.fractions = [changed[1], modified[1], accessed[1]];
        }
        let record = &mut self.record;
        record.seconds = [accessed[0], changed[0], modified[0]];
        record.mode = record.mode & !0o7777 | new.mode & 0o7777;
        [record.uid_low, record.uid_high] = [new.uid as u16, (new.uid >> 16) as u16];
        [record.gid_low, record.gid_high] = [new.gid as u16, (new.gid >> 16) as u16];
    }

    pub fn status(&self) -> Status {
        let record = &self.record;
        let fractions = self.has_fractions().then_some(record.fractions);
        let [changed, modified, accessed] = fractions.unwrap_or_default();
        Status {
            attributes: Attributes {
                mode: record.mode,
                uid: self.owner(),
                gid: u32::from(record.gid_high) << 16 | u32::from(record.gid_low),
                accessed: decode_time(record.seconds[0], accessed),
                changed: decode_time(record.seconds[1], changed),
                modified: decode_time(record.seconds[2], modified),
            },
            links: record.links.into(),
            size: self.size(),
            blocks: self.blocks(),
            // A number of 16 bits is in the first pointer, and a longer one in the second.
            device: match record.pointers {
                _ if !matches!(self.kind(), CHARACTER_DEVICE | BLOCK_DEVICE) => 0,
                [0, long, ..] => long,
                [short, ..] => short & 0xffff,
            },
        }
    }

    fn is_sound(&self) -> bool {
        let (size, block) = (self.size(), BLOCK_SIZE as u64);
        let has_sound_size = match self.kind() {
            REGULAR => size <= u64::from(MAX_PAGES) * block,
            DIRECTORY => size < 1 << 31 && size.is_multiple_of(block),
            SYMLINK => (1..block).contains(&size),
            FIFO | SOCKET | CHARACTER_DEVICE | BLOCK_DEVICE => true,
            _ => false,
        };
        has_sound_size && self.record.flags & FOREIGN_FLAGS == 0
    }

    fn offset(number: u32) -> usize {
        ((number - 1) % INODES_PER_BLOCK) as usize * INODE_SIZE
    }
}

impl<D: Disk> Filesystem<D> {
    /// What is known of an inode.
    pub fn status(&mut self, number: u32) -> Result<Status> {
        self.watch(|this| Ok(this.inode(number)?.status()))
    }

    /// Changes all attributes but its kind, and returns what is known of it then.
    pub fn set_attributes(&mut self, number: u32, attributes: &Attributes) -> Result<Status> {
        self.change(|this| {
            let mut inode = this.inode(number)?;
            if inode.owner() != attributes.uid {
                this.space.refund(inode.owner(), inode.cost());
                this.space.charge(attributes.uid, inode.cost());
            }
            inode.set_attributes(attributes);
            this.save(&inode).map(|()| inode.status())
        })
    }

    fn home_of(&mut self, number: u32) -> Result<u32> {
        let exists = (1..=self.geometry.inodes).contains(&number);
        ensure(exists, "a name for the impossible inode", number)?;
        let (index, per_group) = (number - 1, self.geometry.inodes_per_group);
        let table = self.group(index / per_group)?.inode_table;
        self.geometry
            .checked(table + index % per_group / INODES_PER_BLOCK)
    }

    /// Reads an inode that is in use. Linux: `ext4_iget`.
    pub(crate) fn inode(&mut self, number: u32) -> Result<Inode> {
        let home = self.home_of(number)?;
        let record = self.cache.read(home)?.at::<Record>(Inode::offset(number));
        let inode = Inode {
            number,
            home,
            record: record.clone(),
        };
        ensure(inode.is_sound(), "bad fields in inode", number)?;
        Ok(inode)
    }

    pub(crate) fn save(&mut self, inode: &Inode) -> Result<()> {
        let block = self.cache.modify(inode.home)?;
        *block.at_mut(Inode::offset(inode.number)) = inode.record.clone();
        Ok(())
    }

    /// An inode with no name or content, which the caller can afford and must save.
    pub(crate) fn new_inode(&mut self, attributes: &Attributes) -> Result<Inode> {
        let number = self.allocate_inode(attributes.mode >> 12 == DIRECTORY)?;
        let mut inode = Inode {
            number,
            home: self.home_of(number)?,
            record: Record::new_zeroed(),
        };
        self.wipe(&inode)?;
        inode.record.mode = attributes.mode;
        inode.record.extra_size = EXTRA_SIZE;
        inode.record.born = encode_time(attributes.changed);
        inode.set_attributes(attributes);
        self.space.charge(attributes.uid, inode.cost());
        Ok(inode)
    }

    /// Frees an inode whose tree has gone.
    pub(crate) fn delete_inode(&mut self, inode: Inode) -> Result<()> {
        if inode.record.attribute_block != 0 {
            // Inodes with the same attributes share a block, which counts them in its second word.
            let block = self.geometry.checked(inode.record.attribute_block)?;
            let sharers = self.cache.modify(block)?.at_mut::<u32>(4);
            *sharers = sharers.saturating_sub(1);
            if *sharers == 0 {
                self.cache.forget(block);
                self.free_blocks(block..block + 1)?;
            }
        }
        self.space.refund(inode.owner(), inode.cost());
        self.wipe(&inode)?;
        self.free_inode(inode.number, inode.is_directory())
    }

    fn wipe(&mut self, inode: &Inode) -> Result<()> {
        let block = self.cache.modify(inode.home)?;
        *block.at_mut(Inode::offset(inode.number)) = [0_u64; INODE_SIZE / 8];
        Ok(())
    }
}
