//! The driver with a made-up kernel around it.

mod dialogues;
mod places;
mod random;

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use binder_uapi::*;
use zerocopy::{FromBytes, IntoBytes};

use crate::{Attachment, Driver, Failure, Host, Object, ProcessId, Returns, ThreadId, Wake};

const MAPPED_AT: u64 = 0x7000_0000;

struct Fake;

impl Host for Fake {
    type Process = ();
    /// Set when it is woken.
    type Thread = Rc<Cell<bool>>;
    type File = Rc<()>;

    fn wake(thread: &Self::Thread, _: Wake) {
        assert!(
            !thread.replace(true),
            "a thread is woken once for each wait"
        );
    }

    fn notify((): &()) {}

    fn wipe((): &(), _: Range<usize>) {}
}

#[derive(Clone)]
struct Thread {
    process: ProcessId,
    id: ThreadId,
    woken: Rc<Cell<bool>>,
}

/// One return, with as much of these as its argument has.
#[derive(Clone, Copy, Debug)]
struct Event {
    code: u32,
    object: PtrCookie,
    data: TransactionData,
}

#[derive(Default)]
struct World {
    driver: Driver<Fake>,
    last_id: i32,
    /// Every descriptor that is sent is this file, so its count shows a leak.
    file: Rc<()>,
}

impl World {
    /// A process with a buffer of this size, and one pool thread.
    fn process(&mut self, size: u32) -> Thread {
        self.last_id += 1;
        let process = self.driver.open(self.last_id, 10_000, ()).unwrap();
        self.driver.map(process, MAPPED_AT, size).unwrap();
        self.thread(process)
    }

    fn thread(&mut self, process: ProcessId) -> Thread {
        self.last_id += 1;
        let woken = Rc::new(Cell::new(false));
        let id = self
            .driver
            .thread(process, self.last_id, || woken.clone())
            .unwrap();
        self.driver.set_looper(id, BC_ENTER_LOOPER);
        Thread { process, id, woken }
    }

    fn manager(&mut self, size: u32) -> Thread {
        let thread = self.process(size);
        let object = node(0);
        self.driver
            .become_manager(thread.process, 1000, &object)
            .unwrap();
        thread
    }

    /// Sends to a handle, or with none replies. `meanwhile` runs in place of the copy, and says
    /// whether that works. The result is the objects as the receiver will see them.
    fn send_while(
        &mut self,
        from: &Thread,
        data: (Option<u32>, u32, u64),
        objects: &[FlatObject],
        meanwhile: impl FnOnce(&mut Self) -> bool,
    ) -> Option<Vec<FlatObject>> {
        let (handle, flags, size) = data;
        let data = TransactionData {
            target: handle.unwrap_or(0).into(),
            flags: flags | TF_ACCEPT_FDS,
            data_size: size + 24 * objects.len() as u64,
            offsets_size: 8 * objects.len() as u64,
            ..TransactionData::default()
        };
        let descriptors = objects.iter().filter(|flat| flat.kind == BINDER_TYPE_FD);
        let mut files = Vec::from_iter(descriptors.map(|_| Attachment {
            place: 0,
            file: self.file.clone(),
        }));
        let mut objects = Vec::from_iter(objects.iter().map(|&flat| Object { offset: 0, flat }));
        let draft = self
            .driver
            .prepare(from.id, handle.is_none(), &data, &mut objects)?;
        if !meanwhile(self) {
            self.driver.cancel(from.id, draft, Failure::Refused);
            return None;
        }
        self.driver.send(from.id, 0, draft, &data, &mut files)?;
        Some(objects.iter().map(|object| object.flat).collect())
    }

    fn call(
        &mut self,
        from: &Thread,
        handle: u32,
        objects: &[FlatObject],
    ) -> Option<Vec<FlatObject>> {
        self.send_while(from, (Some(handle), 0, 0), objects, |_| true)
    }

    fn reply(&mut self, from: &Thread) {
        self.send_while(from, (None, 0, 0), &[], |_| true);
    }

    /// One read. If it finds nothing, the thread is left waiting.
    fn read_once(&mut self, thread: &Thread, room: usize, may_install: bool) -> Vec<Event> {
        let mut returns = Returns::new(room);
        thread.woken.set(false);
        let mut files = Vec::new();
        self.driver.read(thread.id, &mut returns, &mut files);
        if !may_install && !files.is_empty() {
            self.driver.take_back(thread.id, &mut returns);
        }
        let all = [
            returns.bytes(),
            returns.message().map_or(&[], |data| data.as_bytes()),
        ]
        .concat();
        assert!(all.len() <= room);
        let (mut bytes, mut events) = (&all[..], Vec::new());
        while let Ok((code, rest)) = u32::read_from_prefix(bytes) {
            let mut argument = [0; 64];
            argument[..argument_size(code)].copy_from_slice(&rest[..argument_size(code)]);
            let object = PtrCookie::read_from_prefix(&argument).unwrap().0;
            let data = TransactionData::read_from_bytes(&argument).unwrap();
            events.extend((code != BR_NOOP).then_some(Event { code, object, data }));
            bytes = &rest[argument_size(code)..];
        }
        events
    }

    /// A read, and if that has ended with the notices of an object, the next one.
    fn read(&mut self, thread: &Thread) -> Vec<Event> {
        let mut events = self.read_once(thread, 256, true);
        if events.iter().any(|event| event.code == BR_ACQUIRE) {
            events.extend(self.read_once(thread, 256, true));
        }
        events
    }

    #[track_caller]
    fn expect(&mut self, thread: &Thread, codes: &[u32]) -> Vec<Event> {
        let events = self.read(thread);
        assert_eq!(Vec::from_iter(events.iter().map(|event| event.code)), codes);
        events
    }
}

fn node(address: u64) -> FlatObject {
    FlatObject {
        kind: BINDER_TYPE_BINDER,
        flags: FLAT_BINDER_FLAG_ACCEPTS_FDS,
        value: address,
        cookie: !address,
    }
}

fn other(kind: u32, value: u32) -> FlatObject {
    FlatObject {
        kind,
        value: value.into(),
        ..FlatObject::default()
    }
}
