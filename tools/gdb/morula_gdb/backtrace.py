"""Backtraces that gdb cannot make: of sleeping threads, across processes, and with Java in them.

All code keeps frame pointers, so a stack is a list of records, each with the next record's address
and a return address. Use these in `kernel_view`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import gdb

from . import java_frames, machine
from .binder import Driver, Level
from .machine import Position
from .tasks import Thread
from .values import read

MAX_FRAMES = 256
# The function in which the binder library runs a call that it has received.
SERVE = "ThreadState::serve"
# The VM's loop, which notes where it is only when it makes a call or needs help.
INTERPRET = "interpreter::fast::run"


@dataclass(frozen=True)
class Frame:
    function: str
    file: str
    line: int
    # The address of its frame record, which lies above its locals.
    record: int = 0

    @property
    def is_library(self) -> bool:
        return self.file.startswith("/rustc/") or "/library/" in self.file

    def __str__(self) -> str:
        file = re.sub(r"^/.*?/(?=(kernel|userspace|src)/)", "", self.file)
        return f"{self.function} at {file}:{self.line}" if self.line else self.function


def short(name: str) -> str:
    """Without the type arguments, which make most names too long to read."""
    while (shorter := re.sub(r"<[^<>]*>", "", name.replace("->", ""))) != name:
        name = shorter
    return re.sub(r"::\{impl#\d+\}", "", name)


def frames_at(pc: int) -> list[Frame]:
    """The function at an address, after those that were inlined into it there."""
    where = gdb.find_pc_line(pc)
    file, line = (where.symtab.filename, where.line) if where.symtab else ("", 0)
    frames, block = [], gdb.block_for_pc(pc) if where.symtab else None
    while block is not None:
        if (function := block.function) is not None:
            frames.append(Frame(short(function.print_name), file, line))
            # The symbol of an inlined function has the place of its call.
            file, line = function.symtab.filename, function.line
        block = block.superblock
    if not frames:
        answer = gdb.execute(f"info symbol {pc:#x}", to_string=True) or ""
        known = " in section " in answer
        return [Frame(short(answer.split(" in section ")[0]) if known else f"{pc:#x}", "", 0)]
    return [frame for frame in frames[:-1] if not frame.is_library] + frames[-1:]


def unwind(start: Position, read_record: Callable[[int], bytes | None]) -> Iterator[Frame]:
    returns: list[int] = []
    records = [start.frame]
    while records[-1] and len(returns) < MAX_FRAMES:
        record = read_record(records[-1])
        if record is None or len(record) < 16:
            break
        records.append(int.from_bytes(record[:8], "little"))
        returns.append(int.from_bytes(record[8:], "little"))

    top = frames_at(start.pc)
    # A function that has not pushed its record yet has its return address only in the register.
    if start.link and [start.link] != returns[:1]:
        caller = frames_at(start.link - 4)[-1]
        if caller.line and caller.function != top[-1].function:
            returns.insert(0, start.link)
            records.insert(0, 0)
    yield from (replace(frame, record=records[0]) for frame in top)
    for address, place in zip(returns, records[1:], strict=True):
        if address:
            yield from (replace(frame, record=place) for frame in frames_at(address - 4))


def with_java(native: list[Frame], runs: list[java_frames.Run]) -> list[Frame]:
    """Puts each run of Java frames just inside the native frame that has called it."""
    merged: list[Frame] = []
    rest, room = native, MAX_FRAMES
    for run in runs:
        outer = (index for index, frame in enumerate(rest) if frame.record > run.called_from)
        inner = rest[: next(outer, len(rest))]
        lines = [f"[Java] {frame}" for frame in run.frames[:room]]
        is_between_calls = any(frame.function.endswith(INTERPRET) for frame in inner)
        if is_between_calls and not merged and lines and run.frames[0].pc:
            lines[0] += ", or further on"
        room -= len(lines)
        if left_out := len(run.frames) - len(lines):
            lines.append(f"[Java] ... and {left_out} more")
        merged += inner + [Frame(line, "", 0) for line in lines]
        rest = rest[len(inner) :]
    return merged + rest


def read_kernel_record(address: int) -> bytes | None:
    try:
        return read(address, 16) if machine.is_kernel(address) else None
    except gdb.MemoryError:
        return None


def kernel_frames(start: Position) -> list[Frame]:
    # At the start of an exception, the link register is still the program's.
    link = start.link if machine.is_kernel(start.link) else 0
    return list(unwind(replace(start, link=link), read_kernel_record))


def thread_frames(thread: Thread, cpus: dict[int, Position]) -> tuple[list[Frame], list[Frame]]:
    """Its frames in the kernel, and those in user mode."""
    if thread.has_exited:
        return [], []
    if thread.cpu is None:
        saved = thread.switched_out_at()
        position = Position(saved.pc - 4, saved.frame, 0)
    else:
        position = cpus[thread.cpu]
    in_kernel = []
    if machine.is_kernel(position.pc):
        in_kernel, position = kernel_frames(position), thread.entered_kernel_at()
    if position.pc == 0:
        return in_kernel, []
    table = thread.page_table
    native = list(unwind(position, lambda at: machine.read_user(table, at, 16)))
    return in_kernel, with_java(native, java_frames.runs(machine.reader(table), thread.tid))


def split_at_calls(frames: list[Frame]) -> list[list[Frame]]:
    """One part for each call that the thread serves, the innermost first, and one for the rest."""
    parts: list[list[Frame]] = [[]]
    for frame in frames:
        parts[-1].append(frame)
        if frame.function.endswith(SERVE):
            parts.append([])
    return parts


def across_processes(
    thread: Thread, known: list[Thread], cpus: dict[int, Position]
) -> Iterator[str]:
    """`morula bt`: a thread's frames up to the call that it serves, then its caller's."""
    driver = Driver()
    stacks, by_tid = driver.stacks(), {thread.tid: thread for thread in known}
    count, waits_for = 0, None
    yield f"{thread}: {thread.state}"
    while True:
        stack = stacks.get(thread.tid, [])
        # Calls that came in after the one that we have followed belong to frames already shown.
        depth = len(stack) if waits_for is None else stack.index(Level(False, waits_for))
        shown = sum(level.is_serving for level in stack[depth:])
        outward = reversed(stack[:depth])
        served = next((level.transaction for level in outward if level.is_serving), None)
        caller = None if served is None else driver.caller(served)

        in_kernel, in_user = thread_frames(thread, cpus)
        parts = split_at_calls(in_user)[shown:]
        frames = [frame for part in (parts if caller is None else parts[:1]) for frame in part]
        in_kernel = in_kernel if shown == 0 else []
        for index, frame in enumerate(in_kernel + frames):
            if index == len(in_kernel) > 0:
                yield "     -- user mode --"
            yield f"#{count:<3} {frame}"
            count += 1
        if served is None or caller not in by_tid:
            return
        thread, waits_for = by_tid[caller], served
        yield f"== binder call {served}, from {thread}"
