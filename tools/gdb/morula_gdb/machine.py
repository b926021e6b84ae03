"""The CPUs, and memory as any process sees it.

gdb reads memory through the MMU of the CPU that it has selected. So it sees one process at most,
and in user mode not the kernel.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

import gdb

from .dex import Read, Unreadable
from .values import read, word

LINEAR_MAP = 0xFFFF_FF80_0000_0000
PAGE_SIZE = 4096
FRAME_MASK = 0xFFFF_FFFF_F000
MODE_MASK = 0xF
KERNEL_MODE = 0x5


@dataclass(frozen=True)
class Position:
    """The three registers that a backtrace starts from."""

    pc: int
    frame: int
    link: int


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name)) & (2**64 - 1)


def is_kernel(address: int) -> bool:
    return address >= LINEAR_MAP


def selected_cpu() -> int:
    return gdb.selected_thread().num - 1


@contextmanager
def keeping_selection() -> Iterator[None]:
    thread, level = gdb.selected_thread(), gdb.selected_frame().level()
    try:
        yield
    finally:
        thread.switch()
        gdb.execute(f"select-frame level {level}")


def positions() -> dict[int, Position]:
    """Where each CPU is."""
    found = {}
    with keeping_selection():
        for cpu in gdb.selected_inferior().threads():
            cpu.switch()
            found[cpu.num - 1] = Position(register("pc"), register("x29"), register("x30"))
    return found


def set_status(value: int) -> None:
    # gdb's Rust cannot assign to a register of flags.
    # Its C can, from a number of the same width: in decimal, one with the top bit set has 64 bits.
    gdb.execute(f"with language c -- set $cpsr = {value:#x}", to_string=True)


@contextmanager
def kernel_view() -> Iterator[None]:
    """Makes the kernel's memory readable. A CPU in user mode is in kernel mode meanwhile."""
    status = register("cpsr")
    if status & MODE_MASK != 0:
        yield
        return
    with keeping_selection():
        gdb.newest_frame().select()
        set_status(status | KERNEL_MODE)
        try:
            yield
        finally:
            set_status(status)


def translate(page_table: int, address: int) -> int | None:
    """Where the kernel sees an address of any address space, found by walking its table."""
    if page_table == 0 or address >> 39:
        return None
    frame = page_table
    for shift in (30, 21, 12):
        entry = word(LINEAR_MAP + frame + 8 * (address >> shift & 511))
        if entry == 0:
            return None
        frame = entry & FRAME_MASK
    return LINEAR_MAP + frame + address % PAGE_SIZE


def read_user(page_table: int, address: int, size: int) -> bytes | None:
    """Reads from any address space, up to the end of the page."""
    place = translate(page_table, address)
    return None if place is None else read(place, min(size, PAGE_SIZE - address % PAGE_SIZE))


def reader(page_table: int) -> Read:
    """For many small reads from one address space. It keeps each page, so use it for one stop."""

    @cache
    def page(start: int) -> bytes | None:
        return read_user(page_table, start, PAGE_SIZE)

    def read_pages(address: int, size: int) -> bytes:
        offset, pages = address % PAGE_SIZE, b""
        for start in range(address - offset, address + size, PAGE_SIZE):
            if (contents := page(start)) is None:
                raise Unreadable
            pages += contents
        return pages[offset : offset + size]

    return read_pages
