//! Java frames and Java breakpoints, in real gdb.

use std::process::Command;

use harness::{Boot, gdb, java, optional_tool, root};

use crate::gdb::{assert_in_order, port};

const SOURCE: &str = include_str!("../../java/org/example/Steps.java");

/// The program runs twice while the system boots: in `dalvikvm`, and then in `app_process64`.
const SCRIPT: &str = "dalvikvm -cp /steps.dex org.example.Steps
CLASSPATH=/steps.dex app_process /system/bin org.example.Steps
";
const SERVICE: &str = "service steps /system/bin/sh /steps.sh
    class main
    oneshot
";

/// Shows the main thread of the process that has stopped.
const MAIN_THREAD: &str = "python from morula_gdb import machine, tasks; \
    exec('with machine.kernel_view(): \
    pid = tasks.running_on(machine.selected_cpu(), tasks.threads()).pid'); \
    gdb.execute(f'morula bt {pid}')";

/// How gdb names the method when it is at the line with this text.
fn at(method: &str, text: &str) -> String {
    let line = SOURCE.lines().position(|line| line.contains(text));
    let line = line.unwrap() + 1;
    format!("org.example.Steps.{method} at Steps.java:{line}\n")
}

#[test]
fn it_stops_in_java_methods_and_shows_their_frames_between_the_native_ones() {
    if optional_tool("gdb-multiarch").is_none() || !java::is_in_image() {
        return;
    }
    let mut system = Boot::new()
        .file("/steps.dex", java::dex(&["Steps"]))
        .file("/steps.sh", SCRIPT)
        .file("/system/etc/init/steps.rc", SERVICE)
        .gdb(true)
        .launch();
    let commands = [
        "morula break org.example.Steps.run()",
        // Its hash is that of `org.example.Steps.main`.
        "morula break org.elsewhere.Steps.main",
        "morula break org.example.Steps.run",
        "continue",
        "morula bt",
        "morula break Steps.step",
        "continue",
        MAIN_THREAD,
        "delete $bpnum",
        "continue",
        "morula bt",
    ];
    let (said, _) = gdb(port(&system), commands);
    let [bad, _, set, first, nested, _, step, other, _, second, last] = said;

    assert_in_order(&bad, &["Which function or Java method?"]);
    assert_in_order(&set, &["enters the Java method org.example.Steps.run"]);
    let run = at("run", "new Thread");
    assert_in_order(&first, &["Breakpoint 2, ", &run, "in dalvikvm (pid"]);
    let through_reflection = [
        "Thread::execute",
        &run,
        "Thread::call",
        "vm::natives::reflect",
        "Thread::execute",
        "[Java] java.lang.reflect.Method.invoke",
        &at("main", "getMethod"),
        "Thread::call",
        "run_main",
    ];
    assert_in_order(&nested, &through_reflection);
    assert_in_order(&nested, &["dalvikvm::main"]);

    // This one was set while the process ran.
    let in_step = at("step", "count += 2");
    assert_in_order(&step, &["Breakpoint 3, ", &in_step, "\"walker\""]);
    let in_main_thread = ["main thread", "Steps.run at", &at("main", "getMethod")];
    assert_in_order(&other, &in_main_thread);

    // It has been deleted, so the next stop is not at the second step.
    assert_in_order(&second, &["Breakpoint 2, ", &run]);
    assert_in_order(&last, &through_reflection);
    assert_in_order(&last, &["app_main"]);
    system.wait_for_anywhere("Boot completed in");
}

#[test]
fn the_scripts_read_names_and_lines_from_dex_files() {
    let Some(python) = optional_tool("python3") else {
        return;
    };
    let mut tests = Command::new(python);
    tests.args(["-B", "-m", "unittest", "test_dex", "test_android_names"]);
    let output = tests
        .current_dir(root().join("tools/gdb"))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
}
