"""What happens when gdb starts."""

from __future__ import annotations

import gdb

from . import commands, java_breakpoints, reverse, symbols

SETTINGS = (
    "confirm off",
    "pagination off",
    "print pretty on",
    "print frame-arguments scalars",
    "print thread-events off",
    # An app's symbols come only when it starts.
    "breakpoint pending on",
    # Code is read from the files, since its process may not be the one that is running.
    "trust-readonly-sections on",
    "backtrace past-main on",
    "tcp auto-retry off",
)


class Panic(gdb.Breakpoint):
    """Without gdb, the kernel would turn the machine off here."""

    def __init__(self) -> None:
        super().__init__("kernel::panic::halt", internal=True)

    def stop(self) -> bool:
        gdb.write("The kernel has panicked. The console says why, and `bt` says where.\n")
        return True


def start() -> None:
    for setting in SETTINGS:
        gdb.execute(f"set {setting}")
    commands.register()
    reverse.register()
    java_breakpoints.register()
    symbols.load_system()
    symbols.load_rust_printers()
    symbols.LibraryMapped()
    Panic()
    # `step` stays out of Rust's own library.
    gdb.execute("skip -rfunction ^(core|alloc)::", to_string=True)
