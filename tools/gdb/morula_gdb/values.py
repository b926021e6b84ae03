"""Looks through Rust's wrappers, to the values that they hold."""

from __future__ import annotations

from collections.abc import Iterator

import gdb


def static(name: str) -> gdb.Value:
    """A static of the kernel, by its full path."""
    symbol = gdb.lookup_static_symbol(name) or gdb.lookup_global_symbol(name)
    if symbol is None:
        raise gdb.GdbError(f"The kernel's symbols have no {name}: are they from this checkout?")
    return symbol.value()


def first_field(value: gdb.Value) -> gdb.Value:
    fields = value.type.fields()
    return next(value[field] for field in fields if field.type and field.type.sizeof > 0)


def bare(value: gdb.Value) -> gdb.Value:
    """What is inside atomics, cells, pointer types and other structs of one field."""
    while value.type.strip_typedefs().code == gdb.TYPE_CODE_STRUCT:
        value = first_field(value)
    return value


def number(value: gdb.Value) -> int:
    return int(bare(value))


def locked(lock: gdb.Value) -> gdb.Value:
    """The value of a `SpinLock`, whoever holds it."""
    return lock["value"]["value"]


def shared(arc: gdb.Value) -> gdb.Value:
    return bare(arc).dereference()["data"]


def variant(value: gdb.Value) -> tuple[str, gdb.Value]:
    """An enum's present variant: its name and its fields."""
    field = next(field for field in value.type.fields() if not field.artificial)
    return str(field.name), value[field]


def some(option: gdb.Value) -> gdb.Value | None:
    name, fields = variant(option)
    return fields["__0"] if name == "Some" else None


def items(vector: gdb.Value) -> Iterator[gdb.Value]:
    start = bare(vector["buf"]["inner"]["ptr"]).cast(vector.type.template_argument(0).pointer())
    return ((start + index).dereference() for index in range(int(vector["len"])))


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def word(address: int) -> int:
    return int.from_bytes(read(address, 8), "little")


def printable(raw: bytes) -> str:
    """A name that a program has chosen, up to its NUL, and safe for a terminal."""
    text = raw.split(b"\0")[0].decode(errors="replace")
    return "".join(character if character.isprintable() else "?" for character in text)


def string(reference: gdb.Value) -> str:
    """A `&str`."""
    size = int(reference["length"])
    return printable(read(int(reference["data_ptr"]), size)) if size else ""


def address_of(value: gdb.Value) -> int:
    assert value.address is not None
    return int(value.address)
