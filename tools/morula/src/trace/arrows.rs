//! What passes between processes: binder calls, messages on sockets, and forks.

use std::collections::BTreeMap;

use super::line::Line;

/// The commands by which `make trace` drives the system. A phone has no such calls.
const TOOLS: [&str; 3] = ["ui", "atrace", "uiautomator"];
/// The methods by which they read the screen.
const READING_VIEWS: [&str; 4] = [
    "IWindow.findViews",
    "IWindowSession.reportViews",
    "IWindowSession.reportSomeViews",
    "IWindowSession.viewsChanged",
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Call,
    OneWay,
    Message,
    /// The child may turn out to be a thread.
    Fork,
}

#[derive(Default)]
pub struct Arrow {
    pub kind: Kind,
    pub time: u64,
    /// When its reply was sent, or for a one-way call when its handler returned.
    pub end: Option<u64>,
    pub from: u32,
    pub to: u32,
    /// For a call, `INTERFACE.METHOD`.
    pub name: String,
    pub contents: String,
    pub reply: String,
}

impl Arrow {
    /// Whether only our tools cause it, given the names of the processes at its ends.
    pub fn is_for_tools(&self, sender: &str, receiver: &str) -> bool {
        let is_tool = |process| TOOLS.contains(&process);
        is_tool(sender) || is_tool(receiver) || READING_VIEWS.contains(&self.name.as_str())
    }
}

#[derive(Default)]
pub struct Arrows {
    pub all: Vec<Arrow>,
    /// The place of each call, by its transaction's number.
    calls: BTreeMap<u32, usize>,
}

impl Arrows {
    pub fn call(&mut self, transaction: u32) -> Option<&mut Arrow> {
        Some(&mut self.all[*self.calls.get(&transaction)?])
    }

    pub fn add(&mut self, line: &Line) -> Option<()> {
        let arrow = |kind, to, name: &str| Arrow {
            kind,
            time: line.time,
            from: line.pid,
            to,
            name: name.into(),
            ..Arrow::default()
        };
        match line.kind {
            "sched_process_fork" => {
                (self.all).push(arrow(Kind::Fork, line.number("child_pid")?, "fork"));
            }
            "binder_transaction" if line.field("reply")? == "1" => {
                self.call(line.number("transaction")?)?.end = Some(line.time);
            }
            "binder_transaction" => {
                let is_one_way = line.field("flags")?.ends_with('1');
                let kind = if is_one_way { Kind::OneWay } else { Kind::Call };
                let call = arrow(kind, line.number("dest_proc")?, "(unnamed)");
                (self.calls).insert(line.number("transaction")?, self.all.len());
                self.all.push(call);
            }
            "binder_contents" => {
                let (fields, text) = line.fields.split_once(" text=")?;
                let line = Line { fields, ..*line };
                let call = self.call(line.number("transaction")?)?;
                match line.field("reply")? {
                    "1" => call.reply = text.into(),
                    _ => call.contents = text.into(),
                }
            }
            // `I|PID|message to PID: NAME: CONTENTS`, from `liblog::trace::message`.
            "tracing_mark_write" => {
                let (_, text) = line.fields.strip_prefix("I|")?.split_once('|')?;
                let (peer, text) = text.strip_prefix("message ")?.split_once(": ")?;
                let (name, contents) = text.split_once(": ")?;
                let (direction, peer) = peer.split_once(' ')?;
                let mut message = arrow(Kind::Message, peer.parse().ok()?, name);
                message.contents = contents.into();
                if direction == "from" {
                    std::mem::swap(&mut message.from, &mut message.to);
                }
                self.all.push(message);
            }
            _ => {}
        }
        Some(())
    }
}
