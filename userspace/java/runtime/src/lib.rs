//! Starts the virtual machine, preloads classes, and runs a program's `main`. Zygote, `app_process`
//! and `dalvikvm` all come through here. Android: `AndroidRuntime`, `RuntimeInit`.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod options;
mod preload;
mod program;
mod signal_catcher;

pub use options::{OPTIONS, RuntimeOptions};
pub use preload::preload_classes;
pub use program::{Launcher, run_main};
pub use vm::Thread;

use alloc::{boxed::Box, format, string::String, vec::Vec};
use vm::{DexSource, Vm};

/// Gives a machine that is ready to run Java, and has no thread but the caller.
///
/// AOSP: `AndroidRuntime.start`.
#[inline(never)]
pub fn start(options: &RuntimeOptions) -> Result<Box<Thread>, String> {
    let mut thread = start_vm(options)?;
    start_reg(&mut thread);
    let started = thread.start_runtime(&options.system_properties());
    started
        .map_err(|thrown| format!("the core library cannot start: {}", thread.describe(thrown)))?;
    Ok(thread)
}

/// Maps the boot class path, and makes the machine.
///
/// Step 8. AOSP: `AndroidRuntime.startVm`, `JNI_CreateJavaVM`.
#[inline(never)]
fn start_vm(options: &RuntimeOptions) -> Result<Box<Thread>, String> {
    liblog::step!("AndroidRuntime.startVm");
    if !options.has_boot_class_path() {
        let path = &options.boot_class_path;
        return Err(format!(
            "there is no {path}: this system was built without Java"
        ));
    }
    let mut boot_path = Vec::new();
    for path in options.boot_class_path.split(':') {
        boot_path.extend(DexSource::open(path)?);
    }
    Vm::create(options.vm.clone(), boot_path)
}

/// Registers the tables of native methods.
///
/// Differs from Android, where these are the framework's, and `startVm` has seen to the core
/// library's.
///
/// Step 8. AOSP: `AndroidRuntime.startReg`.
#[inline(never)]
fn start_reg(thread: &mut Thread) {
    liblog::step!("AndroidRuntime.startReg");
    for tables in java_natives::TABLES
        .iter()
        .chain([&signal_catcher::NATIVES])
    {
        thread.vm().register_natives(tables);
    }
}

/// Readies a process to run a program's Java. Zygote must not, as it must keep to one thread.
/// Android: `Runtime::InitNonZygoteOrPostFork`.
pub fn start_daemons(thread: &mut Thread) -> Result<(), String> {
    thread.note_kernel_id();
    // Each thread that starts from now on inherits this, and so leaves the signal to the catcher.
    sys::signal::block(&[sys::signal::Signal::QUIT])
        .map_err(|errno| format!("cannot block SIGQUIT: {errno}"))?;
    let started = thread.start_daemons();
    started.map_err(|thrown| format!("the daemons cannot start: {}", thread.describe(thrown)))
}
