//! `/sys/kernel/tracing`. Linux: tracefs, of which these files are a part.
//!
//! | file | |
//! | --- | --- |
//! | `tracing_on` | 1 or 0 |
//! | `events/GROUP/enable` | 1 or 0, for `sched`, `syscalls`, `binder` and `binder_data` |
//! | `set_event_pid` | one process, and the children that it gets from now on; empty for all |
//! | `buffer_size_kb` | the ring's limit; to set it also empties the ring |
//! | `trace_pipe` | takes the events out as text; one reader at a time |
//! | `trace_marker` | adds a program's own event; the only file that others than root may use |

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::sync::Arc;
use core::sync::atomic::AtomicI32;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::{PAGE_SIZE, SpinLock};

use super::ring::RING;
use super::{CHOSEN, Event, FILTERED, Group, NAMED_GROUPS, is_on, set_tracing};
use crate::errno::{Errno, Result};
use crate::fs::directory::Directory;
use crate::fs::mount::Options;
use crate::fs::{Events, File, Inode, Io, Kind, Readiness, UserBuffer, Volume};
use crate::task::{self, Pid};

const MAX_KILOBYTES: usize = 64 * 1024;
/// The longest of a program's own events, as on Android.
const MAX_MARKER: usize = 1024;

/// The process that has `trace_pipe` open, or 0.
static READER: AtomicI32 = AtomicI32::new(0);
static READINESS: Readiness = Readiness::new();

pub fn root(volume: &Arc<Volume>, _: &Options) -> Arc<Inode> {
    let root = Arc::new(Inode::new(
        volume,
        Kind::Directory(Directory::default()),
        0o755,
    ));
    let add = |path: &str, kind, mode| root.add_below(path, Inode::new(volume, kind, mode));
    add(
        "tracing_on",
        switch(|| is_on(Group::Marker), set_tracing),
        0o600,
    );
    for (name, group) in NAMED_GROUPS {
        let is_chosen = move || CHOSEN.load(Relaxed) & group as u32 != 0;
        let choose = move |on| {
            CHOSEN.fetch_and(!(group as u32), Relaxed);
            CHOSEN.fetch_or(if on { group as u32 } else { 0 }, Relaxed);
            set_tracing(is_on(Group::Marker));
        };
        add(
            &format!("events/{name}/enable"),
            switch(is_chosen, choose),
            0o600,
        );
    }
    let size = Kind::setting(|text| writeln!(text, "{}", kilobytes()), set_kilobytes);
    add("buffer_size_kb", size, 0o600);
    let traced = |text: &mut crate::fs::generated::Text| {
        let mut marked = task::processes().filter(|process| process.is_traced.load(Relaxed));
        marked.try_for_each(|process| writeln!(text, "{}", process.pid))
    };
    add("set_event_pid", Kind::setting(traced, set_traced), 0o600);
    add(
        "trace_pipe",
        Kind::Generated(Box::new(|| Ok(Box::new(Pipe::open()?)))),
        0o400,
    );
    add(
        "trace_marker",
        Kind::Generated(Box::new(|| Ok(Box::new(Marker)))),
        0o222,
    );
    root
}

fn switch(
    get: impl Fn() -> bool + Send + Sync + 'static,
    set: impl Fn(bool) + Send + Sync + 'static,
) -> Kind {
    let store = move |word: &str| {
        let on = ["0", "1"].iter().position(|digit| *digit == word);
        on.map(|on| set(on == 1)).ok_or(Errno::EINVAL)
    };
    Kind::setting(move |text| writeln!(text, "{}", u8::from(get())), store)
}

fn kilobytes() -> usize {
    RING.lock().max_pages * PAGE_SIZE / 1024
}

fn set_kilobytes(word: &str) -> Result<()> {
    let Ok(size @ 1..=MAX_KILOBYTES) = word.parse() else {
        return Err(Errno::EINVAL);
    };
    let mut ring = RING.lock();
    ring.clear();
    ring.max_pages = (size * 1024).div_ceil(PAGE_SIZE);
    Ok(())
}

fn set_traced(word: &str) -> Result<()> {
    let find =
        |word: &str| task::find_process(word.parse().or(Err(Errno::EINVAL))?).ok_or(Errno::ESRCH);
    let chosen = (!word.is_empty()).then(|| find(word)).transpose()?;
    task::processes().for_each(|process| process.is_traced.store(false, Relaxed));
    FILTERED.store(chosen.is_some(), Relaxed);
    if let Some(process) = chosen {
        process.is_traced.store(true, Relaxed);
    }
    Ok(())
}

pub(super) fn is_reader(pid: Pid) -> bool {
    READER.load(Relaxed) == pid
}

pub(super) fn wake_reader() {
    if READER.load(SeqCst) != 0 {
        READINESS.notify(Events::IN);
    }
}

/// The rest of a line that did not fit into the last read.
struct Pipe(SpinLock<VecDeque<u8>>);

impl Pipe {
    fn open() -> Result<Self> {
        let claimed = READER.compare_exchange(0, task::current().process.pid, SeqCst, SeqCst);
        claimed
            .map(|_| Self(SpinLock::default()))
            .or(Err(Errno::EBUSY))
    }
}

impl File for Pipe {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        READINESS.retry("tracing_wait_pipe", Events::IN, io, || {
            let (mut rest, mut count) = (self.0.lock(), 0);
            while !buffer.is_empty() && count < 4 * PAGE_SIZE {
                if rest.is_empty() {
                    let next = RING.lock().pop();
                    *rest = match next {
                        Some(Ok(record)) => format!("{record}\n").into_bytes().into(),
                        Some(Err(lost)) => {
                            format!("CPU:0 [LOST {lost} EVENTS]\n").into_bytes().into()
                        }
                        None if count == 0 => return Err(Errno::EAGAIN),
                        None => break,
                    };
                }
                let copied = match buffer.put(rest.make_contiguous()) {
                    Err(_) if count > 0 => break,
                    copied => copied?,
                };
                rest.drain(..copied);
                count += copied;
            }
            Ok(count)
        })
    }

    fn poll(&self) -> Events {
        Events::IN.when(!self.0.lock().is_empty() || !RING.lock().is_empty())
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&READINESS)
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        READER.store(0, SeqCst);
    }
}

struct Marker;

impl File for Marker {
    fn write(&self, buffer: &mut UserBuffer, _: Io) -> Result<usize> {
        if !is_on(Group::Marker) {
            return Err(Errno::EBADF);
        }
        let (whole, mut text) = (buffer.len(), [0; MAX_MARKER]);
        let len = buffer.take(&mut text)?;
        super::record(Group::Marker, || {
            Event::Marker(text[..len].trim_ascii_end().into())
        });
        Ok(whole)
    }
}
