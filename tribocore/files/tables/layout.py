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
from tribocore.files.tables.data import LONGEST_FOOTER, WIDE, Floats, Table, is_even
from tribocore.files.tables.flags import flag_number, heads_flags
from tribocore.files.tables.headings import stated
from tribocore.files.tables.refusals import check_size, no_numbers
from tribocore.files.tables.rows import (
    COMMENT,
    MISSING,
    Columns,
    Row,
    cell_at,
    cell_text,
    heads_columns,
    is_damaged_data,
    is_data,
    number_columns,
    starts_earlier,
)

Block = tuple[Floats, NDArray[np.int32]]  # values, infinite for a cell of text, and the line of each row

HEAD_ROWS = 2000
_UNIT = (
    r"[\[(][^\])]*[\])]|-+|°\w{0,3}|deg\w*|grad|rad|cad?|m?s|[mµμun]?m|microns?|bar[ag]?|[km]?pa|psi[ag]?"
    r"|m?v|volts?|k?n|rpm|%"
)
_SETTING = re.compile(r"[:=] ?\S*\d|(?<![\w.])\d[\d.,]* ?[^\s\[\]()]*$")  # as in "Spacing: 1 um"
_SHORTEST_RUN = 8  # fewer rows of numbers above a line of text belong to the header


@dataclass(frozen=True)
class Layout:
    start: int  # index of the first row of data
    numeric: Columns  # those that usually hold a number
    used: Columns  # those that hold any number or flag in the first rows
    flags: Columns
    headings: list[str]
    preamble: list[str]
    above: list[list[str]]
    row_labels: list[str]
    left_out: list[int]


