"""Breakpoints on Java methods. See `interpreter/debugger.rs` in the VM.

Stopping the machine at every Java call, to see which it is, would take hours. So each process has a
table with the hashes of the wanted names, and calls `java_breakpoint` only for one of those. We
keep those tables up to date: in the processes that run, and in each VM as it starts.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

import gdb

from . import dex, machine, tasks, timeline
from .java_frames import MODULE, JavaFrame, Method, statics
from .values import read

# From `Breakpoints` in the VM: the mark, and then the hashes.
MARK = b"java"
ROOM = 64
NAME = re.compile(r"([\w$]+\.)+([\w$-]+|<init>|<clinit>)")


def name_hash(name: str) -> int:
    """As the VM's, which leaves out the package."""
    *_, simple_class, method = name.split(".")
    value = 0
    for byte in dex.encode(f"{simple_class};{method}"):
        value = (value * 31 + byte) & 0xFFFF_FFFF
    return value | 1


class JavaBreakpoint(gdb.Breakpoint):
    """Stops at the start of each method of a name, whose package may be left out."""

    def __init__(self, name: str) -> None:
        super().__init__(function=f"{MODULE}::java_breakpoint")
        self.name = name
        # gdb would name the VM's function. `announce` names the method.
        self.silent = True

    def stop(self) -> bool:
        return self.is_entered()

    def is_entered(self) -> bool:
        """All Java breakpoints are at one address, and gdb asks each of them."""
        try:
            entered = Method(read_here, machine.register("x0")).name
        except dex.Unreadable:
            # The hash is right, and one stop too many is better than one too few.
            return True
        return f".{entered}".endswith(f".{self.name}")


class VmStarted(gdb.Breakpoint):
    """A new VM calls this empty function, for us to fill in its table."""

    def __init__(self) -> None:
        super().__init__(function=f"{MODULE}::java_vm_started", internal=True)

    def stop(self) -> bool:
        for table in statics("JAVA_BREAKPOINTS"):
            # Another program's table is at an address that this process does not have.
            with suppress(gdb.MemoryError):
                tables.write(table.start)
        return False


class Tables:
    """What every process's table holds."""

    def __init__(self) -> None:
        self.contents = self.encode([])
        self.hook: VmStarted | None = None

    @staticmethod
    def encode(names: Iterable[str]) -> bytes:
        hashes = sorted(set(map(name_hash, names)))
        words = b"".join(value.to_bytes(4, "little") for value in hashes)
        return MARK + words.ljust(4 * ROOM, b"\0")

    def fill(self, points: Iterable[JavaBreakpoint]) -> None:
        contents = self.encode(point.name for point in points if point.enabled)
        if contents == self.contents:
            return
        self.contents = contents
        if not gdb.selected_inferior().threads():
            return
        with machine.kernel_view():
            for page_table in {thread.page_table for thread in tasks.threads()}:
                for table in statics("JAVA_BREAKPOINTS"):
                    if place := machine.translate(page_table, table.start):
                        self.write(place)

    def write(self, place: int) -> None:
        if read(place, len(MARK)) == MARK:
            gdb.selected_inferior().write_memory(place, self.contents)


tables = Tables()


def read_here(address: int, size: int) -> bytes:
    """From the process that the selected CPU runs."""
    try:
        return read(address, size)
    except gdb.MemoryError as error:
        raise dex.Unreadable from error


def existing() -> list[JavaBreakpoint]:
    return [point for point in gdb.breakpoints() if isinstance(point, JavaBreakpoint)]


def add(name: str) -> None:
    if timeline.timeline is not None:
        raise gdb.GdbError("A Java breakpoint changes the guest, and a replay cannot change.")
    if not statics("JAVA_BREAKPOINTS"):
        raise gdb.GdbError("No program of this system has the virtual machine.")
    if len(existing()) == ROOM:
        raise gdb.GdbError(f"There can be {ROOM} Java breakpoints: `delete` one.")
    tables.hook = tables.hook or VmStarted()
    point = JavaBreakpoint(name)
    tables.fill(existing())
    gdb.write(f"Breakpoint {point.number} stops when any process enters the Java method {name}.\n")


def announce(event: gdb.StopEvent) -> None:
    hit = event.breakpoints if isinstance(event, gdb.BreakpointEvent) else []
    for point in hit:
        if not (isinstance(point, JavaBreakpoint) and point.is_entered()):
            continue
        method = Method(read_here, machine.register("x0"))
        start = method.dex.base + method.field("code", 4) + dex.INSTRUCTIONS
        frame = JavaFrame(read_here, method.address, 0 if method.is_native else start)
        cpu = machine.selected_cpu()
        with machine.kernel_view():
            thread = str(tasks.running_on(cpu, tasks.threads()))
        gdb.write(f"\nBreakpoint {point.number}, {frame}\nin {thread}. Try `morula bt`.\n")


def forget(point: gdb.Breakpoint) -> None:
    if isinstance(point, JavaBreakpoint):
        tables.fill(other for other in existing() if other is not point)


def leave(_: object = None) -> None:
    """While a table has a hash, every call in its process is slow."""
    with suppress(gdb.error):
        tables.fill([])


def register() -> None:
    gdb.events.stop.connect(announce)
    gdb.events.breakpoint_deleted.connect(forget)
    # `enable` and `disable`.
    gdb.events.breakpoint_modified.connect(lambda _: tables.fill(existing()))
    gdb.events.gdb_exiting.connect(leave)
    gdb.execute(f"define hook-detach\npython import {__name__}; {__name__}.leave()\nend")
