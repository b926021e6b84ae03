//! The arguments and the environment that the program was started with.

use crate::sync::Mutex;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;

pub use crate::fs::{current_dir, set_current_dir};

/// What the kernel left on the first stack. Each block is strings, all ended by NUL.
struct Start {
    arguments: &'static mut [u8],
    environment: &'static [u8],
}

static START: Mutex<Start> = Mutex::new(Start {
    arguments: &mut [],
    environment: &[],
});
static EXECUTABLE: crate::sync::OnceLock<&CStr> = crate::sync::OnceLock::new();

/// # Safety
/// `stack` must be the stack pointer with which the kernel started this program.
#[cfg(target_os = "none")]
pub(crate) unsafe fn init(stack: *mut usize) {
    use linux_raw_sys::auxvec::{AT_EXECFN, AT_NULL};

    /// The block that a null-ended list of strings points into, and the word after the list.
    unsafe fn strings(list: *mut usize) -> (&'static mut [u8], *mut usize) {
        // SAFETY: the kernel lays the strings of one list end to end.
        unsafe {
            let count = (0..).take_while(|&index| *list.add(index) != 0).count();
            let next = list.add(count + 1);
            if count == 0 {
                return (&mut [], next);
            }
            let (first, last) = (*list, *list.add(count - 1));
            let end = last + CStr::from_ptr(last as *const _).count_bytes() + 1;
            (
                core::slice::from_raw_parts_mut(first as *mut u8, end - first),
                next,
            )
        }
    }

    // SAFETY: the ELF ABI puts argc, argv, envp and auxv there, in this order.
    unsafe {
        let (arguments, envp) = strings(stack.add(1));
        let (environment, mut auxv) = strings(envp);
        *START.lock() = Start {
            arguments,
            environment,
        };
        while *auxv != AT_NULL as usize {
            if *auxv == AT_EXECFN as usize {
                let _ = EXECUTABLE.set(CStr::from_ptr(*auxv.add(1) as *const _));
            }
            auxv = auxv.add(2);
        }
    }
}

fn split(block: &[u8]) -> impl Iterator<Item = String> {
    let strings = block.split_inclusive(|&byte| byte == 0);
    strings.map(|string| String::from_utf8_lossy(&string[..string.len() - 1]).into_owned())
}

/// The arguments, the program's name first.
pub fn args() -> Vec<String> {
    split(START.lock().arguments).collect()
}

/// The first argument, without its directory.
pub fn program_name() -> String {
    let path = split(START.lock().arguments).next().unwrap_or_default();
    path.rsplit('/').next().unwrap_or_default().into()
}

/// All environment variables, as names and values.
pub fn vars() -> Vec<(String, String)> {
    let pair = |entry: String| entry.split_once('=').map(|(k, v)| (k.into(), v.into()));
    split(START.lock().environment).filter_map(pair).collect()
}

/// The value of one environment variable.
pub fn var(name: &str) -> Option<String> {
    vars()
        .into_iter()
        .find_map(|(key, value)| (key == name).then_some(value))
}

/// The path that was given to `execve`.
pub(crate) fn executable() -> &'static CStr {
    EXECUTABLE.get().copied().unwrap_or(c"/proc/self/exe")
}

/// Overwrites the arguments, which is what `/proc/PID/cmdline` shows, with as much as fits.
pub(crate) fn replace_arguments(name: &str) {
    let block = &mut START.lock().arguments;
    let length = name.len().min(block.len().saturating_sub(1));
    block.fill(0);
    block[..length].copy_from_slice(&name.as_bytes()[..length]);
}
