"""Names and lines from a DEX file, by Android's "Dalvik executable format".

The file lies in the guest, and reading is slow, so only the bytes that are needed are asked for.
Nothing here needs gdb.
"""

from __future__ import annotations

from collections.abc import Callable

# Gives exactly that many bytes from an address, or raises `Unreadable`.
Read = Callable[[int, int], bytes]

# Where the header has the offsets of two tables.
STRING_IDS = 60
METHOD_IDS = 92
NO_INDEX = 0xFFFF_FFFF
LONGEST_STRING = 1024

# In a `code_item`.
DEBUG_INFO = 8
INSTRUCTIONS = 16

# The program that gives a method's lines: `debug_info_item`.
END_SEQUENCE, ADVANCE_PC, ADVANCE_LINE = 0, 1, 2
# How many operands follow each instruction that tells of locals and the like.
SKIPPED = {3: 3, 4: 4, 5: 1, 6: 1, 7: 0, 8: 0, 9: 1}
FIRST_SPECIAL, LINE_BASE, LINE_RANGE = 10, -4, 15


class Unreadable(Exception):
    """That page is not in memory."""


def number(read: Read, address: int, size: int = 8) -> int:
    return int.from_bytes(read(address, size), "little")


def decode(mutf8: bytes) -> str:
    """Modified UTF-8 encodes each half of a surrogate pair by itself, and NUL in two bytes."""
    try:
        halves = mutf8.replace(b"\xc0\x80", b"\0").decode(errors="surrogatepass")
    except UnicodeDecodeError:
        halves = mutf8.decode(errors="replace")
    text = halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    # A program chooses its names, and they go to a terminal.
    return "".join(character if character.isprintable() else "?" for character in text)


def encode(text: str) -> bytes:
    units = text.encode("utf-16-le", "surrogatepass")
    halves = (chr(units[at] | units[at + 1] << 8) for at in range(0, len(units), 2))
    return "".join(halves).encode(errors="surrogatepass").replace(b"\0", b"\xc0\x80")


def class_name(descriptor: str) -> str:
    """`org.example.Main` for `Lorg/example/Main;`."""
    return descriptor.removeprefix("L").removesuffix(";").replace("/", ".")


class Cursor:
    """Reads on from an address."""

    def __init__(self, read: Read, address: int) -> None:
        self.read, self.address = read, address

    def byte(self) -> int:
        self.address += 1
        return self.read(self.address - 1, 1)[0]

    def leb128(self, *, signed: bool = False) -> int:
        value = 0
        for shift in range(0, 35, 7):
            byte = self.byte()
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value - (0x80 << shift) if signed and byte & 0x40 else value
        return value

    def skip(self, count: int) -> None:
        for _ in range(count):
            self.leb128()


class Dex:
    """The file that starts at `base`."""

    def __init__(self, read: Read, base: int) -> None:
        self.read, self.base = read, base

    def word(self, offset: int) -> int:
        return number(self.read, self.base + offset, 4)

    def string(self, index: int) -> str:
        cursor = Cursor(self.read, self.base + self.word(self.word(STRING_IDS) + 4 * index))
        # The length counts UTF-16 units, so it is the NUL that ends the bytes.
        cursor.skip(1)
        text = bytearray()
        while len(text) < LONGEST_STRING and (byte := cursor.byte()):
            text.append(byte)
        return decode(bytes(text))

    def method_name(self, index: int) -> str:
        """A `method_id_item` has a class and a prototype of 16 bits each, and then the name."""
        return self.string(self.word(self.word(METHOD_IDS) + 8 * index + 4))

    def source_file(self, class_def: int) -> str | None:
        """Of the `class_def_item` at an offset."""
        index = self.word(class_def + 16)
        return None if index == NO_INDEX else self.string(index)

    def line_at(self, code: int, instruction: int) -> int | None:
        """The line of an instruction of a `code_item`. Both are given by their offsets."""
        if not (debug_info := self.word(code + DEBUG_INFO)):
            return None
        wanted = (instruction - code - INSTRUCTIONS) // 2
        cursor = Cursor(self.read, self.base + debug_info)
        line, pc, found = cursor.leb128(), 0, None
        # The parameters' names.
        cursor.skip(cursor.leb128())
        while (opcode := cursor.byte()) != END_SEQUENCE:
            if opcode == ADVANCE_PC:
                pc += cursor.leb128()
            elif opcode == ADVANCE_LINE:
                line += cursor.leb128(signed=True)
            elif opcode in SKIPPED:
                cursor.skip(SKIPPED[opcode])
            else:
                # Any other advances both, and marks a position.
                units, lines = divmod(opcode - FIRST_SPECIAL, LINE_RANGE)
                pc, line = pc + units, line + LINE_BASE + lines
                if pc > wanted:
                    break
                found = line
        return found
