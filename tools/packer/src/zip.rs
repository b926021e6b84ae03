//! Writes the zip archive. Android: `ZipWriter`, and `zipalign -p`.
//!
//! Nothing in an APK is compressed, so the guest reads each file as it lies, and the library starts
//! on a page. No date is recorded, so the same files give the same bytes.
//!
//! Each local header has the file's size and checksum. `rawzip`'s writer puts those after the data,
//! where a reader that goes from the front cannot find them for a stored file.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use apk::limits::MAX_APK_SIZE;

use crate::binary::Bytes;

const LOCAL_HEADER_SIZE: usize = 30;
const NAME_IS_UTF8: u16 = 1 << 11;
/// The version of the format that a reader needs, and the method of compression.
const STORED: (u16, u16) = (10, 0);
const DEFLATED: (u16, u16) = (20, 8);
const DEFLATE_LEVEL: u8 = 6;
/// 1 January 1981, as the Android Gradle plugin writes.
const DATE: u16 = 1 << 9 | 1 << 5 | 1;

/// How a file lies in an archive.
#[derive(Clone, Copy)]
pub enum Storage {
    /// As it is, from a multiple of this many bytes.
    Aligned(usize),
    /// Compressed.
    Deflated,
}

/// An APK of these files.
pub fn write(files: &BTreeMap<String, Vec<u8>>) -> Result<Vec<u8>> {
    let size: u64 = files.values().map(|data| data.len() as u64).sum();
    ensure!(
        size <= MAX_APK_SIZE && files.len() < u16::MAX.into(),
        "the APK would hold {size} bytes in {} files, and the limit is {MAX_APK_SIZE} bytes",
        files.len()
    );
    archive(files.iter().map(|(name, data)| {
        let alignment = if name.ends_with(".so") { 4096 } else { 4 };
        (name.as_str(), data.as_slice(), Storage::Aligned(alignment))
    }))
}

/// An archive of these files, in this order.
pub fn archive<'a>(files: impl Iterator<Item = (&'a str, &'a [u8], Storage)>) -> Result<Vec<u8>> {
    let (mut zip, mut directory, mut count) = (Bytes::default(), Bytes::default(), 0);
    for (name, whole, storage) in files {
        let deflated;
        let ((version, method), alignment, data) = match storage {
            Storage::Aligned(alignment) => (STORED, alignment, whole),
            Storage::Deflated => {
                deflated = miniz_oxide::deflate::compress_to_vec(whole, DEFLATE_LEVEL);
                (DEFLATED, 1, deflated.as_slice())
            }
        };
        let offset = zip.0.len();
        count += 1;
        ensure!(
            count < u16::MAX && offset + whole.len() < 1 << 31,
            "an archive holds at most 65,534 files and 2 GiB"
        );
        let mut common = Bytes::default();
        common.u16s(&[version, NAME_IS_UTF8, method, 0, DATE]);
        common.u32s(&[
            crc32fast::hash(whole),
            data.len() as u32,
            whole.len() as u32,
        ]);
        common.u16s(&[name.len() as u16]);

        let start = offset + LOCAL_HEADER_SIZE + name.len();
        let padding = vec![0; start.next_multiple_of(alignment) - start];
        zip.bytes(b"PK\x03\x04").bytes(&common.0);
        zip.u16s(&[padding.len() as u16]).bytes(name.as_bytes());
        zip.bytes(&padding).bytes(data);

        directory.bytes(b"PK\x01\x02").u16s(&[version]);
        // No extra field, comment, disk number or attributes.
        directory.bytes(&common.0).bytes(&[0; 12]);
        directory.u32s(&[offset as u32]).bytes(name.as_bytes());
    }
    let offset = zip.0.len() as u32;
    zip.bytes(&directory.0).bytes(b"PK\x05\x06");
    zip.u16s(&[0, 0, count, count]);
    zip.u32s(&[directory.0.len() as u32, offset]).u16s(&[0]);
    Ok(zip.0)
}
