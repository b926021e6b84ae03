"""Moving about in a recording, whose time is a count of instructions.

No machine runs backwards. To go back, QEMU loads an earlier snapshot and runs forwards from there,
so a move costs as much as that snapshot is far. We take snapshots at even distances when the replay
begins, and one more just behind the present when a move back would be long.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import gdb

from . import machine, symbols

# Each snapshot holds all the memory in use, so a long recording gets wider gaps, and not more.
LEAST_GAP = 8_000_000
MOST_GAPS = 32
# A snapshot is near enough if it is this close. A new one is taken at a quarter of that.
NEAR = 1_000_000
MOST_NEAR_ONES = 6
# The seconds that QEMU may take to run from one snapshot to the next.
PATIENCE = 3600
# The first moment that a snapshot leads to.
START = 1

MOVES = ("continue", "step", "stepi", "next", "nexti", "finish")
ONLY_FORWARDS = ("until", "advance")


class Timeline:
    def __init__(self, end: int) -> None:
        self.end = end
        self.even: list[int] = []
        self.near: list[int] = []
        # Our own moves pass through the hooks too.
        self.is_seeking = False
        # `reverse-next` is carried out as a `next`, and nothing else tells the two apart.
        self.is_reversing = False

    def snapshots_before(self, moment: int) -> list[int]:
        """The latest first."""
        return sorted((at for at in self.even + self.near if at < moment), reverse=True)

    def save(self, among: list[int]) -> None:
        """QEMU refuses while the disk is at work, and then the next earlier one has to serve."""
        at = now()
        if at not in self.even + self.near and not monitor(f"savevm at-{at}"):
            among.append(at)

    def load(self, snapshot: int) -> None:
        """Goes to the instruction after it."""
        if complaint := monitor(f"loadvm at-{snapshot}"):
            raise gdb.GdbError(f"QEMU cannot load a snapshot: {complaint}")
        # QEMU crashes after two loads with no run between them, in the code of its flash memory.
        skip_to(snapshot + 1)

    def run(self, direction: str) -> None:
        """As `continue`, but it does not say at which breakpoint it has stopped."""
        self.is_seeking = True
        try:
            with (
                gdb.with_parameter("exec-direction", direction),
                gdb.with_parameter("suppress-cli-notifications", True),
            ):
                gdb.execute("continue")
        finally:
            self.is_seeking = False

    def seek(self, moment: int) -> None:
        moment = max(moment, START)
        start = self.snapshots_before(moment)[0]
        if not start <= now() <= moment:
            self.load(start)
        if now() < moment and (reached := skip_to(moment)) < moment:
            raise gdb.GdbError(f"QEMU has stopped at instruction {reached:,}, before {moment:,}.")

    def survey(self) -> None:
        """Runs through it all once. That also brings the symbols of every app that ever starts."""
        gap = max(LEAST_GAP, self.end // MOST_GAPS)
        self.save(self.even)
        if not self.even:
            raise gdb.GdbError("QEMU cannot take a snapshot. Is there room in /var/tmp?")
        hook = next(it for it in gdb.breakpoints() if isinstance(it, symbols.LibraryMapped))
        place = hook.locations[0].address
        with suppress(KeyboardInterrupt):
            for moment in (*range(gap, self.end, gap), self.end):
                while skip_to(moment, or_to=place) < moment:
                    hook.stop()
                    skip_to(now() + 1)
                if moment < self.end:
                    self.save(self.even)
        self.load(self.even[0])

    def come_near(self) -> None:
        """Makes the next short moves back quick, at the price of one long one."""
        here = now()
        if here - next(iter(self.snapshots_before(here)), 0) <= NEAR:
            return
        with machine.keeping_selection():
            self.seek(here - NEAR // 4)
            self.save(self.near)
            # Only just after a save is the disk known to be still. Otherwise QEMU may hang here.
            if len(self.near) > MOST_NEAR_ONES:
                monitor(f"delvm at-{self.near.pop(0)}")
            self.seek(here)


timeline: Timeline | None = None


def current() -> Timeline:
    if timeline is None:
        raise gdb.GdbError("This is no replay. `make record` and then `make replay` give one.")
    return timeline


def monitor(command: str) -> str:
    """QEMU's answer, which for most commands is empty unless they fail."""
    return (gdb.execute(f"monitor {command}", to_string=True) or "").strip()


