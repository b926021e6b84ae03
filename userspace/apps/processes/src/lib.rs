//! Processes: the live tree from init down, with what each shares and what it alone holds.
//! Android: Settings' "Running services", and `procrank`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod snapshot;

use sdk::os::{HandlerThread, Message};
use sdk::prelude::*;
use snapshot::{Process, Snapshot};

const PERIOD: Duration = Duration::from_secs(2);
const ROW_HEIGHT: i32 = 46;
const INDENT: i32 = 14;
const BAR_WIDTH: i32 = 96;
const SHARED: Color = Color::rgb(0xcdb3e0);

/// The app's classes.
pub fn components() -> Components {
    Components::new().activity::<Processes>(".Processes")
}

struct Processes {
    snapshot: Snapshot,
    reader: HandlerThread,
    /// The next look at `/proc`. There is none while the activity is stopped.
    next: Option<Message>,
}

impl Activity for Processes {
    fn on_create(_: &Context<Self>, _: Option<&Bundle>) -> Self {
        let reader = HandlerThread::spawn("proc-reader").expect("there is room for a thread");
        Self {
            snapshot: Snapshot::default(),
            reader,
            next: None,
        }
    }

    fn on_start(&mut self, cx: &Context<Self>) {
        self.read_after(cx, Duration::ZERO);
    }

    fn on_stop(&mut self, _: &Context<Self>) {
        self.next.take().map(Message::cancel);
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        let Snapshot {
            processes,
            total,
            available,
        } = &self.snapshot;
        let used = total.saturating_sub(*available);
        let key = |name, color| {
            let dot = stack().size(8).round().background(color);
            row().gap(4).child(dot).child(caption(name))
        };
        let figures = row()
            .fill_width()
            .gap(12)
            .child(
                text(format!("{} of {} in use", size(used), size(*total)))
                    .text_size(theme::LABEL)
                    .weight(1),
            )
            .child(key("private", theme::PRIMARY))
            .child(key("shared", SHARED));
        screen()
            .child(title_bar("Processes").child(caption(format!("{} running", processes.len()))))
            .child(
                card()
                    .padding(14)
                    .gap(10)
                    .child(figures)
                    .child(meter(used, *total)),
            )
            .child(list(processes.len(), ROW_HEIGHT, Self::row).weight(1))
    }
}

impl Processes {
    fn read_after(&mut self, cx: &Context<Self>, delay: Duration) {
        let cx = cx.clone();
        let read = move || {
            let snapshot = Snapshot::take(&cx);
            cx.post(|this, cx| {
                this.snapshot = snapshot;
                if let Some(earlier) = this.next {
                    earlier.cancel();
                    this.read_after(cx, PERIOD);
                }
            });
        };
        self.next = Some(self.reader.handler().post_delayed(delay, read));
    }

    fn row(&self, index: usize) -> View<Self> {
        let all = &self.snapshot.processes;
        let Process {
            pid,
            uid,
            name,
            depth,
            private,
            shared,
            state,
            ..
        } = &all[index];
        let largest = all
            .iter()
            .map(|process| process.private + process.shared)
            .max()
            .unwrap_or(0)
            .max(1);
        let part = |kilobytes: u64, color| {
            let width = (kilobytes * BAR_WIDTH as u64).div_ceil(largest) as i32;
            stack().width(width).height(6).round().background(color)
        };
        let guides = (0..(*depth).min(6)).map(|_| {
            let line = stack()
                .width(1)
                .height(Size::Fill)
                .background(theme::OUTLINE);
            stack()
                .width(INDENT)
                .height(Size::Fill)
                .padding((4, 0))
                .child(line)
        });
        let state = state
            .as_ref()
            .map_or(String::new(), |state| format!(" · {state}"));
        let words = column()
            .weight(1)
            .padding((0, 0, 6, 0))
            .child(text(name).text_size(theme::LABEL).medium().max_lines(1))
            .child(caption(format!("pid {pid} · uid {uid}{state}")).max_lines(1));
        let bar = stack()
            .child(part(private + shared, SHARED))
            .child(part(*private, theme::PRIMARY));
        let figures = caption(format!("{} + {}", megabytes(*private), size(*shared))).max_lines(1);
        let memory = column().width(BAR_WIDTH).gap(4).child(figures).child(bar);
        row()
            .key(pid)
            .fill()
            .padding((4, 0))
            .children(guides)
            .child(words)
            .child(memory)
    }
}

fn megabytes(kilobytes: u64) -> String {
    let tenths = (kilobytes * 10 + 512) / 1024;
    format!("{}.{}", tenths / 10, tenths % 10)
}

fn size(kilobytes: u64) -> String {
    megabytes(kilobytes) + " MB"
}
