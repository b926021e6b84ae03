//! A disk in memory, which logs each write so that the power can fail at any point afterwards.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use dice::Dice;
use ext4::{BLOCK_SIZE, Error, Filesystem, Options, Result, Source};

/// What a disk writes whole or not at all.
pub const SECTOR: usize = 512;

pub type Page = Rc<[u8; BLOCK_SIZE]>;
pub type Mounted = Filesystem<Fake>;

pub fn zeros() -> Page {
    Rc::new([0; _])
}

/// A disk's content. What is not listed is zero.
#[derive(Clone)]
pub struct Image {
    pub size: u32,
    pub blocks: BTreeMap<u32, Page>,
}

impl Image {
    /// As init makes it.
    pub fn formatted(mebibytes: u32) -> Self {
        let now = Duration::from_secs(1_700_000_000);
        let steps = mke2fs::format(u64::from(mebibytes) << 20, [7; 16], now).unwrap();
        let writes = steps.into_iter().filter_map(|step| match step {
            mke2fs::Step::Write { block, bytes } => Some((block, Rc::new(bytes.try_into().ok()?))),
            _ => None,
        });
        Self {
            size: (mebibytes << 20) / BLOCK_SIZE as u32,
            blocks: writes.collect(),
        }
    }

    pub fn block_mut(&mut self, number: u32) -> &mut [u8; BLOCK_SIZE] {
        Rc::make_mut(self.blocks.entry(number).or_insert_with(zeros))
    }

    /// What it would hold had the power failed at the end of `log`: all up to the last flush, and
    /// some of the rest, a few blocks only in part.
    pub fn after_cut(&self, log: &[Request], dice: &mut Dice) -> Self {
        let flushed = log
            .iter()
            .rposition(|request| matches!(request, Request::Flush));
        let (mut image, percent_kept) = (self.clone(), *dice.pick(&[10, 50, 90]));
        for (index, request) in log.iter().enumerate() {
            let Request::Write(number, page) = request else {
                continue;
            };
            if flushed.is_some_and(|flushed| index < flushed) || dice.below(100) < percent_kept {
                image.blocks.insert(*number, page.clone());
            } else if dice.one_in(4) {
                let sectors = image.block_mut(*number).chunks_mut(SECTOR);
                for (old, new) in sectors.zip(page.chunks(SECTOR)) {
                    if dice.one_in(2) {
                        old.copy_from_slice(new);
                    }
                }
            }
        }
        image
    }
}

#[derive(Clone)]
pub enum Request {
    Write(u32, Page),
    Flush,
}

pub struct State {
    pub image: Image,
    pub log: Vec<Request>,
    /// The blocks of metadata that have been read.
    pub read: Vec<u32>,
    pub is_broken: bool,
}

/// All copies are the same disk, so a test can look at one that is mounted.
#[derive(Clone)]
pub struct Fake(pub Rc<RefCell<State>>);

impl Fake {
    pub fn new(image: Image) -> Self {
        Self(Rc::new(RefCell::new(State {
            image,
            log: Vec::new(),
            read: Vec::new(),
            is_broken: false,
        })))
    }

    pub fn open(&self) -> Result<Mounted> {
        let options = Options {
            reserve_uid: Some(1000),
            most_dirty_pages: 24,
        };
        Filesystem::open(self.clone(), options)
    }

    pub fn mount(&self) -> Result<Mounted> {
        let mut mounted = self.open()?;
        mounted.start_writing().map(|()| mounted)
    }

    pub fn image(&self) -> Image {
        self.0.borrow().image.clone()
    }

    /// How many writes and flushes it has had.
    pub fn requests(&self) -> usize {
        self.0.borrow().log.len()
    }

    fn check(&self, block: u32) -> Result<()> {
        let state = self.0.borrow();
        assert!(block < state.image.size, "block {block} is past the end");
        if state.is_broken {
            Err(Error::Io)
        } else {
            Ok(())
        }
    }

    fn page(&self, block: u32) -> Result<Page> {
        self.check(block)?;
        let page = self.0.borrow().image.blocks.get(&block).cloned();
        Ok(page.unwrap_or_else(zeros))
    }
}

impl ext4::Disk for Fake {
    type Page = Page;

    fn blocks(&self) -> u64 {
        self.0.borrow().image.size.into()
    }

    fn read(&mut self, block: u32, bytes: &mut [u8]) -> Result<()> {
        self.0.borrow_mut().read.push(block);
        self.page(block).map(|page| bytes.copy_from_slice(&*page))
    }

    fn read_pages(&mut self, pages: &mut [(u32, &mut Page)]) -> Result<()> {
        for (block, page) in pages {
            **page = self.page(*block)?;
        }
        Ok(())
    }

    fn write<'a>(&mut self, blocks: impl Iterator<Item = (u32, Source<'a, Page>)>) -> Result<()> {
        for (block, source) in blocks {
            self.check(block)?;
            let page = match source {
                Source::Bytes(bytes) => Rc::new(bytes.try_into().unwrap()),
                Source::Page(page) => page.clone(),
            };
            let mut state = self.0.borrow_mut();
            state.image.blocks.insert(block, page.clone());
            state.log.push(Request::Write(block, page));
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.check(0)?;
        self.0.borrow_mut().log.push(Request::Flush);
        Ok(())
    }

    fn is_short_of_memory(&self) -> bool {
        false
    }
}
