//! Why a system call fails. Linux: `errno.h`.

use alloc::collections::TryReserveError;
use core::fmt;

use linux_raw_sys::errno;

/// An error's number. A program gets it negated, in `x0`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub u16);

pub type Result<T, E = Errno> = core::result::Result<T, E>;

macro_rules! errors {
    ($($name:ident)*) => {
        impl Errno {
            $(pub const $name: Self = Self(errno::$name as u16);)*

            fn name(self) -> &'static str {
                match self {
                    $(Self::$name => stringify!($name),)*
                    Self::ERESTARTSYS => "ERESTARTSYS",
                    Self::ERESTARTNOINTR => "ERESTARTNOINTR",
                    Self::ERESTARTNOHAND => "ERESTARTNOHAND",
                    Self::EABSENT => "EABSENT",
                    _ => "E?",
                }
            }
        }
    };
}

errors! {
    EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT EBUSY
    EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY EFBIG ENOSPC ESPIPE EROFS EMLINK
    EPIPE ERANGE ENAMETOOLONG ENOSYS ENOTEMPTY ELOOP EOVERFLOW ENOTSOCK EMSGSIZE EPROTOTYPE
    ENOPROTOOPT EPROTONOSUPPORT ESOCKTNOSUPPORT EOPNOTSUPP EAFNOSUPPORT EADDRINUSE ECONNRESET
    ENOBUFS EISCONN ENOTCONN ETOOMANYREFS ETIMEDOUT ECONNREFUSED EDQUOT EDOM ENOTBLK EUCLEAN ENOLCK
    EDEADLK
}

/// A signal has interrupted the call. No program sees these: the call is made again, or it fails
/// with `EINTR`.
impl Errno {
    /// Made again unless a handler without `SA_RESTART` runs.
    pub const ERESTARTSYS: Self = Self(512);
    /// Always made again.
    pub const ERESTARTNOINTR: Self = Self(513);
    /// Made again unless any handler runs.
    pub const ERESTARTNOHAND: Self = Self(514);

    /// For the calls that `SA_RESTART` does not apply to, such as sleeps.
    pub fn not_after_handler(self) -> Self {
        match self {
            Self::ERESTARTSYS => Self::ERESTARTNOHAND,
            other => other,
        }
    }
}

impl Errno {
    /// A copy has met a page that is on the disk. No program sees this either: whoever holds no
    /// lock fetches the page, and tries again. See [`crate::memory::patiently`].
    pub const EABSENT: Self = Self(515);
}

impl From<machine::NoMemory> for Errno {
    fn from(_: machine::NoMemory) -> Self {
        Self::ENOMEM
    }
}

impl From<TryReserveError> for Errno {
    fn from(_: TryReserveError) -> Self {
        Self::ENOMEM
    }
}

impl fmt::Debug for Errno {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// In words, for the errors that can stop a boot.
impl fmt::Display for Errno {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match *self {
            Self::ENOENT => "no such file",
            Self::EACCES => "permission denied",
            Self::ENOEXEC => "not an arm64 program",
            Self::ENOMEM => "out of memory",
            other => other.name(),
        })
    }
}
