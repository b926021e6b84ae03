"""Finds the moment at which a binder call was sent, for `morula why`.

The driver numbers calls as they are sent. So the moment is that at which its counter moved past the
call's number, and the thread that runs then is the sender.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice

import gdb

from . import backtrace, binder, machine, tasks, timeline
from .backtrace import Frame
from .timeline import Timeline
from .values import address_of, locked, read, static

# The crates through which every call passes on its way to the driver.
PLUMBING = ("sys::", "binder::", "parcel::", "app_abi::", "core::")
FRAMES_SHOWN = 10


@dataclass(frozen=True)
class Call:
    number: int
    is_one_way: bool
    server: str


def running() -> tasks.Thread | None:
    """Use it in `kernel_view`."""
    threads = tasks.threads()
    return tasks.running_on(0, threads) if threads else None


def running_thread() -> str:
    with machine.kernel_view():
        return str(running() or "")


def user_frames() -> list[Frame]:
    """Those of the running thread. Use it in `kernel_view`."""
    thread = running()
    return [] if thread is None else backtrace.thread_frames(thread, machine.positions())[1]


def is_plumbing(function: str) -> bool:
    return function.startswith(PLUMBING)


def callers_of_binder(frames: list[Frame]) -> Iterator[Frame]:
    return islice(dropwhile(lambda frame: is_plumbing(frame.function), frames), FRAMES_SHOWN)


def select_caller() -> None:
    """Selects the frame that somebody wrote to make this call: the first above its proxy."""
    frame: gdb.Frame | None = gdb.newest_frame()
    while frame is not None:
        source = frame.find_sal().symtab
        is_proxy = source is not None and source.filename.endswith("/aidl.rs")
        if not is_proxy and not is_plumbing(backtrace.short(frame.name() or "")):
            frame.select()
            return
        frame = frame.older()


def served_call() -> Call:
    """The innermost call that the running thread serves."""
    with machine.kernel_view():
        if (thread := running()) is None:
            raise gdb.GdbError("No thread runs at this moment.")
        driver = binder.Driver()
        for level in reversed(driver.stacks().get(thread.tid, [])):
            if level.is_serving:
                return Call(level.transaction, False, thread.process_name)
        # The driver has forgotten a one-way call by now, but the library is still in it.
        if any(frame.function.endswith(backtrace.SERVE) for frame in user_frames()):
            for record in driver.threads.values():
                number = binder.optional_serial(record["last_taken"])
                if int(record["tid"]) == thread.tid and number is not None:
                    return Call(number, True, thread.process_name)
        raise gdb.GdbError(
            f"{thread} serves no binder call.\nIf it handles a message, `morula back` to the "
            "function that has posted that. For an activity it is schedule_launch_activity."
        )


def watch(address: int, size: int, *, internal: bool = False) -> gdb.Breakpoint:
    kind = {1: "char", 2: "short", 4: "int", 8: "long"}.get(size)
    pointer = f"unsigned {kind} *" if kind else f"unsigned char (*)[{size}]"
    with gdb.with_parameter("language", "c"):
        return gdb.Breakpoint(f"*({pointer}){address:#x}", gdb.BP_WATCHPOINT, internal=internal)


def counter() -> int:
    """Where the driver keeps the number of the next call."""
    return address_of(locked(static("kernel::binder::DRIVER"))["transactions"]["serial"])


def next_number() -> int:
    with machine.kernel_view():
        try:
            return int.from_bytes(read(counter(), 4), "little")
        except gdb.MemoryError:
            # The MMU is still off.
            return 0


def go_to_sending(line: Timeline, call: Call) -> None:
    """Stops in the sender, at the instruction that makes the system call."""
    here = timeline.now()
    for snapshot in line.snapshots_before(here):
        line.load(snapshot)
        if next_number() <= call.number:
            break
    with machine.kernel_view():
        point = watch(counter(), 4, internal=True)
    try:
        # gdb passes over the calls before ours by itself, which is quicker than asking us.
        point.ignore_count = call.number - max(next_number(), 1)
        with timeline.only_breakpoints(point):
            timeline.monitor(f"replay_break {here}")
            line.run("forward")
    finally:
        point.delete()
    if next_number() != call.number + 1 or (sender := running()) is None:
        line.seek(here)
        raise gdb.GdbError(f"The sending of call {call.number} was not found, so we stay here.")

    tid, system_call = sender.tid, sender.entered_kernel_at().pc - 4
    point = gdb.Breakpoint(f"*{system_call:#x}", internal=True)
    try:
        # All apps share that instruction, and another may have had the CPU in between.
        with timeline.only_breakpoints(point):
            while True:
                line.run("reverse")
                with machine.kernel_view():
                    thread = running()
                    if thread is None or thread.tid == tid:
                        return
    finally:
        point.delete()
