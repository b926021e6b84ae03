//! Who a process is, and what it may do beyond that: ids, groups and capabilities.
//!
//! Linux keeps these for each thread, so change them before starting a second one.

use crate::{Result, abi, calls};
use alloc::{vec, vec::Vec};
use linux_raw_sys::prctl::{
    PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, PR_CAPBSET_DROP, PR_SET_KEEPCAPS,
};

/// The user id.
pub fn uid() -> u32 {
    calls::getuid().unwrap_or(0) as u32
}

/// The group id.
pub fn gid() -> u32 {
    calls::getgid().unwrap_or(0) as u32
}

/// The supplementary groups.
pub fn groups() -> Result<Vec<u32>> {
    // SAFETY: with room for none, the kernel only counts them.
    let count = unsafe { syscall!(__NR_getgroups, 0) }?;
    let mut groups = vec![0_u32; count];
    // SAFETY: the kernel writes at most `count` ids, and `groups` has room for so many.
    unsafe { syscall!(__NR_getgroups, count, groups.as_mut_ptr() as usize) }?;
    Ok(groups)
}

/// Sets the real, effective and saved user id. Leaving root drops every capability.
pub fn set_uid(uid: u32) -> Result<()> {
    calls::setresuid(uid, uid, uid).map(drop)
}

/// Takes the rights of `effective`, but can be signalled only as `real`.
pub fn set_uids(real: u32, effective: u32) -> Result<()> {
    calls::setresuid(real, effective, real).map(drop)
}

/// Sets the real, effective and saved group id.
pub fn set_gid(gid: u32) -> Result<()> {
    calls::setresgid(gid, gid, gid).map(drop)
}

/// Sets the supplementary groups.
pub fn set_groups(groups: &[u32]) -> Result<()> {
    // SAFETY: the kernel reads as many ids as the slice has.
    unsafe { syscall!(__NR_setgroups, groups.len(), groups.as_ptr() as usize) }.map(drop)
}

/// Chooses whether [`set_uid`] leaves the permitted capabilities for [`set_capabilities`].
pub fn keep_capabilities(keep: bool) -> Result<()> {
    // SAFETY: this option takes only a number.
    unsafe { syscall!(__NR_prctl, PR_SET_KEEPCAPS, u32::from(keep)) }.map(drop)
}

/// Makes `mask`, of bits `1 << abi::CAP_*`, the effective and the permitted set.
pub fn set_capabilities(mask: u64) -> Result<()> {
    capset(mask, 0)
}

fn capset(mask: u64, inheritable: u64) -> Result<()> {
    let mut header = [abi::_LINUX_CAPABILITY_VERSION_3, 0];
    let halves = [0, 32].map(|shift| [mask, mask, inheritable].map(|set| (set >> shift) as u32));
    calls::capset(&mut header, &halves).map(drop)
}

/// Like [`set_capabilities`], and has them outlive an `exec` that is not root's.
pub fn raise_ambient_capabilities(mask: u64) -> Result<()> {
    capset(mask, mask)?;
    for capability in (0..64_u32).filter(|bit| mask >> bit & 1 != 0) {
        // SAFETY: this option takes only numbers.
        unsafe { syscall!(__NR_prctl, PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, capability) }?;
    }
    Ok(())
}

/// Gives up for good all capabilities outside `mask`: not even root's `exec` brings them back.
pub fn bound_capabilities(mask: u64) -> Result<()> {
    for capability in (0..=abi::CAP_LAST_CAP).filter(|bit| mask >> bit & 1 == 0) {
        // SAFETY: this option takes only a number.
        unsafe { syscall!(__NR_prctl, PR_CAPBSET_DROP, capability) }?;
    }
    Ok(())
}
