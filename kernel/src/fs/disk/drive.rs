//! The driver, as the crate `ext4` wants it. Linux: `submit_bh` and `submit_bio`.

use ext4::{Error, Result, Source};
use machine::Frame;
use machine::virtio::Piece;

use crate::drivers::disk::Claim;

pub struct Drive(pub Claim);

impl ext4::Disk for Drive {
    type Page = Frame;

    fn blocks(&self) -> u64 {
        self.0.blocks
    }

    fn read(&mut self, block: u32, bytes: &mut [u8]) -> Result<()> {
        let read = self.0.read([(block.into(), Piece::Fill(bytes))]);
        read.or(Err(Error::Io))
    }

    fn read_pages(&mut self, pages: &mut [(u32, &mut Frame)]) -> Result<()> {
        let pages = pages.iter();
        let pieces = pages.map(|(block, frame)| (u64::from(*block), Piece::FillPage(frame)));
        self.0.read(pieces).or(Err(Error::Io))
    }

    fn write<'a>(&mut self, blocks: impl Iterator<Item = (u32, Source<'a, Frame>)>) -> Result<()> {
        let pieces = blocks.map(|(block, source)| match source {
            Source::Bytes(bytes) => (block.into(), Piece::Give(bytes)),
            Source::Page(frame) => (block.into(), Piece::GivePage(frame)),
        });
        self.0.write(pieces).or(Err(Error::Io))
    }

    fn flush(&mut self) -> Result<()> {
        self.0.flush().or(Err(Error::Io))
    }

    fn is_short_of_memory(&self) -> bool {
        machine::memory_is_critical()
    }
}
