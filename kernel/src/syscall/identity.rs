//! Users, groups, capabilities and names. The rules are in `task::credentials`.

use linux_raw_sys::prctl::*;
use zerocopy::IntoBytes;

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{UserAddr, UserPtr};
use crate::task::{self, ALL_CAPABILITIES, Credentials, Ids, current};

const MAX_GROUPS: usize = 1024;

/// Changes a copy, which replaces the thread's credentials only if all went well.
fn change(edit: impl FnOnce(&mut Credentials) -> Result<()>) -> Result<()> {
    let mut credentials = Credentials::clone(&current().credentials());
    edit(&mut credentials)?;
    current().set_credentials(credentials);
    Ok(())
}

/// -1 means "as it is".
fn given(id: u32) -> Option<u32> {
    (id != u32::MAX).then_some(id)
}

pub fn getuid() -> Result<u32> {
    Ok(current().credentials().uid.real)
}

pub fn geteuid() -> Result<u32> {
    Ok(current().euid())
}

pub fn getgid() -> Result<u32> {
    Ok(current().credentials().gid.real)
}

pub fn getegid() -> Result<u32> {
    Ok(current().credentials().gid.effective)
}

fn write_ids(ids: Ids, places: [UserPtr<u32>; 3]) -> Result<()> {
    let mut pairs = places.iter().zip(ids.all());
    pairs.try_for_each(|(place, id)| place.write(&id))
}

pub fn getresuid(real: UserPtr<u32>, effective: UserPtr<u32>, saved: UserPtr<u32>) -> Result<()> {
    write_ids(current().credentials().uid, [real, effective, saved])
}

pub fn getresgid(real: UserPtr<u32>, effective: UserPtr<u32>, saved: UserPtr<u32>) -> Result<()> {
    write_ids(current().credentials().gid, [real, effective, saved])
}

pub fn setresuid(real: u32, effective: u32, saved: u32) -> Result<()> {
    change(|who| who.set_uids([real, effective, saved].map(given)))
}

pub fn setresgid(real: u32, effective: u32, saved: u32) -> Result<()> {
    change(|who| who.set_gids([real, effective, saved].map(given)))
}

/// With privilege all three ids change, for good. Without it only the effective one does.
fn one_id(id: u32, privileged: bool) -> Result<[Option<u32>; 3]> {
    let id = given(id).ok_or(Errno::EINVAL)?;
    Ok([privileged.then_some(id), Some(id), privileged.then_some(id)])
}

pub fn setuid(uid: u32) -> Result<()> {
    change(|who| who.set_uids(one_id(uid, who.can(CAP_SETUID))?))
}

pub fn setgid(gid: u32) -> Result<()> {
    change(|who| who.set_gids(one_id(gid, who.can(CAP_SETGID))?))
}

/// The saved id follows the effective one, unless that only goes back to the real one.
fn two_ids(now: Ids, real: u32, effective: u32) -> [Option<u32>; 3] {
    let (real, effective) = (given(real), given(effective));
    let saves = real.is_some() || effective.is_some_and(|id| id != now.real);
    [
        real,
        effective,
        saves.then(|| effective.unwrap_or(now.effective)),
    ]
}

pub fn setreuid(real: u32, effective: u32) -> Result<()> {
    change(|who| who.set_uids(two_ids(who.uid, real, effective)))
}

pub fn setregid(real: u32, effective: u32) -> Result<()> {
    change(|who| who.set_gids(two_ids(who.gid, real, effective)))
}

pub fn getgroups(count: i32, groups: UserAddr) -> Result<usize> {
    let own = &current().credentials().groups;
    match usize::try_from(count) {
        Ok(0) => {}
        Ok(room) if room >= own.len() => groups.write_bytes(own.as_bytes())?,
        _ => return Err(Errno::EINVAL),
    }
    Ok(own.len())
}

pub fn setgroups(count: u32, groups: UserAddr) -> Result<()> {
    change(|who| {
        who.require(CAP_SETGID)?;
        if count as usize > MAX_GROUPS {
            return Err(Errno::EINVAL);
        }
        who.groups = alloc::vec![0; count as usize];
        groups.read_bytes(who.groups.as_mut_bytes())?;
        who.groups.sort_unstable();
        Ok(())
    })
}

