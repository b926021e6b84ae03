//! Compiles the Java beside these tests, once, and makes a machine for each test to run it in.

use core_library::Jdk;
use std::path::Path;
use std::sync::LazyLock;
use vm::{DexSource, Options, Outcome, Ref, Thread, Vm};

const _: Option<&str> = option_env!("MORULA_CHECKOUT");

struct Built {
    core: &'static [u8],
    programs: Vec<u8>,
}

static BUILT: LazyLock<Option<Built>> = LazyLock::new(|| {
    let jdk = Jdk::for_tests()?;
    let core = core_library::of_this_checkout().unwrap().jar();
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("vm-programs");
    let _ = std::fs::remove_dir_all(&classes);
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    jdk.compile(&sources.join("java"), &classes).unwrap();
    // `Linking` runs with a later version of its library.
    std::fs::remove_file(classes.join("Changing$Removed.class")).unwrap();
    jdk.compile(&sources.join("changed"), &classes).unwrap();

    let mut inputs = dexer::Inputs::default();
    inputs.add_path(&classes).unwrap();
    Some(Built {
        core: std::fs::read(core).unwrap().leak(),
        programs: inputs.dex().unwrap().files.remove(0),
    })
});

pub struct Machine {
    pub thread: Box<Thread>,
    /// A DEX file with all the programs, which a test may damage before it runs one.
    pub programs: Vec<u8>,
}

impl Machine {
    /// `None` where there is no Java.
    pub fn start(options: Options) -> Option<Self> {
        let built = BUILT.as_ref()?;
        let boot_path = DexSource::all_in("core.jar", built.core).unwrap();
        let mut thread = Vm::create(options, boot_path).unwrap();
        for tables in java_natives::TABLES {
            thread.vm().register_natives(tables);
        }
        thread.vm().register_natives(NO_SIGNALS);
        let started = thread
            .start_runtime(&[])
            .and_then(|()| thread.start_daemons());
        started.unwrap_or_else(|thrown| panic!("{}", thread.describe(thrown)));
        let programs = built.programs.clone();
        Some(Self { thread, programs })
    }

    /// A new class loader, with a copy of `programs` as it is now.
    pub fn loader(&mut self) -> Result<Ref, String> {
        let source = DexSource::new("programs.dex".into(), self.programs.clone().leak())?;
        let thread = &mut self.thread;
        let path = thread.new_string("").unwrap().into();
        let signature = "(Ljava/lang/String;Ljava/lang/ClassLoader;)V";
        let arguments = [path, vm::Value::NULL];
        let loader = thread
            .new_object("Ldalvik/system/PathClassLoader;", signature, &arguments)
            .unwrap();
        thread.vm().add_to_path(loader, vec![source])?;
        Ok(loader)
    }

    /// Runs a program's `main`. The error is what it threw, and the test's output has the stack.
    pub fn run(&mut self, class: &str, arguments: &[&str]) -> Result<(), String> {
        let loader = self.loader()?;
        call_main(&mut self.thread, loader, class, arguments).map_err(|thrown| {
            let _ = self
                .thread
                .call_virtual(thrown.0, "printStackTrace", "()V", &[]);
            self.thread.describe(thrown)
        })
    }
}

fn call_main(thread: &mut Thread, loader: Ref, class: &str, arguments: &[&str]) -> Outcome<()> {
    let class = thread.class_for_name(class, Some(loader))?;
    let main = thread.find_method(class, "main", "([Ljava/lang/String;)V")?;
    let arguments = thread.new_strings(arguments)?;
    thread.call(main, &[arguments.into()]).map(drop)
}

/// The host has no signals to catch, so that daemon just ends.
const NO_SIGNALS: &[vm::natives::Natives] = vm::natives! {
    "Ldalvik/system/VMRuntime;" { "dumpThreadsOnQuit" => |_: &mut Thread| Ok(()) }
};
