//! How a thread starts and ends. Android: `Thread::CreateNativeThread`, `Attach` and `Destroy`.

use super::{Shared, State, Thread};
use crate::interpreter::{Frames, Stack};
use crate::{Outcome, Ref, Thrown, Value, Vm, exceptions};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

const THREAD: &str = "Ljava/lang/Thread;";
const NORMAL_PRIORITY: i32 = 5;

impl Vm {
    /// Lets a thread that Rust started run Java, for the length of `work`.
    /// JNI: `AttachCurrentThreadAsDaemon`.
    pub fn attach<T>(&'static self, name: &str, work: impl FnOnce(&mut Thread) -> T) -> Option<T> {
        let mut thread = Thread::adopt(self, true).ok()?;
        let result = thread.create_peer(name).ok().map(|()| work(&mut thread));
        thread.end();
        result
    }
}

impl Thread {
    /// Makes the calling thread one of the machine's, as yet with no peer.
    pub(crate) fn adopt(vm: &'static Vm, is_daemon: bool) -> sys::Result<Box<Self>> {
        let stack = Stack::new(vm.options.stack_size)?;
        Ok(Self::begin(vm, vm.threads.add(is_daemon)?, stack))
    }

    /// It is boxed so that gdb finds its stack at one address.
    fn begin(vm: &'static Vm, shared: Arc<Shared>, stack: Stack) -> Box<Self> {
        let mut thread = Box::new(Self {
            vm,
            id: shared.id,
            shared,
            stack,
            buffer: Default::default(),
            pins: Vec::new(),
            exception: None,
            throwing: 0,
            defining: Vec::new(),
        });
        thread.stack.begin_here();
        thread.note_kernel_id();
        thread.enter_java();
        thread
    }

    /// The child of a fork calls this, as the kernel knows its thread by a new id.
    /// Android: `Thread::InitAfterFork`.
    pub fn note_kernel_id(&mut self) {
        let tid = sys::thread::id() as u32;
        self.shared.tid.store(tid, Relaxed);
        self.stack.show_to_debugger(self.id, tid);
    }

    /// Makes the `java.lang.Thread` for a thread that Java did not start.
    pub(crate) fn create_peer(&mut self, name: &str) -> Outcome<()> {
        self.scope(|thread| {
            // Its constructor, and even its class's initialiser, may ask for the current thread.
            let class = thread.find_boot_class(THREAD)?;
            let peer = thread.allocate(class, class.size.into())?;
            thread.join_to(&thread.shared, peer);
            thread.initialize(class)?;
            let arguments = [
                peer.into(),
                Value::NULL,
                thread.new_string(name)?.into(),
                NORMAL_PRIORITY.into(),
                thread.shared.is_daemon.into(),
            ];
            let signature = "(Ljava/lang/ThreadGroup;Ljava/lang/String;IZ)V";
            let constructor = thread.find_method(class, "<init>", signature)?;
            thread.call(constructor, &arguments)?;
            // In case the constructor has given the field a first value.
            thread.join_to(&thread.shared, peer);
            Ok(())
        })
    }

    fn join_to(&self, shared: &Shared, peer: Ref) {
        shared.peer.store(peer.address(), Relaxed);
        let id = self.vm.heap.memory.word(peer, self.vm.known().thread_id);
        id.store(shared.id, SeqCst);
    }

    /// Starts a thread of the kernel that runs `peer`.
    pub(crate) fn start_thread(
        &mut self,
        peer: Ref,
        stack_size: usize,
        is_daemon: bool,
    ) -> Outcome<()> {
        let vm = self.vm;
        let name = self.field(peer, "name").object();
        let name = name.map(|name| vm.string_text(name)).unwrap_or_default();
        let stack_size = if stack_size == 0 {
            vm.options.stack_size
        } else {
            stack_size
        };
        let started = Stack::new(stack_size).and_then(|stack| {
            // It is in the list before it runs, so its peer is safe and the process waits for it.
            let shared = vm.threads.add(is_daemon)?;
            let id = shared.id;
            self.join_to(&shared, peer);
            let run = move || Self::begin(vm, shared, stack).run(peer);
            sys::thread::spawn_named(&name, run).inspect_err(|_| {
                vm.heap.memory.store(peer, vm.known().thread_id, 0);
                vm.threads.remove(id);
            })
        });
        started.map(drop).map_err(|errno| {
            let message = format_args!("pthread_create failed: {errno}");
            self.throw(exceptions::OUT_OF_MEMORY, message)
        })
    }

    fn run(&mut self, peer: Ref) {
        if let Err(thrown) = self.call_virtual(peer, "run", "()V", &[]) {
            self.dispatch_uncaught(thrown);
        }
        self.end();
    }

    /// Gives an exception that nothing caught to the thread's handler, which by default prints it.
    pub fn dispatch_uncaught(&mut self, thrown: Thrown) {
        let (name, signature) = ("dispatchUncaughtException", "(Ljava/lang/Throwable;)V");
        if let Err(again) = self.call_on_peer(name, signature, &[thrown.0.into()]) {
            let (first, again) = (self.describe(thrown), self.describe(again));
            sys::eprintln!("{first}\nand its handler threw {again}");
        }
    }

    /// By `Thread`'s own method, which a subclass may hide by chance but cannot override.
    fn call_on_peer(&mut self, name: &str, signature: &str, arguments: &[Value]) -> Outcome<Value> {
        let class = self.find_boot_class(THREAD)?;
        let method = self.find_method(class, name, signature)?;
        self.call(method, &[&[self.shared.peer().into()], arguments].concat())
    }

    /// From here on the peer is not alive, and those who have joined it go on.
    pub(crate) fn end_peer(&mut self) {
        let Some(peer) = self.shared.peer() else {
            return;
        };
        // There is nobody left to tell of a failure.
        let _ = self.call_on_peer("exit", "()V", &[]);
        let _ = self.monitor_enter(peer);
        let id = self.vm.heap.memory.word(peer, self.vm.known().thread_id);
        id.store(0, SeqCst);
        let _ = self.notify(peer, usize::MAX);
        let _ = self.monitor_exit(peer);
    }

    /// After this it may only be dropped.
    fn end(&mut self) {
        self.end_peer();
        self.stack.hide_from_debugger(self.id);
        self.leave_java(State::Native, None);
        // Its stack is about to go, and another thread may be about to ask for its trace.
        self.shared.parked.lock().frames = Frames::default();
        self.vm.threads.remove(self.id);
    }

    pub(crate) fn wait_for_other_threads(&mut self) {
        let (threads, id) = (&self.vm.threads, self.id);
        self.blocking_as(State::Waiting, None, || threads.wait_for_all_but(id));
    }
}
