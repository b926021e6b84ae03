"""The kernel's processes and threads, read from its own table. Use these in `kernel_view`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import gdb

from . import machine
from .machine import Position
from .values import (
    address_of,
    bare,
    items,
    locked,
    number,
    printable,
    read,
    shared,
    some,
    static,
    string,
    word,
)

# `Scheduling::sleep`.
ASLEEP = 1
# `Registers`, at the top of a kernel stack.
REGISTERS_SIZE = 34 * 8


class Thread:
    """A `kernel::task::Thread`."""

    def __init__(self, value: gdb.Value) -> None:
        self.value = value
        self.process = shared(value["process"])
        self.tid = int(value["tid"])
        self.pid = int(self.process["pid"])

    @property
    def name(self) -> str:
        return printable(read(address_of(locked(self.value["name"])), 16))

    @property
    def uid(self) -> int:
        return number(self.value["euid"])

    @property
    def parent_pid(self) -> int:
        return number(self.process["parent"])

    @property
    def has_exited(self) -> bool:
        return bool(number(self.value["exited"]))

    @cached_property
    def memory(self) -> gdb.Value | None:
        arc = some(locked(self.process["memory"]))
        return None if arc is None else locked(shared(arc))

    @cached_property
    def page_table(self) -> int:
        return 0 if self.memory is None else number(shared(self.memory["table"]["root"])["frame"])

    @cached_property
    def process_name(self) -> str:
        """As `ps` has it: the first argument, which zygote's children overwrite."""
        start = 0 if self.memory is None else int(self.memory["arguments"]["start"])
        first = printable(machine.read_user(self.page_table, start, 128) or b"")
        return first.rsplit("/", 1)[-1] or self.name

    @property
    def cpu(self) -> int | None:
        """The CPU that runs it."""
        pointers = [number(cpu["thread"]) for cpu in cpus()]
        address = address_of(self.value)
        return pointers.index(address) if address in pointers else None

    @property
    def state(self) -> str:
        scheduling = self.value["scheduling"]
        if self.has_exited:
            return "exited"
        if number(scheduling["sleep"]) == ASLEEP:
            return "waits in " + string(locked(scheduling["waiting_for"]))
        return "ready" if self.cpu is None else f"runs on CPU {self.cpu}"

    def switched_out_at(self) -> Position:
        """Where it will go on in the kernel: what `switch_stacks` has pushed."""
        stack = int(self.value["context"]["saved"]["value"]["stack_pointer"])
        return Position(pc=word(stack + 8), frame=word(stack), link=0)

    def entered_kernel_at(self) -> Position:
        """Where it will go on in user mode: what the exception vector has saved."""
        top = int(self.value["context"]["stack"]["top"])
        x = top - REGISTERS_SIZE
        return Position(pc=word(x + 8 * 32), frame=word(x + 8 * 29), link=word(x + 8 * 30))

    def code_addresses(self) -> Iterator[int]:
        """Where each of its process's executable areas starts."""
        nodes = () if self.memory is None else items(self.memory["areas"]["__0"]["nodes"])
        areas = (node["value"] for node in nodes)
        code = (area for area in areas if str(area["access"]).endswith("Execute"))
        return (int(area["range"]["start"]) for area in code)

    def __str__(self) -> str:
        which = "main thread" if self.tid == self.pid else f'thread {self.tid} "{self.name}"'
        return f"{self.process_name} (pid {self.pid}), {which}"


def cpus() -> list[gdb.Value]:
    records = static("machine::cpu::CPUS")
    return [records[index] for index in range(len(gdb.selected_inferior().threads()))]


def threads() -> list[Thread]:
    """All threads, by number. Before the kernel has started there are none."""
    try:
        return [
            Thread(shared(thread))
            for thread in items(locked(static("kernel::task::table::TABLE"))["threads"])
        ]
    except gdb.MemoryError:
        return []


def running_on(cpu: int, known: list[Thread]) -> Thread | None:
    address = int(bare(cpus()[cpu]["thread"]))
    return next((thread for thread in known if address_of(thread.value) == address), None)
