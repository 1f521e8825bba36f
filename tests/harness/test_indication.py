"""IMEP against closed forms. With a long rod, the volume is (1 - cos(angle)) / 2 of the swept volume."""

import json
import math

import numpy as np
import pytest
from data_files import CYCLE, write_text

import tribocore
from tribocore.cli.main import main
from tribocore.files.traces.reading import Trace

ANGLE = np.radians(np.arange(-360, 360, 0.25))
LONG_ROD = {"engine.stroke": "10 mm", "engine.rod_length": "10 m"}


def pressure(angle):
    """In bar: a hump with a skew while the valves are shut, and a loop while they are open."""
    shut = (1 + np.cos(angle)) * (10 + 4 * np.sin(angle))
    return 1 + np.where(np.abs(angle) < math.pi, shut, -0.2 * np.sin(angle))


def test_net_and_gross_imep_and_their_slopes():
    work = tribocore.indicate(
        tribocore.load_model().changed(LONG_ROD), Trace(ANGLE, 1e5 * pressure(ANGLE), 4 * math.pi)
    )
    gross, pumping, slope = 2 * math.pi, -0.1 * math.pi, 5 * math.pi * math.radians(1)
    expected = [gross + pumping, gross, pumping, slope, slope]
    assert list(work.summary().values()) == pytest.approx(1e5 * np.array(expected), rel=1e-3)


def test_the_command_gives_the_imep_when_it_has_the_geometry(tmp_path, capsys):
    path = str(write_text(tmp_path / "p.csv", CYCLE, pressure(np.radians(CYCLE)), header="angle [deg],p [bar]"))

    def printed(*options):
        assert main(["trace", path, "--tdc", "0", "--json", *options]) == 0
        return json.loads(capsys.readouterr().out)

    assert "net_imep" not in printed()
    assert printed("--stroke", "10", "--rod-length", "10000")["gross_imep"] == pytest.approx(2e5 * math.pi, rel=1e-3)
    by_model = printed("--model", "petrol-2.0", "--out", str(tmp_path / "out"))
    assert by_model["net_imep"] == tribocore.indicate("petrol-2.0", tribocore.read_trace(path, tdc=0)).net_imep
    assert "Gross IMEP" in (tmp_path / "out" / "trace.html").read_text()
    assert main(["trace", path, "--stroke", "80"]) == 2
