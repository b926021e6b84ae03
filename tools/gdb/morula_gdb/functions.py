"""Breakpoints on functions by their plain names.

gdb knows a Rust function only by its whole path, which for a method has a number in it, such as
`launcher::{impl#0}::on_create`.
"""

from __future__ import annotations

import re

import gdb


def find(name: str, file: str = "") -> list[str]:
    """The paths of our functions that end with `name`, in files whose paths end with `file`."""
    listing = gdb.execute(f"info functions -q -n ::{name}$", to_string=True) or ""
    paths, current = set(), ""
    for line in listing.splitlines():
        if heading := re.fullmatch(r"File (.*):", line):
            current = heading[1]
        elif function := re.match(rf"\d+:\s.*?fn (.*?::{name})\(", line):
            is_ours = not current.startswith("/rustc/") and "/library/" not in current
            if is_ours and current.endswith(file):
                paths.add(function[1])
    return sorted(paths)


class Wanted:
    """Breaks on a function now, and in each app whose symbols come later."""

    all: list[Wanted] = []

    def __init__(self, name: str, file: str = "", *, internal: bool = False) -> None:
        self.name, self.file, self.internal = name, file, internal
        self.points: dict[str, gdb.Breakpoint] = {}
        Wanted.all.append(self)
        self.look()

    def look(self) -> None:
        for path in find(self.name, self.file):
            if path not in self.points:
                self.points[path] = gdb.Breakpoint(function=path, internal=self.internal)

    def was_hit(self) -> bool:
        return any(point.hit_count for point in self.points.values())

    def delete(self) -> None:
        Wanted.all.remove(self)
        for point in self.points.values():
            point.delete()


def look_again() -> None:
    for wanted in Wanted.all:
        wanted.look()
