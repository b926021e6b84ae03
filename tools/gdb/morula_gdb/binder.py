"""The binder driver's records, read from its own tables. Use these in `kernel_view`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import gdb

from .values import items, locked, number, some, static, variant

ONE_WAY = 1


@dataclass(frozen=True)
class Level:
    """One level of a thread's nested calls."""

    is_serving: bool
    transaction: int


def serial(identifier: gdb.Value) -> int:
    return number(identifier["serial"])


def optional_serial(option: gdb.Value) -> int | None:
    identifier = some(option)
    return None if identifier is None else serial(identifier)


class Driver:
    """A `binder_driver::Driver`. Each table is a dictionary, by the serial number of its ids."""

    def __init__(self) -> None:
        self.value = locked(static("kernel::binder::DRIVER"))
        self.processes = self.table("processes")
        self.threads = self.table("threads")
        self.transactions = self.table("transactions")

    def table(self, name: str) -> dict[int, gdb.Value]:
        slots = (variant(slot) for slot in items(self.value[name]["slots"]))
        return {number(fields["__0"]): fields["__1"] for kind, fields in slots if kind == "Used"}

    def pid(self, process: int) -> int:
        return int(self.processes[process]["pid"])

    def stacks(self) -> dict[int, list[Level]]:
        """Each thread's calls, by tid, with the innermost last."""
        return {int(thread["tid"]): list(levels(thread)) for thread in self.threads.values()}

    def caller(self, transaction: int) -> int | None:
        """The tid of the thread that waits for a call."""
        thread = optional_serial(self.transactions[transaction]["caller"])
        return None if thread is None else int(self.threads[thread]["tid"])

    def code(self, transaction: int) -> int:
        return int(self.transactions[transaction]["message"]["code"])


def levels(thread: gdb.Value) -> Iterator[Level]:
    for kind, fields in map(variant, items(thread["stack"])):
        yield Level(kind == "Serving", serial(fields["__0"]))


def report(names: dict[int, str], only: int | None) -> Iterator[str]:
    """The text of `morula binder`. `names` has each process's, by pid."""
    driver = Driver()
    nodes = driver.table("nodes")

    def name(process: int | None) -> str:
        if process is None:
            return "a dead process"
        return f"{names.get(driver.pid(process), '?')} ({driver.pid(process)})"

    for key, process in sorted(driver.processes.items(), key=lambda entry: int(entry[1]["pid"])):
        if only not in (None, driver.pid(key)):
            continue
        yield name(key)
        for node_key, node in nodes.items():
            if optional_serial(node["owner"]) == key:
                is_manager = optional_serial(driver.value["manager"]) == node_key
                what = "handle 0" if is_manager else f"object {int(node['object']['ptr']):#x}"
                counts = f"strong {int(node['strong'])}, weak {int(node['weak'])}"
                yield f"  node {node_key}: {what}, {counts}"
        for index, handle in enumerate(map(some, items(process["handles"]["by_number"]))):
            if handle is not None:
                target = serial(handle["node"])
                owner = name(optional_serial(nodes[target]["owner"]))
                watched = "" if some(handle["watch"]) is None else ", watched for death"
                yield f"  handle {index} -> node {target} in {owner}{watched}"

    stacks = driver.stacks()
    yield "Calls in flight:" if driver.transactions else "No call is in flight."
    for key, call in driver.transactions.items():
        caller = optional_serial(call["caller"])
        source = "one-way" if int(call["message"]["flags"]) & ONE_WAY else "a dead thread"
        if caller is not None:
            thread = driver.threads[caller]
            source = f"{name(serial(thread['process']))} thread {int(thread['tid'])}"
        stage = variant(call["stage"])[0]
        if stage in ("Sent", "Served"):
            server = next((tid for tid, stack in stacks.items() if Level(True, key) in stack), None)
            place = "queued" if server is None else f"thread {server}"
            reader = f"{name(serial(call['reader']))} {place}"
            yield f"  call {key}: {source} -> {reader}, code {driver.code(key)}"
        else:
            yield f"  call {key}: {source} has yet to read how it ended ({stage.lower()})"
