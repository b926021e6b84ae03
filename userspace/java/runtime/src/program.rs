//! Runs a class's `main`. Android: `InvokeMain` in `dalvikvm.cc`, `RuntimeInit.findStaticMain`.

use alloc::{format, string::String, vec::Vec};
use vm::{Class, Method, Outcome, Thread, Thrown, Value};

/// Who starts a program. Android's two word their complaints differently.
#[derive(Clone, Copy, Debug)]
pub enum Launcher {
    /// The command `dalvikvm`.
    Dalvikvm,
    /// `app_process`, or a child of zygote.
    RuntimeInit,
}

/// Runs a program until its last thread has ended, daemons aside. Gives the status to exit with.
#[inline(never)]
pub fn run_main(
    launcher: Launcher,
    thread: &mut Thread,
    class: &str,
    arguments: &[String],
) -> Result<i32, String> {
    crate::start_daemons(thread)?;
    let main = find_static_main(launcher, thread, &class.replace('/', "."))?;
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

fn find_static_main(
    launcher: Launcher,
    thread: &mut Thread,
    name: &str,
) -> Result<&'static Method, String> {
    let [no_class, no_main, not_public] = match launcher {
        Launcher::Dalvikvm => [
            format!("Unable to locate class '{name}'"),
            format!("Unable to find static main(String[]) in '{name}'"),
            format!("Sorry, main() is not public in '{name}'"),
        ],
        Launcher::RuntimeInit => [
            format!("Missing class when invoking static main {name}"),
            format!("Missing static main on {name}"),
            format!("Main method is not public and static on {name}"),
        ],
    };
    let class = load(thread, name);
    let class = class.map_err(|thrown| format!("{no_class}\n{}", explain(thread, thrown)))?;
    let main = thread.find_method(class, "main", "([Ljava/lang/String;)V");
    let main = main.ok().filter(|main| main.is_static()).ok_or(no_main)?;
    main.is_public().then_some(main).ok_or(not_public)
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
