//! What a request asks for, and who may ask for it. Android: `ZygoteConnection.Arguments`.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::{fmt, str::FromStr};

use crate::ACTIVITY_THREAD;

const SYSTEM_UID: u32 = 1000;

/// Options that configure a virtual machine, SELinux or storage, none of which is here.
const IGNORED: &[&str] = &[
    "--runtime-args",
    "--runtime-flags",
    "--target-sdk-version",
    "--seinfo",
    "--instruction-set",
    "--mount-external-default",
    "--mount-external-read",
    "--mount-external-write",
];

/// Why a request is not served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// What zygote is asked.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    /// Which instruction sets it runs.
    QueryAbiList,
    /// For a new process.
    Fork(Arguments),
}

/// The description of a new process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arguments {
    /// Its user id.
    pub uid: u32,
    /// Its group id.
    pub gid: u32,
    /// Its supplementary groups.
    pub gids: Vec<u32>,
    /// What `ps` calls it.
    pub nice_name: Option<String>,
    /// The app's private folder.
    pub app_data_dir: Option<String>,
    /// The class whose `main` it enters, and then the arguments of that `main`.
    pub remaining: Vec<String>,
}

impl Arguments {
    /// An app's process, which passes `start_seq` on to `attachApplication`.
    pub fn for_app(process_name: &str, uid: u32, gids: &[u32], start_seq: i64) -> Self {
        Self {
            uid,
            gid: uid,
            gids: gids.into(),
            nice_name: Some(process_name.into()),
            app_data_dir: None,
            remaining: vec![ACTIVITY_THREAD.into(), format!("seq={start_seq}")],
        }
    }

    /// The request's arguments, in Android's order.
    pub fn to_words(&self) -> Vec<String> {
        let gids: Vec<_> = self.gids.iter().map(u32::to_string).collect();
        let (name, data_dir) = (self.nice_name.as_ref(), self.app_data_dir.as_ref());
        let options = [
            Some("--runtime-args".into()),
            Some(format!("--setuid={}", self.uid)),
            Some(format!("--setgid={}", self.gid)),
            (!gids.is_empty()).then(|| format!("--setgroups={}", gids.join(","))),
            name.map(|name| format!("--nice-name={name}")),
            data_dir.map(|path| format!("--app-data-dir={path}")),
        ];
        let options = options.into_iter().flatten();
        options.chain(self.remaining.iter().cloned()).collect()
    }
}

impl Request {
    /// Reads the arguments that a peer with these ids has sent.
    pub fn parse(mut words: &[String], peer_uid: u32, peer_gid: u32) -> Result<Self, Refusal> {
        let (mut uid, mut gid, mut gids) = (None, None, None);
        let (mut nice_name, mut app_data_dir) = (None, None);
        while let Some(word) = words.first().filter(|word| word.starts_with("--")) {
            words = &words[1..];
            let (option, value) = word.split_once('=').unwrap_or((word, ""));
            let list = || value.split(',').map(|item| number(option, item));
            match option {
                "--" => break,
                "--query-abi-list" => return Ok(Self::QueryAbiList),
                "--setuid" => set_once(option, &mut uid, id(option, value)?)?,
                "--setgid" => set_once(option, &mut gid, id(option, value)?)?,
                "--setgroups" => {
                    let groups = value.split(',').map(|item| id(option, item));
                    set_once(option, &mut gids, groups.collect::<Result<_, _>>()?)?;
                }
                "--nice-name" => set_once(option, &mut nice_name, value.into())?,
                "--app-data-dir" => set_once(option, &mut app_data_dir, value.into())?,
                "--capabilities" if list().all(|mask| mask == Ok(0_u64)) => {}
                "--capabilities" => {
                    return Err(Refusal("Client may not specify capabilities".into()));
                }
                _ if IGNORED.contains(&option) => {}
                _ => return Err(Refusal(format!("Unknown option {option}"))),
            }
        }
        if peer_uid == SYSTEM_UID && uid.is_some_and(|uid| uid < SYSTEM_UID) {
            let why = format!("System UID may not launch process with UID < {SYSTEM_UID}");
            return Err(Refusal(why));
        }
        Ok(Self::Fork(Arguments {
            uid: uid.unwrap_or(peer_uid),
            gid: gid.unwrap_or(peer_gid),
            gids: gids.unwrap_or_default(),
            nice_name,
            app_data_dir,
            remaining: words.into(),
        }))
    }
}

/// As on Android, an id fits an `int`. To the kernel, `u32::MAX` would mean "stay root".
fn id(option: &str, text: &str) -> Result<u32, Refusal> {
    let id = u32::try_from(number::<i32>(option, text)?);
    id.map_err(|_| Refusal(format!("{option} cannot be {text:?}")))
}

fn number<T: FromStr>(option: &str, text: &str) -> Result<T, Refusal> {
    text.parse()
        .map_err(|_| Refusal(format!("{option} cannot be {text:?}")))
}

fn set_once<T>(option: &str, slot: &mut Option<T>, value: T) -> Result<(), Refusal> {
    match slot.replace(value) {
        Some(_) => Err(Refusal(format!("Duplicate arg specified: {option}"))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str, peer: u32) -> Result<Request, Refusal> {
        let words: Vec<_> = line.split(' ').map(String::from).collect();
        Request::parse(&words, peer, peer)
    }

    #[test]
    fn what_android_sends_is_understood() {
        let line = "--runtime-args --setuid=10057 --setgid=10057 --runtime-flags=0 \
            --mount-external-default --target-sdk-version=28 --setgroups=50057,9997 \
            --nice-name=a.b --seinfo=default --instruction-set=arm64 \
            android.app.ActivityThread seq=3";
        let arguments = Arguments::for_app("a.b", 10057, &[50057, 9997], 3);
        assert_eq!(parse(line, 1000), Ok(Request::Fork(arguments.clone())));
        assert_eq!(parse(&arguments.to_words().join(" "), 0), parse(line, 0));
        assert_eq!(parse("--query-abi-list", 0), Ok(Request::QueryAbiList));
    }

    #[test]
    fn omitted_ids_are_the_peers() {
        let request = parse("--capabilities=0,0 Main", 1000);
        assert!(matches!(request, Ok(Request::Fork(it)) if (it.uid, it.gid) == (1000, 1000)));
    }

    #[test]
    fn a_request_for_more_than_is_due_is_refused() {
        let lines = [
            "--setuid=0",
            "--setuid=999",
            "--setuid=-1",
            "--setuid=4294967295",
            "--setgid=4294967295",
            "--setuid=10001 --setuid=10002",
            "--setgid=1 --setgid=1",
            "--setgroups=1,x",
            "--capabilities=0,32",
            "--invoke-with",
        ];
        for line in lines {
            assert!(parse(&format!("{line} Main"), 1000).is_err(), "{line}");
        }
        assert!(parse("--setuid=0 Main", 0).is_ok());
    }
}
