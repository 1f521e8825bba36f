"""Tables in text of any encoding, separator and decimal mark, read a block at a time."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path
from typing import TextIO

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.table import Table, no_numbers
from tribocore.files.table_layout import Block, Layout, Row, assemble, find_layout, to_block

_BLOCK = 1 << 20  # characters
_HEAD_ROWS = 2000
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", None: "spaces"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,'\u2019 ][0-9]{3})+(?:\.[0-9]*)?")
_BROKEN_CELL = re.compile(r'(?<![^,;\t\n])"[^"\n]{1,200}\n[^"]{1,200}"(?![^,;\t\n])(?:[^"\n]|"[^"]{0,200}")*')
_SWAP_MARKS = str.maketrans(",.", ".,")
_LINE_ENDS = {"\r\r\n": "\n", "\r\n": "\n", "\r": "\n"}
_TIDY = {"\u2212": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": "", "\x1a": "", "\0": ""}


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None: any run of white space
    decimal: str

    def split(self, line: str) -> list[str]:
        if self.separator is None:
            # A unit in brackets belongs to the name before it.
            cells = re.findall(r'"[^"]*"|\S+(?: [\[(][^\])]{0,20}[\])](?!\S))?', line.lstrip("#% "))
            return [line] if line.lstrip().startswith(("#", "%")) and _has_number(cells) else cells
        if '"' in line and len(line) < csv.field_size_limit():
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return line.split(self.separator)

    def row(self, line: str) -> Row:
        return [to_cell(text, self.decimal) for text in self.split(line)]


def tidied(text: str) -> str:
    for odd, plain in (_LINE_ENDS | _TIDY).items():
        text = text.replace(odd, plain)
    return text


def to_cell(text: str, decimal: str) -> float | str:
    text = text.strip().strip("\"'").strip()
    number = text.translate(_SWAP_MARKS) if decimal == "," else text
    if _NUMBER.fullmatch(number):
        return float(number.lower().replace("d", "e"))
    return float(re.sub(r"[^-0-9.]", "", number)) if _GROUPED.fullmatch(number) else text


def read_text(path: Path) -> Table:
    with path.open(encoding=_encoding(path), errors="replace", newline="") as file:
        blocks = _blocks(file)
        first = next(blocks, "")
        lines = [(number, line) for number, line in enumerate(first.split("\n"), 1) if line.strip(' \t,;|"')]
        if not lines:
            raise no_numbers(path)
        dialect = _sniff([line for _, line in lines])
        layout = find_layout(path, [dialect.row(line) for _, line in lines[:_HEAD_ROWS]])
        start = lines[layout.start][0]
        data = chain([first.split("\n", start - 1)[-1]], blocks)
        form = f"separated by {_SEPARATORS[dialect.separator]}" if len(layout.headings) > 1 else "in one column"
        comma = ", with decimal commas" if dialect.decimal == "," else ""
        note = f"The numbers start on line {start}, {form}{comma}."
        return assemble(path, layout, _parse(data, start, dialect, layout), [note])


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(1 << 16)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0"))) > len(head) / 50:
        raise TribocoreError(f"{path} is a binary file of an unknown kind. Export it as text, .xlsx or .mat.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # A lone degree or micro sign is too little for a guess, and nearly always Western.
        if re.search(rb"[\x80-\xff]{3}", head):
            from charset_normalizer import from_bytes

            words = b"\n".join(line for line in head.splitlines() if not line.isascii())
            guess = from_bytes(words, cp_isolation=["cp1252", "cp1251", "cp932", "gb18030", "cp949"]).best()
            if guess:
                return guess.encoding
        return "cp1252"
    return "utf-8"


def _blocks(file: TextIO) -> Iterator[str]:
    while text := file.read(_BLOCK) + file.readline():
        text = tidied(text)
        yield _BROKEN_CELL.sub(_mend_cell, text) if '"' in text else text


def _mend_cell(match: re.Match[str]) -> str:
    """Move a quoted cell's line breaks to the end of its row, so that later lines keep their numbers."""
    return match[0].replace("\n", " ") + "\n" * match[0].count("\n")


