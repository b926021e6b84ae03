//! `/dev/binder`. Linux: the file operations of `drivers/android/binder.c`.
//!
//! The logic is in the crate `binder_driver`. Here are the parts that touch the world: the device
//! and its ioctls, reading commands and writing returns, the copy, and sleeping.

mod commands;
mod returns;
mod window;

use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

use binder_driver::{Driver, Error, Host, ProcessId, ThreadId, Wake};
use binder_uapi::*;
use machine::{SpinGuard, SpinLock};
use window::Window;

use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{Events, File, FileRef, Io, MapRequest, Readiness};
use crate::memory::{Backing, Census, UserAddr, UserPtr};
use crate::task::{self, Pid, Thread};

struct Kernel;

impl Host for Kernel {
    type Process = Arc<Window>;
    type Thread = Arc<Thread>;
    type File = FileRef;

    #[inline(always)]
    fn wake(thread: &Arc<Thread>, how: Wake) {
        match how {
            Wake::InPlace => thread.wake_here(),
            Wake::Anywhere => thread.wake(),
        }
    }

    fn notify(window: &Arc<Window>) {
        window.readiness.notify(Events::IN);
    }

    fn wipe(window: &Arc<Window>, range: Range<usize>) {
        window.wipe(range);
    }
}

type Locked = SpinGuard<'static, Driver<Kernel>>;

static DRIVER: SpinLock<Driver<Kernel>> = SpinLock::new(Driver::new());

pub fn init() {
    for name in ["binder", "binderfs/binder"] {
        device::register(name, DeviceNumber(10, 127), 0o666, |_| Connection::open());
    }
}

/// Unlocks the driver, and then closes the files of transactions that have failed.
#[inline(always)]
fn unlock(driver: Locked) {
    let has_trash = driver.has_trash();
    drop(driver);
    if has_trash {
        empty_trash();
    }
}

/// The same, for as long as `work` takes.
#[inline(always)]
#[track_caller]
fn unlocked<T>(driver: &mut Locked, work: impl FnOnce() -> T) -> T {
    let has_trash = driver.has_trash();
    driver.unlocked(|| {
        if has_trash {
            empty_trash();
        }
        work()
    })
}

/// Closing such a file may make more trash. That is left to the outer loop, so the stack stays
/// flat.
#[cold]
fn empty_trash() {
    static EMPTYING: AtomicBool = AtomicBool::new(false);
    while DRIVER.lock().has_trash() && !EMPTYING.swap(true, SeqCst) {
        let files = DRIVER.lock().take_trash();
        drop(files);
        EMPTYING.store(false, SeqCst);
    }
}

pub fn thread_exited(thread: &Thread) {
    let mut driver = DRIVER.lock();
    driver.thread_exited(thread.process.pid, thread.tid);
    unlock(driver);
}

pub fn process_exited(pid: Pid) {
    let mut driver = DRIVER.lock();
    driver.process_exited(pid);
    unlock(driver);
}

/// Counts the windows of a process's connections, and the driver's records of them.
pub fn count_in(census: &mut Census, pid: Pid) {
    for (window, records) in DRIVER.lock().connections_of(pid) {
        census.add(records);
        window.count_in(census);
    }
}

/// What `/sys/kernel/debug/binder/stats` shows, under Linux's names.
pub fn statistics() -> String {
    let active = DRIVER.lock().statistics();
    let counts = [
        ("proc", active.processes),
        ("thread", active.threads),
        ("node", active.nodes),
        ("ref", active.handles),
        ("death", active.watches),
        ("transaction", active.transactions),
        ("buffer", active.buffers),
    ];
    counts
        .map(|(name, count)| format!("{name}: active {count}\n"))
        .concat()
}

impl From<Error> for Errno {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid => Self::EINVAL,
            Error::Busy => Self::EBUSY,
            Error::Forbidden => Self::EPERM,
            Error::Exhausted => Self::ENOMEM,
        }
    }
}

/// One open `/dev/binder`. It serves only the process that opened it, so each child opens its own.
struct Connection {
    /// Always [`DRIVER`]. Through a pointer, each of its tables is one instruction nearer.
    driver: &'static SpinLock<Driver<Kernel>>,
    id: ProcessId,
    pid: Pid,
    window: Arc<Window>,
}

