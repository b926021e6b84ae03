//! What a trace says: who ran when, in which slices, and who called whom. Times are microseconds.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::handlers::Handlers;

/// One event: `NAME-TID (PID) [CPU] .... SECONDS: KIND: FIELDS`.
pub struct Line<'a> {
    name: &'a str,
    tid: u32,
    pid: u32,
    time: u64,
    kind: &'a str,
    fields: &'a str,
}

impl<'a> Line<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        // The name may hold anything, but it fills 16 columns.
        let (name, rest) = line.split_at(line.char_indices().nth(16)?.0);
        let (tid, rest) = rest.strip_prefix('-')?.split_once('(')?;
        let (pid, rest) = rest.split_once(')')?;
        let (seconds, event) = rest.split_once("....")?.1.split_once(": ")?;
        let (kind, fields) = event.split_once(": ").unwrap_or((event, ""));
        Some(Self {
            name: name.trim_start(),
            tid: tid.trim().parse().ok()?,
            pid: pid.trim().parse().ok()?,
            time: seconds.trim().replace('.', "").parse().ok()?,
            kind,
            fields,
        })
    }

    /// The last field of that name, since a thread's name comes earlier and may imitate one.
    fn field(&self, key: &str) -> Option<&'a str> {
        let mut words = self.fields.rsplit(' ');
        words.find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }

    fn number(&self, key: &str) -> Option<u32> {
        self.field(key)?.parse().ok()
    }
}

#[derive(Default)]
struct Thread {
    pid: u32,
    name: String,
    runs: Vec<(u64, u64)>,
    running_since: Option<u64>,
    slices: Vec<Slice>,
    /// Those that have not ended, the innermost last.
    open: Vec<usize>,
    /// The call that it has just received.
    received: Option<u32>,
}

struct Slice {
    name: String,
    start: u64,
    end: Option<u64>,
    depth: usize,
    call: Option<u32>,
}

#[derive(Default)]
struct Call {
    sent: u64,
    /// When its reply was sent, or for a one-way call when its handler returned.
    ended: Option<u64>,
    from: u32,
    to: u32,
    is_one_way: bool,
    interface: String,
    method: String,
}

#[derive(Default)]
pub struct Model {
    threads: BTreeMap<u32, Thread>,
    names: BTreeMap<u32, String>,
    calls: BTreeMap<u32, Call>,
    /// The time, the parent and the child, which may be a thread.
    forks: Vec<(u64, u32, u32)>,
    parts: Vec<(u64, String)>,
    lost: u64,
    end: u64,
}

impl Model {
    pub fn parse(trace: &str) -> Self {
        let (mut model, mut listed) = (Self::default(), BTreeMap::new());
        for text in trace.lines() {
            let words = Vec::from_iter(text.splitn(4, ' '));
            match (Line::parse(text), &words[..]) {
                (Some(line), _) => _ = model.add(&line),
                (_, ["#", "process", pid, name]) => {
                    listed.extend(pid.parse().map(|pid: u32| (pid, name.to_string())));
                }
                (_, [_, "[LOST", count, _]) => model.lost += count.parse().unwrap_or(0),
                _ => {}
            }
        }
        model.names.extend(listed);
        model
    }

    fn add(&mut self, line: &Line) -> Option<()> {
        let Line { tid, pid, time, .. } = *line;
        self.end = self.end.max(time);
        let thread = self.threads.entry(tid).or_default();
        thread.pid = pid;
        thread.name = line.name.into();
        match line.kind {
            "sched_switch" => {
                thread
                    .runs
                    .extend(thread.running_since.take().map(|since| (since, time)));
                let next = self.threads.entry(line.number("next_pid")?).or_default();
                next.running_since = Some(time);
            }
            "sched_process_fork" => self.forks.push((time, pid, line.number("child_pid")?)),
            "sched_process_exec" => {
                self.names
                    .insert(pid, line.field("filename")?.rsplit('/').next()?.into());
            }
            "binder_transaction" if line.field("reply")? == "1" => {
                self.calls.get_mut(&line.number("transaction")?)?.ended = Some(time);
            }
            "binder_transaction" => {
                let is_one_way = line.field("flags")?.ends_with('1');
                let to = line.number("dest_proc")?;
                let call = Call {
                    sent: time,
                    from: pid,
                    to,
                    is_one_way,
                    ..Call::default()
                };
                self.calls.insert(line.number("transaction")?, call);
            }
            "binder_transaction_received" => thread.received = line.number("transaction"),
            "tracing_mark_write" => self.mark(line)?,
            _ => {}
        }
        Some(())
    }