/// The version and a thread's number.
type CapabilityHeader = [u32; 2];
/// The low halves of the effective, permitted and inheritable sets, and then the high ones.
type CapabilityData = [[u32; 3]; 2];

/// Returns the thread that is meant. For a version that we lack, it says which we have.
fn read_header(header: UserPtr<CapabilityHeader>) -> Result<task::Pid> {
    match header.read()? {
        [_LINUX_CAPABILITY_VERSION_2 | _LINUX_CAPABILITY_VERSION_3, 0] => Ok(current().tid),
        [
            _LINUX_CAPABILITY_VERSION_2 | _LINUX_CAPABILITY_VERSION_3,
            tid,
        ] => Ok(tid as task::Pid),
        _ => {
            header.addr().cast().write(&_LINUX_CAPABILITY_VERSION_3)?;
            Err(Errno::EINVAL)
        }
    }
}

pub fn capget(header: UserPtr<CapabilityHeader>, data: UserPtr<CapabilityData>) -> Result<()> {
    let tid = match read_header(header) {
        Ok(_) | Err(Errno::EINVAL) if data.is_null() => return Ok(()),
        tid => tid?,
    };
    let who = task::find_thread(tid).ok_or(Errno::ESRCH)?.credentials();
    let sets = [who.effective, who.permitted, who.inheritable];
    data.write(&[0, 32].map(|shift| sets.map(|set| (set >> shift) as u32)))
}

pub fn capset(header: UserPtr<CapabilityHeader>, data: UserPtr<CapabilityData>) -> Result<()> {
    if read_header(header)? != current().tid {
        return Err(Errno::EPERM);
    }
    let [low, high] = data.read()?;
    let set =
        |index: usize| (u64::from(high[index]) << 32 | u64::from(low[index])) & ALL_CAPABILITIES;
    change(|who| who.set_capabilities([0, 1, 2].map(set)))
}

pub fn prctl(option: u32, first: usize, second: usize) -> Result<usize> {
    let own = current().credentials();
    let bit = |capability: usize| {
        if capability <= CAP_LAST_CAP as usize {
            Ok(1u64 << capability)
        } else {
            Err(Errno::EINVAL)
        }
    };
    let mut new = Credentials::clone(&own);
    match (option, first as u32) {
        (PR_SET_NAME, _) => return set_name(UserAddr(first)).map(|()| 0),
        (PR_GET_NAME, _) => {
            return UserAddr(first)
                .write_bytes(&current().raw_name())
                .map(|()| 0);
        }
        (PR_GET_KEEPCAPS, _) => return Ok(own.keep_capabilities.into()),
        (PR_GET_NO_NEW_PRIVS, 0) => return Ok(own.no_new_privileges.into()),
        (PR_CAPBSET_READ, _) => return Ok((own.bounding & bit(first)? != 0).into()),
        (PR_CAP_AMBIENT, PR_CAP_AMBIENT_IS_SET) => {
            return Ok((own.ambient & bit(second)? != 0).into());
        }
        (PR_SET_KEEPCAPS, 0 | 1) => new.keep_capabilities = first == 1,
        (PR_SET_NO_NEW_PRIVS, 1) => new.no_new_privileges = true,
        (PR_CAPBSET_DROP, _) => new.bounding &= !own.require(CAP_SETPCAP).and(bit(first))?,
        (PR_CAP_AMBIENT, PR_CAP_AMBIENT_CLEAR_ALL) => new.ambient = 0,
        (PR_CAP_AMBIENT, PR_CAP_AMBIENT_LOWER) => new.ambient &= !bit(second)?,
        (PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE) => {
            match own.permitted & own.inheritable & bit(second)? {
                0 => return Err(Errno::EPERM),
                bit => new.ambient |= bit,
            }
        }
        _ => return Err(Errno::EINVAL),
    }
    current().set_credentials(new);
    Ok(0)
}

fn set_name(name: UserAddr) -> Result<()> {
    let mut first_bytes = [0; 15];
    match name.read_c_string(first_bytes.len()) {
        Err(Errno::ENAMETOOLONG) => {
            name.read_bytes(&mut first_bytes)?;
            current().set_name(&first_bytes);
        }
        name => current().set_name(&name?),
    }
    Ok(())
}
