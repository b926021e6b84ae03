"""Reads DEX files that are put together by hand, by the format's specification."""

from __future__ import annotations

import struct
import unittest

from morula_gdb import dex
from morula_gdb.dex import Cursor, Dex, Read, Unreadable

BASE = 0x7000_0000
STRINGS, METHODS, CLASS_DEF, CODE, LINES, TEXT = 0x70, 0x90, 0xA0, 0xC0, 0x100, 0x200


def memory(contents: bytes) -> Read:
    def read(address: int, size: int) -> bytes:
        if not BASE <= address <= BASE + len(contents) - size:
            raise Unreadable
        return contents[address - BASE :][:size]

    return read


def sample(strings: list[bytes], lines: bytes | None = None, source_file: int = 0) -> Dex:
    """It has two methods, named by the last string and by the first."""
    file = bytearray(TEXT)
    struct.pack_into("<II", file, 56, len(strings), STRINGS)
    struct.pack_into("<II", file, 88, 2, METHODS)
    struct.pack_into("<HHIHHI", file, METHODS, 7, 7, len(strings) - 1, 7, 7, 0)
    struct.pack_into("<5I", file, CLASS_DEF, 7, 7, 7, 7, source_file)
    struct.pack_into("<4HII", file, CODE, 7, 7, 7, 7, 0 if lines is None else LINES, 1000)
    file[LINES : LINES + len(lines or b"")] = lines or b""
    for index, text in enumerate(strings):
        struct.pack_into("<I", file, STRINGS + 4 * index, len(file))
        # A length of two bytes, which need not be that of the text's bytes.
        file += b"\x81\x01" + text + b"\0"
    return Dex(memory(bytes(file)), BASE)


def position(units: int, lines: int) -> int:
    return 10 + 15 * units + lines + 4


def lines_at(program: list[int] | None, pcs: list[int]) -> list[int | None]:
    file = sample([b"a"], None if program is None else bytes(program))
    return [file.line_at(CODE, CODE + 16 + 2 * pc) for pc in pcs]


class Names(unittest.TestCase):
    def test_methods_and_source_files_have_their_names(self) -> None:
        file = sample([b"<init>", b"Main.java", b"run"], source_file=1)
        self.assertEqual([file.method_name(0), file.method_name(1)], ["run", "<init>"])
        self.assertEqual(file.source_file(CLASS_DEF), "Main.java")
        self.assertIsNone(sample([b"a"], source_file=0xFFFF_FFFF).source_file(CLASS_DEF))
        self.assertEqual(dex.class_name("LLib/LMain$Inner;"), "Lib.LMain$Inner")

    def test_text_is_modified_utf_8(self) -> None:
        encoded = b"gr\xc3\xb6\xc3\x9fe\xed\xa0\xb5\xed\xb1\xa5"
        self.assertEqual(sample([encoded]).string(0), "größe\U0001d465")
        self.assertEqual(dex.encode("größe\U0001d465"), encoded)

    def test_a_bad_name_cannot_harm_the_terminal(self) -> None:
        self.assertEqual(sample([b"a\x1b[2J\xc0\x80"]).string(0), "a?[2J?")
        self.assertEqual(sample([b"a\xff"]).string(0), "a\ufffd")
        self.assertEqual(sample([b"\xed\xa0\xb5"]).string(0), "\ufffd")
        self.assertEqual(len(sample([b"a" * 5000]).string(0)), dex.LONGEST_STRING)

    def test_what_is_not_in_memory_is_not_made_up(self) -> None:
        with self.assertRaises(Unreadable):
            sample([b"a"]).method_name(1 << 20)


class Lines(unittest.TestCase):
    def test_numbers_are_those_of_the_specification(self) -> None:
        examples = [
            (b"\x00", 0, 0),
            (b"\x01", 1, 1),
            (b"\x7f", -1, 127),
            (b"\x80\x7f", -128, 16256),
        ]
        for encoded, signed, unsigned in examples:
            self.assertEqual(Cursor(memory(encoded), BASE).leb128(signed=True), signed)
            self.assertEqual(Cursor(memory(encoded), BASE).leb128(), unsigned)

    def test_a_line_lasts_until_the_next_position(self) -> None:
        program = [20, 0, position(0, 0), position(3, 1), position(2, -4), 0]
        self.assertEqual(lines_at(program, [0, 2, 3, 4, 5, 900]), [20, 20, 21, 21, 17, 17])

    def test_long_steps_go_both_ways(self) -> None:
        forward, back = [1, 0xC8, 0x01, 2, 0xE8, 0x07], [2, 0x80, 0x7F]
        program = [1, 0, position(0, 0), *forward, position(0, 0), *back, position(1, 0), 0]
        self.assertEqual(lines_at(program, [199, 200, 201]), [1, 1001, 873])

    def test_parameters_and_locals_are_passed_over(self) -> None:
        others = [3, 0, 0, 0, 4, 0, 0, 0x80, 0x01, 0, 5, 0, 6, 0, 7, 8, 9, 0]
        self.assertEqual(lines_at([5, 2, 0, 0x80, 0x01, *others, position(0, 2), 0], [0]), [7])

    def test_code_may_have_no_line(self) -> None:
        self.assertEqual(lines_at(None, [0]), [None])
        self.assertEqual(lines_at([9, 0, position(2, 0), 0], [1, 2]), [None, 9])
