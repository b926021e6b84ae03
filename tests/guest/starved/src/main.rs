//! `starved OPERATION`: runs it with its first allocation failing, then its second, and so on, until
//! it no longer gets that far. Each time it must work, or fail with the proper error.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, vec, vec::Vec};

use parcel::{Error, PING_TRANSACTION, Parcel};
use sys::fs::{self, File};
use sys::mem::{Mapping, PAGE_SIZE, Protection};
use sys::process::{self, Fork};
use sys::{Errno, Result, println};

const FAIL_NTH: &str = "/sys/kernel/debug/fail-nth";

sys::main!(main);

fn main() -> Result<()> {
    let name = sys::env::args()[1].clone();
    let operation = match name.as_str() {
        "fork" => fork,
        "exec" => exec,
        "mmap" => mmap,
        _ => transact,
    };
    let mut refusals = 0;
    for nth in 1.. {
        // Each round has a process of its own, so that all that the kernel took must come back.
        let Fork::Parent(child) = process::fork()? else {
            process::exit(round(operation, nth));
        };
        match process::wait(child)?.1.code() {
            REFUSED => refusals += 1,
            SURVIVED => {}
            NOT_REACHED => break,
            other => panic!("{name} ended with {other} at allocation {nth}"),
        }
    }
    println!("{refusals} refusals");
    Ok(())
}

const NOT_REACHED: i32 = 0;
const SURVIVED: i32 = 10;
const REFUSED: i32 = 11;

fn round(operation: fn(&dyn Fn()) -> Result<()>, nth: u32) -> i32 {
    let result = operation(&|| fs::write(FAIL_NTH, format!("{nth}")).unwrap());
    let was_reached = fs::read_to_string(FAIL_NTH).unwrap().trim() == "0";
    fs::write(FAIL_NTH, "0").unwrap();
    match result {
        Ok(()) if was_reached => SURVIVED,
        Ok(()) => NOT_REACHED,
        Err(Errno::ENOMEM) if was_reached => REFUSED,
        Err(error) => panic!("{error}"),
    }
}

fn fork(arm: &dyn Fn()) -> Result<()> {
    arm();
    match process::fork()? {
        Fork::Parent(child) => process::wait(child).map(|it| assert!(it.1.success())),
        Fork::Child => process::exit(0),
    }
}

/// Once it has worked, the new program says whether the failure is still to come.
fn exec(arm: &dyn Fn()) -> Result<()> {
    let check = format!(
        "read left < {FAIL_NTH}; echo 0 > {FAIL_NTH}; [ $left = 0 ] && exit {SURVIVED}; exit 0"
    );
    let long = "x".repeat(5 * PAGE_SIZE);
    arm();
    Err(process::exec(
        "/system/bin/sh",
        &["sh", "-c", &check, &long],
        &["PATH=/system/bin"],
    ))
}

fn mmap(arm: &dyn Fn()) -> Result<()> {
    let file = File::in_memory("starved")?;
    arm();
    file.write_all(&[1; PAGE_SIZE])?;
    // So many that the list of areas must grow.
    let map = |_| Mapping::shared(*file, PAGE_SIZE, Protection::READ);
    let all: Vec<_> = (0..300).map(map).collect::<Result<_>>()?;
    let word = all[0].as_atomics()[0].load(core::sync::atomic::Ordering::Relaxed);
    assert_eq!(word, 0x0101_0101);
    Ok(())
}

/// The pages of the receiver's buffer are added as the payload is copied.
fn transact(arm: &dyn Fn()) -> Result<()> {
    let manager = binder::services::manager().as_binder();
    let mut data = Parcel::new();
    data.write(manager).write(&vec![7u8; 24 * PAGE_SIZE]);
    arm();
    match manager.transact(PING_TRANSACTION, data, 0) {
        Err(Error::FailedTransaction) => {
            assert!(manager.transact(PING_TRANSACTION, Parcel::new(), 0).is_ok());
            Err(Errno::ENOMEM)
        }
        result => result.map(drop).or(Err(Errno::EIO)),
    }
}
