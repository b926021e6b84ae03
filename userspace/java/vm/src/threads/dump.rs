//! What `kill -3` prints: every thread's stack. Android: `ThreadList::DumpForSigQuit`.
//!
//! Differs from Android: a monitor that a thread holds is shown only by those who wait for it.

use super::{Shared, State, Thread};
use crate::Vm;
use alloc::{format, string::String, vec::Vec};
use core::sync::atomic::Ordering::Relaxed;

impl Thread {
    /// The stacks of all threads at one instant, as in Android's `traces.txt`.
    pub fn dump_threads(&mut self) -> String {
        let vm = self.vm;
        self.stop_the_world(|| {
            let threads: Vec<_> = vm
                .threads
                .all()
                .iter()
                .map(|thread| describe(vm, thread))
                .collect();
            format!(
                "DALVIK THREADS ({}):\n{}",
                threads.len(),
                threads.join("\n")
            )
        })
    }
}

fn describe(vm: &Vm, thread: &Shared) -> String {
    let parked = thread.parked.lock();
    let field = |name| {
        thread
            .peer()
            .map(|peer| vm.field(peer, name))
            .unwrap_or_default()
    };
    let mut text = format!(
        "\"{}\"{} prio={} tid={} {:?}\n  | sysTid={}\n",
        field("name")
            .object()
            .map(|name| vm.string_text(name))
            .unwrap_or_default(),
        if thread.is_daemon { " daemon" } else { "" },
        field("priority").int(),
        thread.id,
        parked.state,
        thread.tid.load(Relaxed),
    );
    let monitor = parked.monitor.map(|object| {
        let shown = format!(
            "<{:#010x}> (a {})",
            object.identity_hash(),
            vm.class_of(object)
        );
        match parked.state {
            State::Blocked => format!(
                "  - waiting to lock {shown} held by thread {}\n",
                vm.holder_of(object)
            ),
            _ => format!("  - waiting on {shown}\n"),
        }
    });
    let mut lines = parked
        .frames
        .iter()
        .map(|frame| format!("  at {}\n", frame.place));
    text += &lines
        .next()
        .unwrap_or_else(|| "  (no managed stack frames)\n".into());
    text.extend(monitor.into_iter().chain(lines));
    text
}
