"""A thread's Java frames, read from the VM's own stack. See `interpreter/stack.rs` in the VM.

All Java methods run in one native function, so the machine's stack does not show them. Each time
that Rust calls Java, the VM pushes a boundary with an address in the machine's stack. That says
between which native frames the Java frames above it belong.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import gdb

from . import dex, elf
from .dex import Dex, Read, Unreadable, number
from .machine import PAGE_SIZE

MODULE = "vm::interpreter::debugger"
STACK = "vm::interpreter::stack::Stack"
FRAME = "vm::interpreter::stack::Frame"
METHOD = "vm::classes::method::Method"
CLASS = "vm::classes::class::Class"
DEX_CACHE = "vm::classes::dex_cache::DexCache"
# A stack that has been wrecked may go round in a circle.
MOST_FRAMES = 100_000


@cache
def statics(name: str) -> list[range]:
    """The addresses of one of the VM's statics, in each program that has the VM linked in."""
    files = [program.filename for program in gdb.objfiles() if program.filename]
    # An app's library has no VM.
    found = (elf.find_static(file, name) for file in files if not file.endswith(".so"))
    return [addresses for addresses in found if addresses]


@cache
def offset(struct: str, *path: str) -> int:
    """Where a field, or a field of that, lies in one of the VM's structs."""
    inner, bits = gdb.lookup_type(struct), 0
    for name in path:
        field = inner[name]
        assert field.type is not None and field.bitpos is not None
        inner, bits = field.type, bits + field.bitpos
    return bits // 8


class Method:
    """The VM's `Method` at an address."""

    def __init__(self, read: Read, address: int) -> None:
        self.read, self.address = read, address
        self.owner = self.field("class")
        start = offset(DEX_CACHE, "file", "bytes", "data_ptr")
        self.dex = Dex(read, number(read, self.field("dex") + start))

    def field(self, name: str, size: int = 8) -> int:
        return number(self.read, self.address + offset(METHOD, name), size)

    def of_class(self, *path: str) -> int:
        return number(self.read, self.owner + offset(CLASS, *path))

    @property
    def name(self) -> str:
        """Such as `org.example.Main.run`."""
        start, size = (self.of_class("descriptor", "__0", part) for part in ("data_ptr", "length"))
        descriptor = dex.decode(self.read(start, min(size, dex.LONGEST_STRING)))
        return f"{dex.class_name(descriptor)}.{self.dex.method_name(self.field('index', 4))}"

    @property
    def is_native(self) -> bool:
        return not self.field("code", 4) or bool(self.field("is_proxy", 1))

    @property
    def source_file(self) -> str | None:
        # A proxy's class comes from no file, but its methods are native.
        class_def = self.of_class("definition", "Some", "__0", "__1")
        return self.dex.source_file(class_def - self.dex.base)

    def line_at(self, pc: int) -> int | None:
        return self.dex.line_at(self.field("code", 4), pc - self.dex.base)


@dataclass(frozen=True)
class JavaFrame:
    """A frame on the VM's stack. `pc` is the address of an instruction, or 0 in a native method."""

    read: Read
    method: int
    pc: int

    def __str__(self) -> str:
        name = f"Java method {self.method:#x}"
        try:
            method = Method(self.read, self.method)
            name = method.name
            if self.pc == 0:
                return f"{name} (native method)"
            file, line = method.source_file or "Unknown Source", method.line_at(self.pc)
        except Unreadable:
            return f"{name} (that page of its DEX file is not in memory)"
        return f"{name} at {file}" if line is None else f"{name} at {file}:{line}"


@dataclass(frozen=True)
class Run:
    """The frames that one call from Rust has led to, innermost first."""

    frames: list[JavaFrame]
    # An address in the native frame that made the call.
    called_from: int


def all_stacks(read: Read) -> Iterator[int]:
    """Of a process's threads. It has only its own program's table, and little of that in memory."""
    for table in statics("JAVA_STACKS"):
        address, end = table.start, table.stop
        while address < end:
            size = min(end - address, PAGE_SIZE - address % PAGE_SIZE)
            with suppress(Unreadable):
                yield from filter(None, memoryview(read(address, size)).cast("Q"))
            address += size


def top_frame(read: Read, tid: int) -> int:
    for stack in all_stacks(read):
        with suppress(Unreadable):
            if number(read, stack + offset(STACK, "tid"), 4) == tid:
                return number(read, stack + offset(STACK, "top"))
    return 0


def runs(read: Read, tid: int) -> list[Run]:
    """Innermost first. A thread that is not in Java has none."""
    found: list[Run] = []
    frames: list[JavaFrame] = []
    frame = top_frame(read, tid)
    # The frame at the bottom is all zeros, and so its page may never have been touched.
    with suppress(Unreadable):
        for _ in range(MOST_FRAMES if frame else 0):
            fields = [offset(FRAME, name) for name in ("method", "pc", "dex", "caller")]
            method, pc, called_from, frame = [number(read, frame + at) for at in fields]
            if not frame:
                break
            if method:
                frames.append(JavaFrame(read, method, pc))
            else:
                found.append(Run(frames, called_from))
                frames = []
    # A native method that Rust has called needs no boundary.
    return [*found, Run(frames, 2**64)] if frames else found
