"""Where the numbers start in rows of cells, and which rows around them are titles, headings or footers."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.table import Table, check_size, no_numbers

Row = Sequence[float | str]  # a cell is a number, or its text
Block = tuple[NDArray[np.float64], NDArray[np.int32]]  # values, and the line of each row

_MISSING = re.compile(r"|[-+]?(nan|inf)|#?n/?a|null|none|[-*?]+|#\w+[!?]|#div/0!", re.IGNORECASE)
_UNIT = r"[\[(][^\])]*[\])]|-+|°\w{0,3}|deg\w*|grad|rad|cad?|m?s|[mµμun]?m|microns?|bar[ag]?|[km]?pa|psi[ag]?"
_COMMENT = ("#", "%", "//", "!")
_SHORTEST_RUN = 8  # fewer rows of numbers above a line of text belong to the header


@dataclass(frozen=True)
class Layout:
    start: int  # index of the first row of data
    numeric: tuple[int, ...]  # the columns that usually hold a number
    headings: list[str]
    preamble: list[str]


def find_layout(path: Path, rows: Sequence[Row]) -> Layout:
    """`rows` are the first rows of a file that are not blank."""
    patterns = [tuple(i for i, cell in enumerate(row) if isinstance(cell, float)) for row in rows]
    usual = Counter(pattern for pattern in reversed(patterns) if pattern).most_common(1)
    if not usual:
        raise no_numbers(path)
    numeric = usual[0][0]
    runs = [list(run) for is_data, run in groupby(range(len(rows)), lambda i: _is_data(rows[i], numeric)) if is_data]
    enough = min(_SHORTEST_RUN, max(map(len, runs)))
    run = next(run for run in runs if len(run) >= enough)
    # A row of dashes under the headings, or a lone count above two columns, is not yet data.
    start = next((i for i in run if patterns[i] and len(rows[i]) > numeric[-1]), run[0])
    if len(numeric) == 1:
        _refuse_unread_column(path, rows[run[len(run) // 2]])
    width = max(pattern[-1] for pattern in [*patterns[start:], numeric] if pattern) + 1
    preamble = [" ".join(filter(None, map(_text, row))) for row in rows[:start]]
    return Layout(start, numeric, _headings(rows[:start], numeric, width, len(rows[start])), preamble)


def to_block(rows: Iterable[tuple[int, Row]], layout: Layout) -> Block:
    """Numbered rows as an array, without comments and repeated headings."""
    width = len(layout.headings)
    values, lines = [], []
    for line, row in rows:
        numbers = [cell if isinstance(cell, float) else math.nan for cell in row[:width]]
        if all(map(math.isnan, numbers)) and not _is_gap(row, layout):
            continue
        values.append(numbers + [math.nan] * (width - len(numbers)))
        lines.append(line)
    return np.array(values, float).reshape(-1, width), np.array(lines, np.int32)


def assemble(path: Path, layout: Layout, blocks: Iterable[Block], notes: list[str]) -> Table:
    kept, size = [], 0
    for block in blocks:
        kept.append(block)
        size += block[0].size
        check_size(path, size, "would fill, at a byte a cell,")
    values, lines = (np.concatenate(part) for part in zip(*kept, strict=True))
    whole = np.isfinite(values)[:, list(layout.numeric)].all(axis=1)
    if not whole.any():
        raise no_numbers(path)
    end = len(whole) - int(whole[::-1].argmax())
    # A long ragged end is a gap in the data, which the caller must hear of; a short one is a footer.
    if end < len(whole) and np.isfinite(values[end:, layout.numeric[0]]).sum() <= 2:
        notes = [*notes, f"The rows from line {lines[end]} on are not data, and are left out."]
        values, lines = values[:end], lines[:end]
    return Table(path, values, layout.headings, lines, layout.preamble, notes)


def _refuse_unread_column(path: Path, row: Row) -> None:
    """One column of a pair would otherwise pass for a signal without an axis."""
    for index, cell in enumerate(row):
        if isinstance(cell, str) and re.match(r"\W{0,2}\d", cell):
            raise TribocoreError(
                f"{path}: column {index + 1} holds text such as {cell[:40]!r}. Write plain numbers, with one "
                "kind of decimal mark, and units in the heading."
            )


def _is_data(row: Row, numeric: tuple[int, ...]) -> bool:
    first = row[numeric[0]] if numeric[0] < len(row) else ""
    if isinstance(first, float):
        return len(row) > numeric[-1] or len(row) > 1
    others = [row[i] for i in numeric[1:] if i < len(row)]
    if others and all(isinstance(cell, float) for cell in others):
        # A damaged first cell, unless the numbers head the columns, as in ",1,2,3".
        is_heading = not first and others == list(range(int(bool(others[0])), int(bool(others[0])) + len(others)))
        return not is_heading and bool(_MISSING.fullmatch(first) or re.match(r"[^\w#%]{0,2}\d", first))
    return all(isinstance(cell, str) and _MISSING.fullmatch(cell) for cell in row)


def _is_gap(row: Row, layout: Layout) -> bool:
    """Whether a row without a number stands for a lost sample."""
    texts = [_text(cell) for cell in row]
    if not any(texts):
        return False
    if all(_MISSING.fullmatch(text) for text in texts):
        return True
    words = " ".join(filter(None, texts))
    return len(layout.numeric) == 1 and not words.startswith(_COMMENT) and words not in layout.preamble


def _headings(above: Sequence[Row], numeric: tuple[int, ...], width: int, cells: int) -> list[str]:
    """Names and units from the last rows above the data that have a cell for each column."""
    chosen: list[list[str]] = []
    for row in reversed(above[-4:]):
        texts = [_text(cell) for cell in row]
        if texts and texts[0].startswith(_COMMENT):
            texts[0] = texts[0].lstrip("#%/! ")
        if sum(map(bool, texts)) > cells:  # split at spaces: "x mm z um" has two headings, and a title none
            texts = re.findall(rf"\S+(?: (?:in )?(?:{_UNIT})(?!\S))?", " ".join(texts)[:2000], re.IGNORECASE)
        filled = sum(map(bool, texts))
        is_setting = bool(texts) and texts[0].endswith((":", "="))
        fits = len(texts) > numeric[-1] and (filled > 1 or not texts[0] or len(numeric) == 1)
        if fits and filled <= max(cells, width) and not is_setting:
            chosen.insert(0, texts + [""] * width)
            if len(chosen) == 2 or not _are_units(texts):
                break
        elif chosen:
            break
    return [" ".join(filter(None, (texts[i] for texts in chosen))) for i in range(width)]


def _are_units(texts: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(f"|{_UNIT}", text, re.IGNORECASE)) for text in texts) >= min(len(texts), 4)


def _text(cell: float | str) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell
