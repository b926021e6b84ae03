"""From a name in Android's source to our code. The build writes the index: see `names` in the tool.

This needs nothing of gdb, so that it is tested without it.
"""

from __future__ import annotations

import difflib
import json
import re
from dataclasses import dataclass
from pathlib import Path

# As write-ups shorten them.
CLASSES = {
    "AMS": "ActivityManagerService",
    "PMS": "PackageManagerService",
    "PKMS": "PackageManagerService",
    "WMS": "WindowManagerService",
}
# Methods have moved within each of these from one version to the next.
FAMILIES = (
    r"Activity(Task)?(ManagerService|Stack|StackSupervisor|Supervisor|Starter|Record)|Task\w*",
    r"Zygote\w*|RuntimeInit|Process",
    r"LauncherModel|LoaderTask",
    r"ViewRoot(Impl)?",
)


@dataclass(frozen=True)
class Entry:
    """One of Android's names, and what it leads to."""

    name: str
    # "function", "proxy" or "stub" for what is generated from the AIDL, or "none".
    counterpart: str
    file: str
    item: str
    line: int
    step: int | None
    note: str

    def __str__(self) -> str:
        place = f"{self.item}, at {self.file}:{self.line}"
        if self.counterpart == "none":
            return f"Morula has no {self.name}. {self.note} The nearest is {place}."
        what = "" if self.counterpart == "function" else f"the generated {self.counterpart} of "
        step = f" It is in step {self.step} of the tour." if self.step else ""
        return f"{self.name} is {what}{place}.{step} {self.note}".rstrip()


class Index:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries

    @staticmethod
    def read(path: Path) -> Index:
        fields = ("counterpart", "file", "item", "line", "step", "note")
        records = json.loads(path.read_text(encoding="utf-8"))["entries"]
        return Index(
            [
                Entry(name, *(record[field] for field in fields))
                for record in records
                for name in record["names"]
            ]
        )

    def look_up(self, text: str) -> list[Entry]:
        """A method, with or without its class, or all the methods of a class."""
        name = plain(text)
        found = [it for it in self.entries if f".{name}." in f".{it.name}."]
        owner, _, method = name.rpartition(".")
        families = [family for family in FAMILIES if re.fullmatch(family, owner)]
        if found or not families:
            return found
        moved = re.compile(rf"({families[0]})\.{re.escape(method)}")
        return [it for it in self.entries if moved.fullmatch(it.name)]

    def method_of_androids(self, text: str) -> str | None:
        """Without its class, if that is one of Android's. The index may lack the method."""
        owner, _, method = plain(text).rpartition(".")
        is_androids = any(it.name.startswith(f"{owner}.") for it in self.entries)
        return method if is_androids else None

    def near(self, text: str) -> list[str]:
        """The names that may have been meant."""
        owner, _, method = plain(text).lower().rpartition(".")
        spellings: dict[str, str] = {}
        for entry in self.entries:
            whole = entry.name.lower()
            for spelling in [whole] if owner else whole.split("."):
                spellings.setdefault(spelling, entry.name)
        wanted = f"{owner}.{method}" if owner else method
        begun = [it for it in spellings if len(method) > 5 and it.startswith(wanted)]
        close = difflib.get_close_matches(wanted, spellings, n=4, cutoff=0.8)
        return list(dict.fromkeys(spellings[it] for it in close + begun))[:4]


def plain(text: str) -> str:
    """Without the package and the brackets, and with dots where C++ and Javadoc have others."""
    name = re.sub(r"::|[#$]", ".", text.split("(")[0].strip())
    name = re.sub(r"^(com\.)?android\.([a-z\d]+\.)*", "", name)
    first, dot, rest = name.partition(".")
    return CLASSES.get(first, first) + dot + rest


def rust_spelling(name: str) -> str:
    """How we would spell a method. Its ending tells Android's readers which lock is held."""
    name = re.sub(r"(Locked|LI|LIF|LPr|LPw)$", "", name)
    return re.sub(r"(?<=[^_])(?=[A-Z][a-z])|(?<=[a-z\d])(?=[A-Z])", "_", name).lower()
