//! What a trace says: who ran when, in which slices, and who called whom. Times are microseconds.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::arrows::{Arrows, Kind};
use super::handlers::Handlers;
use super::line::Line;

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
pub struct Model {
    threads: BTreeMap<u32, Thread>,
    names: BTreeMap<u32, String>,
    arrows: Arrows,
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
        // Process 0 is every CPU with nothing to do, so only its steps are of interest.
        model.names.insert(0, "kernel".into());
        model.threads.entry(0).or_default().runs.clear();
        model
    }

    fn add(&mut self, line: &Line) -> Option<()> {
        let Line { tid, pid, time, .. } = *line;
        self.end = self.end.max(time);
        self.arrows.add(line);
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
            "sched_process_exec" => {
                self.names
                    .insert(pid, line.field("filename")?.rsplit('/').next()?.into());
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
                    if let Some(call) = slice.call.and_then(|id| self.arrows.call(id)) {
                        call.name.clone_from(&slice.name);
                    }
                }
                thread.open.push(thread.slices.len());
                thread.slices.push(slice);
            }
            ["E", ..] => {
                let slice = &mut thread.slices[thread.open.pop()?];
                slice.end = Some(line.time);
                self.arrows.call(slice.call?)?.end = Some(line.time);
            }
            ["I", _, text] => match text.split_once(": ")? {
                ("part", name) => self.parts.push((line.time, name.into())),
                ("step", name) => thread.slices.push(Slice {
                    name: name.into(),
                    start: line.time,
                    end: Some(line.time),
                    depth: thread.open.len(),
                    call: None,
                }),
                _ => {}
            },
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
        // A thread that has only been switched to has not said whose it is.
        let is_known = |(tid, thread): &(&u32, &Thread)| thread.pid != 0 || **tid == 0;
        for (tid, thread) in self.threads.iter().filter(is_known) {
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
        // A new thread is no process.
        let arrows = self.arrows.all.iter();
        let arrows = arrows.filter(|it| it.kind != Kind::Fork || processes.contains_key(&it.to));
        let mut sources = BTreeMap::new();
        let arrows = Vec::from_iter(arrows.map(|arrow| {
            let (sender, receiver) = (self.name(arrow.from), self.name(arrow.to));
            let handler = handlers.find(&arrow.name, receiver).map(|handler| {
                let place = format!("{}:{}", handler.file, handler.line);
                sources.insert(place.clone(), handler.to_json());
                place
            });
            json!({
                "kind": format!("{:?}", arrow.kind).to_lowercase(),
                "time": arrow.time,
                "end": arrow.end,
                "from": arrow.from,
                "to": arrow.to,
                "name": arrow.name,
                "contents": arrow.contents,
                "reply": arrow.reply,
                "handler": handler,
                "isForTools": arrow.is_for_tools(sender, receiver),
            })
        }));
        let describe =
            |(pid, threads)| json!({ "pid": pid, "name": self.name(pid), "threads": threads });
        json!({
            "processes": Vec::from_iter(processes.into_iter().map(describe)),
            "arrows": arrows,
            "handlers": sources,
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
        (
            7,
            11,
            "binder_contents: transaction=5 reply=0 text=a=1 reply=1",
        ),
        (9, 12, "binder_transaction_received: transaction=5"),
        (
            9,
            13,
            "tracing_mark_write: B|9|AIDL::rust::IFoo::bar::server",
        ),
        (
            9,
            14,
            "tracing_mark_write: I|9|message from 7: Socket: a: b",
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
    let (call, message) = (&model["arrows"][0], &model["arrows"][1]);
    assert_eq!(call["contents"], "a=1 reply=1");
    let message = ["from", "to", "name", "contents"].map(|key| &message[key]);
    assert_eq!(json!(message), json!([7, 9, "Socket", "a: b"]));
    assert_eq!(
        (&call["name"], &call["end"]),
        (&json!("IFoo.bar"), &json!(1_000_021))
    );
    let server = &model["processes"][2];
    assert_eq!(server["name"], "a server");
    assert_eq!(
        server["threads"][0]["runs"],
        json!([[1_000_011, 1_000_022]])
    );
    assert_eq!(model["lost"], 3);
}
