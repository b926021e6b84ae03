"""Finds a static in one ELF file's symbol table.

Two programs that link one crate have statics of one name. gdb takes them for a program and its
shared library, and gives the first one's address for both.
"""

from __future__ import annotations

import mmap
import struct

# From the ELF-64 specification, with the fields that are not needed left out.
HEADER = struct.Struct("<40xQ12xH")
SECTION = struct.Struct("<4xI16xQQI20x")
SYMBOL = struct.Struct("<IB3xQQ")
SHT_SYMTAB, STT_OBJECT = 2, 1


def find_static(path: str, name: str) -> range | None:
    """The addresses of the one whose mangled name has `name` in it."""
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as elf:
        start, count = HEADER.unpack_from(elf)
        sections = list(SECTION.iter_unpack(elf[start : start + count * SECTION.size]))
        for kind, offset, size, link in sections:
            if kind != SHT_SYMTAB:
                continue
            names = sections[link][1]
            for at, info, address, length in SYMBOL.iter_unpack(elf[offset : offset + size]):
                is_static, first = info & 0xF == STT_OBJECT, names + at
                if is_static and name.encode() in elf[first : elf.find(b"\0", first)]:
                    return range(address, address + length)
    return None
