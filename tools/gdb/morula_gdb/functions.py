"""Breakpoints on functions, by their plain names or by Android's.

gdb knows a Rust function only by its whole path, which for a method has a number in it, such as
`launcher::{impl#0}::on_create`.
"""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

import gdb

from .android_names import Entry, Index, rust_spelling

# What the AIDL compiler writes.
GENERATED = "/out/aidl.rs"
# The files that are not an app's.
SYSTEM = re.compile(r"^kernel/|userspace/(libs|system|java)/")


def image_folder() -> Path:
    """Above these scripts in a built image, or else in the checkout's `target`."""
    above = Path(__file__).resolve().parents
    return above[2] if (above[2] / "symbols").is_dir() else above[3] / "target" / "image"


@cache
def index() -> Index:
    return Index.read(image_folder() / "gdb" / "names.json")


@cache
def listing(name: str, _symbol_files: int) -> str:
    """This takes gdb seconds, so it is asked again only when more symbols have come."""
    return gdb.execute(f"info functions -q -n ::{name}$", to_string=True) or ""


def find(name: str, file: str = "") -> dict[str, str]:
    """Our functions whose paths end with `name`, each with its file, which ends with `file`."""
    paths, current = {}, ""
    for line in listing(name, len(gdb.objfiles())).splitlines():
        if heading := re.fullmatch(r"File (.*):", line):
            current = heading[1]
        elif function := re.match(rf"\d+:\s.*?fn (.*?::{name})\(", line):
            is_ours = not current.startswith("/rustc/") and "/library/" not in current
            if is_ours and current.endswith(file):
                paths[function[1]] = current
    return paths


def preferred(paths: dict[str, str]) -> list[str]:
    """Leaves out what only passes a call on, if the function that it is passed to is there."""
    written = {path: file for path, file in paths.items() if not file.endswith(GENERATED)}
    if any(not SYSTEM.search(file) for file in written.values()):
        return [path for path, file in written.items() if "/libs/sdk/" not in file]
    return list(written or paths)


def locations(entry: Entry) -> list[str]:
    """Where to break for one of Android's names, as far as the symbols that are loaded have it."""
    if entry.counterpart == "function":
        place = f"{entry.file}:{entry.line}"
        return [place] if begins_function(place, entry.line) else []
    if entry.counterpart == "none":
        return []
    module = f"interfaces::{rust_spelling(Path(entry.file).stem)}"
    name = "on_transact" if entry.counterpart == "stub" else rust_spelling(entry.item)
    # To try each `impl` of that module is much quicker than to search all symbols.
    paths = (f"{module}::{{impl#{number}}}::{name}" for number in range(8))
    return [it for it in paths if gdb.lookup_global_symbol(it) or gdb.lookup_static_symbol(it)]


def function_at(address: int) -> gdb.Block | None:
    """The function that this code is in, whatever has been inlined there."""
    block, outermost = gdb.block_for_pc(address), None
    while block is not None:
        outermost = block if block.function is not None else outermost
        block = block.superblock
    return outermost


def begins_function(place: str, line: int) -> bool:
    """If the function is in no program so far, gdb would take the next one of its file."""
    try:
        lines = gdb.decode_line(place)[1] or ()
    except gdb.error:
        return False
    functions = (function_at(found.pc) for found in lines if found.pc)
    return any(it and it.function and it.function.line == line for it in functions)


def overshot(point: gdb.Breakpoint, place: str) -> list[str]:
    """In looking for the end of an optimised prologue, gdb may run on into the next function.

    This turns each such location off, and gives the address that was meant.
    """

    def is_meant(block: gdb.Block | None) -> bool:
        symbol = block.function if block else None
        return symbol is not None and (symbol.name == place or place.endswith(f":{symbol.line}"))

    meant = []
    # Before version 13, gdb does not tell the locations.
    for location in getattr(point, "locations", ()):
        before = function_at(location.address - 4)
        if before and is_meant(before) and not is_meant(function_at(location.address)):
            location.enabled = False
            meant.append(f"*{before.start:#x}")
    return meant


def androids(name: str) -> list[Entry]:
    """What the index has for a name, unless it is also that of a function of ours, as `main` is."""
    entries = index().look_up(name)
    return [] if entries and name.islower() and name.isidentifier() and find(name) else entries


class Wanted:
    """Breaks on a function now, and in each app whose symbols come later."""

    all: list[Wanted] = []

    def __init__(self, name: str, file: str = "", *, internal: bool = False) -> None:
        self.file, self.internal = file, internal
        self.entries = [] if file else androids(name)
        # A name that the index lacks may still be ours: we keep Android's, in Rust's spelling.
        spelled = name if "::" in name else rust_spelling(index().method_of_androids(name) or name)
        is_rust = all(part.isidentifier() for part in spelled.split("::"))
        self.name = spelled if is_rust and not self.entries else ""
        self.points: dict[str, gdb.Breakpoint] = {}
        Wanted.all.append(self)
        self.look()

    def look(self) -> None:
        if self.points and not self.valid_points():
            return
        places = [place for entry in self.entries for place in locations(entry)]
        places += preferred(find(self.name, self.file)) if self.name else []
        for place in list(places):
            if self.break_at(place).is_valid():
                places += overshot(self.points[place], place)
        for place in places:
            self.break_at(place)
        for place in self.points.keys() - places:
            if (point := self.points.pop(place)).is_valid():
                point.delete()

    def break_at(self, place: str) -> gdb.Breakpoint:
        if place in self.points:
            return self.points[place]
        if "::" in place:
            self.points[place] = gdb.Breakpoint(function=place, internal=self.internal)
        else:
            self.points[place] = gdb.Breakpoint(place, internal=self.internal)
        return self.points[place]

    def valid_points(self) -> list[gdb.Breakpoint]:
        """Without those that the user has deleted."""
        return [point for point in self.points.values() if point.is_valid()]

    def was_hit(self) -> bool:
        return any(point.hit_count for point in self.valid_points())

    def delete(self) -> None:
        Wanted.all.remove(self)
        for point in self.valid_points():
            point.delete()


def look_again() -> None:
    for wanted in Wanted.all:
        wanted.look()
