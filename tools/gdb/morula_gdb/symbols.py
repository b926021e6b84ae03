"""The symbols of the whole system. Linux: `lx-symbols`.

Each program links at an address of its own, so all are loaded at the start. An app's library has an
address only once it is mapped.
"""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

import gdb

from . import functions, machine, tasks
from .values import printable, read

# From `app_runtime::native::loader`: where apps are mapped, and how far apart.
FIRST_APP_ADDRESS = 0x10_0000_0000
APP_SPACING = 4 << 20
LAST_APP_ADDRESS = FIRST_APP_ADDRESS + (APP_SPACING << 15)

loaded_apps: dict[str, int] = {}


def folder() -> Path:
    return functions.image_folder() / "symbols"


def quoted(path: Path) -> str:
    return '"' + str(path).replace("\\", "\\\\").replace('"', '\\"') + '"'


def load_system() -> None:
    kernel = folder() / "kernel"
    if not kernel.is_file():
        raise gdb.GdbError(f"There is no {kernel}: run `make image` first.")
    gdb.execute(f"file {quoted(kernel)}", to_string=True)
    for path in sorted(folder().iterdir()):
        if path != kernel and path.suffix != ".so" and not path.name.startswith("."):
            gdb.execute(f"add-symbol-file {quoted(path)}", to_string=True)


def load_app(package: str, base: int) -> None:
    if loaded_apps.get(package) == base or "/" in package:
        return
    # `morula gdb` names the first of these when it runs in an app's project.
    folders = [Path(os.environ.get("MORULA_APP_SYMBOLS", folder())), folder()]
    path = next(filter(Path.is_file, (folder / f"{package}.so" for folder in folders)), None)
    if path is not None:
        gdb.execute(f"add-symbol-file {quoted(path)} -o {base:#x}", to_string=True)
        loaded_apps[package] = base
        functions.look_again()


def load_running_apps() -> None:
    """For those that were mapped before gdb came."""
    with machine.kernel_view():
        found = [
            (thread.process_name.split(":")[0], address - address % APP_SPACING)
            for thread in tasks.threads()
            if thread.tid == thread.pid
            for address in thread.code_addresses()
            if FIRST_APP_ADDRESS <= address < LAST_APP_ADDRESS
        ]
    for package, base in found:
        load_app(package, base)


class LibraryMapped(gdb.Breakpoint):
    """The app runtime calls this empty function for us, as Android's linker calls its own."""

    def __init__(self) -> None:
        super().__init__("*morula_library_mapped", internal=True)

    def stop(self) -> bool:
        name, size, base = (machine.register(f"x{index}") for index in range(3))
        load_app(printable(read(name, size)), base)
        return False


def load_rust_printers() -> None:
    """With these, a `Vec` or a `String` prints as its contents. `rust-gdb` does the same."""
    if shutil.which("rustc") is None:
        return
    answer = subprocess.run(["rustc", "--print", "sysroot"], capture_output=True, text=True)
    printers = Path(answer.stdout.strip()) / "lib" / "rustlib" / "etc"
    if (printers / "gdb_lookup.py").is_file():
        script = f"import sys; sys.path.append({str(printers)!r}); import gdb_lookup"
        gdb.execute(f"python {script}; gdb_lookup.register_printers(gdb.current_progspace())")
