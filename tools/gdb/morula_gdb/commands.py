"""The commands. Their docstrings are what `help morula` shows."""

from __future__ import annotations

from collections.abc import Iterable

import gdb

from . import backtrace, binder, java_breakpoints, machine, symbols, tasks
from .android_names import rust_spelling
from .functions import Wanted, androids, find, index
from .stages import STAGES, Stage


def started_threads() -> list[tasks.Thread]:
    threads = tasks.threads()
    if not threads:
        raise gdb.GdbError("There is no process yet: try `morula to init`.")
    return threads


def optional_number(argument: str, what: str) -> int | None:
    if argument and not argument.isdecimal():
        raise gdb.GdbError(f"{argument!r} is no {what}: `morula ps` lists them.")
    return int(argument) if argument else None


def show(lines: Iterable[str]) -> None:
    gdb.write("".join(f"{line}\n" for line in lines))


def stage_by_androids_name(name: str) -> Stage | None:
    entries = androids(name)
    story = "\n".join(str(entry) for entry in entries)
    if entries and all(entry.counterpart == "none" for entry in entries):
        raise gdb.GdbError(story)
    return Stage(name, "", story) if entries else None


class Morula(gdb.Command):
    """Look at the whole system: its boot, its threads and its binder calls."""

    def __init__(self) -> None:
        super().__init__("morula", gdb.COMMAND_USER, prefix=True)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument:
            raise gdb.GdbError(f"There is no `morula {argument}`: try `help morula`.")
        gdb.execute("help morula")


