//! A `service` section and its options. Android: the parsing half of `service.cpp`.

use super::command::{MANY, Rejection, check_count};
use super::{Command, Origin};
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::RangeInclusive;
use sys::net::Kind;

/// What an rc file says of a service. Each field is the option of that name.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Definition {
    pub name: String,
    /// The program's path and its arguments, not yet expanded.
    pub arguments: Vec<String>,
    pub classes: Vec<String>,
    pub user: u32,
    /// The primary group, then the others.
    pub groups: Vec<u32>,
    /// A bit for each.
    pub capabilities: Option<u64>,
    pub disabled: bool,
    pub oneshot: bool,
    pub critical: bool,
    pub overrides: bool,
    /// It is stopped after all others.
    pub shutdown_critical: bool,
    pub onrestart: Vec<Command>,
    pub sockets: Vec<SocketOption>,
    /// Paths, with the flags that open them.
    pub files: Vec<(String, u32)>,
    pub environment: Vec<(String, String)>,
    /// The terminal's path.
    pub console: Option<String>,
    pub priority: Option<i32>,
    pub oom_score_adjust: Option<i32>,
    pub writepid: Vec<String>,
    pub limits: Vec<Limit>,
    pub keycodes: Vec<u16>,
}

/// `socket NAME KIND MODE [USER [GROUP]]`
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct SocketOption {
    pub name: String,
    pub kind: Kind,
    pub passes_credentials: bool,
    pub mode: u32,
    pub user: u32,
    pub group: u32,
}

/// `rlimit RESOURCE SOFT HARD`
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Limit {
    pub resource: u32,
    pub soft: u64,
    pub hard: u64,
}

type Parsed<T = ()> = Result<T, String>;
type Apply = fn(&mut Definition, &[String]) -> Parsed;

#[rustfmt::skip]
const OPTIONS: &[(&str, RangeInclusive<usize>, Apply)] = &[
    ("capabilities", 0..=MANY,
        |service, names| set(&mut service.capabilities, Some(capabilities(names)?))),
    ("class", 1..=MANY, |service, names| set(&mut service.classes, names.into())),
    ("console", 0..=1, |service, name| set(&mut service.console, Some(console(name.first())))),
    ("critical", 0..=0, |service, _| set(&mut service.critical, true)),
    ("disabled", 0..=0, |service, _| set(&mut service.disabled, true)),
    ("file", 2..=2,
        |service, words| add(&mut service.files, (words[0].clone(), access(&words[1])?))),
    ("group", 1..=MANY, |service, names| set(&mut service.groups, each(names, user)?)),
    ("keycodes", 1..=MANY, |service, codes| set(&mut service.keycodes, each(codes, keycode)?)),
    ("oneshot", 0..=0, |service, _| set(&mut service.oneshot, true)),
    ("oom_score_adjust", 1..=1, |service, words| {
        set(&mut service.oom_score_adjust, Some(number(&words[0], -1000..=1000)?))
    }),
    ("override", 0..=0, |service, _| set(&mut service.overrides, true)),
    ("priority", 1..=1,
        |service, words| set(&mut service.priority, Some(number(&words[0], -20..=19)?))),
    ("rlimit", 3..=3, |service, words| add(&mut service.limits, Limit::parse(words)?)),
    ("setenv", 2..=2,
        |service, words| add(&mut service.environment, (words[0].clone(), words[1].clone()))),
    ("shutdown", 1..=1,
        |service, words| set(&mut service.shutdown_critical, is_critical(&words[0])?)),
    ("socket", 3..=6, Definition::add_socket),
    ("user", 1..=1, |service, words| set(&mut service.user, user(&words[0])?)),
    ("writepid", 1..=MANY, |service, paths| set(&mut service.writepid, paths.into())),
];

const UNSUPPORTED: &str = "enter_namespace interface ioprio memcg.limit_in_bytes \
    memcg.soft_limit_in_bytes memcg.swappiness namespace seclabel task_profiles";

/// By number, from `linux/capability.h`.
const CAPABILITIES: &str = "CHOWN DAC_OVERRIDE DAC_READ_SEARCH FOWNER FSETID KILL SETGID SETUID \
    SETPCAP LINUX_IMMUTABLE NET_BIND_SERVICE NET_BROADCAST NET_ADMIN NET_RAW IPC_LOCK IPC_OWNER \
    SYS_MODULE SYS_RAWIO SYS_CHROOT SYS_PTRACE SYS_PACCT SYS_ADMIN SYS_BOOT SYS_NICE SYS_RESOURCE \
    SYS_TIME SYS_TTY_CONFIG MKNOD LEASE AUDIT_WRITE AUDIT_CONTROL SETFCAP MAC_OVERRIDE MAC_ADMIN \
    SYSLOG WAKE_ALARM BLOCK_SUSPEND AUDIT_READ";

/// By number, from `asm-generic/resource.h`.
const RESOURCES: &str = "cpu fsize data stack core rss nproc nofile memlock as locks sigpending \
    msgqueue nice rtprio rttime";

impl Definition {
    /// A service with no options.
    pub fn new(name: &str, arguments: &[String]) -> Self {
        Self {
            name: name.into(),
            arguments: arguments.into(),
            classes: vec!["default".into()],
            ..Self::default()
        }
    }

