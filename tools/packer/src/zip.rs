//! Writes the zip archive. Android: `ZipWriter`, and `zipalign -p`.
//!
//! Nothing is compressed, so the guest reads each file as it lies, and the library starts on a
//! page. No date is recorded, so the same files give the same bytes.
//!
//! Each local header has the file's size and checksum. `rawzip`'s writer puts those after the data,
//! where a reader that goes from the front cannot find them for a stored file.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use apk::limits::MAX_APK_SIZE;

use crate::binary::Bytes;

const LOCAL_HEADER_SIZE: usize = 30;
const VERSION: u16 = 10;
const NAME_IS_UTF8: u16 = 1 << 11;
const STORED: u16 = 0;
/// 1 January 1981, as the Android Gradle plugin writes.
const DATE: u16 = 1 << 9 | 1 << 5 | 1;

/// An archive of these files.
pub fn write(files: &BTreeMap<String, Vec<u8>>) -> Result<Vec<u8>> {
    let size: u64 = files.values().map(|data| data.len() as u64).sum();
    ensure!(
        size <= MAX_APK_SIZE && files.len() < u16::MAX.into(),
        "the APK would hold {size} bytes in {} files, and the limit is {MAX_APK_SIZE} bytes",
        files.len()
    );
    let (mut zip, mut directory) = (Bytes::default(), Bytes::default());
    for (name, data) in files {
        let offset = zip.0.len();
        let mut common = Bytes::default();
        common.u16s(&[VERSION, NAME_IS_UTF8, STORED, 0, DATE]);
        common.u32s(&[crc32fast::hash(data), data.len() as u32, data.len() as u32]);
        common.u16s(&[name.len() as u16]);

        let alignment = if name.ends_with(".so") { 4096 } else { 4 };
        let start = offset + LOCAL_HEADER_SIZE + name.len();
        let padding = vec![0; start.next_multiple_of(alignment) - start];
        zip.bytes(b"PK\x03\x04").bytes(&common.0);
        zip.u16s(&[padding.len() as u16]).bytes(name.as_bytes());
        zip.bytes(&padding).bytes(data);

        directory.bytes(b"PK\x01\x02").u16s(&[VERSION]);
        // No extra field, comment, disk number or attributes.
        directory.bytes(&common.0).bytes(&[0; 12]);
        directory.u32s(&[offset as u32]).bytes(name.as_bytes());
    }
    let (offset, count) = (zip.0.len() as u32, files.len() as u16);
    zip.bytes(&directory.0).bytes(b"PK\x05\x06");
    zip.u16s(&[0, 0, count, count]);
    zip.u32s(&[directory.0.len() as u32, offset]).u16s(&[0]);
    Ok(zip.0)
}
