"""XML that holds one list of numbers. Other XML has no layout that could be relied on."""

import io
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Table
from tribocore.files.tables.kinds import text_encoding
from tribocore.files.tables.refusals import EXPORT
from tribocore.files.tables.text import parse_text, read_text

_FEWEST_NUMBERS = 24
_LARGEST = 50_000_000  # bytes; the parsed tree is many times the file


def read_markup(path: Path) -> Table:
    """The list as a table, with the other elements and all attributes as its preamble."""
    refusal = TribocoreError(f"{path} is XML or HTML, and not a table or one plain list of numbers. {EXPORT}")
    if path.stat().st_size > _LARGEST:
        raise refusal
    text = path.read_text(text_encoding(path), "replace").lstrip("\ufeff \t\n")
    try:
        elements = list(ElementTree.fromstring(text).iter())
    except (ElementTree.ParseError, ValueError):
        if text[1:2] in "?!" or text.rstrip().endswith(">"):
            raise refusal from None
        return read_text(path)  # a table under a header of tags
    lists = [element for element in elements if _is_list(element.text or "")]
    if len(lists) != 1:
        raise refusal
    table = parse_text(path, io.StringIO(lists[0].text))
    preamble = [line for element in elements for line in _settings(element, element is lists[0])]
    lines = table.lines + text.count("\n", 0, max(text.find(lists[0].text or ""), 0))
    warning = (
        f"The file is XML. The numbers in <{_name(lists[0].tag)}> are read as they stand: check their unit, and that "
        "no other element scales them."
    )
    return replace(table, lines=lines, preamble=preamble + table.preamble, notes=[], warnings=[warning])


def _is_list(text: str) -> bool:
    return len(re.findall(r"(?<![^\s,;])[-+]?\.?\d", text[:5000])) >= _FEWEST_NUMBERS


def _name(tag: str) -> str:
    return tag.rpartition("}")[2][:40]


def _settings(element: ElementTree.Element, is_list: bool) -> list[str]:
    name, text = _name(element.tag), "" if is_list else (element.text or "").strip()
    unit = next((value for key, value in element.items() if _name(key).lower() in ("unit", "units")), "")
    if text:
        return [f"{name} = {text[:200]} {unit}".strip()]
    return [f"{name} {_name(key)} = {value[:200]}" for key, value in element.items()]