class Attach(gdb.Command):
    """Attach to QEMU. `make gdb` has done this.
    Usage: morula attach [PORT]"""

    def __init__(self) -> None:
        super().__init__("morula attach", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        port = optional_number(argument, "port") or 1234
        try:
            gdb.execute(f"target remote 127.0.0.1:{port}", to_string=True)
        except gdb.error:
            advice = "start `make qemu` or `make qemu-gdb`, with no other gdb attached"
            gdb.write(f"Nothing answers on port {port}: {advice}.\n", gdb.STDERR)
            gdb.execute("quit 1")
        symbols.load_running_apps()
        gdb.write("Attached. Try `morula to launcher`, `morula ps` or `help morula`.\n")


class To(gdb.Command):
    """Run to a stage of the boot.
    Usage: morula to stub|kernel|init|zygote|system_server|home|attach|launcher
    `attach` is the next time that a new app calls system_server.
    One of Android's names, such as startHomeActivityLocked, can stand for a stage."""

    def __init__(self) -> None:
        super().__init__("morula to", gdb.COMMAND_USER)

    def complete(self, text: str, word: str) -> list[str]:
        return [name for name in STAGES if name.startswith(word or "")]

    def invoke(self, argument: str, from_tty: bool) -> None:
        if (stage := STAGES.get(argument) or stage_by_androids_name(argument)) is None:
            raise gdb.GdbError(f"Unknown stage {argument!r}: choose from {', '.join(STAGES)}.")
        with machine.kernel_view():
            threads = len(tasks.threads())
        is_over = stage.threads_until_over is not None and threads > stage.threads_until_over
        if is_over or (argument == "stub" and machine.is_kernel(machine.register("pc"))):
            raise gdb.GdbError(f"The boot is past `{argument}`: start again with `make qemu-gdb`.")

        point = Wanted(stage.function, stage.file, internal=True)
        try:
            if not point.points and stage.file and argument != "launcher":
                raise gdb.GdbError(f"These symbols have no function {stage.function}.")
            gdb.write(f"Running to {argument}; Ctrl-C stops sooner.\n")
            gdb.execute("continue")
            if point.was_hit():
                show([stage.story])
        finally:
            point.delete()


class Break(gdb.Command):
    """Break on every function or Java method of a name, also in processes that are yet to start.
    Usage: morula break FUNCTION|ANDROIDS_NAME|CLASS.METHOD
    For example: morula break complete_pause
                 morula break startActivityMayWait
                 morula break org.example.Main.run
    Android's names, of docs/android-names.md, may have their class or not.
    `delete`, `disable` and `ignore` work on these as on any breakpoint."""

    def __init__(self) -> None:
        super().__init__("morula break", gdb.COMMAND_USER)

    def complete(self, text: str, word: str) -> list[str]:
        names = {it for entry in index().entries for it in (entry.name, entry.name.split(".")[-1])}
        # gdb replaces only the last word, which begins after a dot.
        start = len(text) - len(word or "")
        return sorted(name[start:] for name in names if name.startswith(text))

    def invoke(self, argument: str, from_tty: bool) -> None:
        entries, method = androids(argument), index().method_of_androids(argument)
        show(str(entry) for entry in entries)
        if entries and all(entry.counterpart == "none" for entry in entries):
            return
        is_known = entries or (method and find(rust_spelling(method)))
        if is_known and not entries:
            gdb.write(f"The index lacks {argument}. These functions of ours are spelled like it:\n")
        if not is_known and java_breakpoints.NAME.fullmatch(argument):
            java_breakpoints.add(argument)
        elif not is_known and not all(part.isidentifier() for part in argument.split("::")):
            examples = "`morula break complete_pause` or `morula break org.example.Main.run`"
            raise gdb.GdbError(f"Which function or Java method? For example: {examples}")
        elif Wanted(argument).points:
            return
        elif entries:
            gdb.write("That is in an app. The breakpoint is set when one that has it starts.\n")
        else:
            gdb.write(f"There is no {argument} yet. It is looked for in each app that starts.\n")
        if not entries and (near := index().near(argument)):
            gdb.write(f"Did you mean {' or '.join(near)}?\n")


class Ps(gdb.Command):
    """List processes and threads, and what each waits for.
    Usage: morula ps"""

    def __init__(self) -> None:
        super().__init__("morula ps", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        lines = [f"{'PID':>5} {'TID':>5} {'PPID':>5} {'UID':>6} {'NAME':<26} STATE"]
        with machine.kernel_view():
            threads, stacks = started_threads(), binder.Driver().stacks()
            by_tid = {thread.tid: thread for thread in threads}
            servers = {
                level.transaction: by_tid[tid]
                for tid, stack in stacks.items()
                for level in stack
                if level.is_serving and tid in by_tid
            }
            threads.sort(key=lambda thread: (thread.pid, thread.tid != thread.pid, thread.tid))
            for thread in threads:
                state, stack = thread.state, stacks.get(thread.tid)
                if stack and not stack[-1].is_serving and stack[-1].transaction in servers:
                    server = servers[stack[-1].transaction]
                    state += f", from thread {server.tid} of {server.process_name}"
                name = thread.process_name if thread.tid == thread.pid else f"  {thread.name}"
                ids = f"{thread.pid:5} {thread.tid:5} {thread.parent_pid:5} {thread.uid:6}"
                lines.append(f"{ids} {name:<26} {state}")
        show(lines)


class Binder(gdb.Command):
    """Show binder's nodes, handles and calls in flight.
    Usage: morula binder [PID]"""

    def __init__(self) -> None:
        super().__init__("morula binder", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        only = optional_number(argument, "process")
        with machine.kernel_view():
            leaders = (thread for thread in started_threads() if thread.tid == thread.pid)
            names = {leader.pid: leader.process_name for leader in leaders}
            lines = list(binder.report(names, only))
        show(lines)


class Backtrace(gdb.Command):
    """Show any thread's backtrace, with its kernel and Java frames, and on into its callers.
    Usage: morula bt [TID]
    Without a number it is the thread that the selected CPU runs."""

    def __init__(self) -> None:
        super().__init__("morula bt", gdb.COMMAND_USER)

    def invoke(self, argument: str, from_tty: bool) -> None:
        tid = optional_number(argument, "thread")
        cpus, cpu = machine.positions(), machine.selected_cpu()
        with machine.kernel_view():
            threads = started_threads()
            thread = next((known for known in threads if known.tid == tid), None)
            if tid is None:
                thread = tasks.running_on(cpu, threads)
            if thread is not None:
                lines = list(backtrace.across_processes(thread, threads, cpus))
            elif tid is None:
                lines = [f"CPU {cpu} is idle. `morula ps` lists the threads."]
            else:
                raise gdb.GdbError(f"There is no thread {tid}: `morula ps` lists them.")
        show(lines)


def register() -> None:
    for command in (Morula, Attach, To, Break, Ps, Binder, Backtrace):
        command()
