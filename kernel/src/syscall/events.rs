//! The calls that wait for files, and those that make files to wait for.

use alloc::vec::Vec;

use zerocopy::IntoBytes;

use super::descriptors::{check_flags, file, install_anonymous, read_array};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::Fd;
use crate::ipc::epoll::{Epoll, Event};
use crate::ipc::eventfd::EventFd;
use crate::ipc::pidfd::PidFd;
use crate::ipc::poll::{self, PollFd};
use crate::ipc::signalfd::SignalFd;
use crate::ipc::timerfd::{Setting, TimerFd};
use crate::memory::{UserAddr, UserPtr};
use crate::signal::{self, SignalSet};
use crate::task;
use crate::time::{Clock, Duration, Instant, Timespec};

/// Waits on `entries`, then leaves what remains of the time in `timeout`, for a restart to use.
fn wait(
    entries: &mut [PollFd],
    timeout: UserPtr<Timespec>,
    mask: UserPtr<SignalSet>,
    size: usize,
) -> Result<usize> {
    let time = timeout.read_duration()?;
    let deadline = time.map(|time| Instant::now() + time);
    let result = signal::with_mask(mask, size, || poll::wait(entries, deadline));
    if let Some(deadline) = deadline {
        // It may lie in read-only memory, which is no reason to fail.
        _ = timeout.write(&deadline.saturating_duration_since(Instant::now()).into());
    }
    result
}

pub fn ppoll(
    fds: UserPtr<PollFd>,
    count: u32,
    timeout: UserPtr<Timespec>,
    mask: UserPtr<SignalSet>,
    mask_size: usize,
) -> Result<usize> {
    if count as usize > task::current().process.files.limit() {
        return Err(Errno::EINVAL);
    }
    let mut entries = read_array(fds, count as usize)?;
    entries
        .iter_mut()
        .for_each(|entry| entry.wanted |= (POLLERR | POLLHUP) as u16);
    let ready = wait(&mut entries, timeout, mask, mask_size)?;
    for (index, entry) in entries.iter().enumerate() {
        let field = fds
            .add(index)
            .addr()
            .add(core::mem::offset_of!(PollFd, happened));
        field.cast().write(&entry.happened)?;
    }
    Ok(ready)
}

pub fn pselect6(
    count: i32,
    readable: UserPtr<u64>,
    writable: UserPtr<u64>,
    exceptional: UserPtr<u64>,
    timeout: UserPtr<Timespec>,
    mask: UserPtr<[usize; 2]>,
) -> Result<usize> {
    let count = usize::try_from(count)
        .map_err(|_| Errno::EINVAL)?
        .min(crate::fs::MAX_DESCRIPTORS);
    let [mask, mask_size] = mask.read_optional()?.unwrap_or_default();
    let sets = [
        (readable, POLLIN | POLLHUP | POLLERR),
        (writable, POLLOUT | POLLERR),
        (exceptional, POLLPRI),
    ];
    let sets = || {
        sets.iter()
            .filter(|set| !set.0.is_null())
            .map(|set| (set.0, set.1 as u16))
    };
    let mut entries = Vec::new();
    for (set, wanted) in sets() {
        let words = read_array(set, count.div_ceil(64))?;
        for fd in (0..count).filter(|fd| words[fd / 64] >> (fd % 64) & 1 != 0) {
            file(fd as Fd)?;
            entries.try_reserve(1)?;
            entries.push(PollFd {
                fd: fd as Fd,
                wanted,
                happened: 0,
            });
        }
    }
    let ready = wait(&mut entries, timeout, UserAddr(mask).cast(), mask_size)?;
    for (set, wanted) in sets() {
        let mut words = alloc::vec![0u64; count.div_ceil(64)];
        for entry in entries
            .iter()
            .filter(|entry| entry.wanted == wanted && entry.happened != 0)
        {
            words[entry.fd as usize / 64] |= 1 << (entry.fd % 64);
        }
        set.addr().write_bytes(words.as_bytes())?;
    }
    Ok(ready)
}

pub fn epoll_create1(flags: u32) -> Result<Fd> {
    check_flags(flags, O_CLOEXEC)?;
    install_anonymous("eventpoll", Epoll::new(), flags)
}

