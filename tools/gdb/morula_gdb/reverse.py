"""The commands for a replay. Their docstrings are what `help morula` shows."""

from __future__ import annotations

import gdb

from . import machine, senders, timeline
from .android_names import plain
from .commands import show, stage_by_androids_name
from .functions import Wanted, index
from .stages import STAGES
from .values import address_of


def show_place() -> None:
    """The moment, the thread and the source line."""
    thread = senders.running_thread()
    show([f"At instruction {timeline.now():,}" + (f", in {thread}" if thread else "")])
    gdb.execute("frame")


class Back(gdb.Command):
    """In a replay, run backwards to a stage of the boot, or to the last call of a function.
    Usage: morula back STAGE|NAME
    A stage is one of `morula to`, and a name is one of `morula break`."""

    def __init__(self) -> None:
        super().__init__("morula back", gdb.COMMAND_USER)

    def complete(self, text: str, word: str) -> list[str]:
        return [name for name in STAGES if name.startswith(word or "")]

    def invoke(self, argument: str, from_tty: bool) -> None:
        line = timeline.current()
        if not all(part.isidentifier() for part in plain(argument).split(".")):
            raise gdb.GdbError(f"Back to what? Name a function, or one of {', '.join(STAGES)}.")
        stage = STAGES.get(argument) or stage_by_androids_name(argument)
        name, file = (stage.function, stage.file) if stage else (argument, "")
        wanted, here = Wanted(name, file, internal=True), timeline.now()
        try:
            if not wanted.points:
                near = " or ".join(index().near(argument))
                hint = f" Did you mean {near}?" if near else ""
                raise gdb.GdbError(f"No program of this recording has a function {argument}.{hint}")
            with timeline.only_breakpoints(*wanted.points.values()):
                line.run("reverse")
            was_hit = wanted.was_hit()
        finally:
            wanted.delete()
        if not was_hit and timeline.now() <= timeline.START:
            line.seek(here)
            raise gdb.GdbError(f"{argument} has not run before this moment, so we stay here.")
        show_place()
        if stage and was_hit:
            show([stage.story])


class Why(gdb.Command):
    """In a replay, run back to where the binder call was sent that this thread serves.
    Usage: morula why
    It works for one-way calls too, whose sender has long gone on."""

    def __init__(self) -> None:
        super().__init__("morula why", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        line = timeline.current()
        if argument:
            raise gdb.GdbError("`morula why` takes nothing: it asks about the running thread.")
        call = senders.served_call()
        senders.go_to_sending(line, call)
        with machine.kernel_view():
            frames = senders.user_frames()
        kind = "One-way call" if call.is_one_way else "Call"
        show([f"{kind} {call.number}, which {call.server} has served, is sent here:"])
        show(f"     {frame}" for frame in senders.callers_of_binder(frames))
        senders.select_caller()
        show_place()


class Goto(gdb.Command):
    """In a replay, jump to a moment, past all breakpoints.
    Usage: morula goto [start|end|INSTRUCTION]
    With no argument it says which moment this is."""

    def __init__(self) -> None:
        super().__init__("morula goto", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        line, digits = timeline.current(), argument.replace(",", "")
        moment = {"": timeline.now(), "start": timeline.START, "end": line.end}.get(argument)
        if moment is None and digits.isdecimal():
            moment = int(digits)
        if moment is None or moment > line.end:
            raise gdb.GdbError(f"Go where? To start, end, or an instruction up to {line.end:,}.")
        line.seek(moment)
        show_place()


class Watch(gdb.Command):
    """Stop when any process writes to a value, at the address that it has now.
    Usage: morula watch EXPRESSION
    For example: morula watch kernel::random::GENERATOR.value
    It is gdb's `watch -l`, which for Rust is slow, and in user mode cannot see the kernel."""

    def __init__(self) -> None:
        super().__init__("morula watch", gdb.COMMAND_USER, gdb.COMPLETE_EXPRESSION)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not argument:
            raise gdb.GdbError("Watch what? `help morula watch` has an example.")
        with machine.kernel_view():
            try:
                with gdb.with_parameter("language", "rust"):
                    value = gdb.parse_and_eval(argument)
            except gdb.error as error:
                raise gdb.GdbError(str(error)) from error
            if value.address is None:
                raise gdb.GdbError(f"{argument} is not in memory.")
            senders.watch(address_of(value), value.type.sizeof)


def register() -> None:
    for command in (Back, Why, Goto, Watch):
        command()
