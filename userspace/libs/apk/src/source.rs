//! Where an APK's bytes come from. They are read in pieces, so a scan costs the same for a large
//! APK as for a small one.

use crate::{Failure, Result};

/// Bytes that can be read at any offset.
pub trait Source {
    /// How many there are.
    fn size(&self) -> Result<u64>;

    /// Fills `buffer` with those at `offset`.
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> Result<()>;
}

impl Source for &[u8] {
    fn size(&self) -> Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> Result<()> {
        let rest = self.get(offset as usize..);
        let bytes = rest.and_then(|rest| rest.get(..buffer.len()));
        buffer.copy_from_slice(bytes.ok_or_else(|| Failure::damaged("the archive"))?);
        Ok(())
    }
}

#[cfg(feature = "sys")]
impl Source for sys::fs::File {
    fn size(&self) -> Result<u64> {
        Ok(self.metadata().map_err(unreadable)?.size)
    }

    fn read_exact_at(&self, mut buffer: &mut [u8], mut offset: u64) -> Result<()> {
        while !buffer.is_empty() {
            let count = self.read_at(buffer, offset).map_err(unreadable)?;
            if count == 0 {
                return Err(Failure::damaged("the archive"));
            }
            buffer = &mut buffer[count..];
            offset += count as u64;
        }
        Ok(())
    }
}

#[cfg(feature = "sys")]
impl crate::Apk<sys::fs::File> {
    /// Opens the APK at `path`.
    pub fn open_path(path: &str) -> Result<Self> {
        Self::open(sys::fs::File::open(path).map_err(unreadable)?)
    }
}

#[cfg(feature = "sys")]
fn unreadable(errno: sys::Errno) -> Failure {
    crate::Reason::INVALID_APK.because(format_args!("cannot read the file: {errno}"))
}
