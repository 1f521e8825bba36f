"""Tables in text of any encoding, separator and decimal mark, read a block at a time."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from pathlib import Path
from typing import TextIO

import numpy as np

from tribocore.files.tables.data import Table
from tribocore.files.tables.kinds import text_encoding
from tribocore.files.tables.layout import HEAD_ROWS, Block, Layout, assemble, find_layout, to_block
from tribocore.files.tables.refusals import no_numbers
from tribocore.files.tables.rows import Columns, Row

_BLOCK = 1 << 20  # characters
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", None: "spaces"}
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,'\u2019 ][0-9]{3})+(?:\.[0-9]*)?")
_BROKEN_CELL = re.compile(r'(?<![^,;\t\n])"[^"\n]{1,200}\n[^"]{1,200}"(?![^,;\t\n])(?:[^"\n]|"[^"]{0,200}")*')
_SWAP_MARKS = str.maketrans(",.", ".,")
_LINE_ENDS = {"\r\r\n": "\n", "\r\n": "\n", "\r": "\n"}
_TIDY = {
    "\uff0d": "-",
    "\uff0e": ".",
    "\u2212": "-",
    "\xa0": " ",
    "\u202f": " ",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
    "\0": "",
}


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None: any run of white space
    decimal: str
    ends: tuple[int, ...] = ()  # where the cells end, if spaces line them up on the right

    def split(self, line: str) -> list[str]:
        if self.separator is None:
            placed = {cell.end(): cell[0] for cell in re.finditer(r"\S+", line)} if self.ends else {}
            if placed and placed.keys() < set(self.ends):  # only their places tell which cells are empty
                return [placed.get(end, "") for end in self.ends]
            # A unit in brackets belongs to the name before it.
            cells = re.findall(r'"[^"]*"|\S+(?: [\[(][^\])]{0,20}[\])](?!\S))?', line.lstrip("#% "))
            return [line] if line.lstrip().startswith(("#", "%")) and _has_number(cells) else cells
        if '"' in line and len(line) < csv.field_size_limit():
            return next(csv.reader([line], delimiter=self.separator, skipinitialspace=self.separator != " "))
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
    with path.open(encoding=text_encoding(path), errors="replace", newline="") as file:
        return parse_text(path, file)


def parse_text(path: Path, file: TextIO) -> Table:
    blocks = _blocks(file)
    first = next(blocks, "")
    lines = [(number, line) for number, line in enumerate(first.split("\n"), 1) if line.strip(' \t,;|"')]
    if not lines:
        raise no_numbers(path)
    dialect = _aligned(_sniff([line for _, line in lines]), [line for _, line in lines[:HEAD_ROWS]])
    layout = find_layout(path, [(number, dialect.row(line)) for number, line in lines[:HEAD_ROWS]])
    start = lines[layout.start][0]
    data = chain([first.split("\n", start - 1)[-1]], blocks)
    form = (
        f"separated by {_SEPARATORS.get(dialect.separator, 'spaces')}" if len(layout.headings) > 1 else "in one column"
    )
    comma = ", with decimal commas" if dialect.decimal == "," else ""
    note = f"The numbers start on line {start}, {form}{comma}."
    return assemble(path, layout, _parse(data, start, dialect, layout), [note])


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


def _aligned(dialect: Dialect, lines: list[str]) -> Dialect:
    """Between spaces an empty cell leaves no trace, unless the file keeps its columns in place."""
    if dialect.separator is not None:
        return dialect
    numbers = [line for line in lines if not re.search(r"[^-+.,\deEdD\s]", line)]
    if len({line.count(" ") for line in numbers[1:]}) == 1 < len({len(line.split()) for line in numbers[1:]}):
        return replace(dialect, separator=" ")  # one space a cell, empty or not
    places = Counter(tuple(cell.end() for cell in re.finditer(r"\S+", line)) for line in numbers)
    widest = max((ends for ends, count in places.items() if count > 2), key=len, default=())
    fitting = sum(count for ends, count in places.items() if set(ends) <= set(widest))
    return replace(dialect, ends=widest) if fitting > 0.98 * len(numbers) else dialect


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
    used = layout.used
    for text in blocks:
        block = _parse_regular(text, line, dialect, used, len(layout.headings))
        if block is None:
            block = to_block(enumerate(map(dialect.row, text.split("\n")), line), layout)
            # Once a short column has ended, the faster parser can take the rest.
            used = tuple(sorted({*layout.flags, *np.flatnonzero(np.isfinite(block[0]).any(axis=0)).tolist()})) or used
        yield block
        line += text.count("\n")


def _parse_regular(text: str, line: int, dialect: Dialect, used: Columns, width: int) -> Block | None:
    """NumPy's parser, for a block whose every row has a number in each used column."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about an empty block
            numbers = np.loadtxt(
                io.StringIO(text.translate(_SWAP_MARKS) if dialect.decimal == "," else text),
                delimiter=dialect.separator,
                usecols=used,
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
    values = np.full((len(numbers), width), np.nan)
    values[:, list(used)] = numbers
    return values, lines + line
