//! The jobs that build or copy an address space. Each is so large that the kernel's tables for it
//! outgrow a page, since only then can their growth fail.

use alloc::{string::String, vec, vec::Vec};
use core::sync::atomic::Ordering::Relaxed;

use sys::abi::{__NR_mremap, MREMAP_FIXED, MREMAP_MAYMOVE};
use sys::fd::Fd;
use sys::fs::File;
use sys::mem::{Mapping, PAGE_SIZE, Protection};
use sys::{Result, process, raw};

use crate::in_child;

const DESCRIPTORS: i32 = 600;
const AREAS: usize = 150;
const ARGUMENTS: usize = 600;
/// What one last-level page table maps.
const TABLE: usize = 512 * PAGE_SIZE;

fn open_many() {
    Fd(0).duplicate_to(Fd(DESCRIPTORS)).expect("there is room");
}

/// Makes many areas, and gives a few of them a page and a page table of their own.
fn spread_out() -> Result<Mapping> {
    let memory = Mapping::anonymous(4 * TABLE)?;
    for start in (1..AREAS).step_by(2).map(|page| page * PAGE_SIZE) {
        // SAFETY: nothing uses that page.
        unsafe { memory.protect(start..start + PAGE_SIZE, Protection::READ) }?;
    }
    mark(&memory, 7);
    Ok(memory)
}

fn mark(memory: &Mapping, value: u32) {
    let words = memory.as_atomics().iter().step_by(TABLE / 4);
    words.for_each(|word| word.store(value, Relaxed));
}

fn is_marked(memory: &Mapping, value: u32) -> bool {
    let mut words = memory.as_atomics().iter().step_by(TABLE / 4);
    words.all(|word| word.load(Relaxed) == value)
}

pub fn fork(arm: &dyn Fn()) -> Result<()> {
    open_many();
    let memory = spread_out()?;
    arm();
    let child = in_child(|| {
        assert!(is_marked(&memory, 7));
        mark(&memory, 8);
    });
    assert!(is_marked(&memory, 7));
    mark(&memory, 9);
    assert!(child?.success());
    Ok(())
}

fn argument() -> String {
    "long".repeat(10)
}

pub fn exec(arm: &dyn Fn()) -> Result<()> {
    open_many();
    let (memory, arguments) = (spread_out()?, vec![argument(); 1 + ARGUMENTS]);
    arm();
    let error = process::exec("/proc/self/exe", &arguments, &["NAME=value"]);
    assert!(is_marked(&memory, 7) && Fd(DESCRIPTORS).try_clone().is_ok());
    Err(error)
}

/// The second half of [`exec`], in the new program.
pub fn check_arguments(arguments: &[String]) -> Result<()> {
    assert_eq!(arguments, vec![argument(); ARGUMENTS]);
    Ok(())
}

pub fn map(arm: &dyn Fn()) -> Result<()> {
    let file = File::in_memory("mapped")?;
    file.set_len(2 * TABLE as u64)?;
    arm();
    let _memory = spread_out()?;
    let shared = Mapping::shared(*file, 2 * TABLE, Protection::READ_WRITE)?;
    let private = Mapping::private(*file, 2 * TABLE, Protection::READ_WRITE)?;
    mark(&shared, 1);
    assert!(is_marked(&private, 1));
    mark(&private, 2);
    assert!(is_marked(&shared, 1) && is_marked(&private, 2));
    let many = (0..AREAS).map(|_| Mapping::private(*file, PAGE_SIZE, Protection::READ));
    many.collect::<Result<Vec<_>>>().map(drop)
}

pub fn remap(arm: &dyn Fn()) -> Result<()> {
    let (from, to) = (
        Mapping::anonymous(12 * TABLE)?,
        Mapping::anonymous(12 * TABLE)?,
    );
    mark(&from, 7);
    let [old, new] = [&from, &to].map(|memory| memory.as_ptr().addr());
    let flags = (MREMAP_MAYMOVE | MREMAP_FIXED) as usize;
    arm();
    // SAFETY: nothing borrows either mapping, and only the one that is left is used afterwards.
    let moved = unsafe { raw::syscall(__NR_mremap, [old, from.len(), to.len(), flags, new]) };
    assert!(is_marked(if moved.is_ok() { &to } else { &from }, 7));
    moved.map(drop)
}
