//! The machine as a whole, and its start. Android: `Runtime`.

use crate::classes::{Classes, DexSource};
use crate::heap::Heap;
use crate::natives::{self, Natives};
use crate::objects::{known::Known, strings::InternTable};
use crate::threads::{Mutators, ThreadList, WaitSets};
use crate::{Outcome, Ref, Thread, exceptions};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use sys::sync::{Mutex, OnceLock};

/// What a machine is made with. Android: `ParsedOptions`.
#[derive(Clone, Debug)]
pub struct Options {
    /// The most bytes that objects may take: `-Xmx`.
    pub heap_limit: usize,
    /// The bytes that a thread has for its Java frames: `-Xss`.
    pub stack_size: usize,
    /// Collects at every allocation, which shows up any object that was not pinned:
    /// `-Xgc:gcstress`.
    pub stress_collector: bool,
    /// Logs each collection: `-verbose:gc`.
    pub log_collections: bool,
    /// Logs each class that is loaded: `-verbose:class`.
    pub log_classes: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            heap_limit: 64 << 20,
            stack_size: 1 << 20,
            stress_collector: false,
            log_collections: false,
            log_classes: false,
        }
    }
}

/// A virtual machine. It lasts as long as its process.
pub struct Vm {
    pub(crate) options: Options,
    pub(crate) heap: Heap,
    pub(crate) classes: Classes,
    pub(crate) mutators: Mutators,
    pub(crate) threads: ThreadList,
    pub(crate) wait_sets: WaitSets,
    pub(crate) interned: InternTable,
    pub(crate) natives: Mutex<Vec<&'static Natives>>,
    known: OnceLock<Known>,
    /// Thrown when there is no room even to make an exception.
    pub(crate) last_resort: OnceLock<Ref>,
}

impl Vm {
    /// Makes a machine, and loads the few classes that it knows by name. No Java runs yet.
    /// Android: `JNI_CreateJavaVM`.
    ///
    /// # Panics
    /// If one of those classes is damaged, since no exception can be made without them.
    pub fn create(options: Options, boot_path: Vec<DexSource>) -> Result<Box<Thread>, String> {
        if !(32 << 10..=256 << 20).contains(&options.stack_size) {
            let size = options.stack_size;
            return Err(format!(
                "a stack of {size} bytes is not from 32 KiB to 256 MiB"
            ));
        }
        let no_room = |errno| format!("cannot map the VM's memory: {errno}");
        let vm: &Self = Box::leak(Box::new(Self {
            heap: Heap::new(options.heap_limit)?,
            classes: Classes::new().map_err(no_room)?,
            mutators: Mutators::default(),
            threads: ThreadList::default(),
            wait_sets: WaitSets::default(),
            interned: InternTable::default(),
            natives: Mutex::new(natives::BUILT_IN.iter().copied().flatten().collect()),
            known: OnceLock::new(),
            last_resort: OnceLock::new(),
            options,
        }));
        for source in boot_path {
            vm.classes.boot.add(source)?;
        }
        if !vm.classes.boot.has_definition("Ljava/lang/Object;".into()) {
            return Err("the boot class path has no java.lang.Object".into());
        }
        let mut thread = Thread::adopt(vm, false).map_err(no_room)?;
        let known = Known::load(&mut thread).map_err(|_| "the core library is damaged")?;
        vm.known.get_or_init(|| known);
        Ok(thread)
    }

    /// Adds native methods. Of two for one method, the later is bound, unless it has already run.
    /// Android: `RegisterNatives`.
    pub fn register_natives(&self, tables: &'static [Natives]) {
        self.natives.lock().extend(tables);
    }

    /// How many classes it has loaded, those of arrays included.
    pub fn class_count(&self) -> usize {
        self.classes.all().count()
    }

    pub(crate) fn has_started(&self) -> bool {
        self.known.get().is_some()
    }

    #[inline]
    pub(crate) fn known(&self) -> &Known {
        self.known.get().expect("the machine has been created")
    }
}

impl Thread {
    /// Runs the first Java, on the first thread, which sets the core library up. Each property is
    /// `name=value`. It starts no other thread. Android: `Runtime::Start`.
    pub fn start_runtime(&mut self, properties: &[String]) -> Outcome<()> {
        self.scope(|thread| {
            let known = thread.vm.known();
            thread.initialize(known.string)?;
            thread.initialize(known.class)?;
            thread.create_peer("main")?;
            let message = "thrown while trying to throw an exception; no stack trace available";
            let error = thread.new_exception(exceptions::OUT_OF_MEMORY, &message)?;
            thread.vm.last_resort.get_or_init(|| error);

            let properties = thread.new_strings(properties)?;
            let (runtime, signature) = ("Ldalvik/system/VMRuntime;", "([Ljava/lang/String;)V");
            thread.call_static(runtime, "start", signature, &[properties.into()])?;
            Ok(())
        })
    }

    /// Starts the threads that serve references, finalizers and `kill -3`.
    /// Android: `Runtime::StartDaemonThreads`.
    pub fn start_daemons(&mut self) -> Outcome<()> {
        self.call_static("Ljava/lang/Daemons;", "start", "()V", &[])?;
        Ok(())
    }

    /// Ends the first thread, waits for all others but the daemons, and runs the shutdown hooks.
    /// Android: `DestroyJavaVM`.
    pub fn shut_down(&mut self) -> Outcome<()> {
        self.end_peer();
        self.wait_for_other_threads();
        self.create_peer("DestroyJavaVM")?;
        self.call_static("Ljava/lang/Runtime;", "runShutdownHooks", "()V", &[])?;
        Ok(())
    }
}
