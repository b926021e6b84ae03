//! Runs a class's `main`. Android: `InvokeMain` in `dalvikvm.cc`, `RuntimeInit.findStaticMain`.

use alloc::{format, string::String};
use vm::{Class, Method, Outcome, Thread};

/// Runs a program until its last thread has ended, daemons aside. Gives the status to exit with.
#[inline(never)]
pub fn run_main(thread: &mut Thread, class: &str, arguments: &[String]) -> Result<i32, String> {
    crate::start_daemons(thread)?;
    let main = find_static_main(thread, &class.replace('/', "."))?;
    let outcome = thread.scope(|thread| {
        let arguments = thread.new_strings(arguments)?;
        thread.call(main, &[arguments.into()])
    });
    if let Err(thrown) = outcome {
        thread.dispatch_uncaught(thrown);
    }
    let ended = thread.shut_down();
    ended.map_err(|thrown| format!("cannot shut down: {}", thread.describe(thrown)))?;
    Ok(outcome.is_err().into())
}

fn find_static_main(thread: &mut Thread, name: &str) -> Result<&'static Method, String> {
    let class = load(thread, name).map_err(|thrown| {
        format!(
            "Unable to locate class '{name}'\n{}",
            thread.describe(thrown)
        )
    })?;
    let main = thread
        .find_method(class, "main", "([Ljava/lang/String;)V")
        .ok();
    match main.filter(|main| main.is_static()) {
        Some(main) if main.is_public() => Ok(main),
        Some(_) => Err(format!("Sorry, main() is not public in '{name}'")),
        None => Err(format!("Unable to find static main(String[]) in '{name}'")),
    }
}

fn load(thread: &mut Thread, name: &str) -> Outcome<&'static Class> {
    let (class, signature) = ("Ljava/lang/ClassLoader;", "()Ljava/lang/ClassLoader;");
    let loader = thread.call_static(class, "getSystemClassLoader", signature, &[])?;
    thread.class_for_name(name, loader.object())
}