def _sniff(lines: list[str]) -> Dialect:
    """The dialect under which most of the text is numbers."""
    sample = [line[:2000] for line in lines[len(lines) // 8 :: len(lines) // 300 + 1]]

    def score(dialect: Dialect) -> float:
        cells = [text for line in sample for text in dialect.split(line)]
        return sum(sum(map(str.isdigit, text)) for text in cells if isinstance(to_cell(text, dialect.decimal), float))

    used = [mark for mark in _SEPARATORS if mark is None or 2 * sum(mark in line for line in sample) > len(sample)]
    scores = {dialect: score(dialect) for dialect in (Dialect(s, d) for s in used for d in ".,")}
    best = [dialect for dialect, value in scores.items() if value >= 0.98 * max(scores.values())]
    if best[0].separator == "," and Dialect(None, ",") in best and not _commas_separate(sample):
        best = [dialect for dialect in best if dialect.separator is None]
    best = [dialect for dialect in best if dialect.separator == best[0].separator]
    if len(best) == 1 or scores[best[0]] != scores[best[1]]:
        return max(best, key=scores.__getitem__)
    columns = list(zip(*(row for row in map(best[0].split, sample) if _has_number(row)), strict=False))
    comma = any(_mark_role(c, ",") == "decimal" or _mark_role(c, ".") == "grouping" for c in columns)
    return best[1] if comma else best[0]


def _commas_separate(sample: list[str]) -> bool:
    """Whether lines such as "12,345" are two whole numbers: then the first counts up, as an axis does."""
    firsts = [to_cell(line.split(",")[0], ".") for line in sample]
    steps = [b - a for a, b in pairwise(firsts) if isinstance(a, float) and isinstance(b, float)]
    if any(re.search(r",0[0-9]|,[0-9]+\s+[-0-9]", line) for line in sample):
        return False
    return any(re.search(r",\s*$|,\s", line) for line in sample) or sum(s > 0 for s in steps) > 0.8 * len(steps)


def _mark_role(column: tuple[str, ...], mark: str) -> str:
    """What the mark in "6,500" is. Among plain whole numbers below 1000, it groups thousands."""
    cells = [text.strip(' "-+') for text in column]
    marked = [text for text in cells if mark in text and text[:1].isdigit()]
    if not marked:
        return "absent"
    grouped = all(re.fullmatch(rf"[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}", text) for text in marked)
    plain = sum(len(text) == 3 and text.isdigit() for text in cells)
    return "grouping" if grouped and plain > 2 else "decimal"


def _has_number(cells: list[str]) -> bool:
    return any(isinstance(to_cell(text, decimal), float) for text in cells for decimal in ".,")


def _parse(blocks: Iterator[str], line: int, dialect: Dialect, layout: Layout) -> Iterator[Block]:
    for text in blocks:
        yield _parse_regular(text, line, dialect, layout) or to_block(
            enumerate(map(dialect.row, text.split("\n")), line), layout
        )
        line += text.count("\n")


def _parse_regular(text: str, line: int, dialect: Dialect, layout: Layout) -> Block | None:
    """NumPy's parser, for a block whose every row has all its numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about an empty block
            numbers = np.loadtxt(
                io.StringIO(text.translate(_SWAP_MARKS) if dialect.decimal == "," else text),
                delimiter=dialect.separator,
                usecols=layout.numeric,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
    except ValueError:
        return None
    lines = np.arange(text.count("\n") + (not text.endswith("\n")), dtype=np.int32)
    if len(lines) != len(numbers):
        lines = np.flatnonzero([bool(row.strip()) for row in text.split("\n")]).astype(np.int32)
    if len(lines) != len(numbers):
        return None
    values = np.full((len(numbers), len(layout.headings)), np.nan)
    values[:, list(layout.numeric)] = numbers
    return values, lines + line
