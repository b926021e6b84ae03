//! e2fsprogs judges what the formatter makes.

use std::fs::File;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use mke2fs::{BLOCK_SIZE, MAX_SIZE, MIN_SIZE, Step, TooSmall};

const MIB: u64 = 1 << 20;
const SECTOR: usize = 512;

struct Disk {
    path: PathBuf,
    file: File,
}

impl Disk {
    fn new(name: &str, size: u64) -> Self {
        let name = format!("mke2fs-{name}-{}", std::process::id());
        let path = std::env::temp_dir().join(name);
        let file = File::create_new(&path).unwrap();
        file.set_len(size).unwrap();
        Self { path, file }
    }

    fn block(&self, number: u32) -> Vec<u8> {
        let mut bytes = vec![0; BLOCK_SIZE];
        self.file.read_exact_at(&mut bytes, place(number)).unwrap();
        bytes
    }

    /// Takes the steps, but writes only the sectors for which `arrives` says so.
    fn take(&self, steps: &[Step], mut arrives: impl FnMut() -> bool) {
        let zeros = vec![0; BLOCK_SIZE];
        let mut write = |block, bytes: &[u8]| {
            for (index, sector) in bytes.chunks(SECTOR).enumerate().filter(|_| arrives()) {
                let at = place(block) + (index * SECTOR) as u64;
                self.file.write_all_at(sector, at).unwrap();
            }
        };
        for step in steps {
            match step {
                Step::Write { block, bytes } => write(*block, bytes),
                Step::Clear(blocks) => (blocks.clone())
                    .filter(|block| self.block(*block) != zeros)
                    .for_each(|block| write(block, &zeros)),
                Step::Flush => {}
            }
        }
    }

    fn format(&self) {
        self.take(&steps(self.file.metadata().unwrap().len()), || true);
    }

    /// `e2fsck -n` passes some faults with status 0, but it asks about each.
    #[track_caller]
    fn check(&self, options: &[&str]) {
        let report = run("e2fsck", &[&["-fn"], options].concat(), &self.path);
        assert!(!report.contains('?'), "{report}");
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

fn place(block: u32) -> u64 {
    u64::from(block) * BLOCK_SIZE as u64
}

fn steps(size: u64) -> Vec<Step> {
    let now = Duration::new(1_700_000_000, 123_456_789);
    mke2fs::format(size, *b"0123456789abcdef", now).unwrap()
}

#[track_caller]
fn run(tool: &str, options: &[&str], disk: &Path) -> String {
    let output = Command::new(tool).args(options).arg(disk).output();
    let output = output.expect("e2fsprogs is on PATH");
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{text}");
    text
}

#[test]
fn disks_of_every_shape_are_sound() {
    let group = 128 * MIB;
    let edges = [group - 1, group, group + 4096, group + 2 * MIB + 4096];
    for size in [MIN_SIZE, 9_999_999, 10 * group].into_iter().chain(edges) {
        let disk = Disk::new("shapes", size);
        disk.format();
        disk.check(&[]);
    }
}

#[test]
fn the_default_disk_has_our_features_and_spare_superblocks_and_stays_sparse() {
    let disk = Disk::new("default", 512 * MIB);
    disk.format();
    disk.check(&[]);
    disk.check(&["-b", "98304", "-B", "4096"]);
    let features = "  has_journal filetype sparse_super large_file\n";
    assert!(run("dumpe2fs", &["-h"], &disk.path).contains(features));
    assert!(disk.file.metadata().unwrap().blocks() * 512 < MIB);
}

#[test]
fn sizes_have_limits() {
    let small = mke2fs::format(MIN_SIZE - 1, [0; 16], Duration::ZERO);
    assert_eq!(small, Err(TooSmall));
    assert!(steps(u64::MAX) == steps(MAX_SIZE));
}

#[test]
fn a_cut_leaves_a_used_disk_as_it_was_or_marked_or_finished() {
    let mut dice = dice::Dice(1);
    let used = vec![0xa5; MIN_SIZE as usize];
    let steps = steps(MIN_SIZE);
    let stages = Vec::from_iter(steps.split(|step| *step == Step::Flush));
    for cut in (0..stages.len()).cycle().take(16) {
        let disk = Disk::new("cut", MIN_SIZE);
        disk.file.write_all_at(&used, 0).unwrap();
        disk.take(&stages[..cut].concat(), || true);
        disk.take(stages[cut], || dice.below(2) == 0);

        if disk.block(0)[1024..1536] == used[..SECTOR] {
            assert_eq!(cut, 0, "nothing else is written before the mark is durable");
            continue;
        }
        if mke2fs::is_marked(&disk.block(0)) {
            disk.format();
        }
        disk.check(&[]);
    }
}
