//! Runs a class's `main`. Android: `InvokeMain` in `dalvikvm.cc`, `RuntimeInit.findStaticMain`.

use alloc::{format, string::String, vec::Vec};
use vm::{Class, Method, Outcome, Thread, Thrown, Value};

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
        let why = explain(thread, thrown);
        format!("Unable to locate class '{name}'\n{why}")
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

/// What the class loader said, and why it could not open any of the files on its path.
fn explain(thread: &mut Thread, thrown: Thrown) -> String {
    let cause = thread.field(thrown.0, "cause").object().unwrap_or(thrown.0);
    let suppressed = thread.call_virtual(cause, "getSuppressed", "()[Ljava/lang/Throwable;", &[]);
    let suppressed = suppressed.ok().and_then(Value::object);
    let suppressed = suppressed
        .map(|array| thread.elements(array))
        .unwrap_or_default();
    let all = [cause].into_iter().chain(suppressed.into_iter().flatten());
    Vec::from_iter(all.map(|one| thread.describe(Thrown(one)))).join("\n")
}
