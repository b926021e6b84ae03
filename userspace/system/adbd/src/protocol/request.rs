//! The name of the service that an `OPEN` packet asks for.

use alloc::string::String;

/// A service, with its arguments.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    /// `shell` and `exec`.
    Shell(Shell),
    /// `push` and `pull`.
    Sync,
    /// `root`, or `unroot`.
    Root(bool),
    /// `reboot`, with where to.
    Reboot(String),
}

/// How to run a shell.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Shell {
    /// Empty for an interactive one.
    pub command: String,
    /// Whether it gets a terminal.
    pub on_terminal: bool,
    /// Whether the stream carries [frames](crate::shell), or only bytes.
    pub framed: bool,
    /// `TERM`.
    pub terminal_type: Option<String>,
}

impl Request {
    /// Reads `NAME[,OPTION...]:ARGUMENT`.
    pub fn parse(payload: &[u8]) -> Option<Self> {
        let (head, argument) = str::from_utf8(payload)
            .ok()?
            .trim_end_matches('\0')
            .split_once(':')?;
        let mut words = head.split(',');
        let mut shell = Shell {
            command: argument.into(),
            ..Shell::default()
        };
        match words.next()? {
            "sync" => return Some(Self::Sync),
            "root" => return Some(Self::Root(true)),
            "unroot" => return Some(Self::Root(false)),
            "reboot" => return Some(Self::Reboot(argument.into())),
            "exec" => {}
            "shell" => shell.on_terminal = argument.is_empty(),
            _ => return None,
        }
        for option in words {
            match option.split_once('=').unwrap_or((option, "")) {
                ("v2", _) => shell.framed = true,
                ("pty", _) => shell.on_terminal = true,
                ("raw", _) => shell.on_terminal = false,
                ("TERM", name) => shell.terminal_type = Some(name.into()),
                // Newer clients may know more.
                _ => {}
            }
        }
        Some(Self::Shell(shell))
    }
}

#[test]
fn a_command_keeps_its_colons_and_commas() {
    let (command, terminal_type) = ("echo a:b,c".into(), Some("xterm".into()));
    let shell = Shell {
        command,
        on_terminal: false,
        framed: true,
        terminal_type,
    };
    let parsed = Request::parse(b"shell,v2,TERM=xterm,raw:echo a:b,c\0");
    assert_eq!(parsed, Some(Request::Shell(shell)));
    assert_eq!(Request::parse(b"jdwp:1\0"), None);
}
