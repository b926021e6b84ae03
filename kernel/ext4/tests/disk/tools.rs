//! e2fsprogs, at work on an image in a temporary file.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::process::Command;
use std::rc::Rc;

use ext4::BLOCK_SIZE;

use crate::fake::Image;
use crate::model::{REGULAR, Tree};

const OUR_FEATURES: &str = "none,has_journal,filetype,sparse_super,large_file";

/// An image in a file, which stays if the test fails.
pub struct OnHost(pub PathBuf);

impl OnHost {
    pub fn new(image: &Image) -> Self {
        let thread = std::thread::current();
        let name = format!("morula-{}-{}", std::process::id(), thread.name().unwrap());
        let this = Self(std::env::temp_dir().join(name));
        let file = File::create(&this.0).unwrap();
        let offset = |block| u64::from(block) * BLOCK_SIZE as u64;
        file.set_len(offset(image.size)).unwrap();
        for (&block, page) in &image.blocks {
            file.write_all_at(&**page, offset(block)).unwrap();
        }
        this
    }

    /// 8 MiB, made by mke2fs with our features. `options` may add to them.
    pub fn made_by_mke2fs(features: &str, options: &str) -> Self {
        let blocks = Default::default();
        let this = Self::new(&Image { size: 2048, blocks });
        let options = format!("-q -b 4096 -I 256 -O {OUR_FEATURES}{features} {options}");
        this.run("mke2fs", &Vec::from_iter(options.split_whitespace()));
        this
    }

    pub fn image(&self) -> Image {
        let bytes = fs::read(&self.0).unwrap();
        let blocks = (0..).zip(bytes.as_chunks::<BLOCK_SIZE>().0);
        let used = blocks.filter(|(_, block)| **block != [0; BLOCK_SIZE]);
        Image {
            size: (bytes.len() / BLOCK_SIZE) as u32,
            blocks: used
                .map(|(number, block)| (number, Rc::new(*block)))
                .collect(),
        }
    }

    /// Runs a tool on it, which must succeed, and returns what that prints.
    #[track_caller]
    pub fn run(&self, tool: &str, options: &[&str]) -> Vec<u8> {
        let path = std::env::var("PATH").unwrap_or_default() + ":/usr/sbin:/sbin";
        let mut command = Command::new(tool);
        let output = command
            .env("PATH", path)
            .args(options)
            .arg(&self.0)
            .output();
        let output = output.expect("e2fsprogs is installed: run `tools/setup e2fsprogs`");
        let [text, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let place = self.0.display();
        assert!(output.status.success(), "{tool} {place}:\n{text}{errors}");
        output.stdout
    }

    /// Has e2fsck replay the journal, and free the orphans.
    #[track_caller]
    pub fn replay(&self) {
        self.run("e2fsck", &["-y", "-E", "journal_only"]);
    }

    /// e2fsck must have nothing to ask.
    #[track_caller]
    pub fn assert_clean(&self) {
        let report = String::from_utf8(self.run("e2fsck", &["-fn"])).unwrap();
        assert!(!report.contains('?'), "{}:\n{report}", self.0.display());
    }

    /// Runs debugfs once for all of these lines, and returns what it prints.
    #[track_caller]
    pub fn debugfs(&self, requests: &str) -> Vec<u8> {
        let script = self.0.with_extension("requests");
        fs::write(&script, requests).unwrap();
        let output = self.run("debugfs", &["-w", "-f", script.to_str().unwrap()]);
        fs::remove_file(script).unwrap();
        output
    }

    /// debugfs must read the same from each file, but for those with vast holes.
    #[track_caller]
    pub fn assert_holds(&self, tree: &Tree) {
        let (mut requests, mut expected) = (String::new(), Vec::new());
        for (number, node) in &tree.nodes {
            let is_dense = node.size as usize <= (node.pages.len() + 32) * BLOCK_SIZE;
            if node.kind() == REGULAR && is_dense {
                let request = format!("cat <{number}>\n");
                expected.extend_from_slice(format!("debugfs: {request}").as_bytes());
                expected.extend_from_slice(&node.bytes());
                requests += &request;
            }
        }
        let is_same = self.debugfs(&requests) == expected;
        assert!(is_same, "debugfs reads other bytes in {}", self.0.display());
    }
}

impl Drop for OnHost {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            fs::remove_file(&self.0).unwrap();
        }
    }
}
