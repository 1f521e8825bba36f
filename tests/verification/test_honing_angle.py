"""From a cross-hatched map's file to the FMU: the table of docs/surfaces.md."""

import re

import pytest
from honed import EXAMPLE, ROOT


def test_the_honing_angles_effect_is_as_the_docs_say(tmp_path):
    section = (
        (ROOT / "docs" / "surfaces.md").read_text("utf-8").partition("### The honing angle")[2].partition("\n## ")[0]
    )
    quoted = [[float(cell) for cell in row.split("|")] for row in re.findall(r"^\| (\d.*) \|$", section, re.MULTILINE)]
    assert tuple(row[0] for row in quoted) == EXAMPLE["ANGLES"]
    found = []
    for angle, *expected in quoted:
        analysis, cycle = EXAMPLE["study"](angle, tmp_path)
        assert cycle.periodic
        assert cycle.warnings == []
        found.append(EXAMPLE["figures"](analysis, cycle))
        assert found[-1] == pytest.approx(expected, rel=0.01)
    # Grooves across the motion hinder the flow, and those along it let it through.
    shallow, usual, steep = (figures[1] for figures in found)
    assert shallow < usual < 1 < steep