impl Connection {
    fn open() -> Result<Self> {
        let me = task::current();
        let (pid, window) = (me.process.pid, Arc::new(Window::default()));
        let id = DRIVER.lock().open(pid, me.euid(), window.clone())?;
        window.id.call_once(|| id);
        Ok(Self {
            driver: &DRIVER,
            id,
            pid,
            window,
        })
    }

    /// Locks the driver for the running thread.
    #[inline(always)]
    #[track_caller]
    fn enter(&self) -> Result<(Locked, ThreadId)> {
        let me = task::current();
        // A child that has inherited the descriptor would otherwise use its parent's handles.
        if me.process.pid != self.pid {
            return Err(Errno::EINVAL);
        }
        let mut driver = self.driver.lock();
        let thread = driver.thread(self.id, me.tid, || me.to_arc())?;
        Ok((driver, thread))
    }

    /// Nearly every use of binder is this one request: write commands, then read returns. So a
    /// client sends its call and sleeps for the reply in one system call.
    /// Linux: `binder_ioctl_write_read`.
    #[inline(always)]
    fn write_read(&self, argument: UserPtr<WriteRead>, io: Io) -> Result<()> {
        let mut request = WriteRead::default();
        argument.read_into(&mut request)?;
        let (mut driver, thread) = self.enter()?;
        let mut result = Ok(());
        if request.write_consumed < request.write_size {
            result = commands::run(&mut driver, self.id, thread, &mut request);
        }
        match result {
            Ok(()) if request.read_size.saturating_sub(request.read_consumed) >= 4 => {
                result = returns::read(driver, thread, &self.window, &mut request, io);
            }
            // It only writes, as to free a buffer, or one of its commands was malformed.
            _ => unlock(driver),
        }
        // Also after a signal: the call is then made again, and must not repeat its commands.
        argument.write(&request).and(result)
    }

    #[cold]
    fn configure(&self, request: u32, argument: UserAddr) -> Result<()> {
        let (mut driver, thread) = self.enter()?;
        let uid = task::current().euid();
        match request {
            BINDER_VERSION => driver.unlocked(|| argument.cast().write(&PROTOCOL_VERSION))?,
            BINDER_SET_MAX_THREADS => {
                let most = argument.cast().read_under(&mut driver)?;
                driver.set_max_threads(self.id, most);
            }
            BINDER_SET_CONTEXT_MGR => {
                driver.become_manager(self.id, uid, &FlatObject::default())?
            }
            BINDER_SET_CONTEXT_MGR_EXT => {
                let object = argument.cast().read_under(&mut driver)?;
                driver.become_manager(self.id, uid, &object)?
            }
            BINDER_THREAD_EXIT => driver.remove_thread(thread),
            BINDER_GET_NODE_INFO_FOR_REF => {
                let question: NodeInfo = argument.cast().read_under(&mut driver)?;
                let answer = driver.count_holders(self.id, question.handle)?;
                driver.unlocked(|| argument.cast().write(&answer))?;
            }
            _ => return Err(Errno::EINVAL),
        }
        unlock(driver);
        Ok(())
    }
}

impl File for Connection {
    fn ioctl(&self, request: u32, argument: UserAddr, io: Io) -> Result<usize> {
        match request {
            BINDER_WRITE_READ => self.write_read(argument.cast(), io)?,
            _ => self.configure(request, argument)?,
        }
        Ok(0)
    }

    fn mmap(&self, request: &MapRequest) -> Result<Arc<dyn Backing>> {
        if task::current().process.pid != self.pid || request.offset != 0 {
            return Err(Errno::EINVAL);
        }
        // Only the driver writes here, so a payload cannot change once it has been delivered.
        if request.writable {
            return Err(Errno::EPERM);
        }
        self.window.set_size(request.len)?;
        Ok(self.window.clone())
    }

    fn poll(&self) -> Events {
        match self.enter() {
            Ok((mut driver, thread)) => Events::IN.when(driver.poll(thread)),
            Err(_) => Events::ERR,
        }
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.window.readiness)
    }

    fn count_in(&self, census: &mut Census) {
        self.window.count_in(census);
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let mut driver = DRIVER.lock();
        driver.close(self.id);
        unlock(driver);
    }
}
