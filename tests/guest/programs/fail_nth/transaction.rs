//! The jobs of a binder call: a call and its reply, each with many pages, objects and descriptors.

use alloc::{vec, vec::Vec};

use binder_uapi::*;
use sys::abi::O_RDWR;
use sys::fs::File;
use sys::mem::{Mapping, PAGE_SIZE, Protection};
use sys::process::{self, Fork};
use sys::{Errno, Result, fd};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const OBJECTS: usize = 900;
/// The objects, and then pages that the sender has never touched.
const PAYLOAD: usize = 10 * PAGE_SIZE;

pub fn call(arm: &dyn Fn()) -> Result<()> {
    let (ready, say_ready) = fd::pipe()?;
    let Fork::Parent(server) = process::fork()? else {
        serve(&|| say_ready.write_all(b"!").expect("it is open"));
        process::exit(0)
    };
    ready.read_exact(&mut [0])?;
    let result = ask(arm);
    assert!(process::wait(server)?.1.success());
    result
}

pub fn reply(arm: &dyn Fn()) -> Result<()> {
    let (ready, say_ready) = fd::pipe()?;
    let Fork::Parent(client) = process::fork()? else {
        ready.read_exact(&mut [0])?;
        process::exit(ask(&|| {}).is_err().into())
    };
    serve(&|| {
        say_ready.write_all(b"!").expect("it is open");
        arm();
    });
    match process::wait(client)?.1.code() {
        0 => Ok(()),
        1 => Err(Errno::ENOMEM),
        other => panic!("the client ended with {other}"),
    }
}

/// Calls the server, and once more if that fails. Then tells it to end.
fn ask(arm: &dyn Fn()) -> Result<()> {
    let connection = Connection::open();
    let succeeds = || {
        connection.write(BC_TRANSACTION, &connection.message(TF_ACCEPT_FDS));
        connection.read().is_some()
    };
    arm();
    let result = succeeds().then_some(()).ok_or(Errno::ENOMEM);
    assert!(result.is_ok() || succeeds(), "a failure has done harm");
    let last = TransactionData {
        flags: TF_ONE_WAY,
        ..TransactionData::default()
    };
    connection.write(BC_TRANSACTION, &last);
    result
}

fn serve(when_ready: &dyn Fn()) {
    let connection = Connection::open();
    let mut object = FlatObject {
        flags: FLAT_BINDER_FLAG_ACCEPTS_FDS,
        ..FlatObject::default()
    };
    let driver = *connection.file;
    // SAFETY: the driver reads a `FlatObject`.
    unsafe { driver.ioctl(BINDER_SET_CONTEXT_MGR_EXT, &raw mut object) }
        .expect("there is no other");
    connection.write(BC_ENTER_LOOPER, &());
    when_ready();
    while connection.read().expect("a server makes no calls").flags & TF_ONE_WAY == 0 {
        connection.write(BC_REPLY, &connection.message(0));
    }
}

struct Connection {
    file: File,
    _window: Mapping,
    payload: Mapping,
    offsets: Vec<u64>,
}

impl Connection {
    fn open() -> Self {
        let file = File::open_with("/dev/binder", O_RDWR, 0).expect("there is binder");
        let payload = Mapping::anonymous(PAYLOAD).expect("there is memory");
        let object = |index| match index % 3 {
            0 => (BINDER_TYPE_FD, 0),
            _ => (BINDER_TYPE_BINDER, index as u64),
        };
        for (index, (kind, value)) in (0..OBJECTS).map(object).enumerate() {
            let flat = FlatObject {
                kind,
                value,
                ..FlatObject::default()
            };
            // SAFETY: the mapping has room for all of them.
            unsafe { payload.as_ptr().cast::<FlatObject>().add(index).write(flat) };
        }
        let offsets = (0..OBJECTS).map(|index| (index * size_of::<FlatObject>()) as u64);
        Self {
            _window: Mapping::private(*file, 1 << 20, Protection::READ).expect("it is open"),
            file,
            payload,
            offsets: offsets.collect(),
        }
    }

    fn message(&self, flags: u32) -> TransactionData {
        TransactionData {
            flags,
            data_size: PAYLOAD as u64,
            offsets_size: self.offsets.as_bytes().len() as u64,
            buffer: self.payload.as_ptr() as u64,
            offsets: self.offsets.as_ptr() as u64,
            ..TransactionData::default()
        }
    }

    fn write(&self, command: u32, argument: &(impl IntoBytes + Immutable)) {
        self.exchange(&[command.as_bytes(), argument.as_bytes()].concat(), &mut []);
    }

    /// The next call or reply, or `None` if this thread's own call has failed.
    fn read(&self) -> Option<TransactionData> {
        loop {
            let mut returns = vec![1; 256];
            let len = self.exchange(&[], &mut returns);
            let mut rest = &returns[..len];
            while let Ok((code, after)) = u32::read_from_prefix(rest) {
                match code {
                    BR_FAILED_REPLY => return None,
                    BR_DEAD_REPLY => panic!("the server has died"),
                    BR_TRANSACTION | BR_REPLY => return Some(checked(after)),
                    _ => rest = &after[argument_size(code)..],
                }
            }
        }
    }

    fn exchange(&self, write: &[u8], read: &mut [u8]) -> usize {
        let mut exchange = WriteRead::new(write, read);
        // SAFETY: the driver writes only to `exchange` and `read`.
        unsafe { self.file.ioctl(BINDER_WRITE_READ, &raw mut exchange) }.expect("all is mapped");
        exchange.read_consumed as usize
    }
}

/// A message that arrives at all must be whole, with each object translated.
fn checked(argument: &[u8]) -> TransactionData {
    let (message, _) = TransactionData::read_from_prefix(argument).expect("it follows its code");
    let count = message.offsets_size as usize / 8;
    assert!(count == OBJECTS || message.flags & TF_ONE_WAY != 0);
    // SAFETY: the driver has put that many in the window, and the buffer is never freed.
    let objects =
        unsafe { core::slice::from_raw_parts(message.buffer as *const FlatObject, count) };
    for (index, object) in objects.iter().enumerate() {
        let kind = [BINDER_TYPE_FD, BINDER_TYPE_HANDLE][usize::from(index % 3 != 0)];
        assert!(object.kind == kind && object.value != 0);
    }
    message
}
