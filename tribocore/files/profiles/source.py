"""What a file of a surface holds, whatever its format: a table with a profile, or an areal map."""

from pathlib import Path

from tribocore.errors import TribocoreError
from tribocore.files.profiles.columns import holds_a_profile
from tribocore.files.profiles.instrument import is_instruments, read_instrument
from tribocore.files.profiles.maps import HeightMap, find_map
from tribocore.files.profiles.stylus import read_stylus
from tribocore.files.tables.data import Table
from tribocore.files.tables.kinds import Kind, recognise
from tribocore.files.tables.reading import read_table, refuse_sheet
from tribocore.files.tables.workbook import sheet_names

_MITUTOYO_SHEETS = {"DATA", "Certificate"}


def read_surface(
    path: Path, sheet: str | int | None = None, column: str | int | None = None, whole_map: bool = False
) -> Table | HeightMap:
    """With `whole_map`, an instrument's map that is too large to analyse is refused before its heights are read."""
    kind = recognise(path)
    if kind in (Kind.SMD, Kind.PRF) or is_instruments(path, kind):
        refuse_sheet(path, sheet)
        return read_stylus(path, kind) if kind in (Kind.SMD, Kind.PRF) else read_instrument(path, kind, None, whole_map)
    if kind is Kind.WORKBOOK and sheet is column is None and set(sheet_names(path)) >= _MITUTOYO_SHEETS:
        # Its numbers have no headings: their units stand on the certificate.
        try:
            return read_instrument(path, kind, "mitutoyo")
        except TribocoreError as error:
            refusal = error
        table = read_table(path, None, lambda each: holds_a_profile(each, None))
        if len(table.filled()) > 2 and not any(table.headings):
            raise TribocoreError(f"{refusal} Or name its heights with --column.")
        return table
    table = read_table(path, sheet, lambda each: holds_a_profile(each, column))
    return find_map(table, column) or table.upright()
