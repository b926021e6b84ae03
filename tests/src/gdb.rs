//! Real gdb, in batch mode, with the `morula` commands.

use morula::qemu::Session;

use crate::{images, timeout};

/// Attaches to `port` and runs the commands. Returns what each has printed, and what came first.
pub fn gdb<const N: usize>(port: u16, commands: [&str; N]) -> ([String; N], String) {
    let mut gdb = morula::gdb::command(images(), port).unwrap();
    gdb.args(["-batch", "-nx"]);
    for command in commands {
        gdb.args(["-ex", "echo @@\\n", "-ex", command]);
    }
    let mut session = Session::start(gdb).unwrap();
    // gdb reads the symbols of the whole system first.
    let ended = session.wait_for_exit(timeout() * 5);
    let all = session.transcript().lines().join("\n");
    println!("{all}");
    ended.unwrap();
    assert!(!all.contains("Python Exception"));
    let mut parts = all.split("@@\n").map(String::from);
    let start = parts.next().unwrap();
    (
        std::array::from_fn(|_| parts.next().unwrap_or_default()),
        start,
    )
}
