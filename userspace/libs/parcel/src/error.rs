//! Why a call failed. Android: `binder::Status`, and `status_t` in `Errors.h`.
//!
//! A failure travels in one of two ways. An *exception* is the method's own
//! answer, and leads its reply. A *status* says that no method answered, and
//! takes the reply's place.

use alloc::string::{String, ToString};
use core::fmt;

use crate::{Parcel, Reader};

/// The result of a binder call, or of reading a parcel.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// An exception that a method threw, or a status in place of its reply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The caller lacks a permission.
    Security(String),
    /// A parcel does not hold what its reader expects.
    BadParcelable(String),
    /// An argument makes no sense.
    IllegalArgument(String),
    /// A value is null that must not be.
    NullPointer(String),
    /// The call makes no sense just now.
    IllegalState(String),
    /// The object does not do this.
    UnsupportedOperation(String),
    /// A code and message that the interface itself defines.
    ServiceSpecific(i32, String),
    /// The object's process has died.
    DeadObject,
    /// The driver refused the call, most often because it is too large.
    FailedTransaction,
    /// The object has no method with this code.
    UnknownTransaction,
    /// Any other `status_t`: as a rule, a negated errno.
    Status(i32),
}

const DEAD_OBJECT: i32 = -32;
const UNKNOWN_TRANSACTION: i32 = -74;
const FAILED_TRANSACTION: i32 = i32::MIN + 2;
const PERMISSION_DENIED: i32 = -1;
const BAD_VALUE: i32 = -22;

/// The statuses that the calls of apps are known to meet.
const CAUSES: [(i32, &str); 12] = [
    (PERMISSION_DENIED, "PERMISSION_DENIED"),
    (BAD_VALUE, "BAD_VALUE"),
    (-2, "NAME_NOT_FOUND: no such file"),
    (-5, "Input/output error"),
    (-9, "Bad file descriptor"),
    (-11, "Resource temporarily unavailable"),
    (-12, "NO_MEMORY"),
    (-13, "Permission denied"),
    (-24, "Too many open files"),
    (-28, "No space left on device"),
    (-87, "Too many calls are in progress there"),
    (-122, "Disk quota exceeded"),
];

impl Error {
    /// The error that a `status_t` stands for.
    pub fn from_status(status: i32) -> Self {
        match status {
            DEAD_OBJECT => Self::DeadObject,
            UNKNOWN_TRANSACTION => Self::UnknownTransaction,
            FAILED_TRANSACTION => Self::FailedTransaction,
            _ => Self::Status(status),
        }
    }

    /// The nearest `status_t`, for where no exception can be sent.
    pub fn status(&self) -> i32 {
        match self {
            Self::DeadObject => DEAD_OBJECT,
            Self::UnknownTransaction => UNKNOWN_TRANSACTION,
            Self::FailedTransaction => FAILED_TRANSACTION,
            Self::Status(status) => *status,
            Self::Security(_) => PERMISSION_DENIED,
            _ => BAD_VALUE,
        }
    }

    /// Writes the header of a reply that throws this error. A status comes
    /// from some further call, so it must not pass for the status of this one.
    pub fn write_exception(&self, reply: &mut Parcel) {
        let (code, message) = match self {
            Self::Security(message) => (-1, message),
            Self::BadParcelable(message) => (-2, message),
            Self::IllegalArgument(message) => (-3, message),
            Self::NullPointer(message) => (-4, message),
            Self::IllegalState(message) => (-5, message),
            Self::UnsupportedOperation(message) => (-7, message),
            Self::ServiceSpecific(_, message) => (-8, message),
            status => (-5, &status.to_string()),
        };
        let stack_trace_size = 0;
        reply.write(&code).write(message).write(&stack_trace_size);
        if let Self::ServiceSpecific(error, _) = self {
            reply.write(error);
        }
    }

    /// Reads the header of a reply, and fails with its exception if it has one.
    pub fn read_exception(reply: &mut Reader) -> Result<()> {
        let code: i32 = reply.read()?;
        if code == 0 {
            return Ok(());
        }
        let message = reply.read::<Option<String>>()?.unwrap_or_default();
        let stack_trace_size: u32 = reply.read()?;
        reply.bytes((stack_trace_size as usize).saturating_sub(4))?;
        Err(match code {
            -1 => Self::Security(message),
            -2 => Self::BadParcelable(message),
            -3 => Self::IllegalArgument(message),
            -4 => Self::NullPointer(message),
            -7 => Self::UnsupportedOperation(message),
            -8 => Self::ServiceSpecific(reply.read()?, message),
            _ => Self::IllegalState(message),
        })
    }

    pub(crate) fn malformed(why: &str) -> Self {
        Self::BadParcelable(why.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Security(why) => write!(f, "SecurityException: {why}"),
            Self::BadParcelable(why) => write!(f, "BadParcelableException: {why}"),
            Self::IllegalArgument(why) => write!(f, "IllegalArgumentException: {why}"),
            Self::NullPointer(why) => write!(f, "NullPointerException: {why}"),
            Self::IllegalState(why) => write!(f, "IllegalStateException: {why}"),
            Self::UnsupportedOperation(why) => write!(f, "UnsupportedOperationException: {why}"),
            Self::ServiceSpecific(code, why) => {
                write!(f, "ServiceSpecificException: {why} (code {code})")
            }
            Self::DeadObject => f.write_str("DEAD_OBJECT: the other process has died"),
            Self::FailedTransaction => {
                f.write_str("FAILED_TRANSACTION: the call is too large or was refused")
            }
            Self::UnknownTransaction => f.write_str("UNKNOWN_TRANSACTION: no such method"),
            Self::Status(status) => match CAUSES.iter().find(|cause| cause.0 == *status) {
                Some((_, cause)) => f.write_str(cause),
                None => write!(f, "status {status}"),
            },
        }
    }
}

impl core::error::Error for Error {}

/// So that `writeln!(out, ...)?` works in a dump or a shell command.
impl From<fmt::Error> for Error {
    fn from(_: fmt::Error) -> Self {
        Self::IllegalState("cannot write the output".into())
    }
}