pub fn epoll_ctl(epoll: Fd, operation: u32, fd: Fd, event: UserPtr<Event>) -> Result<()> {
    let wanted = (operation != EPOLL_CTL_DEL)
        .then(|| event.read())
        .transpose()?;
    let (open, watched) = (file(epoll)?, file(fd)?);
    let epoll = open
        .downcast::<Epoll>()
        .filter(|_| !alloc::sync::Arc::ptr_eq(&open, &watched));
    epoll
        .ok_or(Errno::EINVAL)?
        .control(operation, fd, &watched, wanted)
}

pub fn epoll_pwait(
    epoll: Fd,
    events: UserPtr<Event>,
    room: i32,
    timeout_ms: i32,
    mask: UserPtr<SignalSet>,
    mask_size: usize,
) -> Result<usize> {
    let open = file(epoll)?;
    let epoll = open.downcast::<Epoll>().filter(|_| room > 0);
    let epoll = epoll.ok_or(Errno::EINVAL)?;
    let deadline = u64::try_from(timeout_ms)
        .ok()
        .map(|ms| Instant::now() + Duration::from_millis(ms));
    signal::with_mask(mask, mask_size, || {
        epoll.wait(events, room as usize, deadline)
    })
}

pub fn eventfd2(count: u32, flags: u32) -> Result<Fd> {
    check_flags(flags, O_CLOEXEC | O_NONBLOCK | EFD_SEMAPHORE)?;
    install_anonymous(
        "eventfd",
        EventFd::new(count.into(), flags & EFD_SEMAPHORE != 0),
        flags,
    )
}

pub fn pidfd_open(pid: task::Pid, flags: u32) -> Result<Fd> {
    check_flags(flags, O_NONBLOCK)?;
    if pid <= 0 {
        return Err(Errno::EINVAL);
    }
    let process = task::find_process(pid).ok_or(Errno::ESRCH)?;
    install_anonymous("pidfd", PidFd(process), flags | O_CLOEXEC)
}

pub fn signalfd4(fd: Fd, mask: UserPtr<SignalSet>, mask_size: usize, flags: u32) -> Result<Fd> {
    check_flags(flags, O_CLOEXEC | O_NONBLOCK)?;
    if mask_size != size_of::<SignalSet>() {
        return Err(Errno::EINVAL);
    }
    let mask = mask.read()?;
    if fd != -1 {
        file(fd)?
            .downcast::<SignalFd>()
            .ok_or(Errno::EINVAL)?
            .set_mask(mask);
        return Ok(fd);
    }
    let signals = SignalFd::default();
    signals.set_mask(mask);
    install_anonymous("signalfd", signals, flags)
}

pub fn timerfd_create(clock: u32, flags: u32) -> Result<Fd> {
    check_flags(flags, O_CLOEXEC | O_NONBLOCK)?;
    // The machine never suspends, so the clocks that would wake it are like the others.
    let may_wake = task::current().credentials().can(CAP_WAKE_ALARM);
    let clock = match clock {
        CLOCK_REALTIME_ALARM | CLOCK_BOOTTIME_ALARM if !may_wake => return Err(Errno::EPERM),
        CLOCK_REALTIME | CLOCK_REALTIME_ALARM => CLOCK_REALTIME,
        CLOCK_MONOTONIC | CLOCK_BOOTTIME | CLOCK_BOOTTIME_ALARM => CLOCK_MONOTONIC,
        _ => return Err(Errno::EINVAL),
    };
    install_anonymous(
        "timerfd",
        TimerFd::new(Clock::from_id(clock as i32)?),
        flags,
    )
}

pub fn timerfd_settime(
    fd: Fd,
    flags: u32,
    new: UserPtr<[Timespec; 2]>,
    old: UserPtr<[Timespec; 2]>,
) -> Result<()> {
    let [interval, value] = new.read()?;
    check_flags(flags, TFD_TIMER_ABSTIME)?;
    let setting = Setting {
        interval: interval.to_duration()?,
        value: value.to_duration()?,
    };
    let open = file(fd)?;
    let timer = open.downcast::<TimerFd>().ok_or(Errno::EINVAL)?;
    let before = timer.set(setting, flags != 0);
    old.write_optional(&[before.interval.into(), before.value.into()])
}

pub fn timerfd_gettime(fd: Fd, result: UserPtr<[Timespec; 2]>) -> Result<()> {
    let setting = file(fd)?.downcast::<TimerFd>().ok_or(Errno::EINVAL)?.get();
    result.write(&[setting.interval.into(), setting.value.into()])
}
