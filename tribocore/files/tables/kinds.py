"""What a file is, judged by its content before anything is read from it."""

import codecs
import re
import zipfile
from enum import Enum
from pathlib import Path

from tribocore.files.tables.refusals import check_file, check_size, opening


class Kind(Enum):
    TEXT = "text"
    WORKBOOK = "a workbook"
    MATLAB = "a MATLAB file"
    MATLAB_73 = "a MATLAB 7.3 file"
    TDMS = "a TDMS file"
    MDF = "an MDF file"
    XML = "XML or HTML"
    SMD = "a profile in the SMD layout of ISO 5436-2"
    PRF = "a profile in the PRF layout"
    INSTRUMENT = "a surface instrument's file"
    ARCHIVE = "a zip archive"
    PACKED = "a compressed file"
    BINARY = "a binary file of an unknown kind"


_HEAD = 1 << 16  # bytes
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    Kind.WORKBOOK: rb"\xd0\xcf\x11\xe0",
    Kind.TDMS: rb"TDSm",
    Kind.MDF: rb"(?:MDF {5}|UnFinMF )\d",
    Kind.PACKED: rb"\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a",
    # Zygo's, and those that open with text and so could pass for a table.
    Kind.INSTRUMENT: rb"\x88\x1b\x03[\x6f-\x71]|[ab](?:ISO|BCR) ?-|fileformat = bcr|WSxM file|\\\*File list",
}
_OPENINGS = {
    Kind.SMD: r"ISO ?5436[^\n]*\n(?:[^\n]*\n){0,3}C[XZ][\0 ]",
    Kind.PRF: r"(?:[^\n]*\n){1,4}CX [^\n]*\n(?:[^\n]*\n){1,4}EOR",
    Kind.XML: r"<\?xml|<!doctype|<html|<([\w:]+)[^<>]*>\s*<[\w!]",
}
_CONTROLS = "[\x00-\x08\x0e-\x19]"


def recognise(path: Path) -> Kind:
    with opening(path):
        check_file(path)
        head = _head(path)
        if head.startswith(b"PK\x03\x04"):
            return _zipped(path)
    if head.startswith(b"MATLAB ") and (head[126:128] in (b"IM", b"MI") or path.suffix.lower() not in (".txt", ".csv")):
        is_hdf5 = head.startswith(b"MATLAB 7.3") or head[124:128] in (b"\0\2IM", b"\2\0MI")
        return Kind.MATLAB_73 if is_hdf5 else Kind.MATLAB
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head):
            return kind
    wide = _wide_encoding(head)
    text = head.removeprefix(codecs.BOM_UTF8).decode(wide or "latin-1", "replace")
    start = re.sub(r"\r\n?", "\n", text[:4000]).lstrip()
    for kind, first_lines in _OPENINGS.items():
        if re.match(first_lines, start, re.IGNORECASE):
            return kind
    return Kind.BINARY if len(re.findall(_CONTROLS, text.rstrip("\0"))) > len(text) / 50 else Kind.TEXT


def text_encoding(path: Path) -> str:
    head = _head(path)
    if wide := _wide_encoding(head):
        return wide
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


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD)


def _wide_encoding(head: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _zipped(path: Path) -> Kind:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except Exception:  # zipfile raises many types; the workbook's reader will say what is damaged
        return Kind.WORKBOOK
    check_size(path, sum(member.file_size for member in members), "unpacks to")
    is_workbook = any(re.match(r"xl[/\\]|content\.xml", member.filename, re.IGNORECASE) for member in members)
    return Kind.WORKBOOK if is_workbook else Kind.ARCHIVE