    /// The one-time service behind `exec [LABEL [USER [GROUP...]] --] PATH [ARGUMENT...]`.
    pub fn for_exec(words: &[String]) -> Parsed<Self> {
        let (identity, arguments) = match words.iter().position(|word| word == "--") {
            Some(dashes) => (&words[..dashes], &words[dashes + 1..]),
            None => (&[][..], words),
        };
        let program = arguments.first().ok_or("exec called without command")?;
        let ids = each(identity.get(1..).unwrap_or_default(), user)?;
        let (&user, groups) = ids.split_first().unwrap_or((&0, &[]));
        Ok(Self {
            user,
            groups: groups.into(),
            oneshot: true,
            classes: Vec::new(),
            ..Self::new(&format!("exec ({program})"), arguments)
        })
    }

    pub(super) fn add_option(&mut self, words: &[String], at: &Origin) -> Result<(), Rejection> {
        if words[0] == "onrestart" {
            check_count(words, &(1..=MANY))?;
            self.onrestart.push(Command::parse(&words[1..], at)?);
            return Ok(());
        }
        let row = OPTIONS.iter().find(|row| row.0 == words[0]);
        let (_, count, apply) = row.ok_or_else(|| Rejection::unknown(&words[0], UNSUPPORTED))?;
        check_count(words, count)?;
        Ok(apply(self, &words[1..])?)
    }

    fn add_socket(&mut self, words: &[String]) -> Parsed {
        let name = words[0].clone();
        if self.sockets.iter().any(|socket| socket.name == name) {
            return Err(format!("duplicate socket '{name}'"));
        }
        let kind = words[1].trim_end_matches("+passcred");
        let owner = |index| words.get(index).map_or(Ok(0), |name: &String| user(name));
        let socket = SocketOption {
            name,
            passes_credentials: kind != words[1],
            kind: match kind {
                "stream" => Kind::Stream,
                "dgram" => Kind::Datagram,
                "seqpacket" => Kind::SeqPacket,
                _ => return Err("socket type must be 'dgram', 'stream' or 'seqpacket'".into()),
            },
            mode: mode(&words[2])?,
            user: owner(3)?,
            group: owner(4)?,
        };
        add(&mut self.sockets, socket)
    }
}

impl Limit {
    /// Reads three words. The resource is a number, or a name such as `nofile` or `RLIM_NOFILE`.
    pub fn parse(words: &[String]) -> Parsed<Self> {
        let name = words[0].trim_start_matches("RLIMIT_");
        let named = place_in(RESOURCES, name.trim_start_matches("RLIM_"));
        let resource = named.or_else(|| name.parse().ok());
        let value = |text: &str| match text {
            "unlimited" | "-1" => Ok(u64::MAX),
            _ => text.parse().map_err(|_| format!("'{text}' is no limit")),
        };
        Ok(Self {
            resource: resource.ok_or_else(|| format!("unknown resource '{}'", words[0]))?,
            soft: value(&words[1])?,
            hard: value(&words[2])?,
        })
    }
}

/// The id of a user or a group.
pub fn user(name: &str) -> Parsed<u32> {
    let id = sys::users::id(name).or_else(|| super::vendor_id(name));
    id.ok_or_else(|| format!("unknown user or group '{name}'"))
}

/// Permissions, in octal.
pub fn mode(text: &str) -> Parsed<u32> {
    let mode = u32::from_str_radix(text, 8).ok();
    mode.filter(|&mode| mode <= 0o7777)
        .ok_or_else(|| format!("'{text}' is no octal mode"))
}

/// A number that must lie in `range`.
pub fn number(text: &str, range: RangeInclusive<i32>) -> Parsed<i32> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("'{text}' is not from {} to {}", range.start(), range.end()))
}

fn set<T>(field: &mut T, value: T) -> Parsed {
    *field = value;
    Ok(())
}

fn add<T>(list: &mut Vec<T>, value: T) -> Parsed {
    list.push(value);
    Ok(())
}

fn each<T>(words: &[String], parse: fn(&str) -> Parsed<T>) -> Parsed<Vec<T>> {
    words.iter().map(|word| parse(word)).collect()
}

fn place_in(names: &str, name: &str) -> Option<u32> {
    let mut names = names.split(' ');
    Some(names.position(|known| known.eq_ignore_ascii_case(name))? as u32)
}

fn capabilities(names: &[String]) -> Parsed<u64> {
    names.iter().try_fold(0, |mask, name| {
        let bit = place_in(CAPABILITIES, name);
        Ok(mask | 1 << bit.ok_or_else(|| format!("invalid capability '{name}'"))?)
    })
}

fn console(name: Option<&String>) -> String {
    format!("/dev/{}", name.map_or("console", String::as_str))
}

fn keycode(text: &str) -> Parsed<u16> {
    number(text, 1..=0x2ff).map(|code| code as u16)
}

fn access(word: &str) -> Parsed<u32> {
    match word {
        "r" => Ok(sys::abi::O_RDONLY),
        "w" => Ok(sys::abi::O_WRONLY),
        "rw" => Ok(sys::abi::O_RDWR),
        _ => Err("file type must be 'r', 'w' or 'rw'".into()),
    }
}

fn is_critical(word: &str) -> Parsed<bool> {
    match word {
        "critical" => Ok(true),
        _ => Err(format!("invalid shutdown option '{word}'")),
    }
}