    fn mark(&mut self, line: &Line) -> Option<()> {
        let thread = self.threads.get_mut(&line.tid)?;
        match Vec::from_iter(line.fields.splitn(3, '|'))[..] {
            ["B", _, name] => {
                let mut slice = Slice {
                    name: name.into(),
                    start: line.time,
                    end: None,
                    depth: thread.open.len(),
                    call: None,
                };
                if let ["AIDL", _, interface, method, "server"] =
                    Vec::from_iter(name.split("::"))[..]
                {
                    slice.name = format!("{interface}.{method}");
                    slice.call = thread.received.take();
                    if let Some(call) = slice.call.and_then(|id| self.calls.get_mut(&id)) {
                        call.interface = interface.into();
                        call.method = method.into();
                    }
                }
                thread.open.push(thread.slices.len());
                thread.slices.push(slice);
            }
            ["E", ..] => {
                let slice = &mut thread.slices[thread.open.pop()?];
                slice.end = Some(line.time);
                self.calls.get_mut(&slice.call?)?.ended = Some(line.time);
            }
            ["I", _, "start_kernel"] => self.parts.push((line.time, "Boot".into())),
            ["I", _, name] => self
                .parts
                .push((line.time, name.strip_prefix("part: ")?.into())),
            _ => {}
        }
        Some(())
    }

    fn name(&self, pid: u32) -> &str {
        let name = self
            .names
            .get(&pid)
            .or(self.threads.get(&pid).map(|thread| &thread.name));
        name.map_or("?", String::as_str)
    }

    /// What `page.js` draws.
    pub fn to_json(&self, handlers: &Handlers) -> Value {
        let mut processes = BTreeMap::<u32, Vec<Value>>::new();
        for (tid, thread) in self.threads.iter().filter(|(_, thread)| thread.pid != 0) {
            let slices = thread.slices.iter().map(|slice| {
                let (name, is_step) = (&slice.name, slice.call.is_none());
                json!({
                    "name": name, "start": slice.start, "end": slice.end,
                    "depth": slice.depth, "isStep": is_step,
                })
            });
            let (name, runs, slices) = (&thread.name, &thread.runs, Vec::from_iter(slices));
            let thread_json = json!({ "tid": tid, "name": name, "runs": runs, "slices": slices });
            processes.entry(thread.pid).or_default().push(thread_json);
        }
        let calls = self.calls.values().map(|call| {
            let Call {
                interface, method, ..
            } = call;
            let name = format!("{interface}.{method}");
            json!({
                "time": call.sent,
                "end": call.ended,
                "from": call.from,
                "to": call.to,
                "isOneWay": call.is_one_way,
                "name": if method.is_empty() { "(unnamed)" } else { &name },
                "handler": handlers.find(interface, method, self.name(call.to)),
            })
        });
        let forks = self
            .forks
            .iter()
            .filter(|fork| processes.contains_key(&fork.2));
        let forks = Vec::from_iter(
            forks.map(|(time, from, to)| json!({ "time": time, "from": from, "to": to })),
        );
        let describe =
            |(pid, threads)| json!({ "pid": pid, "name": self.name(pid), "threads": threads });
        json!({
            "processes": Vec::from_iter(processes.into_iter().map(describe)),
            "calls": Vec::from_iter(calls),
            "forks": forks,
            "parts": self.parts,
            "lost": self.lost,
            "end": self.end,
        })
    }
}

#[test]
fn a_call_gets_its_name_from_its_server_and_its_end_from_the_reply() {
    let events = [
        (
            7,
            10,
            "binder_transaction: transaction=5 dest_proc=9 reply=0 flags=0x10 code=0x1",
        ),
        (
            7,
            11,
            "sched_switch: prev_comm=a prev_pid=7 ==> next_comm=next_pid=1 next_pid=9",
        ),
        (9, 12, "binder_transaction_received: transaction=5"),
        (
            9,
            13,
            "tracing_mark_write: B|9|AIDL::rust::IFoo::bar::server",
        ),
        (9, 20, "tracing_mark_write: E|9"),
        (
            9,
            21,
            "binder_transaction: transaction=5 dest_proc=7 reply=1 flags=0x0 code=0x0",
        ),
        (
            9,
            22,
            "sched_switch: prev_comm=a prev_pid=9 ==> next_comm=b next_pid=0",
        ),
    ];
    let line = |(id, time, event)| {
        format!(
            "{:>16}-{id} ({id}) [000] .... 1.{time:06}: {event}\n",
            "a-1 (2)"
        )
    };
    let trace = format!(
        "# process 9 a server\nCPU:0 [LOST 3 EVENTS]\n{}",
        events.map(line).concat()
    );
    let model = Model::parse(&trace).to_json(&Handlers::default());
    let call = &model["calls"][0];
    assert_eq!(
        (&call["name"], &call["end"]),
        (&json!("IFoo.bar"), &json!(1_000_021))
    );
    let server = &model["processes"][1];
    assert_eq!(server["name"], "a server");
    assert_eq!(
        server["threads"][0]["runs"],
        json!([[1_000_011, 1_000_022]])
    );
    assert_eq!(model["lost"], 3);
}
