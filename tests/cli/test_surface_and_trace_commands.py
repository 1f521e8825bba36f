import json

import numpy as np
import pytest
from data_files import CYCLE, X, Z, bars, rows_of, write_workbook

from tribocore.cli.main import main
from tribocore.components.parts.surface import surface_heights
from tribocore.schema.loading import load_model


@pytest.fixture
def tribocore(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return call


@pytest.mark.parametrize("distribution", ["measured", "plateau", "pearson", "gaussian"])
def test_from_a_profile_to_a_liner(tribocore, tmp_path, distribution):
    tribocore("generate-profile z.csv --roughness 0.3 --skewness -1 --kurtosis 5")
    result = json.loads(tribocore(f"surface z.csv --distribution {distribution} --out worn --json").out)
    primary = result["primary"]
    assert [primary["q"] * 1e6, primary["sk"], primary["ku"]] == pytest.approx([0.3, -1, 5], rel=0.04)
    assert result["pearson"]["type"] == "IV"
    liner = load_model(liner="worn/liner.toml").liner
    assert (liner.distribution, liner.roughness) == (distribution, pytest.approx(result["roughness"]["q"], rel=1e-5))
    heights, shares = surface_heights(liner)
    if distribution == "gaussian":
        assert shares @ heights == pytest.approx(result["peaks"]["mean_height"], rel=1e-5)
    else:
        assert shares @ (heights / liner.roughness) ** 3 == pytest.approx(result["roughness"]["sk"], abs=0.2)
    assert "Abbott curve" in (tmp_path / "worn/surface.html").read_text("utf-8")


def test_a_seed_fixes_the_profile(tribocore, tmp_path):
    for name, seed in ("a1", "b1", "c2"):
        tribocore(f"generate-profile {name} --points 500 --seed {seed}")
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() != (tmp_path / "c").read_text()


@pytest.mark.parametrize(
    ("heights", "options", "message"),
    [
        (np.zeros(5000), "", "is flat"),
        (np.arange(5000) * 0.25, "", "is flat"),
        (np.sin(np.arange(30)), "", "too short"),
        (np.sin(np.arange(3000)), "--cutoff 0.8", "too short: 1.5 mm"),
        (np.sin(np.arange(3000)), "--height-unit furlong", "--height-unit 'furlong'"),
    ],
)
def test_bad_profiles(tribocore, heights, options, message):
    np.savetxt("z.txt", heights)
    assert message in tribocore(f"surface z.txt --spacing 0.5um {options}", status=2).err


def test_trace(tribocore):
    angle = np.arange(720.0)
    np.savetxt("p.txt", np.column_stack([angle, 1 + 59 / (1 + ((angle - 110) / 30) ** 2) ** 2]))
    assert "--tdc" in tribocore("trace p.txt", status=2).err
    assert "taken as bar" in tribocore("trace p.txt --tdc 100 --out cycle").out
    for line in ("trace p.txt --tdc 100deg --json", "trace cycle/trace.csv --json"):
        result = json.loads(tribocore(line).out)
        found = [result["peak_pressure"], result["peak_angle"], result["cycles"]]
        assert found == pytest.approx([60e5, np.radians(10), 1])


def test_the_options_that_a_refusal_names_settle_it(tribocore, tmp_path):
    time = np.arange(2880) / 18e3
    volts = [["time [s]", "p [V]", "tdc"], *rows_of(time, bars(9000 * time - 360) / 20, (9000 * time % 360 < 5) * 5)]
    closed = rows_of(CYCLE[200:500], bars(CYCLE[200:500]))
    write_workbook(tmp_path / "p.xlsx", volts=volts, closed=closed)
    for options, advice in (("", "--sheet"), ("--sheet volts", "--gain"), ("--sheet 1 --gain 20", "--speed")):
        assert advice in tribocore(f"trace p.xlsx {options}", status=2).err
    for options in ("1 --gain 20 --speed 1500", "1 --gain 50mV/bar --trigger tdc", "closed --closed-cycle"):
        result = json.loads(tribocore(f"trace p.xlsx --json --sheet {options}").out)
        assert result["peak_pressure"] == pytest.approx(1e5 * bars(CYCLE).max(), rel=1e-3)


@pytest.mark.parametrize("command", ["run", "wear", "design-ring"])
def test_commands_that_take_a_trace_pass_its_options_on(tribocore, tmp_path, command):
    time = np.arange(2880) / 18e3
    write_workbook(tmp_path / "p.xlsx", a=[[1]], b=[["time", "p [V]"], *rows_of(time, bars(9000 * time - 360) / 20)])
    line = f"{command} --pressure p.xlsx --sheet b --gain 20 --speed 3000"
    assert "which is 1500 rpm" in tribocore(line, status=2).err
    assert "--trigger 'tdc' does not name" in tribocore(f"{line} --trigger tdc", status=2).err
    assert "--closed-cycle describe a trace" in tribocore(f"{command} --closed-cycle", status=2).err


def test_surface_takes_a_sheet(tribocore, tmp_path):
    write_workbook(tmp_path / "z.xlsx", new=rows_of(X, 2 * Z), worn=rows_of(X, Z))
    result = json.loads(tribocore("surface z.xlsx --sheet worn --form-degree 0 --json").out)
    assert result["primary"]["q"] == pytest.approx(1e-6 * Z.std())
