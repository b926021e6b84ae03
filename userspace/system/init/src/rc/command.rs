//! The commands of an action, and how many arguments each takes. Android: `builtins.cpp`'s table.

use super::Origin;
use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;

/// Any number of arguments.
pub const MANY: usize = usize::MAX;

macro_rules! keywords {
    ($($keyword:ident $name:literal $count:expr,)*) => {
        /// What a command does.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Keyword {
            $(#[doc = concat!("`", $name, "`")] $keyword,)*
        }

        const KEYWORDS: &[(&str, Keyword, RangeInclusive<usize>)] =
            &[$(($name, Keyword::$keyword, $count)),*];
    };
}

keywords! {
    Chmod "chmod" 2..=2,
    Chown "chown" 2..=3,
    ClassReset "class_reset" 1..=1,
    ClassRestart "class_restart" 1..=1,
    ClassStart "class_start" 1..=1,
    ClassStop "class_stop" 1..=1,
    Copy "copy" 2..=2,
    Enable "enable" 1..=1,
    Exec "exec" 1..=MANY,
    ExecBackground "exec_background" 1..=MANY,
    ExecStart "exec_start" 1..=1,
    Export "export" 2..=2,
    Insmod "insmod" 1..=MANY,
    LoadPersistProps "load_persist_props" 0..=0,
    LoadSystemProps "load_system_props" 0..=0,
    Loglevel "loglevel" 1..=1,
    Mkdir "mkdir" 1..=4,
    Mount "mount" 3..=MANY,
    MountAll "mount_all" 1..=MANY,
    Restart "restart" 1..=1,
    Rm "rm" 1..=1,
    Rmdir "rmdir" 1..=1,
    Setprop "setprop" 2..=2,
    Setrlimit "setrlimit" 3..=3,
    Start "start" 1..=1,
    Stop "stop" 1..=1,
    Symlink "symlink" 2..=2,
    Trigger "trigger" 1..=1,
    Umount "umount" 1..=1,
    Wait "wait" 1..=2,
    WaitForProp "wait_for_prop" 2..=2,
    Write "write" 2..=2,
}

/// Android's commands for SELinux, encryption and the network.
const UNSUPPORTED: &str = "bootchart domainname hostname ifup init_user0 installkey \
    load_all_props readahead restorecon restorecon_recursive swapon_all sysclktz umount_all \
    verity_load_state verity_update_state";

/// One line of an action.
#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    /// Its first word.
    pub keyword: Keyword,
    /// All of its words, not yet expanded.
    pub words: Vec<String>,
    /// Where it stands.
    pub origin: Origin,
}

/// Why a line is left out.
pub enum Rejection {
    /// It is wrong, on Android too.
    Invalid(String),
    /// This keyword is Android's, but means nothing here.
    Unsupported(String),
}

impl From<String> for Rejection {
    fn from(message: String) -> Self {
        Self::Invalid(message)
    }
}

impl Rejection {
    /// For a keyword that we do not have, given those that only Android has.
    pub fn unknown(keyword: &str, androids: &str) -> Self {
        if androids.split(' ').any(|known| known == keyword) {
            Self::Unsupported(keyword.into())
        } else {
            Self::Invalid(format!("Invalid keyword '{keyword}'"))
        }
    }
}

impl Command {
    /// `words` must not be empty.
    pub(super) fn parse(words: &[String], origin: &Origin) -> Result<Self, Rejection> {
        let row = KEYWORDS.iter().find(|row| row.0 == words[0]);
        let (_, keyword, count) = row.ok_or_else(|| Rejection::unknown(&words[0], UNSUPPORTED))?;
        check_count(words, count)?;
        Ok(Self {
            keyword: *keyword,
            words: words.into(),
            origin: origin.clone(),
        })
    }
}

/// Checks the number of words after the first.
pub fn check_count(words: &[String], allowed: &RangeInclusive<usize>) -> Result<(), String> {
    let wanted = match (*allowed.start(), *allowed.end()) {
        _ if allowed.contains(&(words.len() - 1)) => return Ok(()),
        (1, 1) => "1 argument".into(),
        (1, MANY) => "at least 1 argument".into(),
        (least, MANY) => format!("at least {least} arguments"),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) => format!("between {least} and {most} arguments"),
    };
    Err(format!("{} requires {wanted}", words[0]))
}
