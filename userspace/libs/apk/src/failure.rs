//! Why a package is refused. Android: the `INSTALL_FAILED_*` codes of `PackageManager`.

use alloc::string::{String, ToString};
use core::fmt;

/// The result of reading or installing an APK.
pub type Result<T, E = Failure> = core::result::Result<T, E>;

/// The kind of a failure, by the name that `pm` prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason(pub &'static str);

#[allow(missing_docs)]
impl Reason {
    pub const NOT_APK: Self = Self("INSTALL_PARSE_FAILED_NOT_APK");
    pub const MANIFEST_MALFORMED: Self = Self("INSTALL_PARSE_FAILED_MANIFEST_MALFORMED");
    pub const BAD_PACKAGE_NAME: Self = Self("INSTALL_PARSE_FAILED_BAD_PACKAGE_NAME");
    pub const BAD_SHARED_USER_ID: Self = Self("INSTALL_PARSE_FAILED_BAD_SHARED_USER_ID");
    pub const ALREADY_EXISTS: Self = Self("INSTALL_FAILED_ALREADY_EXISTS");
    pub const CONFLICTING_PROVIDER: Self = Self("INSTALL_FAILED_CONFLICTING_PROVIDER");
    pub const DEXOPT: Self = Self("INSTALL_FAILED_DEXOPT");
    pub const DUPLICATE_PACKAGE: Self = Self("INSTALL_FAILED_DUPLICATE_PACKAGE");
    pub const DUPLICATE_PERMISSION: Self = Self("INSTALL_FAILED_DUPLICATE_PERMISSION");
    pub const INSUFFICIENT_STORAGE: Self = Self("INSTALL_FAILED_INSUFFICIENT_STORAGE");
    pub const INTERNAL_ERROR: Self = Self("INSTALL_FAILED_INTERNAL_ERROR");
    pub const INVALID_APK: Self = Self("INSTALL_FAILED_INVALID_APK");
    pub const INVALID_URI: Self = Self("INSTALL_FAILED_INVALID_URI");
    pub const MISSING_SHARED_LIBRARY: Self = Self("INSTALL_FAILED_MISSING_SHARED_LIBRARY");
    pub const NO_MATCHING_ABIS: Self = Self("INSTALL_FAILED_NO_MATCHING_ABIS");
    pub const OLDER_SDK: Self = Self("INSTALL_FAILED_OLDER_SDK");
    pub const PERMISSION_MODEL_DOWNGRADE: Self = Self("INSTALL_FAILED_PERMISSION_MODEL_DOWNGRADE");
    pub const SHARED_USER_INCOMPATIBLE: Self = Self("INSTALL_FAILED_SHARED_USER_INCOMPATIBLE");
    pub const TEST_ONLY: Self = Self("INSTALL_FAILED_TEST_ONLY");
    pub const VERSION_DOWNGRADE: Self = Self("INSTALL_FAILED_VERSION_DOWNGRADE");

    /// A failure of this kind.
    pub fn because(self, message: impl ToString) -> Failure {
        Failure {
            reason: self,
            line: None,
            message: message.to_string(),
        }
    }
}

/// A refusal. It prints as what stands between the brackets of `Failure […]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// Its kind.
    pub reason: Reason,
    /// The line of the XML file that is at fault, if one is.
    pub line: Option<u32>,
    /// The cause.
    pub message: String,
}

impl Failure {
    pub(crate) fn at(self, line: u32) -> Self {
        let line = self.line.or(Some(line));
        Self { line, ..self }
    }

    pub(crate) fn damaged(file: &str) -> Self {
        Reason::INVALID_APK.because(format_args!("{file} is damaged"))
    }

    /// Fails if `what` has more than `limit` bytes.
    pub fn check_size(what: &str, size: u64, limit: u64) -> Result<()> {
        if size <= limit {
            return Ok(());
        }
        let message = format_args!("{what} has {size} bytes, and the limit is {limit}");
        Err(Reason::INVALID_APK.because(message))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: ", self.reason.0)?;
        if let Some(line) = self.line {
            write!(f, "Binary XML file line #{line}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl core::error::Error for Failure {}
