//! The file system on a disk in memory, with e2fsprogs as its judge.
//!
//! | module | is |
//! | --- | --- |
//! | [`fake`] | a disk that logs its writes, and can lose those that were not flushed |
//! | [`model`] | what a disk should hold |
//! | [`session`] | random operations, on both the disk and the model |
//! | [`tools`] | mke2fs, e2fsck and debugfs |

mod fake;
mod foreign;
mod model;
mod rules;
mod session;
mod soak;
mod tools;