def now() -> int:
    return int(re.findall(r"\d+", monitor("info replay"))[-1])


def skip_to(moment: int, *, or_to: int | None = None) -> int:
    """Runs forwards to a moment, or to an address if that comes first, and says where it is then.

    It speaks gdb's remote protocol itself. So no breakpoint of gdb's is in the way, and gdb does
    not announce a `SIGINT`, which is how QEMU reports that the moment has come.
    """
    qemu = gdb.selected_inferior().connection
    assert isinstance(qemu, gdb.RemoteTargetConnection)
    monitor(f"replay_break {moment}")
    try:
        if or_to is not None:
            qemu.send_packet(f"Z0,{or_to:x},4")
        with gdb.with_parameter("remotetimeout", PATIENCE):
            qemu.send_packet("c")
    finally:
        # Also after Ctrl-C: gdb knows nothing of this breakpoint, and would never remove it.
        if or_to is not None:
            qemu.send_packet(f"z0,{or_to:x},4")
        for cache in ("register-cache", "dcache"):
            gdb.execute(f"maintenance flush {cache}", to_string=True)
    return now()


@contextmanager
def only_breakpoints(*kept: gdb.Breakpoint) -> Iterator[None]:
    others = [point for point in gdb.breakpoints() if point.enabled and point not in kept]
    for point in others:
        point.enabled = False
    try:
        yield
    finally:
        for point in filter(gdb.Breakpoint.is_valid, others):
            point.enabled = True


class BeforeMove(gdb.Command):
    """For the hooks of gdb's own commands, which call this first.
    Usage: morula-before-move COMMAND"""

    def __init__(self) -> None:
        super().__init__("morula-before-move", gdb.COMMAND_MAINTENANCE)

    def invoke(self, argument: str, from_tty: bool) -> None:
        line = current()
        if line.is_seeking:
            return
        if line.is_reversing:
            line.is_reversing = False
        elif argument.startswith("reverse-") or gdb.parameter("exec-direction") == "reverse":
            if argument.removeprefix("reverse-") != "continue":
                line.come_near()
            line.is_reversing = argument.startswith("reverse-")
        elif now() >= line.end:
            raise gdb.GdbError("The recording ends here. Try `morula back` or `morula goto start`.")
        else:
            # One instruction further, the machine would turn off, and QEMU would end with it.
            monitor(f"replay_break {line.end}")


def announce_ends(event: gdb.StopEvent) -> None:
    line = current()
    line.is_reversing = False
    if line.is_seeking or isinstance(event, gdb.BreakpointEvent):
        return
    if not START < (moment := now()) < line.end:
        gdb.write(f"The recording {'ends' if moment >= line.end else 'begins'} here.\n")


def begin(instructions: int) -> None:
    """`morula replay` calls this, once gdb is attached."""
    global timeline
    # The last few instructions are the kernel's call to power off.
    timeline = Timeline(instructions - 2)
    millions = -(-instructions // 1_000_000)
    gdb.write(f"Taking snapshots along {millions} million instructions; Ctrl-C skips the rest.\n")
    gdb.flush()
    timeline.survey()

    # A guest that is changed no longer does what was recorded.
    gdb.execute("set may-write-memory off")
    BeforeMove()
    for command in (*MOVES, *ONLY_FORWARDS, *(f"reverse-{move}" for move in MOVES)):
        gdb.execute(f"define hook-{command}\nmorula-before-move {command}\nend")
    gdb.events.stop.connect(announce_ends)
    gdb.write("At the start. Try `morula goto end`, then `morula back home`.\n")