def find_layout(path: Path, numbered_rows: Sequence[tuple[int, Row]]) -> Layout:
    """From the first rows of a file that are not blank, each with its line."""
    rows = [row for _, row in numbered_rows]
    patterns = list(map(number_columns, rows))
    usual = Counter(pattern for pattern in reversed(patterns) if pattern).most_common(1)
    if not usual:
        raise no_numbers(path)
    numeric = usual[0][0]
    runs = [list(run) for data, run in groupby(range(len(rows)), lambda i: is_data(rows[i], numeric)) if data]
    enough = min(_SHORTEST_RUN, max(map(len, runs)))
    run = next(run for run in runs if len(run) >= enough)
    _refuse_unread_column(path, rows[run[len(run) // 2]], numeric)
    # A row of dashes under the headings, or a lone count above two columns, is not yet data.
    first = next((i for i in run if patterns[i] and len(rows[i]) > numeric[-1]), run[0])
    titles, start = _first_rows(rows, first, numeric)

    used = set(numeric).union(*patterns[start:])
    headings = _headings(rows[:titles], numeric, max(max(used) + 1, *map(len, rows[start : start + _SHORTEST_RUN])))
    flags = tuple(i for i, heading in enumerate(headings) if i not in numeric and heads_flags(heading))
    width = max([*used, *flags]) + 1
    headings = _with_numbers(headings[:width], rows[titles:start])
    texts = [[cell_text(cell) for cell in row] for row in rows[:start]]
    labels = [" ".join(filter(None, map(cell_text, row[: numeric[0]]))) for row in rows[start:] if width > WIDE]
    return Layout(
        start=start,
        numeric=numeric,
        used=tuple(sorted({*used, *flags})),
        flags=flags,
        headings=headings,
        preamble=[" ".join(filter(None, row)) for row in texts],
        above=[(row + [""] * width)[:width] for row in texts[-4:]],
        row_labels=labels,
        left_out=[numbered_rows[start - 1][0]] if start == titles > 0 and patterns[start - 1] else [],
    )


def to_block(rows: Iterable[tuple[int, Row]], layout: Layout) -> Block:
    """Numbered rows as an array, without comments and repeated headings."""
    width = len(layout.headings)
    values, lines = [], []
    for line, row in rows:
        if not any(isinstance(cell, float) for cell in row[:width]) and not _is_gap(row, layout):
            continue
        numbers = [
            cell if isinstance(cell, float) else math.nan if MISSING.fullmatch(cell) else math.inf
            for cell in row[:width]
        ]
        numbers += [math.nan] * (width - len(numbers))
        for i in layout.flags:
            if isinstance(word := cell_at(row, i), str):
                numbers[i] = flag_number(word)
        values.append(numbers)
        lines.append(line)
    return np.array(values, float).reshape(-1, width), np.array(lines, np.int32)


def assemble(path: Path, layout: Layout, blocks: Iterable[Block], notes: list[str]) -> Table:
    kept, size = [], 0
    for block in blocks:
        kept.append(block)
        size += block[0].size
        check_size(path, size, "would fill, at a byte a cell,")
    values, lines = (np.concatenate(part) for part in zip(*kept, strict=True))
    end, left_out = _end_of_data(path, values, layout.numeric), layout.left_out
    if end < len(values):
        notes = [*notes, f"The rows from line {lines[end]} on are not data, and are left out."]
        left_out = [*left_out, int(lines[end])]
    is_text = np.isinf(values[:end])
    return Table(
        path,
        values[:end],
        layout.headings,
        lines[:end],
        layout.preamble,
        notes,
        above=layout.above,
        row_labels=layout.row_labels,
        left_out=left_out,
        first_texts={int(i): int(lines[is_text[:, i].argmax()]) for i in np.flatnonzero(is_text.any(axis=0))},
    )


def _first_rows(rows: Sequence[Row], first: int, numeric: Columns) -> tuple[int, int]:
    """Where the text above the data ends, and where the data start. Numbers that head the columns lie between."""

    def around(index: int) -> tuple[Row, Sequence[Row], Row, Columns]:
        return rows[index], rows[index + 1 : index + 1 + _SHORTEST_RUN], rows[index - 1] if index else [], numeric

    # From the lowest, since an upper one would be judged against the one under it.
    for last in range(min(first + 2, len(rows) - 1), first - 1, -1):
        corners = [cell_at(row, numeric[0]) for row in rows[first:last]]
        if all(corner == "" for corner in corners) and heads_columns(*around(last)):
            return first, last + 1
    while first and is_damaged_data(*around(first - 1)):
        first -= 1
        while first and number_columns(rows[first - 1]) == numeric:
            first -= 1
    while first and starts_earlier(rows[first - 1], rows[first:][:_SHORTEST_RUN], numeric):
        first -= 1
    return first, first


def _end_of_data(path: Path, values: Floats, numeric: Columns) -> int:
    whole = np.asarray(np.isfinite(values)[:, list(numeric)].all(axis=1))
    if not whole.any():
        raise no_numbers(path)
    end = len(whole) - int(whole[::-1].argmax())
    # Columns that go on beside empty cells are longer than their neighbours; a footer has labels, or a lone number.
    counts = np.isfinite(values[end:]).sum(axis=1) * ~np.isinf(values[end:, list(numeric)]).any(axis=1)
    if np.count_nonzero(counts) > LONGEST_FOOTER or counts[:1].sum() > 1:
        end += int(np.flatnonzero(counts)[-1]) + 1
    elif len(counts) <= LONGEST_FOOTER and np.all(counts == 1) and not is_even(values[max(end - 3, 0) :, numeric[0]]):
        return end
    # A long end with text in it is a gap in the data, which the caller must hear of.
    return end if np.isfinite(values[end:, numeric[0]]).sum() <= 2 else len(values)


def _refuse_unread_column(path: Path, row: Row, numeric: Columns) -> None:
    """One column of a pair, or all but the first, would otherwise pass for signals without an axis."""
    is_alone = len(numeric) == 1
    for index, cell in enumerate(row if is_alone else row[:1]):
        if isinstance(cell, str) and re.match(r"(\w{1,4}[,;])?\W{0,2}\d" if is_alone else r"-?\d+[.,]\d+$", cell):
            raise TribocoreError(
                f"{path}: column {index + 1} holds text such as {cell[:40]!r}. Write plain numbers, with one "
                "kind of decimal mark, and units in the heading."
            )


def _is_gap(row: Row, layout: Layout) -> bool:
    """Whether a row without a number stands for a lost sample."""
    texts = [cell_text(cell) for cell in row]
    if not any(texts):
        return False
    if all(MISSING.fullmatch(text) for text in texts):
        return True
    words = " ".join(filter(None, texts))
    return len(layout.numeric) == 1 and not words.startswith(COMMENT) and words not in layout.preamble


def _headings(above: Sequence[Row], numeric: Columns, width: int) -> list[str]:
    """Names and units from the last rows above the data that have a cell for each column."""
    chosen: list[list[str]] = []
    for row in reversed(above[-4:]):
        texts = [cell_text(cell) for cell in row]
        if texts and texts[0].startswith(COMMENT):
            texts[0] = texts[0].lstrip("#%/! ")
        if sum(map(bool, texts)) > width:  # split at spaces: "x mm z um" has two headings, and a title none
            texts = re.findall(rf"\S+(?: (?:in )?(?:{_UNIT})(?!\S))?", " ".join(texts)[:2000], re.IGNORECASE)
        filled = sum(map(bool, texts))
        is_setting = bool(texts) and texts[0].endswith((":", "="))
        is_setting |= width == 1 and bool(_SETTING.search(" ".join(texts)[-200:]))
        fits = len(texts) > numeric[-1] and (filled > 1 or not texts[0] or len(numeric) == 1)
        if fits and filled <= width and not is_setting:
            chosen.insert(0, texts + [""] * width)
            if len(chosen) == 2 or not _are_units(texts):
                break
        elif chosen:
            break
    if len(chosen) == 1 and len(numeric) > 1:  # the units may stand higher, over a row of sensors or remarks
        higher = [[cell_text(cell_at(row, i)) for i in range(width)] for row in above[-3:-1]]
        chosen += [row for row in higher if all(row[i] and _is_unit(row[i]) for i in numeric)][:1]
    if len(chosen) == 2 and all(_is_unit(chosen[1][i]) for i in numeric):
        chosen[1] = list(map(_bracketed, *chosen))
    return [" ".join(filter(None, (texts[i] for texts in chosen))) for i in range(width)]


def _bracketed(name: str, unit: str) -> str:
    """Where it would not be known for a unit after its name: "Cyl 1 [kPa]", "Force [N]"."""
    return f"[{unit}]" if name and unit.isalpha() and (name[-1].isdigit() or len(unit) == 1) else unit


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(f"|{_UNIT}", text, re.IGNORECASE) or stated(f"[{text}]").unit == text)


def _with_numbers(headings: list[str], numbers: Sequence[Row]) -> list[str]:
    """A name over the first of several numbered columns is a merged cell, and holds for all."""
    joined, name = [], ""
    for index, heading in enumerate(headings):
        own = [cell_text(cell_at(row, index)) for row in numbers if index and cell_at(row, index) != ""]
        name = heading or name if own else ""
        joined.append(" ".join(filter(None, [heading or name, *own])))
    return joined


def _are_units(texts: list[str]) -> bool:
    return 2 * sum(map(_is_unit, texts)) >= min(len(texts), 4)
