//! Bare system calls, written as in their manual pages, and what the cases share.

pub use alloc::{format, vec, vec::Vec};
pub use core::ffi::CStr;

pub use sys::abi::*;
pub use sys::fd::Fd;
use sys::process::{self, Fork, Pid};
pub use sys::{Errno, fs};

pub const HERE: i32 = AT_FDCWD;
pub const APP: u32 = 10_001;
pub const PAGE: usize = 4096;

pub trait Argument {
    fn register(self) -> usize;
}

macro_rules! integer_arguments {
    ($($integer:ty)*) => {$(
        impl Argument for $integer {
            fn register(self) -> usize {
                self as usize
            }
        }
    )*};
}
integer_arguments!(i32 u32 i64 usize);

impl<T: ?Sized> Argument for &T {
    fn register(self) -> usize {
        core::ptr::from_ref(self).cast::<u8>() as usize
    }
}

impl<T: ?Sized> Argument for &mut T {
    fn register(self) -> usize {
        core::ptr::from_mut(self).cast::<u8>() as usize
    }
}

/// Makes a call, and gives its result.
macro_rules! call {
    ($number:ident $(, $argument:expr)*) => {
        match [$($crate::calls::Argument::register($argument)),*] {
            // SAFETY: each case lends plain data of the size that the call's manual page names.
            arguments => unsafe { sys::raw::syscall($number, arguments) },
        }
    };
}

/// Makes a call that must succeed.
macro_rules! must {
    ($($call:tt)*) => {
        call!($($call)*).expect(stringify!($($call)*))
    };
}

/// Makes a call that must fail in this way.
macro_rules! refused {
    ($error:ident: $($call:tt)*) => {
        assert_eq!(call!($($call)*), Err(Errno(linux_raw_sys::errno::$error as i32)))
    };
}

/// Declares a module's cases.
macro_rules! cases {
    ($($name:ident),* $(,)?) => {
        pub const CASES: &[(&str, fn())] = &[$((stringify!($name), $name)),*];
    };
}

#[track_caller]
pub fn open(path: &CStr, flags: u32) -> usize {
    must!(__NR_openat, HERE, path, flags, 0o644)
}

pub fn close(fd: usize) {
    must!(__NR_close, fd);
}

#[track_caller]
pub fn write(fd: usize, bytes: &[u8]) {
    assert_eq!(call!(__NR_write, fd, bytes, bytes.len()), Ok(bytes.len()));
}

/// One read must give exactly these bytes.
#[track_caller]
pub fn reads(fd: usize, expected: &[u8]) {
    let mut bytes = [0; 256];
    let got = call!(__NR_read, fd, &mut bytes, bytes.len()).map(|len| &bytes[..len]);
    assert_eq!(got, Ok(expected));
}

pub fn pipe(flags: u32) -> [usize; 2] {
    let mut fds = [0_u32; 2];
    must!(__NR_pipe2, &mut fds, flags);
    fds.map(|fd| fd as usize)
}

pub fn socket_pair(kind: u32) -> [usize; 2] {
    let mut fds = [0_u32; 2];
    must!(
        __NR_socketpair,
        linux_raw_sys::net::AF_UNIX,
        kind,
        0,
        &mut fds
    );
    fds.map(|fd| fd as usize)
}

/// Which of `wanted`, `POLLERR` and `POLLHUP` hold, after waiting up to `seconds` for any.
pub fn poll(fd: usize, wanted: u32, seconds: i64) -> u32 {
    let mut entry = [fd as u32, wanted];
    must!(__NR_ppoll, &mut entry, 1, &mut [seconds, 0], 0, 8);
    entry[1] >> 16
}

/// Maps memory to read and write, with no file.
#[track_caller]
pub fn map(len: usize, flags: u32) -> usize {
    must!(__NR_mmap, 0, len, PROT_READ | PROT_WRITE, flags, -1, 0)
}

pub fn peek(address: usize) -> u8 {
    // SAFETY: the cases pass addresses in mappings of their own, which nothing borrows.
    unsafe { (address as *const u8).read_volatile() }
}

pub fn poke(address: usize, value: u8) {
    // SAFETY: as in `peek`.
    unsafe { (address as *mut u8).write_volatile(value) }
}

pub fn stat(path: &str) -> fs::Metadata {
    fs::symlink_metadata(path).expect(path)
}

pub fn make(path: &str, text: &str) {
    fs::write(path, text).expect(path);
}

pub fn mkdir(path: &str) {
    fs::create_dir_all(path, 0o755).expect(path);
}

pub fn become_app() {
    process::set_groups(&[])
        .and(process::set_gid(APP))
        .and(process::set_uid(APP))
        .expect("root");
}

pub fn spawn(work: impl FnOnce()) -> Pid {
    let Fork::Parent(child) = process::fork().expect("a child") else {
        work();
        process::exit(0);
    };
    child
}

/// The child's status as a shell gives it: 128 more than the signal, if one killed it.
pub fn join(child: Pid) -> u32 {
    process::wait(child).expect("a child").1.code() as u32
}
