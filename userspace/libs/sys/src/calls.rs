//! The system calls that are safe by their types. Android: bionic's `SYSCALLS.TXT`.
//!
//! A row is the prototype on the call's manual page, said in Rust, and becomes a safe function:
//!
//! | in C | here | in registers |
//! | --- | --- | --- |
//! | a number | a number, or [`Fd`] | itself |
//! | `const char *` | `&CStr` | its address |
//! | a pointer to one structure | `&T` or `&mut T`, of that layout | its address |
//! | a pointer, and then a count | `&[T]` or `&mut [T]` | its address, and then its length |
//! | what we never use | [`Null`], or nothing if it comes last | 0 |
//!
//! A call may have a row only if it touches no memory of ours but that, keeps no pointer, and
//! leaves the address space alone. The others are `unsafe` blocks where they are made, each with
//! its own reason: `mmap` and `clone`, those that follow pointers inside their arguments, and those
//! like `ioctl`, where one argument decides what the next one means.

use crate::fd::{Fd, RawFd};
use crate::fs::Metadata;
use crate::poll::{Event, PollFd};
use crate::raw::Null;
use crate::time::Timespec;
use crate::{Result, process::Pid};
use core::ffi::CStr;

macro_rules! safe_calls {
    ($($(#[$only:meta])? $number:ident => $name:ident($($argument:ident: $kind:ty),*),)*) => {$(
        $(#[$only])?
        #[inline(always)]
        pub fn $name($($argument: $kind),*) -> Result<usize> {
            // SAFETY: by the rule for a row, the kernel reaches only what the arguments borrow,
            // and writes only where they do so mutably.
            unsafe { syscall!($number $(, $argument)*) }
        }
    )*};
}

safe_calls! {
    // Descriptors.
    __NR_read => read(fd: Fd, buffer: &mut [u8]),
    #[cfg(target_os = "none")]
    __NR_write => write(fd: Fd, bytes: &[u8]),
    __NR_pread64 => pread64(fd: Fd, buffer: &mut [u8], offset: u64),
    __NR_pwrite64 => pwrite64(fd: Fd, bytes: &[u8], offset: u64),
    __NR_lseek => lseek(fd: Fd, offset: i64, whence: u32),
    __NR_ftruncate => ftruncate(fd: Fd, length: u64),
    __NR_fsync => fsync(fd: Fd),
    __NR_fdatasync => fdatasync(fd: Fd),
    __NR_flock => flock(fd: Fd, operation: u32),
    __NR_dup3 => dup3(old: Fd, new: Fd, flags: u32),
    __NR_close => close(fd: Fd),
    __NR_pipe2 => pipe2(ends: &mut [RawFd; 2], flags: u32),
    __NR_memfd_create => memfd_create(name: &CStr, flags: u32),

    // Names. One that is relative starts at `at`: an open folder, or `AT_FDCWD`.
    __NR_openat => openat(at: RawFd, name: &CStr, flags: u32, mode: u32),
    __NR_newfstatat => newfstatat(at: RawFd, name: &CStr, found: &mut Metadata, flags: u32),
    __NR_faccessat => faccessat(at: RawFd, name: &CStr, uses: u32),
    __NR_fchmodat => fchmodat(at: RawFd, name: &CStr, mode: u32),
    __NR_fchownat => fchownat(at: RawFd, name: &CStr, uid: u32, gid: u32, flags: u32),
    __NR_utimensat => utimensat(at: RawFd, name: &CStr, times: Option<&[Timespec; 2]>),
    __NR_mkdirat => mkdirat(at: RawFd, name: &CStr, mode: u32),
    __NR_unlinkat => unlinkat(at: RawFd, name: &CStr, flags: u32),
    __NR_renameat => renameat(old_at: RawFd, old: &CStr, new_at: RawFd, new: &CStr),
    __NR_linkat => linkat(old_at: RawFd, old: &CStr, new_at: RawFd, new: &CStr),
    __NR_symlinkat => symlinkat(target: &CStr, at: RawFd, name: &CStr),
    __NR_readlinkat => readlinkat(at: RawFd, name: &CStr, target: &mut [u8]),
    __NR_getdents64 => getdents64(folder: Fd, records: &mut [u8]),
    __NR_getcwd => getcwd(path: &mut [u8]),
    __NR_chdir => chdir(path: &CStr),
    __NR_umask => umask(mask: u32),
    __NR_statfs => statfs(path: &CStr, fields: &mut [u64; 15]),
    __NR_sync => sync(),
    __NR_mount => mount(source: &CStr, target: &CStr, kind: &CStr, flags: u32, options: &CStr),
    __NR_umount2 => umount2(target: &CStr, flags: u32),

    // Sockets.
    __NR_socket => socket(family: u32, kind: u32, protocol: u32),
    __NR_socketpair => socketpair(family: u32, kind: u32, protocol: u32, ends: &mut [RawFd; 2]),
    __NR_bind => bind(socket: Fd, address: &[u8]),
    __NR_connect => connect(socket: Fd, address: &[u8]),
    __NR_listen => listen(socket: Fd, backlog: u32),
    __NR_accept4 => accept4(socket: Fd, peer: Null, peer_length: Null, flags: u32),
    __NR_sendto => sendto(socket: Fd, bytes: &[u8], flags: u32),
    __NR_shutdown => shutdown(socket: Fd, how: u32),
    __NR_setsockopt => setsockopt(socket: Fd, level: u32, option: u32, value: &[u8]),

    // Waiting, and time.
    __NR_ppoll => ppoll(fds: &mut [PollFd], time_left: Option<&mut Timespec>),
    __NR_epoll_create1 => epoll_create1(flags: u32),
    __NR_epoll_ctl => epoll_ctl(epoll: Fd, operation: u32, fd: Fd, event: &Event),
    __NR_epoll_pwait => epoll_pwait(epoll: Fd, events: &mut [Event], milliseconds: i32),
    __NR_eventfd2 => eventfd2(count: u32, flags: u32),
    __NR_timerfd_create => timerfd_create(clock: u32, flags: u32),
    __NR_timerfd_settime => timerfd_settime(timer: Fd, flags: u32, setting: &[Timespec; 2]),
    #[cfg(target_os = "none")]
    __NR_clock_gettime => clock_gettime(clock: u32, time: &mut Timespec),

    // Processes and threads.
    __NR_getpid => getpid(),
    __NR_getppid => getppid(),
    __NR_gettid => gettid(),
    __NR_getpgid => getpgid(process: Pid),
    __NR_setpgid => setpgid(process: Pid, group: Pid),
    __NR_setsid => setsid(),
    __NR_getpriority => getpriority(kind: u32, who: Pid),
    __NR_setpriority => setpriority(kind: u32, who: Pid, nice: i32),
    __NR_prlimit64 => prlimit64(process: Pid, resource: u32, soft_and_hard: &[u64; 2]),
    __NR_sched_yield => sched_yield(),
    __NR_pidfd_open => pidfd_open(process: Pid, flags: u32),
    __NR_wait4 => wait4(child: Pid, status: &mut i32, options: u32),
    __NR_exit_group => exit_group(status: i32),

    // Credentials.
    __NR_getuid => getuid(),
    __NR_getgid => getgid(),
    __NR_setresuid => setresuid(real: u32, effective: u32, saved: u32),
    __NR_setresgid => setresgid(real: u32, effective: u32, saved: u32),
    __NR_capset => capset(header: &mut [u32; 2], halves: &[[u32; 3]; 2]),

    // Signals. The kernel refuses a set of any size but 8.
    __NR_kill => kill(target: Pid, signal: i32),
    __NR_tgkill => tgkill(process: Pid, thread: Pid, signal: i32),
    __NR_rt_sigprocmask => rt_sigprocmask(how: u32, set: &u64, old_set: Null, size: usize),
    __NR_signalfd4 => signalfd4(old: RawFd, set: &u64, size: usize, flags: u32),

    // The machine.
    __NR_uname => uname(names: &mut [[u8; 65]; 6]),
    __NR_sysinfo => sysinfo(fields: &mut [usize; 14]),
    __NR_reboot => reboot(magic: u32, second_magic: u32, command: u32),
    __NR_finit_module => finit_module(file: Fd, options: &CStr, flags: u32),
}
